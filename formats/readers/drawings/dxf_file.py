"""A DXF file's tags, mended where that cannot change the metal, and then loaded by ezdxf.

ezdxf's own recovery is not used: it reads "12,25" as 12, drops entities that it finds faulty, and
mends neither text that breaks its line nor entities without subclass markers.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from ezdxf.document import Drawing as Document
from ezdxf.lldxf.const import DXF12, DXF2000
from ezdxf.lldxf.repair import tag_reorder_layer
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.tags import group_tags
from ezdxf.lldxf.types import TYPE_TABLE, DXFTag

from core import InputError
from core.errors import brief

from ..results import unreadable
from ..text import decode
from . import BINARY_DXF
from .dxf_curves import LINES

_WORDS = re.compile(r"M?TEXT|ATT(RIB|DEF)|.*DIMENSION|.*LEADER|TOLERANCE")
_SHAPES = {*LINES, "HATCH", "MPOLYGON", "SOLID", "TRACE", "3DFACE", "INSERT", "VERTEX"}
_SUBCLASSES = {
    "LWPOLYLINE": "AcDbPolyline",
    "SPLINE": "AcDbSpline",
    "HATCH": "AcDbHatch",
    "MPOLYGON": "AcDbMPolygon",
}
_ENTITY_NAME = re.compile(r"3?[A-Z][A-Z0-9_]+")
# Group codes.
_SUBCLASS = 100
_HANDLES = (5, 330)
_APPEARANCE = (6, 8, 60, 62, 67, 420)  # linetype, layer, invisible, colour, paper space, colour
_COMMENT = 999
_PROSE = (1, 3, 4, 304, _COMMENT, 1000)


def document_in(data: bytes) -> tuple[Any, list[str]]:
    """ezdxf's document, and notes on what in the file was amiss."""
    notes: list[str] = []
    if data.startswith(BINARY_DXF):
        tags: Iterable[DXFTag] = binary_tags_loader(data)
    else:
        # Some writers give both x of a line before its y.
        tags = tag_reorder_layer(_text_tags(data, notes))
    return Document.load(iter(_with_version(list(_mended(tags, notes))))), notes


def _text_tags(data: bytes, notes: list[str]) -> Iterator[DXFTag]:
    """Each group code with the value on the next line, up to EOF."""
    text = decode(data.replace(b"\f", b" "))  # a form feed in a value does not end its line
    lines = [line.strip() for line in text.rstrip().split("\n")]
    if "SECTION" not in lines:
        raise unreadable("it is not a DXF drawing: it has no SECTION")
    if "EOF" not in lines:
        raise unreadable("the DXF file is cut short: it does not end with EOF")
    at, entity, in_prose = 0, "", True
    while at + 1 < len(lines):
        if not lines[at].isdecimal():
            if lines[at] and (not in_prose or lines[at] in _SHAPES):
                raise _damaged(lines, at, "a group code")
            at += 1  # a blank line, or more of a value that broke its line
            continue
        code, value = int(lines[at]), lines[at + 1]
        if code == 0:
            value = value.upper()
        if TYPE_TABLE.get(code, str) is not str and not _is_number(value):
            raise _damaged(lines, at + 1, "a number")
        if code != _COMMENT:
            yield DXFTag(code, value)
        at, in_prose = at + 2, code in _PROSE
        if code == 0:
            entity = value
            if entity == "EOF":
                if "SECTION" in lines[at:]:
                    notes.append("what follows the file’s first EOF is left out")
                return
        elif code in (1, 3, 304) and _WORDS.fullmatch(entity):
            at = _next_entity(lines, at)  # the text may go on for lines, and may be numbers


def _next_entity(lines: list[str], start: int) -> int:
    for at in range(start, len(lines) - 1):
        if lines[at] == "0" and _ENTITY_NAME.fullmatch(lines[at + 1].upper()):
            return at
        if lines[at] in _SHAPES and lines[at + 1] in ("5", "8", "100"):
            raise _damaged(lines, at, "a group code")
    return start


def _is_number(value: str) -> bool:
    try:
        float(value)
    except ValueError:
        return False
    return True


def _damaged(lines: list[str], at: int, expected: str) -> InputError:
    return unreadable(
        f"the DXF file is damaged: line {at + 1} is {brief(lines[at])}, but should be {expected}; "
        "export it again"
    )


def _mended(tags: Iterable[DXFTag], notes: list[str]) -> Iterator[DXFTag]:
    """The tags, entity by entity, as ezdxf needs them."""
    section, sections = "", set()
    for entity in group_tags(tags):
        kind = entity[0].value
        if kind == "SECTION":
            section = entity.get_first_value(2, "")
            if section in sections:  # ezdxf would keep the last alone
                raise unreadable(f"the DXF file is damaged: it has two {section} sections")
            sections.add(section)
        elif kind == "ENDSEC":
            section = ""
        elif kind in _SHAPES and section not in ("BLOCKS", "ENTITIES"):
            raise unreadable(f"the DXF file is damaged: a {kind} is outside its ENTITIES section")
        if kind == "LWPOLYLINE":
            corners = sum(tag.code == 10 for tag in entity)
            if corners < float(entity.get_first_value(90, 0)):
                notes.append("a polyline has fewer corners than it states")
        if kind in _SUBCLASSES:
            yield from _with_subclasses(entity, _SUBCLASSES[kind])
        elif section in ("BLOCKS", "ENTITIES") and _WORDS.fullmatch(kind):
            # Only where it is matters, so a fault in the rest of it does not bar the drawing.
            yield DXFTag(0, kind if kind == "ATTRIB" else "TEXT")
            yield from (tag for tag in entity if tag.code in (8, 60, 67))
            if kind == "TEXT":  # our own export states its stack-up so
                yield DXFTag(1, entity.get_first_value(1, ""))
        else:
            yield from entity


def _with_version(tags: list[DXFTag]) -> list[DXFTag]:
    """The tags under a version that has all their entities.

    ezdxf takes a file that states none for R12, and then loses such things as a polyline's
    being closed and a hatch's style.
    """
    if not any(tag.code == 0 and tag.value in _SUBCLASSES for tag in tags):
        return tags
    name, version, header = DXFTag(9, "$ACADVER"), DXFTag(1, DXF2000), DXFTag(2, "HEADER")
    if name in tags:
        at = tags.index(name) + 1
        return tags if tags[at].value > DXF12 else [*tags[:at], version, *tags[at + 1 :]]
    if header in tags:
        at = tags.index(header) + 1
        return [*tags[:at], name, version, *tags[at:]]
    return [DXFTag(0, "SECTION"), header, name, version, DXFTag(0, "ENDSEC"), *tags]


def _with_subclasses(entity: list[DXFTag], subclass: str) -> list[DXFTag]:
    """The entity with the two markers that scripts often leave out, and that ezdxf must have."""
    if [tag.value for tag in entity if tag.code == _SUBCLASS] == ["AcDbEntity", subclass]:
        return entity
    placed = (0, _SUBCLASS, *_HANDLES, *_APPEARANCE)
    return [
        entity[0],
        DXFTag(_SUBCLASS, "AcDbEntity"),
        *(tag for tag in entity if tag.code in _APPEARANCE),
        DXFTag(_SUBCLASS, subclass),
        *(tag for tag in entity if tag.code not in placed),
    ]
