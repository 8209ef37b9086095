"""A fabrication set in a folder. Some programs put its Gerber or its drill files in subfolders."""

from contextlib import suppress
from pathlib import Path

from core import InputError

from ..drop import Named, files_in, folders_in, unpacked
from .inventory import kinds_among
from .roles import COATING, COPPER, DRILL, OUTLINE, UNKNOWN

_LEVELS = 2  # as in CAMOutputs/GerberFiles


def set_in(folder: Path) -> list[Named]:
    found, folders = files_in(folder), [folder]
    for _ in range(_LEVELS):
        taken, parents, folders = kinds_among(unpacked(found)), folders, []
        for each in (each for parent in parents for each in folders_in(parent)):
            with suppress(InputError):  # one that is too large is no part of the set
                files = files_in(each)
                if not _is_another_set(kinds_among(unpacked(files)), taken):
                    found += files
                    folders.append(each)
    return found


def _is_another_set(kinds: set[str], taken: set[str]) -> bool:
    """A subfolder that repeats what the folders above it have is an older revision, or a copy."""
    may_be_copper = {COPPER, UNKNOWN}
    if taken & may_be_copper and kinds & may_be_copper and DRILL not in kinds - taken:
        return True
    return bool(kinds & taken & {COPPER, DRILL, OUTLINE, COATING})
