"""DXF, by ezdxf. A layer's metal is its fills or, if it has none, what its lines enclose."""

import io
import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
import shapely
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import read
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from shapely.geometry.base import BaseGeometry

from core.errors import brief
from core.units import Array

from ..results import Answers, unreadable
from ..text import decode
from . import BINARY_DXF
from .areas import filled, painted
from .curves import Budget, finite, flatness_in
from .dxf_curves import LINES, line_of, rings_of, strips_of
from .metal import Drawing
from .outlines import enclosed
from .questions import Layer, chosen_layer, finished, mm_per_unit

_Placed = tuple[Any, Array]  # an entity, and the 4 × 4 matrix of the blocks that it is in

# By $INSUNITS.
_MM = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1e3, 8: 25.4e-6, 9: 0.0254, 13: 1e-3, 14: 100.0}
_USUAL_UNITS = ("mm", "in", "mil", "cm", "m", "um")
_REMARKS = re.compile(
    r"M?TEXT|ATT(RIB|DEF)|.*DIMENSION|.*LEADER|TOLERANCE|POINT|XLINE|RAY|VIEWPORT"
)
_GUIDES = re.compile(r"center|dash|hidden|phantom|dot", re.IGNORECASE)
_DEEPEST_BLOCK = 16
_ISLANDS_IGNORED = 2  # a hatch style

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # or it prints to the terminal


def read_metal(data: bytes, answers: Answers) -> Drawing:
    document = _document(data)
    # ezdxf gives a file without a header one of its own, in metres.
    has_unit = b"$INSUNITS" in data.replace(b"\0", b"")
    stated = _MM.get(document.header.get("$INSUNITS", 0)) if has_unit else None
    unit = mm_per_unit(stated, answers)
    table = {each.dxf.name.casefold(): each for each in document.layers}
    spelling = {key: each.dxf.name for key, each in table.items()}
    layers: dict[str, list[_Placed]] = defaultdict(list)
    for name, placed in _unpacked(document.modelspace(), "0", np.eye(4), 0, Budget()):
        layers[decode_dxf_unicode(spelling.setdefault(name.casefold(), name))].append(placed)
    unseen = [each for each in table.values() if each.is_off() or each.is_frozen()]
    hidden = {decode_dxf_unicode(each.dxf.name) for each in unseen}
    shown = [placed for name, each in layers.items() if name not in hidden for placed in each]
    flatness, budget = flatness_in(unit), Budget()
    readers = {name: partial(_layer, each, flatness, budget) for name, each in layers.items()}
    layer = chosen_layer(readers, partial(_layer, shown, flatness, Budget()), answers, hidden)
    return finished(layer, unit, stated, answers, _USUAL_UNITS)


def _document(data: bytes) -> Any:
    """The document, read strictly: ezdxf's recovery would take a damaged number for another."""
    if data.startswith(BINARY_DXF):
        return Document.load(binary_tags_loader(data))
    text = decode(data.replace(b"\f", b" "))  # a form feed in a value does not end its line
    text = "\n".join(line.strip() for line in text.strip().split("\n"))
    if not re.search(r"^0\nSECTION$", text, re.MULTILINE):
        raise unreadable("it is not a DXF drawing: it has no SECTION")
    if not re.search(r"^0\nEOF$", text, re.MULTILINE):
        raise unreadable("the DXF file is cut short: it does not end with EOF")
    return read(io.StringIO(text + "\n"))


