"""A board for its maker: Gerber, drill and job files in a zip, or one DXF.

Both show it from the front, so their x is the element's -x, and their y its z.
"""

import io
import json
import zipfile
from typing import Any, NamedTuple

import numpy as np

from core import InputError, Scenario, __version__
from core.errors import invalid
from core.shapes.board.board import Board, OnASlab, ThroughPort
from core.solver.polygons import distance_to_sides, enclosed, sides_of
from core.units import Array

from ..readers.boards import OUR_DXF, PORTS_KEY, STACKUP_KEYS

_CLEARANCE = 3.3  # over the pin's diameter: that of a 50 ohm line in PTFE
_PAD = 1.4  # likewise
_LAYERS = {"F.Cu": "Copper,L1,Top", "B.Cu": "Copper,L2,Bot"}
_EDGE, _PROFILE = "Edge.Cuts", "Profile,NP"
_CIRCLE = np.exp(2j * np.pi * np.arange(48) / 48)
_CAVEAT = "It was solved with no solder mask, and with perfect copper of no thickness."


class _Plan(NamedTuple):
    """Places are x + j·y in mm."""

    outline: Array
    copper: list[list[Array]]  # by face; a ring inside another is a hole
    holes: list[tuple[complex, float]]
    ports: list[str]  # in words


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
    plan, texts, functions = _plan(board), {}, {**_LAYERS, _EDGE: _PROFILE}
    names = {layer: f"board-{layer.replace('.', '_')}.gbr" for layer in functions}
    for layer, rings in zip(_LAYERS, plan.copper, strict=True):
        texts[names[layer]] = _gerber(functions[layer], _regions(rings))
    edge = ["G04 #@! TA.AperFunction,Profile*", "%ADD10C,0.05*%", "D10*", *_drawn(plan.outline)]
    texts[names[_EDGE]] = _gerber(_PROFILE, edge)
    texts["board-PTH.drl"] = _excellon(plan.holes)
    texts["board.gbrjob"] = _job(board, plan, {names[e]: functions[e] for e in functions})
    texts["README.txt"] = "\n".join([*_stackup(board), *plan.ports, _CAVEAT, ""])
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
    ports = []
    for number, port in enumerate(board.ports, 1):
        centre, pin = -(port.feed.centre * 1e3).conjugate() + 0.0, port.width_mm / 2
        what = "a gap; solder the feed across it"
        if isinstance(port, ThroughPort):
            what = "a launch; solder a connector between the front and the back"
            room = pin * _CLEARANCE / 2
            is_clear = all(abs(centre - at) > room + size / 2 for at, size in holes)
            if is_clear and _holds(copper[0], centre, pin / 2) and _holds(copper[1], centre, room):
                what = f"a probe with a pin of {pin:g} mm, from a connector on the back"
                copper[1] += [centre + pin * each / 2 * _CIRCLE for each in (_CLEARANCE, _PAD)]
                holes.append((centre, pin))
        ports.append(f"Port {number}, at {centre.real:g}, {centre.imag:g} mm, is {what}.")
    return _Plan(seen(board.outline_mm), copper, holes, ports)


def _sides(rings: list[Array]) -> Array:
    return sides_of([np.column_stack([each.real, each.imag]) for each in rings])


def _holds(rings: list[Array], centre: complex, radius: float) -> bool:
    """Whether the copper covers a disc."""
    place, sides = np.array([centre]), _sides(rings)
    return bool(enclosed(place, sides)[0] and distance_to_sides(place, sides).min() > radius + 0.05)


def _gerber(function: str, body: list[str]) -> str:
    """Its X2 attributes are in their form as comments, which older viewers pass over."""
    head = [
        f"G04 #@! TF.GenerationSoftware,UWB Array Lab,uwbarray,{__version__}*",
        f"G04 #@! TF.FileFunction,{function}*",
        "G04 #@! TF.FilePolarity,Positive*",
        "%FSLAX46Y46*%",
        "%MOMM*%",
        "G01*",
    ]
    return "\n".join([*head, *body, "M02*", ""])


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


def _excellon(holes: list[tuple[complex, float]]) -> str:
    tools = dict(enumerate(sorted({diameter for _, diameter in holes}), 1))
    lines = ["M48", "; #@! TF.FileFunction,Plated,1,2,PTH", "METRIC"]
    lines += [*(f"T{number}C{size:.3f}" for number, size in tools.items()), "%", "G90", "G05"]
    for number, size in tools.items():
        lines += [f"T{number}", *(f"X{at.real:.4f}Y{at.imag:.4f}" for at, d in holes if d == size)]
    return "\n".join([*lines, "M30", ""])


def _job(board: Board, plan: _Plan, functions: dict[str, str]) -> str:
    slab = {
        "Type": "Dielectric",
        "Thickness": board.thickness_mm,
        "DielectricConstant": board.permittivity,
        "LossTangent": board.loss_tangent,
    }
    front, back = ({"Type": "Copper", "Name": name} for name in _LAYERS)
    size = {"X": float(np.ptp(plan.outline.real)), "Y": float(np.ptp(plan.outline.imag))}
    job = {
        "Header": {"GenerationSoftware": {"Vendor": "UWB Array Lab", "Version": __version__}},
        "GeneralSpecs": {
            "Size": {name: round(each, 4) for name, each in size.items()},
            "LayerNumber": 2,
            "BoardThickness": board.thickness_mm,
            "Notes": f"{_CAVEAT} {_stated_ports(board)}",
        },
        "FilesAttributes": [
            {"Path": name, "FileFunction": function, "FilePolarity": "Positive"}
            for name, function in functions.items()
        ],
        "MaterialStackup": [front, slab, back],
    }
    return json.dumps(job, indent=2) + "\n"


def _stackup(board: Board) -> list[str]:
    values = board.thickness_mm, board.permittivity, board.loss_tangent
    return [f"{key} {value}" for key, value in zip(STACKUP_KEYS, values, strict=True)]


def _stated_ports(board: Board) -> str:
    return f"{PORTS_KEY} {json.dumps([each.to_dict() for each in board.ports])}"
