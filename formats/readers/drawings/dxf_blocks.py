"""A DXF drawing's entities as CAD shows them: out of their blocks, with layer and linetype."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from ezdxf.lldxf.encoding import decode_dxf_unicode

from core.errors import brief
from core.units import Array

from ..results import unreadable
from .curves import Budget

_CONSTRUCTION = ("POINT", "XLINE", "RAY", "VIEWPORT")
_DIMENSION_BLOCK = re.compile(r"\*D\d+", re.IGNORECASE)
# The standard linetypes with gaps, for files that use one and do not define it.
_DASHED_NAME = re.compile(r"center|dash|hidden|phantom|dot|divide|border|iso\d", re.IGNORECASE)
_DASH_LENGTH = 49  # a group code; a gap's length is negative
_DEEPEST_BLOCK = 16


@dataclass(frozen=True)
class Placed:
    entity: Any
    matrix: Array  # 4 × 4, from the frame of its block to the drawing's
    is_dashed: bool


@dataclass(frozen=True)
class _Holder:
    """What the entities of a block take from the reference to it."""

    matrix: Array
    layer: str = "0"
    linetype: str = "continuous"
    depth: int = 0


class Contents:
    """The model space by layer. Blocks on a frozen layer stay shut, unless it is `wanted`."""

    def __init__(self, document: Any, wanted: str | None) -> None:
        self._table = {_key(each.dxf.name): each for each in document.layers}
        self._names = {key: decode_dxf_unicode(each.dxf.name) for key, each in self._table.items()}
        self._is_dashed = {_key(each.dxf.name): _has_gaps(each) for each in document.linetypes}
        self._wanted, self._budget = _key(wanted or ""), Budget()
        self._left_out = Counter[str]()
        self._found: dict[str, list[Placed]] = defaultdict(list)
        self.hidden = {
            self._names[key]
            for key, each in self._table.items()
            if each.is_off() or each.is_frozen()
        }
        self._unpack(document.modelspace(), _Holder(np.eye(4)))
        self.layers = {
            name: own
            for name, own in self._found.items()
            if any(each.entity.dxftype() != "TEXT" for each in own)
        }
        self.notes = [f"{what} are left out ({count})" for what, count in self._left_out.items()]

    def _unpack(self, entities: Iterable[Any], holder: _Holder) -> None:
        if holder.depth > _DEEPEST_BLOCK:
            raise unreadable(f"a block contains itself, or blocks nest over {_DEEPEST_BLOCK} deep")
        for entity in entities:
            self._budget.spend(5, shapes=0)
            kind = entity.dxftype()
            if kind in _CONSTRUCTION:
                continue
            if int(_property(entity, "invisible", 0)):
                self._left_out["invisible entities"] += 1
                continue
            layer = _property(entity, "layer", "0")
            if layer == "0":  # in a block, this means the layer that the block is put on
                layer = holder.layer
            linetype = self._linetype(entity, layer, holder)
            if kind == "INSERT":
                self._open(entity, layer, linetype, holder)
                continue
            name = self._names.setdefault(_key(layer), decode_dxf_unicode(layer))
            is_dashed = self._is_dashed.get(linetype, bool(_DASHED_NAME.search(linetype)))
            self._found[name].append(Placed(entity, holder.matrix, is_dashed))

    def _linetype(self, entity: Any, layer: str, holder: _Holder) -> str:
        linetype = _key(_property(entity, "linetype", "bylayer"))
        if linetype == "byblock":
            return holder.linetype
        if linetype == "bylayer" and _key(layer) in self._table:
            return _key(self._table[_key(layer)].dxf.linetype)
        return linetype

    def _open(self, insert: Any, layer: str, linetype: str, holder: _Holder) -> None:
        # Freezing a layer hides the whole of a block on it. Turning it off hides only what
        # takes that layer from it, and so goes by the layers of the block's own entities.
        entry = self._table.get(_key(layer))
        if entry is not None and entry.is_frozen() and _key(layer) != self._wanted:
            self._left_out[f"blocks on the frozen layer {self._names[_key(layer)]}"] += 1
            return
        if _DIMENSION_BLOCK.fullmatch(insert.dxf.name):  # its arrowheads would pass for fills
            self._left_out["dimensions"] += 1
            return
        block, name = insert.block(), brief(insert.dxf.name)
        if block is None or block.block.is_xref:
            raise unreadable(f"block {name} is not in the file; bind or explode it")
        if insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict():
            raise unreadable(f"block {name} is clipped, which is not read; explode and trim it")
        rows, columns = max(insert.dxf.row_count, 1), max(insert.dxf.column_count, 1)
        self._budget.spend(shapes=rows * columns * (1 + len(insert.attribs)))
        for each in insert.multi_insert() if insert.mcount > 1 else [insert]:
            matrix = np.array(list(each.matrix44().rows())) @ holder.matrix
            self._unpack(block, _Holder(matrix, layer, linetype, holder.depth + 1))


def _key(name: str) -> str:
    """A name as DXF compares it."""
    return decode_dxf_unicode(name).strip().casefold()


def _has_gaps(linetype: Any) -> bool:
    return any(tag.code == _DASH_LENGTH and tag.value < 0 for tag in linetype.pattern_tags.tags)


def _property(entity: Any, name: str, default: Any) -> Any:
    """A property that all entities have, even of a kind that ezdxf does not know."""
    if entity.dxf.is_supported(name):
        return entity.dxf.get(name, default)
    return entity.graphic_properties().get(name, default)
