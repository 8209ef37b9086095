"""The elements to choose from: each one's name, picture, band and dimension sliders."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

import numpy as np

from core.shapes.board.board import Board
from core.shapes.board.printed import PrintedDipole, PrintedMonopole, PrintedPatch
from core.shapes.element import Element
from core.shapes.flat.doubts import match_doubt
from core.shapes.flat.elements import DiscMonopole, FlatDipole, Plate, Vivaldi
from core.shapes.revolved.elements import Bicone, Dipole, Discone, Monocone
from core.shapes.revolved.profiles import Profile
from core.solver.shape import Shape
from core.units import Array

from .figures.board import fittings, layers_of, on_both_faces
from .figures.common import Trace
from .figures.shape import CurrentDrawing, on_a_face, on_an_outline
from .theme import COPPER, GREY

Dimension = tuple[str, str, float, float, float]
"""A field, its label, and its slider's ends and step."""
Layers = list[tuple[list[Array], str]]
"""Polygons and their colour, from back to front."""


@dataclass(frozen=True)
class Look:
    """How a family of shapes is shown."""

    colour: str
    draw_current: CurrentDrawing
    caveat: str = ""  # what a user must know of any result
    layers: Callable[[Any], Layers] | None = None  # if it has more than its own polygons
    fittings: Callable[[Any, int], list[Trace]] | None = None  # marks on it, in a figure's panel

    def layers_of(self, shape: Shape) -> Layers:
        return self.layers(shape) if self.layers else [(shape.polygons, self.colour)]


SOLID = Look(GREY, on_an_outline)
BARE_PLATE = Look(
    COPPER, on_a_face, "Bare metal with no substrate: on a real board it will resonate lower."
)
PRINTED = Look(
    COPPER,
    on_both_faces,
    "No copper loss, solder mask, connector or cable. A real εr may differ by several per cent.",
    layers_of,
    fittings,
)


def unit_of(field: str) -> str:
    return "mm" if field.endswith("_mm") else ""


@dataclass(frozen=True)
class Exhibit:
    element: Element
    look: Look
    name: str
    what_matters: str
    dimensions: tuple[Dimension, ...] = ()
    # Where it is matched to -10 dB on 50 ohms, alone and unaltered. A test holds it to this.
    band_ghz: tuple[float, float] | None = None
    remark: str = ""
    noun: str = ""  # in a sentence, if that is not its name in lower case
    boxes: tuple[tuple[str, str], ...] = ()  # the ids and labels of those in which it is typed
    # From frequencies and S11, this gives a warning if the user's drawing is nowhere matched.
    match_doubt: Callable[[Array, Array], str | None] | None = None

    @property
    def caption(self) -> str:
        band = "{:g}–{:g} GHz".format(*self.band_ghz) if self.band_ghz else ""
        return ", ".join(filter(None, [band, self.remark]))

    @property
    def picture(self) -> str:
        """The element's own outline, as an address for CSS."""
        shape = self.element.shape
        layers = self.look.layers_of(shape)
        if self.element.needs_ground:
            ground = np.array([[-1, 0], [1, 0], [1, -0.06], [-1, -0.06]]) * 1.3 * shape.radius
            layers = [([shape.section.clip([-np.inf, 0]), ground], self.look.colour)]
        low, high = (extreme(np.vstack(layers[0][0]), axis=0) for extreme in (np.min, np.max))
        stroke, paths = 1.2 if shape.radius < shape.reach / 50 else 0.2, ""  # a wire would not show
        for polygons, colour in layers:
            placed = ((e - (low + high) / 2) * [30, -30] / (high - low).max() for e in polygons)
            path = "".join("M" + " ".join(f"{x:.1f},{z:.1f}" for x, z in e) + "Z" for e in placed)
            paths += f"<path d='{path}' fill='{colour}' stroke='{colour}' stroke-width='{stroke}'/>"
        return "data:image/svg+xml," + quote(
            f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='-16 -16 32 32'>{paths}</svg>",
            safe=" ,:/=",
        )


