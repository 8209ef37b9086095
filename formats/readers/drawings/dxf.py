"""DXF, by ezdxf. A layer's metal is its fills or, if it has none, what its lines enclose."""

import logging
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from core import InputError
from core.units import Array

from ..results import DRAWING_UNITS, Answers, unreadable
from .areas import painted
from .curves import Budget, as_xy, flatness_in
from .dxf_blocks import Contents, Placed
from .dxf_file import document_in
from .dxf_shapes import Shapes
from .frames import frame_among, inside_outlined_frames, inside_stroked_frame
from .metal import Drawing
from .outlines import metal_within, outlines_of
from .questions import Layer, chosen_layer, finished, mm_per_unit

# By $INSUNITS.
_MM = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1e3, 8: 25.4e-6, 9: 0.0254, 13: 1e-3, 14: 100.0}
_USUAL_UNITS = ("mm", "in", "mil", "cm", "m", "um")

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # or it prints to the terminal


def read_metal(data: bytes, answers: Answers) -> Drawing:
    document, notes = document_in(data)
    stated = _stated_unit(document, data)
    unit = mm_per_unit(stated, answers)
    contents = Contents(document, answers.layer)
    flatness, budget = flatness_in(unit), Budget()
    readers = {}
    for name, entities in contents.layers.items():
        is_named = name.casefold() == (answers.layer or "").strip().casefold()
        read = _named_layer if is_named else _layer
        readers[name] = partial(read, entities, flatness, budget)
    shown = [
        each for name, own in contents.layers.items() if name not in contents.hidden for each in own
    ]
    together = partial(_layer, shown, flatness, Budget())
    layer = chosen_layer(readers, together, answers, contents.hidden)
    layer = replace(layer, notes=[*layer.notes, *contents.notes, *notes])
    if len(readers) > 1 and not answers.unit:
        layer = replace(layer, drawing_across=_across(shown))
    return finished(layer, unit, stated, answers, _USUAL_UNITS)


def unit_and_texts(data: bytes) -> tuple[str | None, list[str]]:
    """The name of the unit that the file states, and its lines of text."""
    document = document_in(data)[0]
    named = (name for name, mm in DRAWING_UNITS.items() if mm == _stated_unit(document, data))
    return next(named, None), [each.dxf.text for each in document.modelspace().query("TEXT")]


def _stated_unit(document: Any, data: bytes) -> float | None:
    # ezdxf gives a file without a header one of its own, in metres.
    has_unit = b"$INSUNITS" in data.replace(b"\0", b"")
    return _MM.get(document.header.get("$INSUNITS", 0)) if has_unit else None


def _across(entities: Sequence[Placed]) -> float:
    """The size of the entities together, or 0 if some cannot be read."""
    try:
        shapes = Shapes(entities, math.inf, Budget())
    except InputError:  # a fault on another layer does not bar the chosen one
        return 0
    areas = shapely.get_coordinates([*shapes.fills, *shapes.strips, shapely.Polygon()])
    points = np.concatenate([areas, *map(as_xy, shapes.lines)])
    return float(np.ptp(points, axis=0).max()) if len(points) else 0


def _named_layer(entities: Sequence[Placed], flatness: float, budget: Budget) -> Layer:
    """A layer that the user chose. If all of it is dashed, that is its style, and not a guide's."""
    if not all(each.is_dashed for each in entities):
        return _layer(entities, flatness, budget)
    layer = _layer([replace(each, is_dashed=False) for each in entities], flatness, budget)
    return replace(layer, notes=[*layer.notes, "the layer’s dashed lines are taken as solid"])


def _layer(entities: Sequence[Placed], flatness: float, budget: Budget) -> Layer:
    shapes = Shapes(entities, flatness, budget)
    layer = _metal(shapes, shapes.strips)
    if shapes.unread and layer.metal.is_empty:
        raise unreadable(
            f"{', '.join(shapes.unread)} entities are not read; explode them into lines"
        )
    if frame := frame_among(shapes.strips):
        members = set(frame.members)
        others = [each for index, each in enumerate(shapes.strips) if index not in members]
        rivals = inside_stroked_frame(frame, _metal(shapes, others))
        return replace(layer, rivals=rivals or layer.rivals)
    return layer


def _metal(shapes: Shapes, strips: Sequence[BaseGeometry]) -> Layer:
    """The strips, with the fills or else with what the lines enclose."""
    metal = painted([(each, True) for each in [*shapes.fills, *strips]])
    notes = shapes.notes()
    if shapes.fills:
        if _stray(shapes.lines, metal, shapes.flatness):
            notes.insert(0, "lines with no fill are left out")
        return Layer(metal, notes)
    outlines = outlines_of(shapes.lines, shapes.flatness)
    outlined, assumed = metal_within(outlines)
    rivals = [
        replace(each, layer=replace(each.layer, notes=[*each.layer.notes, *notes]))
        for each in inside_outlined_frames(outlines, metal)
    ]
    return Layer(metal.union(outlined), [*assumed, *notes], has_fills=False, rivals=rivals)


def _stray(lines: list[Array], metal: BaseGeometry, flatness: float) -> bool:
    """Whether any of the lines is more than an edge of the fills, drawn again."""
    if not lines or metal.is_empty:
        return bool(lines)
    edges = metal.boundary.buffer(min(3 * flatness, 2e-3 * metal.length), quad_segs=1)
    points = np.concatenate(lines)
    return not shapely.intersects_xy(edges, points.real, points.imag).all()
