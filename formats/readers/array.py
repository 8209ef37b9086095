"""A real array's files: a far field for each port, and perhaps positions and S-parameters."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core import InputError
from core.errors import brief
from core.measured.array import ArrayFiles
from core.measured.far_field import MeasuredPatterns
from core.measured.port_patterns import PortPatterns
from core.measured.ports import MeasuredPorts
from core.progress import stepwise
from core.shapes.element import Points

from . import read_file
from .drop import Named, unpacked
from .feko import FekoFile, Request
from .foreign import design_kind, refuse_foreign
from .port_order import PositionTable, order_warning, rows_for
from .results import Answers, Imported, MissingError, unreadable

_ASKED_OF_PATTERNS = ("freq_ghz", "basis", "plane", "at_deg")
_SURELY_DATA = r"\.(ff[des]|s\d+p|ts|csv|xlsx)$"


@dataclass
class Bundle:
    """Files that came together, by what each holds."""

    patterns: list[tuple[str, MeasuredPatterns]] = field(default_factory=list)
    origins_mm: list[tuple[float, ...]] = field(default_factory=list)  # those that FEKO states
    positions: list[tuple[str, PositionTable]] = field(default_factory=list)
    ports: list[tuple[str, MeasuredPorts]] = field(default_factory=list)
    faults: list[InputError] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def far_fields(self) -> int:
        """How many far fields came, counting those that still have a question open."""
        return len(self.patterns) + sum(each.field in _ASKED_OF_PATTERNS for each in self.faults)

    @property
    def own_positions_mm(self) -> Points:
        """The far fields' origins, if each has its own."""
        return tuple(self.origins_mm) if len(set(self.origins_mm)) == len(self.patterns) else ()


def read_bundle(files: Sequence[Named], answers: Answers) -> Bundle:
    bundle, far_fields = Bundle(), list[tuple[str, Imported]]()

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
        if isinstance(imported.content, MeasuredPatterns):
            far_fields.append((name, imported))
        elif isinstance(imported.content, MeasuredPorts):
            bundle.ports.append((name, imported.content))
            bundle.notes += imported.notes
        elif isinstance(imported, PositionTable):
            bundle.positions.append((name, imported))
            bundle.notes += imported.notes
        else:
            bundle.notes.append(f"{brief(name)} is left out, as it is no part of an array")

    stepwise(read, unpacked(files))
    if len(files) == 1 and not (far_fields or bundle.faults):
        # Some designs are stored as zips, and so are taken for arrays until now.
        ending, data = files[0][0].rpartition(".")[2], files[0][1]
        if design_kind(ending, data):
            refuse_foreign(ending, data)
    for name, imported in far_fields:
        if len(far_fields) == 1 and isinstance(imported, FekoFile) and imported.is_array:
            _add_configurations(bundle, name, imported.configurations(answers))
            continue
        assert isinstance(imported.content, MeasuredPatterns)
        bundle.patterns.append((name, imported.content))
        bundle.notes += imported.notes
        if isinstance(imported, FekoFile):
            bundle.origins_mm.append(imported.chosen.origin_mm)
    return bundle


def _add_configurations(bundle: Bundle, name: str, requests: Sequence[Request]) -> None:
    bundle.notes.append(f"each of the {len(requests)} configurations in {brief(name)} is a port")
    for each in requests:
        bundle.patterns.append((each.configuration, each.patterns))
        bundle.origins_mm.append(each.origin_mm)
        bundle.notes += each.notes


def array_of(bundle: Bundle, typed_mm: Points = ()) -> tuple[ArrayFiles, tuple[str, ...]]:
    """The array, and notes on what was assumed or left out. Ports follow their files' order,
    unless the table of positions numbers them. Typed positions overrule any others."""
    _refuse_faults(bundle)
    named, notes = bundle.patterns, list(bundle.notes)
    files = ArrayFiles(PortPatterns.of(named), typed_mm)
    rows, listed = list(range(len(named))), len(named)
    for title, table in bundle.positions:
        every = table.content.positions_mm
        rows, listed = rows_for(files.patterns.names, title, table, notes), len(every)
        if table.ports and rows != sorted(rows):
            files = replace(files, patterns=files.patterns.reordered(np.argsort(rows).tolist()))
            rows = sorted(rows)
            notes.append(f"the far fields are put in the order of the ports in {brief(title)}")
        positions = typed_mm or tuple(every[row] for row in rows)
        files = replace(files, positions_mm=positions, indexed=table.from_hfss)
        files = replace(files, positions_name="" if typed_mm else title)
    if not files.positions_mm and bundle.own_positions_mm:
        files = replace(files, positions_mm=bundle.own_positions_mm)
        notes.append("each port is taken to be at the origin that its far field states")
    if warning := order_warning(files.patterns.names):
        notes.append(warning)
    for name, ports in bundle.ports:
        if not _fills(ports, listed):
            raise unreadable(
                f"{brief(name)} must hold every S-parameter of {listed} ports, with phase"
            )
        # An analyser saves a column of zeros for a port that it did not drive. Other zeros may be
        # an ideal network's, and its matrix still serves.
        if ports.entries and (undriven := np.flatnonzero(ports.unmeasured.all(axis=0))).size:
            notes.append(f"{brief(name)} is left out, as port {undriven[0] + 1} was not measured")
            continue
        if rows != sorted(rows):
            notes.append(f"the ports of {brief(name)} are taken to follow the table of positions")
        files = replace(files, ports=ports.of_ports(np.array(rows)), ports_name=name)
    return files, tuple(dict.fromkeys(notes))


def is_whole(ports: MeasuredPorts, count: int) -> bool:
    """Whether every S-parameter of so many ports was measured, with its phase."""
    return _fills(ports, count) and not ports.unmeasured.any()


def _fills(ports: MeasuredPorts, count: int) -> bool:
    """Whether the file has a complex number for every S-parameter, if only a zero."""
    return ports.s.shape[-1] == count and bool(ports.phased.all() and np.isfinite(ports.s).all())


def _refuse_faults(bundle: Bundle) -> None:
    for fault in bundle.faults:
        if isinstance(fault, MissingError) and fault.field not in _ASKED_OF_PATTERNS:
            raise unreadable(f"{fault}. Open it alone to answer that, or mend its headings")
        raise fault
    for alike in (bundle.positions, bundle.ports):
        if len(alike) > 1:
            one, other = brief(alike[0][0]), brief(alike[1][0])
            raise unreadable(f"{one} and {other} hold the same kind of thing; keep one")
