"""One drawing as a board: a DXF with layers, or any drawing that is to be put on a substrate."""

import re
from dataclasses import replace
from functools import partial

from shapely import Polygon

from ..drawings import Drawing, guarded, read_drawing
from ..drawings.areas import polygons_in
from ..drawings.questions import ALL_LAYERS
from ..results import Answers, MissingError
from . import PORTS_KEY, STACKUP_KEYS, roles
from .artwork import NO_COPPER, Artwork, Dielectric, Hole, drawn_holes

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

    if not readings:
        read(None)
    layers = {name: partial(read, reading) for name, reading in readings.items()}
    plain = [name for name in readings if not name.endswith(_AS_DRAWN)]
    by_role = sorted((roles.layer_role(name), name) for name in plain)

    def named(kind: str) -> list[str]:
        return [name for role, name in by_role if role.kind == kind]

    holes, notes = list[Hole](), list[str]()
    for name in named(roles.DRILL):
        own, said = drawn_holes(layers.pop(name)().metal)
        holes += [each._replace(is_plated=not roles.is_unplated(name)) for each in own]
        notes += said
    shells = [
        Polygon(each.exterior)
        for name in named(roles.OUTLINE)
        for each in polygons_in(layers[name]().metal)
    ]
    stack, usual = tuple(named(roles.COPPER)), None
    depths = [role.depth for role, _ in by_role if role.kind == roles.COPPER]
    if depths == [roles.FRONTMOST, roles.BACKMOST]:
        usual = stack[0], stack[1]
    elif len(stack) == 1 and not named(roles.UNKNOWN):
        usual = (NO_COPPER, stack[0]) if depths[0] == roles.BACKMOST else (stack[0], NO_COPPER)
    elif len(plain) < 2:
        layers = layers or {_ONLY_LAYER: partial(read, None)}
        usual = next(iter(layers)), NO_COPPER
    said_by_us = "\n".join(texts)
    return Artwork(
        layers,
        stack,
        usual,
        max(shells, key=lambda each: each.area, default=None),
        tuple(holes),
        {(0, 1): Dielectric(*(_number_after(key, said_by_us) for key in STACKUP_KEYS))},
        said_by_us.partition(PORTS_KEY)[2].partition("\n")[0].strip(),
        tuple(notes),
        len(data),
    )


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
