"""What became of each file of a fabrication set, in words for the user."""

from collections.abc import Sequence
from dataclasses import replace

from . import roles
from .artwork import Account
from .inventory import (
    EXCELLON,
    GERBER,
    IGNORED,
    JOB,
    LAYER_PAIRS,
    File,
)
from .job import Job
from .outline import Outline
from .registration import Registered
from .roles import COPPER, DRAWING, DRILL, OUTLINE, UNKNOWN
from .spans import UNKNOWN_SPAN
from .stack import Stack

_USES = {JOB: "the job file", LAYER_PAIRS: "the drill files’ layers"}


def missing_files(files: Sequence[File], job: Job) -> list[str]:
    """Of the job file's list, the outline and the drill files. The `Stack` tells of copper."""
    names = {each.name.lower() for each in files}
    # Files are often renamed after the job file is written, so any that it does not list may serve.
    unlisted = {each.role.kind for each in files if each.name.lower() not in job.files}
    return [
        f"the job file lists {each.name}, which is missing"
        for key, each in job.files.items()
        if key not in names and roles.stated_role(each.function).kind in {OUTLINE, DRILL} - unlisted
    ]


def account_of(
    file: File, stack: Stack, outline: Outline | None, drill: Registered | None
) -> Account:
    kind, word = file.role.kind, IGNORED
    if file.language not in (GERBER, EXCELLON):
        use = "" if file.basis else _USES.get(file.language, "")
        return Account(file.name, use or file.basis or file.language, bool(use))
    if drill:
        what, word = (
            _of_holes(drill),
            "plated" if any(e.is_plated for e in drill.holes) else "unplated",
        )
    elif kind in (COPPER, UNKNOWN):
        word = "negative" if file.is_negative else "copper"
        what = stack.place_of(file) + (", as a negative" if file.is_negative else "")
    elif outline and outline.source == file.name:
        what, word = "the outline", OUTLINE
        file = file if kind == OUTLINE else replace(file, basis="its content")
    else:
        what = {OUTLINE: "an outline that fits the copper less well", DRAWING: "a drawing"}.get(
            kind, kind
        )
    is_told = kind != UNKNOWN and not (drill and file.basis == "its content")
    words = f"{what}, by {file.basis}" if is_told else what
    return Account(file.name, words, word != IGNORED, word, file.language == EXCELLON)


def _of_holes(drill: Registered) -> str:
    plated = sum(each.is_plated for each in drill.holes)
    counts = {
        "plated hole": plated,
        "unplated hole": len(drill.holes) - plated,
        "slot": drill.slots,
    }
    parts = [
        " and ".join(f"{n:,} {what}{'s' * (n != 1)}" for what, n in counts.items() if n)
        or "no holes"
    ]
    if span := next((each.span for each in drill.holes), None):
        parts.append(
            "of unknown depth" if span == UNKNOWN_SPAN else f"from layer {span[0]} to {span[1]}"
        )
    return ", ".join(filter(None, (*parts, drill.remark)))
