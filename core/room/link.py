"""The transmission from a tag to an anchor's ports, as a sum over the rays between them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, NoDataError, invalid
from ..measured.array import ImportedArray
from ..measured.far_field import MeasuredPatterns
from ..memory import PREPARED, remembered
from ..progress import stepwise
from ..scenario.arrays import Linear
from ..scenario.driven import DrivenArray
from ..scenario.room import OPEN, Room, Tag
from ..scenario.scenario import Scenario, frequencies_for
from ..scenario.surroundings import Ground
from ..shapes.element import Element
from ..units import ETA, GHZ, LIGHT_SPEED, LOWEST_GHZ, Z0, Array, wavenumber
from .antenna import AntennaTable
from .rays import FACE_NAMES, FAINTEST, LATEST_ECHO, MOST_BOUNCES, Rays, rays_to

_FEWEST_WAVELENGTHS = 2  # between two antennas, or an antenna and a surface, for rays to hold
_FREQUENCIES_AT_ONCE = 24
CUT_SHORT = (
    f"The room rings on: echoes of over {MOST_BOUNCES} bounces, or over {LATEST_ECHO * 1e9:.0f} ns "
    "late, are left out although they are not faint."
)


class Paths(NamedTuple):
    """What each ray carries from the tag to the anchor."""

    rays: Rays
    # [place, ray, port, frequency]: its share of S, less the factor exp(-j·k·length).
    amplitude: Array
    is_known: Array  # [place, ray]: whether both antennas' files hold its direction


@dataclass(frozen=True, eq=False)
class Transmission:
    frequencies: Array
    s: Array  # [frequency, port]: from the tag to each of the anchor's ports, all on 50 ohms
    notes: tuple[str, ...] = ()  # where it may be wrong


def link(scenario: DrivenArray, frequencies: Any = None, tag: Any = None) -> Transmission:
    """Gives S from the tag to each port of the design, as the anchor in its room.

    `tag` is another design or an imported pattern, whose fed port replaces the tag's own element.
    """
    room, placed = site_of(scenario)
    antenna = as_tag(tag) if tag else tag_antenna(placed.element)
    if isinstance(antenna, ImportedArray) and not antenna.patterns.has_phase:
        raise InputError(
            "the tag's pattern has no phase, so it gives no S; ask for a channel's figures"
        )
    hertz, place = frequencies_for(scenario, frequencies), placed.place_in(room)
    check_far_field(scenario, antenna, place - room.anchor_place, hertz)
    near = surface_notes(scenario, antenna, room, place, placed.axes, float(hertz.min()))
    notes = dict.fromkeys(near + tag_file_notes(antenna))
    if isinstance(antenna, ImportedArray) and not antenna.patterns.gain_kind:
        notes["The tag’s pattern states no power, so S assumes r·E for 1 W incident."] = None

    def over(some: Array) -> Array:
        ours = AntennaTable.of(scenario, tuple(range(1, scenario.count + 1)), some)
        theirs, found = AntennaTable.of(antenna, (antenna.lead_port,), some), []
        for index, frequency in enumerate(some.tolist()):
            paths = paths_between(ours, theirs, room, place[None], placed.axes, frequency)
            notes.update(dict.fromkeys(path_notes(paths)))
            flight = np.exp(-1j * wavenumber(frequency) * paths.rays.length[0])
            found.append(flight @ paths.amplitude[0, :, :, index])
        return np.array(found)

    runs = np.array_split(hertz, 1 + (len(hertz) * scenario.count - 1) // _FREQUENCIES_AT_ONCE)
    return Transmission(
        hertz, np.concatenate(stepwise(over, [e for e in runs if e.size])), (*notes,)
    )


def paths_between(
    anchor: AntennaTable,
    tag: AntennaTable,
    room: Room,
    places: Array,
    axes: Array,
    frequency: float,
) -> Paths:
    """Follows every ray to a tag at places[place, (x, y, z)], with the axes[place, 3, 3] or the
    same for all. The tables share their frequencies, and the surfaces are taken at `frequency`.

    By reciprocity, S = 8π·Z0 / (j·k·η) · F_tag · J · F_anchor · exp(-j·k·r) / r, where each F is
    r·E for 1 V behind Z0, and J is the Jones matrix of the bounces.
    """
    rays = rays_to(room, places, frequency)
    sent, our_basis, is_ours_known = anchor.toward(rays.direction @ room.anchor_axes)
    heard, their_basis, is_theirs_known = tag.toward(-(rays.direction * rays.flips) @ axes)
    our_basis = our_basis @ room.anchor_axes.T
    their_basis = their_basis @ np.swapaxes(axes, -1, -2)[..., None, :, :]
    # The tag's unit vectors are mirrored as its image is, and then lie across the unfolded ray.
    aligned = (their_basis * rays.flips[..., None, :]) @ np.swapaxes(our_basis, -1, -2)
    jones = aligned @ rays.jones_matrices(frequency, our_basis) / rays.length[..., None, None]
    wanted = heard[..., 0, :, :] @ jones.astype(np.complex64)
    overlap = sent[..., 0] * wanted[..., None, :, 0] + sent[..., 1] * wanted[..., None, :, 1]
    amplitude = overlap * reception(anchor.frequencies).astype(np.complex64)
    return Paths(rays, amplitude, is_ours_known & is_theirs_known)


def reception(frequencies: Array) -> Array:
    """Gives the factor that turns the product of two r·E, over a distance, into S."""
    return np.asarray(8 * np.pi * Z0 / (1j * wavenumber(1.0) * frequencies * ETA))


def site_of(anchor: DrivenArray) -> tuple[Room, Tag]:
    """Gives the design's room and tag, or the default ones."""
    return anchor.room or Room(), anchor.tag or Tag()


