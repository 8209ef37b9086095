"""An imported array from files on disk, for the command line and for Python."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from core import InputError
from core.measured.array import ImportedArray
from formats.readers.array import Bundle, array_of, read_bundle
from formats.readers.port_order import order_warning
from formats.readers.results import Answers
from formats.readers.text import read_bytes


def load_array(
    paths: Sequence[Path],
    positions: Path | Any,
    phase_origin: str | None,
    touchstone: Path | None,
    answers: Answers,
) -> tuple[ImportedArray, tuple[str, ...]]:
    """The array, and what was assumed. `positions` is a file, (x, y, z) in mm, or None."""

    def read(*files: Path) -> Bundle:
        return read_bundle([(each.name, read_bytes(each)) for each in files], answers)

    bundle = read(*paths)
    for path, kind in ((positions, "positions"), (touchstone, "ports")):
        if isinstance(path, Path):  # named on its own, it overrules one in a zip
            found = read(path)
            if not getattr(found, kind):
                cause = [*found.faults, *found.notes, f"{path.name} holds no {kind}"][0]
                raise InputError(str(cause), "file")
            setattr(bundle, kind, getattr(found, kind))
            bundle.notes += found.notes
    typed = ()
    if positions is not None and not isinstance(positions, Path):
        bundle.positions = []
        typed = positions.tolist() if hasattr(positions, "tolist") else positions
    files, notes = array_of(bundle, typed)
    try:
        return ImportedArray.of(files, (), phase_origin), notes
    except InputError as error:
        if error.field == "phase_origin" and (warning := order_warning(files.patterns.names)):
            raise InputError(f"{warning}. As it is, {error}", error.field) from None
        raise
