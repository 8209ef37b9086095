"""Zip files, workbooks among them. A member never unpacks to more than its stated size."""

import copy
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from core import InputError
from core.errors import brief

from .results import unreadable

_MARK = b"PK\x03\x04"
_ENTRY_MARK = b"PK\x01\x02"
_FIRST_NAME = 30  # the offset of the first member's name
_MOST_ENTRIES = 20_000
_PIECE_BYTES = 2**16
_LZMA_PIECE_BYTES = 2**12  # zipfile unpacks this many packed bytes at once, whatever they give


def is_workbook(data: bytes) -> bool:
    """Whether the archive's own directory lists a workbook; one that it holds does not count."""
    if not data.startswith(_MARK):
        return False
    try:
        with opened(data, "damaged") as archive:
            return "xl/workbook.xml" in archive.namelist()
    except InputError:  # with no directory, the first member still tells
        first = data[_FIRST_NAME : _FIRST_NAME + 20]
        return bool(re.match(rb"\[Content_Types\]|_rels/|docProps/|xl/", first))


def is_zip(data: bytes) -> bool:
    """Whether it is an archive of files, and not a document that is stored as one."""
    is_open_document = data.startswith(b"mimetype", _FIRST_NAME)
    return data.startswith(_MARK) and not is_open_document and not is_workbook(data)


@contextmanager
def opened(data: bytes, if_damaged: str) -> Iterator[zipfile.ZipFile]:
    """The archive. Any failure to read it, within the block too, is refused as `if_damaged`."""
    if data.count(_ENTRY_MARK) > _MOST_ENTRIES:
        raise unreadable(f"the archive lists over {_MOST_ENTRIES:,} files")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # In one that is cut short, zipfile may find the directory of an archive inside it.
            if min(each.header_offset for each in archive.infolist()) > 0:
                raise unreadable(if_damaged)
            yield archive
    except InputError:
        raise
    except Exception:  # a damaged archive can fail in almost any way
        raise unreadable(if_damaged) from None


def stated_size(archive: zipfile.ZipFile) -> int:
    return sum(each.file_size for each in archive.infolist())


def pieces_of(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """A member's bytes, a little at a time. It is refused as soon as it outgrows its size."""
    name = brief(member.filename)
    if member.compress_type == zipfile.ZIP_BZIP2:  # zipfile cannot bound what that unpacks to
        raise unreadable(f"{name} is packed by bzip2; unpack it, or zip it in the usual way")
    step = _LZMA_PIECE_BYTES if member.compress_type == zipfile.ZIP_LZMA else _PIECE_BYTES
    # zipfile would stop at the stated size, and say nothing of the rest.
    unbounded = copy.copy(member)
    unbounded.file_size += 2**40
    size = 0
    with archive.open(unbounded) as stream:
        while piece := stream.read(step):
            size += len(piece)
            if size > member.file_size:
                raise unreadable(
                    f"{name} unpacks to more than the {member.file_size:,} bytes that the archive "
                    "states, so the archive is damaged"
                )
            yield piece