def _unpacked(
    entities: Iterable[Any], outer_layer: str, matrix: Array, depth: int, budget: Budget
) -> Iterator[tuple[str, _Placed]]:
    """Each entity and its layer, with blocks opened. In a block, layer 0 is the block's layer."""
    if depth > _DEEPEST_BLOCK:
        raise unreadable(f"a block contains itself, or blocks nest over {_DEEPEST_BLOCK} deep")
    for entity in entities:
        budget.spend(5, shapes=0)
        kind, known = entity.dxftype(), entity.dxf.is_supported("layer")
        if _REMARKS.fullmatch(kind) or (known and entity.dxf.invisible):
            continue
        layer = entity.dxf.layer if known else entity.graphic_properties().get("layer", "0")
        layer = outer_layer if layer == "0" else layer
        if kind != "INSERT":
            yield layer, (entity, matrix)
            continue
        block, name = entity.block(), brief(entity.dxf.name)
        if block is None or block.block.is_xref:
            raise unreadable(f"block {name} is not in the file; bind or explode it")
        if entity.has_extension_dict and "ACAD_FILTER" in entity.get_extension_dict():
            raise unreadable(f"block {name} is clipped, which is not read; explode and trim it")
        budget.spend(shapes=max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1))
        for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
            inner = np.array(list(each.matrix44().rows())) @ matrix
            yield from _unpacked(block, layer, inner, depth + 1, budget)


def _layer(entities: list[_Placed], flatness: float, budget: Budget) -> Layer:
    fills: list[BaseGeometry] = []
    strips: list[BaseGeometry] = []
    lines: list[Array] = []
    unread, dashed, patterned = Counter[str](), 0, False
    for entity, matrix in entities:
        budget.spend(10, shapes=0)
        kind, place = entity.dxftype(), partial(_placed, matrix, budget)
        own = flatness / (float(np.linalg.norm(finite(matrix)[:2, :2], 2)) or 1)
        if kind == "POLYLINE" and entity.is_poly_face_mesh:
            faces = [[at.dxf.location.xyz for at in face[:-1]] for face in entity.faces()]
            fills += [filled([place(np.array(face))]) for face in faces]
        elif kind in ("HATCH", "MPOLYGON"):
            rings = [place(ring) for ring in rings_of(entity, own, budget)]
            patterned = patterned or not entity.dxf.solid_fill
            if kind == "HATCH" and entity.dxf.hatch_style == _ISLANDS_IGNORED:
                fills += [filled([ring]) for ring in rings]
            else:
                fills.append(filled(rings, even_odd=True))
        elif kind in ("SOLID", "TRACE", "3DFACE"):
            fills.append(filled([place(np.array([at.xyz for at in entity.wcs_vertices()]))]))
        elif kind not in LINES or (kind == "POLYLINE" and entity.is_polygon_mesh):
            unread["POLYLINE mesh" if kind == "POLYLINE" else kind] += 1
        elif getattr(entity, "has_width", False):
            strips += [filled(map(place, rings), True) for rings in strips_of(entity, own)]
        elif _GUIDES.search(entity.dxf.linetype):
            dashed += 1
        else:
            lines.append(place(line_of(entity, own)))
    metal = painted([(each, True) for each in fills + strips])
    if fills:
        notes = ["lines with no fill are left out"] if _stray(lines, metal, flatness) else []
    else:
        outlined, notes = enclosed(lines, flatness)
        metal = metal.union(outlined)
    if strips:
        notes.append("polylines that have a width are read as strips")
    if patterned:
        notes.append("patterned hatches are taken as solid")
    if dashed:
        notes.append(f"dashed lines are left out ({dashed})")
    notes += [f"{kind} entities are left out ({count})" for kind, count in unread.items()]
    if unread and metal.is_empty:
        raise unreadable(f"{', '.join(unread)} entities are not read; explode them into lines")
    return Layer(metal, notes, bool(fills))


def _placed(matrix: Array, budget: Budget, points: Array) -> Array:
    budget.spend(len(points), shapes=0)
    world = finite(points @ matrix[:3, :3] + matrix[3, :3])
    if len(world) and (spans := np.ptp(world, axis=0))[2] > 1e-3 * spans.max():
        raise unreadable("the drawing is not flat in x and y; export one face, seen from above")
    return np.asarray(world @ [1, 1j, 0])


def _stray(lines: list[Array], metal: BaseGeometry, flatness: float) -> bool:
    """Whether any of the lines is more than an edge of the fills, drawn again."""
    if not lines or metal.is_empty:
        return bool(lines)
    edges = metal.boundary.buffer(min(3 * flatness, 2e-3 * metal.length), quad_segs=1)
    points = np.concatenate(lines)
    return not shapely.intersects_xy(edges, points.real, points.imag).all()
