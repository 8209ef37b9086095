"""The files that came together, with zips opened. One limit holds for all of them."""

import re
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

from core.errors import brief

from .archive import is_workbook, is_zip, opened, pieces_of, stated_size
from .results import unreadable
from .text import MAX_FILE_BYTES, read_bytes

Named: TypeAlias = tuple[str, bytes]

_MOST_UNPACKED_BYTES = 6 * MAX_FILE_BYTES
_MOST_MEMBERS = 200
_MOST_FOLDERS = 12
# Not ".toplayer.GTL", which is what a project with no name exports.
_HIDDEN = r"(^|[/\\])(\._|\.\w[^./\\]*$|\.\w[^/\\]*[/\\]|__MACOSX|~\$)"


def in_natural_order(files: Sequence[Named]) -> list[Named]:
    """The files sorted by name, with element_2 before element_10."""
    return sorted(files, key=lambda each: re.sub(r"\d+", lambda n: n[0].zfill(12), each[0].lower()))


def files_in(folder: Path) -> list[Named]:
    try:
        paths = [each for each in folder.iterdir() if each.is_file()]
        is_large = sum(each.stat().st_size for each in paths) > _MOST_UNPACKED_BYTES
    except OSError as error:
        raise unreadable(f"cannot read {folder}: {error.strerror}") from None
    if is_large or len(paths) > _MOST_MEMBERS:
        raise unreadable(f"{folder} holds over 300 MB or 200 files")
    files = [(e.name, read_bytes(e)) for e in paths if not re.search(_HIDDEN, e.name)]
    # A zip beside the files is usually a copy of them.
    return in_natural_order([each for each in files if not is_zip(each[1])] or files)


def folders_in(folder: Path) -> list[Path]:
    """Those that it holds itself, if they are few enough to be the parts of one export."""
    found = [e for e in folder.iterdir() if e.is_dir() and not re.search(_HIDDEN, f"{e.name}/")]
    return sorted(found) if len(found) <= _MOST_FOLDERS else []


def unpacked(files: Sequence[Named]) -> list[Named]:
    """The files, with each zip's members in its place. A member's name is never used as a path."""
    _check_sizes(files)
    return [each for name, data in files for each in _members(name, data)]


def _check_sizes(files: Sequence[Named]) -> None:
    """Refuse files that unpack to too much, while holding no more than one member."""
    zips = [(name, data) for name, data in files if is_zip(data)]
    total, count = sum(_workbook_size(name, data) for name, data in files), 0

    def check() -> None:
        if total > _MOST_UNPACKED_BYTES or count > _MOST_MEMBERS:
            what = "the files together unpack" if files[1:] else f"{brief(files[0][0])} unpacks"
            raise unreadable(f"{what} to over 300 MB or 200 files")

    for name, data in zips:
        with opened(data, _damaged(name)) as archive:
            total += sum(each.file_size for each in _listed(archive))
            count += len(_listed(archive))
    check()
    # Only now is anything unpacked: to try the stated sizes, and to look into workbooks.
    for name, data in zips:
        with opened(data, _damaged(name)) as archive:
            for member in _listed(archive):
                if member.file_size > MAX_FILE_BYTES:
                    raise unreadable(f"{brief(member.filename)} is over 50 MB; export a grid of 5°")
                total += _workbook_size(member.filename, b"".join(pieces_of(archive, member)))
                check()


def _workbook_size(name: str, data: bytes) -> int:
    """What a workbook says that it unpacks to; 0 for any other file."""
    if not is_workbook(data):
        return 0
    with opened(data, f"{brief(name)} is damaged; save it again, or as CSV") as archive:
        return stated_size(archive)


def _members(name: str, data: bytes) -> list[Named]:
    if not is_zip(data):
        return [(name, data)]
    with opened(data, _damaged(name)) as archive:
        found = [(each.filename, b"".join(pieces_of(archive, each))) for each in _listed(archive)]
    return [(re.split(r"[/\\]", path)[-1][-120:], data) for path, data in in_natural_order(found)]


def _listed(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    files = [each for each in archive.infolist() if not each.is_dir()]
    return [each for each in files if not re.search(_HIDDEN, each.filename)]


def _damaged(name: str) -> str:
    return f"{brief(name)} is damaged or has a password; unpack it"
