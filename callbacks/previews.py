"""What each answer to a question on a drawing would give, so that it is chosen by eye."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from core import InputError
from formats.readers.drawings import drawing_kind, read_drawing
from formats.readers.results import Answers, MissingError
from layouts.describe import sentence
from layouts.drawing_choice import Preview, picture_of

_PATIENCE_S = 4  # each preview reads the file again; later ones of a large file go without


def previews_of(
    name: str, data: bytes, answers: Answers, field: str, choices: Sequence[str]
) -> dict[str, Preview]:
    """`field` is "layer" or "unit"."""
    kind, end = drawing_kind(name.rpartition(".")[2], data), time.monotonic() + _PATIENCE_S
    previews = dict.fromkeys(choices, Preview("", "not previewed, as the file is large"))
    for choice in choices:
        if kind and time.monotonic() < end:
            given: dict[str, Any] = {"feed": None, field: choice}
            previews[choice] = _preview(kind, data, replace(answers, **given))
    return previews


def _preview(kind: str, data: bytes, answers: Answers) -> Preview:
    try:
        metal = read_drawing(kind, data, answers).metal
    except InputError as error:
        if isinstance(error, MissingError) and error.field == "unit" and not answers.unit:
            shape = _preview(kind, data, replace(answers, unit=error.choices[0]))
            return shape._replace(words="its unit comes next") if shape.picture else shape
        if isinstance(error, MissingError) and error.field == "layer" and not answers.layer:
            return _preview(kind, data, replace(answers, layer=error.choices[-1]))  # for a board
        return Preview("", sentence(str(error)))
    left, bottom, right, top = metal.bounds
    pieces = f"{len(metal.geoms)} pieces" if len(metal.geoms) > 1 else "1 piece"
    return Preview(picture_of(metal), f"{right - left:.4g} × {top - bottom:.4g} mm, {pieces}")
