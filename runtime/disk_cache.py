"""Prepared elements on disk. Any failure here costs only the time to solve again."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from core.solver.archive import use_archive
from core.units import Array

_SUFFIXES = (".npz", ".part")
_LARGEST = 0.5  # of the budget. One entry may not push out most of the others
_TRIMMED_TO = 0.9  # of the budget


class ElementCache:
    """One checksummed .npz file for each key. The least recently used go first."""

    def __init__(self, folder: Path, megabytes: float = 500) -> None:
        self._folder = folder
        self._budget = megabytes * 2**20
        self._room = 0.0  # bytes that may be written before the folder is measured again

    def load(self, key: str) -> dict[str, Array] | None:
        path = self._folder / f"{key}.npz"
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
                arrays = dict(stored)
            if str(arrays.pop("key")) != key:
                return None
        except Exception:  # a damaged zip can fail in almost any way
            return None
        with suppress(OSError):
            path.touch()
        return arrays

    def save(self, key: str, arrays: dict[str, Array]) -> None:
        if sum(each.nbytes for each in arrays.values()) > _LARGEST * self._budget:
            return
        contents: dict[str, Any] = {"key": key, **arrays}
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            handle, name = tempfile.mkstemp(".part", dir=self._folder)
            try:
                with os.fdopen(handle, "wb") as file:
                    np.savez(file, **contents)
                    self._room -= file.tell()
                Path(name).replace(self._folder / f"{key}.npz")
            finally:
                Path(name).unlink(missing_ok=True)
            if self._room < 0:
                self._trim()

    def _trim(self) -> None:
        files = []
        for path in self._folder.iterdir():
            with suppress(OSError):  # another process may be trimming too
                if path.suffix in _SUFFIXES:
                    files.append((path.stat(), path))
        used = 0
        for status, path in sorted(files, key=lambda each: -each[0].st_mtime_ns):
            if used + status.st_size > _TRIMMED_TO * self._budget:
                path.unlink(missing_ok=True)
            else:
                used += status.st_size
        self._room = (1 - _TRIMMED_TO) * self._budget


def use_disk_cache() -> None:
    root = os.environ.get("UWBARRAY_CACHE") or user_cache_path("uwbarray", appauthor=False)
    use_archive(ElementCache(Path(root) / "elements"))
