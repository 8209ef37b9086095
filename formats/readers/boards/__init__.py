"""Printed boards, from fabrication files or a drawing; see docs/boards.md.

    files → Artwork → two Faces, cropped and filled → simplified, with ports → a Board

The libraries are slow to load, so they wait for a board.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from core import InputError
from core.memory import PASSING, remembered

from ..archive import is_zip
from ..drawings import drawing_kind
from ..drop import Named, unpacked
from ..results import Answers, Imported, MissingError, unreadable

if TYPE_CHECKING:
    from .artwork import Artwork

QUESTIONS = ("layers", "thickness", "permittivity", "loss_tangent", "port", "crop", "fill")

# Our own exports say what other programs' files do not.
OUR_DXF = b"UWB Array Lab board"
STACKUP_KEYS = ("Thickness, mm:", "Permittivity:", "Loss tangent:")
PORTS_KEY = "Ports:"


def is_board(files: Sequence[Named], answers: Answers) -> bool:
    """Whether the files are a board's. One drawing is a bare plate, unless it is given a slab."""
    if files[1:] or is_zip(files[0][1]):
        members = unpacked(files)
        is_array = any(name.lower().endswith((".ffd", ".ffs", ".ffe")) for name, _ in members)
        return not is_array and any(_kind(*each) == "gerber" for each in members)
    is_asked = any(getattr(answers, name) is not None for name in QUESTIONS)
    return bool(_kind(*files[0])) and (is_asked or (OUR_DXF in files[0][1] and not answers.feed))


def read_board(files: Sequence[Named], answers: Answers) -> Imported:
    from .model import CHIP_ANTENNAS, model_of

    artwork = read_artwork(tuple(files), answers.unit)
    try:
        model = model_of(artwork, answers)
    except MissingError as error:
        fault: InputError = error
        has_parts = bool(artwork.stack[2:])
    else:
        if model.board:
            return Imported(model.board, model.notes)
        assert model.fault
        fault, has_parts = model.fault, CHIP_ANTENNAS in model.notes
    words = f"{CHIP_ANTENNAS}. Here, {fault}" if has_parts else str(fault)
    if isinstance(fault, MissingError):
        raise MissingError(words, fault.field, fault.choices)
    raise InputError(words, fault.field)


@remembered(PASSING)  # the page asks again at every click
def read_artwork(files: tuple[Named, ...], unit: str | None) -> "Artwork":
    from . import drawn, fabrication

    members = unpacked(files)
    kinds = [_kind(*each) for each in members]
    if "gerber" in kinds:
        return fabrication.artwork_of(members)
    if len(members) == 1 and kinds[0]:
        return drawn.artwork_of(kinds[0], members[0][1], unit)
    raise unreadable("it holds no Gerber file")


def _kind(name: str, data: bytes) -> str | None:
    return drawing_kind(name.rpartition(".")[2], data)
