"""Bytes to text. Every reader starts here, so encodings and line ends are handled once."""

import codecs
from pathlib import Path

from core import InputError

MAX_FILE_BYTES = 50 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What editors and spreadsheets put in place of plain spaces, minus signs and line ends.
_PLAIN = {
    "\r\n": "\n",
    "\r": "\n",
    "\f": "\n",
    "\ufeff": "",
    "\u200b": "",
    "\x1a": "",
    "\u00a0": " ",
    "\u202f": " ",
    "\u2212": "-",
}


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"the file is {size / 2**20:.1f} MB, but must be at most 50 MB", "file")


def read_bytes(path: Path) -> bytes:
    try:
        check_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)  # a pipe states no size
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}", "file") from None


def decode(data: bytes) -> str:
    check_size(len(data))
    try:
        text = data.decode(_unicode_encoding(data))
    except UnicodeDecodeError:
        # Code pages agree on digits and keywords. A unit they disagree on is refused by name.
        text = data.decode("cp1252", errors="replace")
    text = text.rstrip("\0")
    if "\0" in text:
        raise InputError("the file is binary or cut short; save it as plain text or CSV", "file")
    for odd, plain in _PLAIN.items():
        text = text.replace(odd, plain)
    if not text.strip():
        raise InputError("the file is empty", "file")
    return text


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 4 else "utf-8"