# What matters most in each shape.
_FLARE = "The {} sets the impedance, and the overall size the lowest matched frequency."
_ANGLE = _FLARE.format("cone’s angle")
_LENGTH = "The length sets the resonance, and a thicker wire widens its band."
_ARMS = _FLARE.format("slit between the arms")
_SLIT = _FLARE.format("slit between disc and ground") + " The small ground radiates too."
_NECK = (
    "The narrow neck is a quarter-wave transformer, so its length sets where the match is. The "
    "taper and the mouth set the gain."
)

_SLOWED = "The substrate slows the waves, so a higher εr lowers every resonance."
_GROUND = _FLARE.format("gap over the ground") + " The ground radiates too."
_PATCH = (
    "The length and εr set the resonance, the probe’s offset the match, and thickness the band."
)

# Each shape's dimensions.
_ROUND_FEED = (
    ("feed_diameter_mm", "Feed diameter", 0.5, 6, 0.1),
    ("gap_mm", "Feed gap", 0.2, 4, 0.1),
)
_FLAT_FEED = ("feed_width_mm", "Feed width", 0.2, 6, 0.1), ("gap_mm", "Feed gap", 0.1, 4, 0.05)
_BICONE = (
    ("diameter_mm", "Diameter", 12, 80, 0.5),
    ("height_mm", "Height", 24, 100, 0.5),
    ("cone_height_mm", "Cone height", 2, 30, 0.25),
    ("rim_mm", "Rim", 0, 20, 0.25),
    ("cap_diameter_mm", "Cap diameter", 0, 40, 0.5),
    *_ROUND_FEED,
)
_DIPOLE = (
    ("length_mm", "Length", 10, 150, 0.5),
    ("radius_mm", "Radius", 0.05, 3, 0.05),
    ("gap_mm", "Feed gap", 0.2, 5, 0.1),
)
_DISCONE = (
    ("disc_diameter_mm", "Disc diameter", 8, 60, 0.5),
    ("cone_diameter_mm", "Cone diameter", 8, 80, 0.5),
    ("cone_height_mm", "Cone height", 8, 70, 0.5),
    ("disc_thickness_mm", "Disc thickness", 0.2, 4, 0.1),
    *_ROUND_FEED,
)
_MONOCONE = (
    ("diameter_mm", "Diameter", 10, 80, 0.5),
    ("height_mm", "Height", 6, 50, 0.5),
    *_ROUND_FEED,
)
_FLAT_DIPOLE = (
    ("width_mm", "Width", 7, 50, 0.5),
    ("height_mm", "Height", 12, 80, 0.5),
    ("bevel_mm", "Bevel", 0, 5, 0.1),
    *_FLAT_FEED,
)
_DISC_MONOPOLE = (
    ("diameter_mm", "Disc diameter", 12, 50, 0.5),
    ("ground_width_mm", "Ground width", 8, 70, 0.5),
    ("ground_height_mm", "Ground height", 4, 50, 0.5),
    *_FLAT_FEED,
)
_VIVALDI = (
    ("neck_mm", "Neck length", 0, 25, 0.5),
    ("taper_mm", "Taper length", 15, 80, 0.5),
    ("height_mm", "Height", 16, 80, 0.5),
    ("mouth_mm", "Mouth", 8, 70, 0.5),
    ("cavity_mm", "Cavity diameter", 3, 15, 0.25),
    *_FLAT_FEED,
)
_SLAB = (
    ("thickness_mm", "Thickness", 0.2, 3.2, 0.05),
    ("permittivity", "Permittivity εr", 1, 12, 0.05),
    ("loss_tangent", "Loss tangent", 0, 0.04, 0.0005),
)
_PRINTED_DIPOLE = (
    ("width_mm", "Width", 6, 30, 0.5),
    ("height_mm", "Height", 10, 50, 0.5),
    ("bevel_mm", "Bevel", 0, 4, 0.1),
    *_SLAB,
)
_PRINTED_MONOPOLE = (
    ("width_mm", "Width", 5, 25, 0.5),
    ("height_mm", "Height", 6, 25, 0.5),
    ("bevel_mm", "Bevel", 0, 5, 0.1),
    ("gap_mm", "Gap over the ground", 0.2, 3, 0.05),
    ("ground_mm", "Ground height", 4, 30, 0.5),
    ("line_width_mm", "Line width", 0.3, 4, 0.05),
    *_SLAB,
)
_PRINTED_PATCH = (
    ("width_mm", "Width", 6, 30, 0.25),
    ("length_mm", "Length", 7, 30, 0.05),
    ("probe_offset_mm", "Probe’s offset", 0, 8, 0.05),
    *_SLAB,
)

