"""A real array's files: a far field for each port, and perhaps positions and S-parameters."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import TypeAlias

import numpy as np

from core import InputError
from core.errors import brief
from core.measured.array import ArrayFiles
from core.measured.far_field import MeasuredPatterns
from core.measured.port_patterns import PortPatterns
from core.measured.ports import MeasuredPorts
from core.progress import stepwise
from core.scenario.arrays import Custom

from . import read_file
from .results import Answers, Imported, MissingError, unreadable
from .text import MAX_FILE_BYTES
from .workbook import is_workbook

Named: TypeAlias = tuple[str, bytes]

_MOST_UNPACKED_BYTES = 6 * MAX_FILE_BYTES
_HIDDEN = r"(^|[/\\])(\.\w|__MACOSX)"
_MOST_MEMBERS = 200
_ASKED_OF_PATTERNS = ("freq_ghz", "basis", "plane", "at_deg")
_SURELY_DATA = r"\.(ff[des]|s\d+p|ts|csv|xlsx)$"


@dataclass
class Bundle:
    """Files that came together, by what each holds."""

    patterns: list[tuple[str, MeasuredPatterns]] = field(default_factory=list)
    positions: list[tuple[str, Imported]] = field(default_factory=list)
    ports: list[tuple[str, MeasuredPorts]] = field(default_factory=list)
    faults: list[InputError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def far_fields(self) -> int:
        """How many far fields came, counting those that still have a question open."""
        return len(self.patterns) + sum(each.field in _ASKED_OF_PATTERNS for each in self.faults)


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and data[30:38] != b"mimetype" and not is_workbook(data)


def in_natural_order(files: Sequence[Named]) -> list[Named]:
    """The files sorted by name, with element_2 before element_10."""
    return sorted(files, key=lambda each: re.sub(r"\d+", lambda n: n[0].zfill(12), each[0].lower()))


def read_bundle(files: Sequence[Named], answers: Answers) -> Bundle:
    bundle = Bundle()

    def read(file: Named) -> None:
        name, data = file
        try:
            imported = read_file(name, data, answers)
        except InputError as error:
            if error.field in _ASKED_OF_PATTERNS or re.search(_SURELY_DATA, name, re.IGNORECASE):
                error.args = (f"{brief(name)}: {error}",)
                bundle.faults.append(error)
            elif not name.lower().startswith("readme"):
                bundle.notes.append(f"{brief(name)} is left out ({error})")
            return
        match content := imported.content:
            case MeasuredPatterns():
                bundle.patterns.append((name, content))
            case MeasuredPorts():
                bundle.ports.append((name, content))
            case Custom():
                bundle.positions.append((name, imported))
            case _:
                bundle.notes.append(f"{brief(name)} is left out, as it is no part of an array")
                return
        bundle.notes += imported.notes

    stepwise(read, [each for name, data in files for each in _members(name, data)])
    return bundle


def array_of(bundle: Bundle) -> tuple[ArrayFiles, tuple[str, ...]]:
    """The array, and notes on what was assumed or left out. Ports follow their files' order."""
    for fault in bundle.faults:
        if isinstance(fault, MissingError) and fault.field not in _ASKED_OF_PATTERNS:
            raise unreadable(f"{fault}. Open it alone to answer that, or mend its headings")
        raise fault
    patterns, notes = PortPatterns.of(bundle.patterns), list(bundle.notes)
    files, listed = ArrayFiles(patterns), len(patterns.names)
    rows = list(range(listed))
    if len(tables := bundle.positions) > 1 or len(bundle.ports) > 1:
        one, other, *_ = (brief(name) for name, _ in (tables if len(tables) > 1 else bundle.ports))
        raise unreadable(f"{one} and {other} hold the same kind of thing; keep one")
    for name, table in tables:
        assert isinstance(table.content, Custom)
        every = table.content.positions_mm
        rows, listed = _rows_of(patterns.names, name, table.files, len(every), notes), len(every)
        positions = tuple(every[row] for row in rows)
        files = replace(files, positions_mm=positions, indexed=bool(table.files))
    for name, ports in bundle.ports:
        if not is_whole(ports, listed):
            raise unreadable(
                f"{brief(name)} must hold every S-parameter of {listed} ports, with phase"
            )
        kept = np.ix_(rows, rows)
        files = replace(
            files, ports=replace(ports, s=ports.s[:, kept[0], kept[1]], phased=ports.phased[kept])
        )
    return files, tuple(dict.fromkeys(notes))


def is_whole(ports: MeasuredPorts, count: int) -> bool:
    return ports.s.shape[-1] == count and bool(ports.phased.all() and np.isfinite(ports.s).all())


def _rows_of(
    names: Sequence[str], table: str, indexed: Sequence[str], listed: int, notes: list[str]
) -> list[int]:
    """Each far field's row among the positions: by its name in HFSS's index, or else in order."""
    stems = [each.lower().removesuffix(".ffd") for each in indexed]
    own = [PurePosixPath(name).stem.lower() for name in names]
    if not set(own) & set(stems):
        if listed != len(names):
            raise InputError(
                f"{brief(table)} has {listed} positions, but there are {len(names)} far fields"
                + (", and it names none of them" if stems else ""),
                "positions",
            )
        if stems:
            notes.append("the index names other files, so its rows are taken in order")
        return list(range(listed))
    for name, stem in zip(names, own, strict=True):
        if stem not in stems or own.count(stem) > 1:
            raise unreadable(f"{brief(name)} is not in {brief(table)}, or is given twice")
    if missing := [each for each, stem in zip(indexed, stems, strict=True) if stem not in own]:
        some = ", ".join(missing[:2]) + (", …" if len(missing) > 2 else "")
        notes.append(
            f"{len(missing)} of the index's {listed} files {'is' if len(missing) == 1 else 'are'} "
            f"missing ({some}), so the array has {len(names)} ports"
        )
    return [stems.index(stem) for stem in own]


def _members(name: str, data: bytes) -> list[Named]:
    """The files in a zip, or else the file itself. A member's name is never used as a path."""
    if not is_zip(data):
        return [(name, data)]
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = [each for each in archive.infolist() if not each.is_dir()]
            kept = [each for each in files if not re.search(_HIDDEN, each.filename)]
            if len(kept) > _MOST_MEMBERS or sum(e.file_size for e in kept) > _MOST_UNPACKED_BYTES:
                raise unreadable(f"{brief(name)} unpacks to over 300 MB or 200 files")
            if large := next((each for each in kept if each.file_size > MAX_FILE_BYTES), None):
                raise unreadable(f"{brief(large.filename)} is over 50 MB; export a grid of 5°")
            members = in_natural_order([(each.filename, archive.read(each)) for each in kept])
    except InputError:
        raise
    except Exception:  # a damaged archive can fail in almost any way
        raise unreadable(f"{brief(name)} is damaged or has a password; unpack it") from None
    return [(re.split(r"[/\\]", path)[-1][-120:], data) for path, data in members]
