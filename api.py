"""UWB Array Lab from Python: `uwbarray.core` computes, and the names here read, save and show.

Installed, this file is the package's `__init__.py`. See docs/api.md.
"""

import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import core
from commands.arrays import load_array
from core import InputError, Scenario, __version__
from core.array.network import Network
from core.array.patterns import Pattern
from core.array.power import PowerShares
from core.checks import one_of
from core.claims import Claim
from core.errors import invalid
from core.measured.array import ImportedArray
from core.measured.ports import MeasuredPorts
from core.pulses.waveform import Waveform
from core.reviews.convergence import Convergence
from core.reviews.coverage import Coverage
from core.reviews.ranging import Ranging
from core.reviews.response import ArrayResponse
from core.reviews.spacing import SpacingMap
from core.room.link import Transmission
from core.units import Z0
from formats.readers import read_path
from formats.readers.results import Answers, MissingError, Tabular
from formats.readers.scenario import read_scenario_file
from formats.readers.text import read_bytes
from formats.writers import tables, write_bytes
from formats.writers.board import board_file
from formats.writers.far_field import embedded_patterns_zip
from formats.writers.imported import imported_columns, port_columns
from formats.writers.ranging import pair_columns, response_columns
from formats.writers.room import coverage_columns, transmission_columns
from formats.writers.scenario import write_scenario
from formats.writers.touchstone import write_touchstone
from runtime import set_up

if TYPE_CHECKING:  # each takes a while to load, so it waits until it is needed
    import pandas as pd
    import skrf

    from commands.notebook import Dashboard

__all__ = [
    "InputError",
    "Scenario",
    "__version__",
    "core",
    "read",
    "read_array",
    "save_board",
    "save_far_fields",
    "save_report",
    "save_scenario",
    "save_touchstone",
    "serve",
    "to_frame",
    "to_skrf",
]

_Path: TypeAlias = str | PathLike[str]

set_up(whole_process=False)


def read(path: _Path, **answers: Any) -> Any:
    """A scenario, any file that the page imports, or a folder of a board's files.
    What had to be assumed comes as a warning.

    `answers` are the flags of the `convert` command, such as `freq_ghz=7`.
    """
    file = Path(path)
    try:
        imported = read_path(file, Answers.from_dict(answers))
    except MissingError as error:
        raise _with_hint(error) from None
    for note in imported.notes:
        warnings.warn(f"{file.name}: {note}", stacklevel=2)
    return imported.content


def read_array(
    patterns: _Path | Sequence[_Path],
    positions: Any = None,
    phase_origin: str | None = None,
    touchstone: _Path | None = None,
    **answers: Any,
) -> ImportedArray:
    """A real array, from one complex far-field file for each port, a zip of them, or one .ffe
    file with a configuration for each port.

    `positions` is HFSS's index, a table, or a list of (x, y, z) in mm. `phase_origin` is "array" or
    "element"; without it the data decide, if they can. What was assumed comes as a warning.
    """
    paths = [
        Path(each) for each in ([patterns] if isinstance(patterns, str | PathLike) else patterns)
    ]
    places = Path(positions) if isinstance(positions, str | PathLike) else positions
    ports = None if touchstone is None else Path(touchstone)
    try:
        array, notes = load_array(paths, places, phase_origin, ports, Answers.from_dict(answers))
    except MissingError as error:
        raise _with_hint(error) from None
    for note in filter(None, (*notes, array.doubt)):
        warnings.warn(note, stacklevel=2)
    return array


def save_scenario(scenario: Scenario, path: _Path) -> None:
    write_bytes(Path(path), write_scenario(_scenario(scenario)).encode())


def save_touchstone(ports: Network, path: _Path) -> None:
    """Touchstone 1, with S on 50 ohms."""
    if not isinstance(ports, Network):
        raise invalid("ports", type(ports).__name__, "a result of core.network")
    ending = f".s{ports.z.shape[-1]}p"
    if Path(path).suffix.lower() != ending:  # the format keeps its port count only there
        raise invalid("path", Path(path).name, f"a name that ends in {ending}")
    write_bytes(Path(path), write_touchstone(ports).encode())