@remembered(PREPARED)
def tag_antenna(element: Element) -> Scenario:
    """Gives the tag's element as a design of its own. Any further ports are on 50 ohms."""
    plane = Ground(0) if element.needs_ground else None
    return Scenario(element, Linear(count=1), termination=Z0, frequency_ghz=LOWEST_GHZ, plane=plane)


def as_tag(given: Any) -> DrivenArray:
    """Takes a design, an imported array, or one antenna's far field as a tag."""
    if isinstance(given, MeasuredPatterns):
        return ImportedArray.of_one_port("the tag", given)
    if not isinstance(given, DrivenArray):
        raise invalid("tag", type(given).__name__, "a Scenario, an imported array or a far field")
    return given


def far_field_distance(anchor: DrivenArray, tag: DrivenArray, frequencies: Array) -> float:
    """Gives 2·D²/λ of the larger antenna, and at least two wavelengths between the two."""
    shortest, longest = LIGHT_SPEED / frequencies.max(), LIGHT_SPEED / frequencies.min()
    across = 2 * max(anchor.reach, tag.reach)
    apart = anchor.reach + tag.reach + _FEWEST_WAVELENGTHS * longest
    return float(max(2 * across**2 / shortest, apart))


def check_far_field(
    anchor: DrivenArray, tag: DrivenArray, apart: Array, frequencies: Array
) -> None:
    distance = float(np.linalg.norm(apart))
    if distance < (least := far_field_distance(anchor, tag, frequencies)):
        raise InputError(
            f"the tag is {distance:.3g} m from the anchor, in its near field, where rays do not "
            f"hold; at {np.mean(frequencies) / GHZ:.3g} GHz it must be {least:.3g} m away or more",
            "tag.position_m",
        )


def surface_notes(
    anchor: DrivenArray, tag: DrivenArray, room: Room, place: Array, axes: Array, frequency: float
) -> list[str]:
    """Warns of an antenna so near a surface that its currents would change, and of the rays that
    an antenna's own plane hides. `place` and `axes` are the tag's."""
    notes = []
    ends = ("anchor", anchor, room.anchor_place, room.anchor_axes), ("tag", tag, place, axes)
    for name, array, at, own_axes in ends:
        gaps = np.column_stack([at, room.size_m - at]).ravel()
        gaps[[each == OPEN for each in room.faces]] = np.inf
        if array.plane:  # it hides the face behind it, and the antenna's currents have it already
            normal = own_axes[:, array.plane.axis]
            axis = int(np.abs(normal).argmax())
            gaps[2 * axis + int(normal[axis] < 0)] = np.inf
            if name == "tag" or (place - at) @ normal < 0:
                notes.append(
                    f"The {name}’s own {array.plane.kind} is infinite, so no ray reaches it from "
                    "behind that plane, although some would reach a real one."
                )
        if gaps.min() < _FEWEST_WAVELENGTHS * LIGHT_SPEED / frequency:
            notes.append(
                f"The {name} is {100 * gaps.min():.2g} cm from the {FACE_NAMES[gaps.argmin()]}. So "
                "near, a surface changes an antenna’s match and pattern, which rays leave out."
            )
    return notes


def tag_file_notes(tag: DrivenArray) -> list[str]:
    """Warns of a tag's file that leaves out its losses, or one of its polarisations."""
    if not isinstance(tag, ImportedArray):
        return []
    notes, kind = [], tag.patterns.gain_kind
    if kind not in ("", "realised gain"):
        notes.append(
            f"The tag’s file gives {kind}, not realised gain, so the level may be too high by the "
            "losses that it leaves out."
        )
    if tag.patterns.has_phase and tag.patterns.holds != "field":
        notes.append("The tag’s file holds one polarisation, and the other is taken as zero.")
    return notes


def path_notes(paths: Paths, noticed: float = 3 * FAINTEST) -> list[str]:
    """Says what the rays to one place leave out. Raises NoDataError if that is the direct ray.

    A late echo is mentioned if it may be stronger than `noticed` times the direct ray.
    """
    if not paths.is_known[0, 0]:
        raise NoDataError(
            "the files lack the direction in which the tag and the anchor see each other"
        )
    notes = [CUT_SHORT] if paths.rays.left_out > noticed else []
    if lacking := int((paths.rays.is_used & ~paths.is_known).sum()):
        notes.append(f"The files lack the directions of {lacking} echoes, which are left out.")
    return notes
