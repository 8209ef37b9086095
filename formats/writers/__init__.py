"""Our results as files. Each writer gives text or bytes; see docs/formats.md."""

from pathlib import Path

from core import InputError


def write_bytes(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}", "output") from None