def save_far_fields(
    scenario: Scenario, path: _Path, format: str = "ffd", frequencies: Any = None
) -> None:
    """A zip of each port's embedded pattern, for HFSS ("ffd") or CST ("ffs"). In hertz."""
    suffix = one_of(("ffd", "ffs"))("format", format)
    write_bytes(Path(path), embedded_patterns_zip(_scenario(scenario), suffix, frequencies))


def save_board(scenario: Scenario, path: _Path) -> None:
    """The fed element's board: as Gerber, drill and job files in a .zip, or as a .dxf."""
    write_bytes(Path(path), board_file(_scenario(scenario), Path(path).name))


def save_report(scenario: Scenario | ImportedArray | _Path, path: _Path) -> None:
    """A design review, as one HTML file that opens offline.

    Given a file saved from the page, it has that file's view and limits too.
    """
    from views.report import standard_report

    if isinstance(scenario, str | PathLike):
        html = standard_report(*read_scenario_file(read_bytes(Path(scenario))))
    else:
        html = standard_report(
            scenario if isinstance(scenario, ImportedArray) else _scenario(scenario)
        )
    write_bytes(Path(path), html.encode())


def to_skrf(ports: Network | MeasuredPorts) -> "skrf.Network":
    """Computed or imported S-parameters, on 50 ohms and in rising frequency."""
    import skrf

    if not isinstance(ports, Network | MeasuredPorts):
        raise invalid("ports", type(ports).__name__, "a result of core.network, or S-parameters")
    if isinstance(ports, MeasuredPorts) and not ports.phased.all():
        raise InputError("a network needs every entry with its phase; use to_frame", "ports")
    order = ports.frequencies.argsort()
    frequency = skrf.Frequency.from_f(ports.frequencies[order], unit="Hz")
    frequency.unit = "GHz"
    return skrf.Network(frequency=frequency, s=ports.s[order], z0=Z0)


def to_frame(result: Any, limits: Mapping[str, float] | None = None) -> "pd.DataFrame":
    """A pattern or another result as a table, with the columns that the command line prints.

    `limits` are for a spacing map's `meets` column.
    """
    import pandas as pd

    match result:
        case Pattern():
            columns = tables.pattern_columns(result)
        case Network():
            columns = port_columns(result.frequencies, result.s)
        case Waveform():
            columns = tables.pulse_columns(result)
        case Ranging():
            columns = pair_columns(result)
        case ArrayResponse():
            columns = response_columns(result)
        case SpacingMap():
            columns = tables.spacing_columns(result, limits or {})
        case Transmission():
            columns = transmission_columns(result)
        case Coverage():
            columns = coverage_columns(result)
        case PowerShares():
            columns = tables.power_columns(result)
        case Convergence():
            columns = tables.convergence_columns(result)
        case [Claim(), *_]:
            columns = tables.claim_columns(result)
        case _ if isinstance(result, Tabular):
            columns = imported_columns(result)
        case _:
            allowed = "a pattern, network, pulse, ranging, map, another result or imported data"
            raise invalid("result", type(result).__name__, allowed)
    return pd.DataFrame(columns)


def serve(
    scenario: Scenario | None = None, *, host: str = "127.0.0.1", port: int = 0, show: bool = True
) -> "Dashboard":
    """Serve the page from a thread, and return at once.

    With `show` it opens under the cell in Jupyter, and in the browser elsewhere. Port 0 is any
    free one.
    """
    from commands.notebook import Dashboard

    dashboard = Dashboard(None if scenario is None else _scenario(scenario), host, port)
    if show:
        dashboard.show()
    return dashboard


def _with_hint(error: MissingError) -> InputError:
    hint = " or ".join(map(repr, error.choices)) or "…"
    return InputError(f"{error} (pass {error.field}={hint})", error.field)


def _scenario(given: Any) -> Scenario:
    if not isinstance(given, Scenario):
        raise invalid("scenario", given, "a Scenario; read(path) opens a file of one")
    return given
