"""A board for its maker: Gerber, drill and job files in a zip, or one DXF.

Both show it from the front, so their x is the element's -x, and their y its z.
"""

import io
import json
import math
import zipfile
from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np

from core import InputError, Scenario, __version__
from core.errors import invalid
from core.geometry.polygons import distance_to_sides, enclosed, sides_of
from core.shapes.board.board import Board, OnASlab
from core.shapes.board.geometry import Gap
from core.units import Array

from ..readers.boards import OUR_DXF, PORTS_KEY, STACKUP_KEYS

_CLEARANCE = 3.3  # over the pin's diameter: that of a 50 ohm line in PTFE
_PAD = 1.4  # likewise
_LAYERS, _EDGE = ("F.Cu", "B.Cu"), "Edge.Cuts"
_SOFTWARE = {"Vendor": "UWB Array Lab", "Application": "uwbarray", "Version": __version__}
_CIRCLE = np.exp(2j * np.pi * np.arange(48) / 48)
_CAVEAT = "It was solved with no solder mask, and with perfect copper of no thickness."

_MASK_SETBACK_MM = 1.0  # from the copper's edges
# The mask stays this far from a feed: an SMA connector's square flange and its edge-mounted legs
# reach the first two from its pin, and a soldered wire or pin needs the third past its own size.
_FLANGE_MM, _LEGS_MM, _JOINT_MM = 9.0, 7.0, 3.0
_MASK_NOTE = (
    "Mask on the copper's edges or on bare laminate would lower its resonances, so the mask lies "
    f"only on broad copper, {_MASK_SETBACK_MM:g} mm in from the edges and clear of each feed. The "
    "large openings and the empty legends are intended."
)


class _Plan(NamedTuple):
    """Places are x + j·y in mm."""

    outline: Array
    copper: list[list[Array]]  # by face; a ring inside another is a hole
    holes: list[tuple[complex, float]]
    ports: list[str]  # in words
    joints: list[list[tuple[complex, float]]]  # by face: each soldered disc's centre and radius


class _Layer(NamedTuple):
    """A Gerber file."""

    name: str
    function: str
    body: list[str]
    polarity: str = "Positive"

    @property
    def file_name(self) -> str:
        return f"board-{self.name}.gbr"


def board_in(scenario: Scenario) -> Board:
    """The fed element's."""
    if not isinstance(element := scenario.lead_element, OnASlab):
        raise InputError(f"the element is a {element.kind}, and not a printed board", "element")
    return element.board


def board_file(scenario: Scenario, name: str) -> bytes:
    """In the format that a file's name calls for."""
    writers = {"zip": gerber_zip, "dxf": board_dxf}
    if (ending := name.rpartition(".")[2].lower()) not in writers:
        raise invalid("the file’s name", name, "one that ends in .zip, for Gerber files, or .dxf")
    return writers[ending](board_in(scenario))


def gerber_zip(board: Board) -> bytes:
    plan, date = _plan(board), datetime.now(UTC).isoformat(timespec="seconds")
    edge = ["G04 #@! TA.AperFunction,Profile*", "%ADD10C,0.05*%", "D10*", *_drawn(plan.outline)]
    layers = [_Layer("Edge_Cuts", "Profile,NP", edge)]
    for face, (letter, side) in enumerate((("F", "Top"), ("B", "Bot"))):
        # A mask's file shows its openings: here the whole board, less the patches of mask.
        openings = _regions([plan.outline, *_mask(plan.copper[face], plan.joints[face])])
        layers += [
            _Layer(f"{letter}_Cu", f"Copper,L{face + 1},{side}", _regions(plan.copper[face])),
            _Layer(f"{letter}_Mask", f"Soldermask,{side}", openings, "Negative"),
            # Nothing is printed, but some readers do not know a set that lacks these files.
            _Layer(f"{letter}_Silkscreen", f"Legend,{side}", _regions([])),
        ]
    texts = {each.file_name: _gerber(each, date) for each in layers}
    if plan.holes:  # viewers reject a drill file with no hole in it
        texts["board-PTH.drl"] = _excellon(plan.holes, date)
    texts["board.gbrjob"] = _job(board, plan, layers, date)
    # Other tools take any .txt file for a drill file.
    texts["README.md"] = "\n\n".join([*_stackup(board), *plan.ports, _CAVEAT, _MASK_NOTE]) + "\n"
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
    return packed.getvalue()


