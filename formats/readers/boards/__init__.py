"""Printed boards, from fabrication files or a drawing; see docs/boards.md.

    files → Artwork → two Faces, cropped and filled → simplified, with ports → a Board

The libraries are slow to load, so they wait for a board.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from core import InputError
from core.errors import brief
from core.memory import PASSING, remembered

from ..archive import is_zip
from ..drawings import drawing_kind
from ..drop import Named, unpacked
from ..foreign import design_kind
from ..results import Answers, Imported, MissingError, unreadable

if TYPE_CHECKING:
    from .artwork import Artwork

_OF_THE_FILES = ("role", "drill_format", "drill_shift")
_OF_THE_BOARD = ("layers", "thickness", "permittivity", "loss_tangent", "port", "crop", "fill")
QUESTIONS = (*_OF_THE_FILES, *_OF_THE_BOARD)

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


def files_under(folder: Path) -> list[Named]:
    from .folders import set_in

    return set_in(folder)


def read_board(files: Sequence[Named], answers: Answers) -> Imported:
    from .model import CHIP_ANTENNAS, model_of

    artwork = read_artwork(files, answers)
    try:
        model = model_of(artwork, answers)
    except MissingError as error:
        fault: InputError = error
        has_parts = artwork.has_inner_layers
    else:
        if model.board:
            return Imported(model.board, (*model.notes, *_accounts(artwork)))
        assert model.fault
        fault, has_parts = model.fault, CHIP_ANTENNAS in model.notes
    words = f"{CHIP_ANTENNAS}. Here, {fault}" if has_parts else str(fault)
    if isinstance(fault, MissingError):
        raise MissingError(words, fault.field, fault.choices)
    raise InputError(words, fault.field)


def read_artwork(files: Sequence[Named], answers: Answers) -> "Artwork":
    bearing = {name: getattr(answers, name) for name in ("unit", *_OF_THE_FILES)}
    return _artwork(tuple(files), Answers(**bearing))


def _accounts(artwork: "Artwork") -> list[str]:
    used = [f"{each.name}: {each.words}" for each in artwork.files if each.is_used]
    unused = "; ".join(f"{each.name} ({each.words})" for each in artwork.files if not each.is_used)
    return [*used, f"not used: {unused}"] if unused else used


@remembered(PASSING)  # the page asks again at every click
def _artwork(files: tuple[Named, ...], answers: Answers) -> "Artwork":
    from . import drawn, fabrication

    members = unpacked(files)
    kinds = [_kind(*each) for each in members]
    if "gerber" in kinds:
        return fabrication.artwork_of(members, answers)
    if len(members) == 1 and kinds[0]:
        return drawn.artwork_of(kinds[0], members[0][1], answers.unit)
    for name, data in members:
        if design := design_kind(name.rpartition(".")[2].lower(), data):
            raise unreadable(
                f"{brief(name)} seems to be {design[0]}, which is not read; {design[1]}"
            )
    raise unreadable("it holds no Gerber file")


def _kind(name: str, data: bytes) -> str | None:
    return drawing_kind(name.rpartition(".")[2], data)
