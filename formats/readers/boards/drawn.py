"""One drawing as a board: a DXF with layers, or any drawing that is to be put on a substrate."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from ..drawings import Drawing, guarded, read_drawing
from ..drawings.areas import polygons_in
from ..drawings.questions import ALL_LAYERS
from ..results import Answers, MissingError
from . import PORTS_KEY, STACKUP_KEYS, roles
from .artwork import NO_COPPER, Artwork, Dielectric, Hole, drawn_holes
from .film import Film

_ONLY_LAYER = "the drawing"
_AS_DRAWN = " as drawn"


def artwork_of(kind: str, data: bytes, unit: str | None) -> Artwork:
    answers, texts = Answers(unit=unit), list[str]()
    readings = _readings(kind, data, answers)
    if kind == "dxf":
        from ..drawings.dxf import unit_and_texts

        with guarded(kind, data):
            stated, texts = unit_and_texts(data)
        if readings and not unit:
            read_drawing(kind, data, Answers(layer=ALL_LAYERS))  # it asks, if the unit is in doubt
            answers = Answers(unit=stated)  # or a layer of a few small holes would ask again

    def read(layer: str | None) -> Drawing:
        return read_drawing(kind, data, replace(answers, layer=layer))

    def film(name: str | None) -> Film:
        drawing, framed = read(readings.get(name or "")), readings.get(f"{name}{_AS_DRAWN}")
        frame = _largest_shell([read(framed).metal]) if framed else None
        return Film.of(drawing.metal, drawing.notes, frame)

    if not readings:
        read(None)
    layers = {name: partial(film, name) for name in readings}
    plain = [name for name in readings if not name.endswith(_AS_DRAWN)]
    by_role = sorted((roles.layer_role(name), name) for name in plain)

    def named(kind: str) -> list[str]:
        return [name for role, name in by_role if role.kind == kind]

    holes, slots = list[Hole](), 0
    for name in named(roles.DRILL):
        own, others = drawn_holes(layers.pop(name)().shapes, not roles.is_unplated(name))
        holes, slots = holes + own, slots + others
    outline = _largest_shell([read(readings[name]).metal for name in named(roles.OUTLINE)])
    stack, usual = tuple(named(roles.COPPER)), None
    depths = [role.depth for role, _ in by_role if role.kind == roles.COPPER]
    if depths == [roles.FRONTMOST, roles.BACKMOST]:
        usual = stack[0], stack[1]
    elif len(stack) == 1 and not named(roles.UNKNOWN):
        usual = (NO_COPPER, stack[0]) if depths[0] == roles.BACKMOST else (stack[0], NO_COPPER)
    elif len(plain) < 2:
        layers = layers or {_ONLY_LAYER: partial(film, None)}
        usual = next(iter(layers)), NO_COPPER
    said_by_us = "\n".join(texts)
    is_sure = len({*depths}) == len(depths)
    many = f"the board has {len(stack)} copper layers, and two can be solved"
    return Artwork(
        layers=layers,
        stack={name: number if is_sure else None for number, name in enumerate(stack, 1)},
        usual=usual,
        doubt=many if stack[2:] else Artwork.doubt,
        outline=MultiPolygon([outline]) if outline else None,
        holes=tuple(holes),
        slots=slots,
        dielectrics={(0, 1): Dielectric(*(_number_after(key, said_by_us) for key in STACKUP_KEYS))},
        ports=said_by_us.partition(PORTS_KEY)[2].partition("\n")[0].strip(),
        nbytes=len(data),
    )


def _largest_shell(areas: Sequence[BaseGeometry]) -> Polygon | None:
    shells = (Polygon(piece.exterior) for each in areas for piece in polygons_in(each))
    return max(shells, key=lambda each: each.area, default=None)


def _readings(kind: str, data: bytes, answers: Answers) -> dict[str, str]:
    """Each layer's name, and the reading that it stands for; none if there is only one.

    A frame round a layer's shapes is most likely the board's edge. So the layer's name stands for
    its likeliest reading, and "… as drawn" for the plain one."""
    try:
        read_drawing(kind, data, answers)
    except MissingError as error:
        if error.field != "layer":
            raise
        choices = [each for each in error.choices if each != ALL_LAYERS]
    else:
        return {}
    found = {each: each for each in choices}
    for name in choices:
        likelier = [
            each for each in choices[: choices.index(name)] if each.startswith(f"{name} inside ")
        ]
        if likelier:
            found |= {name: found.pop(likelier[0]), f"{name}{_AS_DRAWN}": name}
    return found


def _number_after(key: str, text: str) -> float | None:
    found = re.search(rf"^{key} *(\d{{1,3}}(\.\d{{1,9}})?(e-\d\d)?)$", text, re.MULTILINE)
    return float(found[1]) if found else None