def board_dxf(board: Board) -> bytes:
    import ezdxf  # slow to load

    plan, document = _plan(board), ezdxf.new(units=4)  # type: ignore[attr-defined]
    space = document.modelspace()
    for colour, name in enumerate((*_LAYERS, _EDGE, "Drill", "Stackup"), 1):
        document.layers.add(name, color=colour)
    for layer, rings in zip((*_LAYERS, _EDGE), (*plan.copper, [plan.outline]), strict=True):
        paths = [[(each.real, each.imag) for each in ring.tolist()] for ring in rings]
        for path in paths:
            space.add_lwpolyline(path, close=True, dxfattribs={"layer": layer})
        if paths and layer != _EDGE:
            hatch = space.add_hatch(color=256, dxfattribs={"layer": layer})  # the layer's colour
            hatch.dxf.hatch_style = 0  # a path inside another is a hole
            for path in paths:
                hatch.paths.add_polyline_path(path, flags=0)
    for centre, diameter in plan.holes:
        space.add_circle((centre.real, centre.imag), diameter / 2, dxfattribs={"layer": "Drill"})
    lines = [OUR_DXF.decode(), *_stackup(board), *plan.ports, _CAVEAT, _stated_ports(board)]
    for row, line in enumerate(lines):
        corner = plan.outline.real.min(), plan.outline.imag.min() - 3 - 1.6 * row
        space.add_text(line, height=1, dxfattribs={"layer": "Stackup", "insert": corner})
    document.write(text := io.StringIO())
    return text.getvalue().encode()


def _plan(board: Board) -> _Plan:
    """A probe gets a hole for its pin, with a pad and a clearance on the back."""

    def seen(points: Any) -> Array:
        return np.asarray(np.array(points, float) @ [-1, 1j] + 0.0)

    copper = [[*map(seen, face)] for face in (board.front_mm, board.back_mm)]
    holes = [(complex(seen(each.at_mm)), each.diameter_mm) for each in board.vias]
    ports, joints = [], [list[tuple[complex, float]]() for _ in copper]
    for number, port in enumerate(board.ports, 1):
        centre, pin = -(port.feed.centre * 1e3).conjugate() + 0.0, port.width_mm / 2
        if isinstance(feed := port.feed, Gap):
            what = "a gap; solder the feed across it"
            radii = {feed.face: math.hypot(port.width_mm, feed.feed.length * 1e3) / 2 + _JOINT_MM}
        else:
            what = "a launch; solder a connector between the front and the back"
            radii = dict.fromkeys((0, 1), max(_LEGS_MM, port.width_mm / 2 + _JOINT_MM))
            room = pin * _CLEARANCE / 2
            is_clear = all(abs(centre - at) > room + size / 2 for at, size in holes)
            if is_clear and _holds(copper[0], centre, pin / 2) and _holds(copper[1], centre, room):
                what = f"a probe with a pin of {pin:g} mm, from a connector on the back"
                copper[1] += [centre + pin * each / 2 * _CIRCLE for each in (_CLEARANCE, _PAD)]
                holes.append((centre, pin))
                radii = {0: pin / 2 + _JOINT_MM, 1: max(_FLANGE_MM, room + _JOINT_MM)}
        for face, radius in radii.items():
            joints[face].append((centre, radius))
        ports.append(f"Port {number}, at {centre.real:g}, {centre.imag:g} mm, is {what}.")
    return _Plan(seen(board.outline_mm), copper, holes, ports, joints)


def _mask(copper: list[Array], joints: list[tuple[complex, float]]) -> list[Array]:
    """The rings round one face's solder mask.

    The board was solved bare. A thin coat matters where the electric field runs along it, which
    is on the laminate and at the copper's edges, so it is left only in the middle of the copper.
    """
    import shapely  # slow to load

    metal: shapely.geometry.base.BaseGeometry = shapely.Polygon()
    for ring in copper:
        metal ^= shapely.Polygon(np.column_stack([ring.real, ring.imag]))
    discs = [shapely.Point(at.real, at.imag).buffer(radius) for at, radius in joints]
    mask = metal.buffer(-_MASK_SETBACK_MM).difference(shapely.union_all(discs))
    mask = mask.buffer(-_MASK_SETBACK_MM / 2).buffer(_MASK_SETBACK_MM / 2)  # slivers would peel
    rings = shapely.get_rings(shapely.get_parts(mask.simplify(0.01)))
    return [shapely.get_coordinates(each)[:-1] @ [1, 1j] for each in rings]


