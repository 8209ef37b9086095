"""Between a reader's questions and the dialog, in both directions."""

import base64
import re
from typing import Any

from dash.development.base_component import Component

from core import InputError
from formats.readers.drop import Named, in_natural_order
from formats.readers.results import Answers, ColumnsError, MissingError
from layouts.drawing_choice import previews_form
from layouts.question import columns_form, lines_form, question_form
from views.typed import typed_number

from .messages import File
from .previews import previews_of

_TYPED = {"freq_ghz": ("Frequency", "GHz"), "step_ns": ("Step", "ns"), "at_deg": ("Angle", "°")}
_OF_A_SLAB = {"thickness": "mm", "permittivity": "", "loss_tangent": ""}
_MAY_BE_BLANK = ("crop", "drill_format", "drill_shift")
_LABELS = {"leave-out": "Leave it out"}


def form_for(file_name: str, error: InputError, file: File) -> Component:
    given = file["answers"]
    if isinstance(error, ColumnsError):
        chosen = [
            given.get(f"column {n}") or ("keep" if clear else None)
            for n, clear in enumerate(error.clear)
        ]
        return columns_form(file_name, str(error), error.headings, error.rows, chosen)
    text = str(error)
    if error.field in _TYPED:
        text = re.sub(f"^{error.field}", _TYPED[error.field][0], text)
    choices = error.choices if isinstance(error, MissingError) else []
    if error.field == "channel":  # answered by number
        return question_form(
            file_name, text, "channel", {str(n): name for n, name in enumerate(choices, 1)}
        )
    if error.field in ("layer", "unit") and choices:
        previews = previews_of(
            file_name, contents_of(file), answers_from(given), error.field, choices
        )
        return previews_form(file_name, text, error.field, previews)
    if error.field == "positions":
        return lines_form(file_name, text, "positions", str(given.get("positions") or ""))
    return question_form(
        file_name, text, error.field, {each: _LABELS.get(each, each) for each in choices}
    )


def has_earlier_answer(file: File, field: str) -> bool:
    """Whether there is a question to go back to, from the one for this field."""
    return any(key.split()[0] not in (field, field.removesuffix("s")) for key in file["answers"])


def contents_of(file: File) -> bytes:
    return base64.b64decode(file["contents"].partition(",")[2])


def members_of(file: File) -> list[Named]:
    """The file, or those that were dropped together."""
    members = file.get("together", [file])
    return in_natural_order([(each["name"][-120:], contents_of(each)) for each in members])


def answers_from(given: dict[str, Any]) -> Answers:
    """`given` has the dialog's fields by their keys."""
    answers, columns = {}, {}
    for key, value in given.items():
        if column := re.fullmatch(r"column (\d{1,4})", key):
            columns[int(column[1])] = str(value or "keep")
        elif key in (*_TYPED, "channel"):
            answers[key] = typed_number(value, _TYPED.get(key, ("", ""))[1])
        elif key in _OF_A_SLAB:
            answers[key] = (
                typed_number(value, _OF_A_SLAB[key]) if str(value or "").strip() else None
            )
        elif key == "front":
            answers["layers"] = value, given.get("back")
        elif key not in ("use", "positions", "phase_origin", "board", "back"):
            answers[key] = (value or None) if key in _MAY_BE_BLANK else value
    if columns:
        answers["columns"] = ",".join(columns.get(n, "keep") for n in range(max(columns) + 1))
    return Answers.from_dict(answers)
