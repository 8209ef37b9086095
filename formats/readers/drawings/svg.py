"""SVG. The metal is what is painted or, if nothing is filled, what the strokes enclose."""

from collections.abc import Sequence
from dataclasses import replace

from ..results import Answers, MissingError
from ..text import decode
from .curves import Budget, flatness_in
from .metal import Drawing
from .questions import finished, mm_per_unit
from .svg_layers import chosen, rests_on_widths
from .svg_metal import Reading, metal_of
from .svg_page import page_of
from .svg_paint import UNKNOWN
from .svg_tree import Tree
from .svg_walk import Walk
from .svg_xml import root_of

_USUAL_UNITS = ("px", "mm", "pt", "in", "cm", "mil")
_MOST_NOTES = 12


def read_metal(data: bytes, answers: Answers) -> Drawing:
    text = decode(data)
    root = root_of(text)
    tree, page = Tree(root), page_of(root, text)
    if "<?xml-stylesheet" in text:
        tree.notes.add("style sheets in other files are not read")
    stated = page.mm_by_pixels if page.is_physical else None
    unit = page.mm_by_pixels if answers.unit == "px" else mm_per_unit(stated, answers)
    marks = Walk(tree, page, flatness_in(unit)).marks(root)
    if unit is None and answers.layer is None and rests_on_widths(marks):
        # What to offer depends on the strokes' widths in mm, so the unit is asked for first.
        layer = metal_of(Reading(marks, unknown=UNKNOWN), Budget())
    else:
        layer = chosen(
            marks, answers, sorted(n for n in tree.notes if n.endswith("not understood"))
        )
    notes = [*layer.notes, *_first_few(sorted(tree.notes)), *page.notes(layer.metal, answers.unit)]
    try:
        return finished(replace(layer, notes=notes), unit, stated, answers, _USUAL_UNITS)
    except MissingError as asked:
        if unit is None:  # the program that wrote the file says more than the metal's size does
            asked.choices.sort(key=lambda name: name != page.likely_unit)
        raise


def _first_few(notes: Sequence[str]) -> list[str]:
    if len(notes) <= _MOST_NOTES:
        return list(notes)
    return [*notes[:_MOST_NOTES], f"{len(notes) - _MOST_NOTES} more things are not read"]