def _sides(rings: list[Array]) -> Array:
    return sides_of([np.column_stack([each.real, each.imag]) for each in rings])


def _holds(rings: list[Array], centre: complex, radius: float) -> bool:
    """Whether the copper covers a disc."""
    place, sides = np.array([centre]), _sides(rings)
    return bool(enclosed(place, sides)[0] and distance_to_sides(place, sides).min() > radius + 0.05)


def _attributes(function: str, date: str) -> list[str]:
    """A file's X2 attributes, in their form for comments, which older viewers pass over."""
    return [
        f"#@! TF.GenerationSoftware,{','.join(_SOFTWARE.values())}",
        f"#@! TF.CreationDate,{date}",
        "#@! TF.SameCoordinates,Original",
        f"#@! TF.FileFunction,{function}",
    ]


def _gerber(layer: _Layer, date: str) -> str:
    head = [
        *(f"G04 {each}*" for each in _attributes(layer.function, date)),
        f"G04 #@! TF.FilePolarity,{layer.polarity}*",
        "%FSLAX46Y46*%",
        "%MOMM*%",
        "G01*",
    ]
    return "\n".join([*head, *layer.body, "M02*", ""])


def _regions(rings: list[Array]) -> list[str]:
    """From the outermost in, by turns dark and clear."""
    depths = [
        sum(bool(enclosed(ring[:1], _sides([e]))[0]) for e in rings if e is not ring)
        for ring in rings
    ]
    lines = ["%ADD10C,0.1*%", "D10*"]  # some viewers take a file with no aperture for RS-274-D
    for index in np.argsort(depths, kind="stable").tolist():
        lines += [f"%LP{'DC'[depths[index] % 2]}*%", "G36*", *_drawn(rings[index]), "G37*"]
    return lines


def _drawn(ring: Array) -> list[str]:
    places = [f"X{round(e.real * 1e6)}Y{round(e.imag * 1e6)}" for e in ring.tolist()]
    return [f"{places[0]}D02*", *(f"{each}D01*" for each in (*places[1:], places[0]))]


def _excellon(holes: list[tuple[complex, float]], date: str) -> str:
    tools = dict(enumerate(sorted({diameter for _, diameter in holes}), 1))
    lines = ["M48", *(f"; {each}" for each in _attributes("Plated,1,2,PTH", date)), "METRIC"]
    lines += [*(f"T{number}C{size:.3f}" for number, size in tools.items()), "%", "G05"]
    for number, size in tools.items():
        lines += [f"T{number}", *(f"X{at.real:.4f}Y{at.imag:.4f}" for at, d in holes if d == size)]
    return "\n".join([*lines, "M30", ""])


def _job(board: Board, plan: _Plan, layers: list[_Layer], date: str) -> str:
    slab = {
        "Type": "Dielectric",
        "Thickness": board.thickness_mm,
        "DielectricConstant": board.permittivity,
        "LossTangent": board.loss_tangent,
    }
    front, back = ({"Type": "Copper", "Name": name} for name in _LAYERS)
    front_mask, back_mask = ({"Type": "SolderMask", "Name": name} for name in ("F.Mask", "B.Mask"))
    size = {"X": float(np.ptp(plan.outline.real)), "Y": float(np.ptp(plan.outline.imag))}
    job = {
        "Header": {"GenerationSoftware": _SOFTWARE, "CreationDate": date},
        "GeneralSpecs": {
            "Size": {name: round(each, 4) for name, each in size.items()},
            "LayerNumber": 2,
            "BoardThickness": board.thickness_mm,
            "Notes": f"{_CAVEAT} {_MASK_NOTE} {_stated_ports(board)}",
        },
        "FilesAttributes": [
            {"Path": each.file_name, "FileFunction": each.function, "FilePolarity": each.polarity}
            for each in layers
        ],
        "MaterialStackup": [front_mask, front, slab, back, back_mask],
    }
    return json.dumps(job, indent=2) + "\n"


def _stackup(board: Board) -> list[str]:
    values = board.thickness_mm, board.permittivity, board.loss_tangent
    return [f"{key} {value}" for key, value in zip(STACKUP_KEYS, values, strict=True)]


def _stated_ports(board: Board) -> str:
    return f"{PORTS_KEY} {json.dumps([each.to_dict() for each in board.ports])}"
