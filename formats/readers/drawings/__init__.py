"""Drawings of flat antennas. Their libraries are slow to load, so each waits for its file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module

import numpy as np

from core import InputError
from core.memory import PASSING, remembered

from ..results import LEAVE_OUT, Answers, Imported, MissingError, unreadable
from ..text import decode
from .metal import Drawing

__all__ = ["BINARY_DXF", "Drawing", "drawing_kind", "guarded", "read_drawing", "read_plate"]

BINARY_DXF = b"AutoCAD Binary DXF"

_NAMES = {"dxf": "DXF", "svg": "SVG", "gerber": "Gerber"}
_MOST_BYTES = 10 * 2**20
_HEAD_BYTES = 2**16
_MARKS = {
    "dxf": r"\s*+(999 *\n.*\n\s*+)*+0[ \t]*\n\s*+SECTION\b",
    "svg": r"(?s)(\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+(\[.*?\]\s*)?>)*+<(\w+:)?svg[\s>/]",
    # Plain commands and comments, and then an extended one; or its format, on a line of its own.
    "gerber": r"(\s++|\*|[GDM]\d[^*\n]*+\*)*+%\s*(FS|MO|TF|A[MDS]|I[NPCRJ]|L[NP]|OF|SF|MI)"
    r"[^*%]*+\*\s*[%A-Z]"
    r"|(.*+\n)*?%FS[LTD]?[AI]X\d\dY\d\d\*",
}
_ENDINGS = {"dxf": "dxf", "svg": "svg"} | dict.fromkeys(("gbr", "ger", "gtl", "gbl"), "gerber")


def drawing_kind(ending: str, data: bytes) -> str | None:
    """The format, by the first lines or else the ending, so a damaged drawing is refused as one."""
    if data.startswith(BINARY_DXF):
        return "dxf"
    try:
        head = decode(data[:_HEAD_BYTES])
    except InputError:
        return None
    marked = (kind for kind, mark in _MARKS.items() if re.match(mark, head))
    return next(marked, _ENDINGS.get(ending.lower()))


@remembered(PASSING)  # placing the feed asks again at every click
def read_drawing(kind: str, data: bytes, answers: Answers) -> Drawing:
    """A drawing's metal. Raises InputError, or MissingError if a layer or unit would settle it."""
    with guarded(kind, data):
        drawing: Drawing = import_module(f".{kind}", __name__).read_metal(data, answers)
    return drawing


@contextmanager
def guarded(kind: str, data: bytes) -> Iterator[None]:
    """Round the reading of a drawing: one that is too large or is damaged raises InputError."""
    if len(data) > _MOST_BYTES:
        raise unreadable(
            f"the drawing is {len(data) / 2**20:.1f} MB, but must be at most 10 MB; "
            "export the antenna’s metal alone"
        )
    try:
        with np.errstate(all="ignore"):  # absurd numbers are refused by name, further on
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail a library in almost any way
        cause = " ".join(str(error).split())[:160].rstrip(".") or "a part of it is missing"
        raise unreadable(f"the {_NAMES[kind]} file is damaged ({cause}); export it again") from None


def read_plate(kind: str, data: bytes, answers: Answers) -> Imported:
    from .feed import fed_plate, suggested_point
    from .feed_sides import two_sides

    def read_layer(layer: str | None) -> Drawing:
        return read_drawing(kind, data, replace(answers, layer=layer, feed=None, unjoined=None))

    def board_note() -> str | None:
        return two_sides(read_layer, by_shape=False) if answers.layer else None

    drawing, leave_out = read_layer(answers.layer), answers.unjoined == LEAVE_OUT
    try:
        if answers.feed is None:
            gap = suggested_point(drawing.metal, leave_out)
            where = f"its narrowest gap is at {gap.real:.2f},{gap.imag:.2f}"
            if board := board_note():
                where += f"; but {board}"
            raise MissingError(f"say where the feed is, as x,y in mm; {where}", "feed")
        imported = fed_plate(drawing, answers.feed, leave_out)
    except MissingError:
        raise
    except InputError as error:
        if board := two_sides(read_layer, by_shape=True):
            raise InputError(f"{error}; {board}", error.field) from None
        raise
    if board := board_note():
        return replace(imported, notes=(board, *imported.notes))
    return imported