_EXHIBITS = (
    Exhibit(Bicone(), SOLID, "Bicone", _ANGLE, _BICONE, (2.75, 16)),
    Exhibit(Dipole(), SOLID, "Thin dipole", _LENGTH, _DIPOLE, (2.9, 3.05), noun="dipole"),
    Exhibit(Discone(), SOLID, "Discone", _ANGLE, _DISCONE, (3.1, 16)),
    Exhibit(Monocone(), SOLID, "Monocone on ground", _ANGLE, _MONOCONE, (2.4, 16), noun="monocone"),
    Exhibit(
        FlatDipole(), BARE_PLATE, "Flat dipole", _ARMS, _FLAT_DIPOLE, (4.7, 12.5), "ch. 5 and 9"
    ),
    Exhibit(DiscMonopole(), BARE_PLATE, "Disc monopole", _SLIT, _DISC_MONOPOLE, (3.3, 12)),
    Exhibit(Vivaldi(), BARE_PLATE, "Vivaldi", _NECK, _VIVALDI, (5.7, 10.5), noun="Vivaldi"),
    Exhibit(
        PrintedDipole(),
        PRINTED,
        "Printed dipole",
        f"{_ARMS} {_SLOWED}",
        _PRINTED_DIPOLE,
        (5.5, 11),
        "ch. 5 and 9",
    ),
    Exhibit(
        PrintedMonopole(),
        PRINTED,
        "Printed monopole",
        _GROUND,
        _PRINTED_MONOPOLE,
        (4.8, 11),
        "ch. 5 and 9",
    ),
    Exhibit(
        PrintedPatch(),
        PRINTED,
        "Printed patch",
        _PATCH,
        _PRINTED_PATCH,
        (7.7, 8.3),
        "ch. 9",
        noun="patch",
    ),
    Exhibit(
        Profile(),
        SOLID,
        "Own profile",
        _FLARE.format("flare at the feed"),
        remark="typed, or a table",
        boxes=(
            ("profile", "Profile: ρ, z in mm, from the top of the feed to the axis"),
            ("profile-lower", "Lower half, if it is not the mirror image"),
        ),
    ),
    Exhibit(
        Plate(),
        BARE_PLATE,
        "Own plate",
        _FLARE.format("gap beside the feed"),
        _FLAT_FEED,
        remark="DXF, SVG, Gerber",
        boxes=(("outlines", "Outlines: x, z in mm, with a blank line between them"),),
        match_doubt=match_doubt,
    ),
    Exhibit(
        Board(),
        PRINTED,
        "Own board",
        _SLOWED,
        _SLAB,
        remark="Gerbers, DXF, or typed",
        noun="board",
        boxes=(
            ("board-outline_mm", "Slab: x, z in mm"),
            ("board-front_mm", "Front copper: x, z in mm, with a blank line between outlines"),
            ("board-back_mm", "Back copper: likewise"),
            ("board-ports", "Ports: one a line, as in a scenario file"),
            ("board-vias", "Vias: likewise"),
        ),
    ),
)
GALLERY = {each.element.kind: each for each in _EXHIBITS}
ON_A_SLAB = tuple(kind for kind, each in GALLERY.items() if each.look is PRINTED)
