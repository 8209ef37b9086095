"""An imported file, written out as it was understood."""

import numpy as np

from core import Scenario
from core.measured.far_field import MeasuredPattern, MeasuredPatterns
from core.measured.ports import MeasuredPorts
from core.measured.range_readings import MeasuredRanging
from core.measured.waveform import MeasuredWaveform
from core.scenario.arrays import Custom, Linear
from core.shapes.board.board import Board
from core.shapes.flat.elements import Plate
from core.units import GHZ, NS, Z0, Array, amplitude_db, power_db

from ..readers.cost import choose_frequency
from ..readers.results import Imported, Tabular
from .scenario import write_scenario
from .tables import Columns, field_columns, to_csv


def imported_text(imported: Imported) -> str:
    content = imported.content
    if isinstance(content, Plate | Board):
        content = standing_alone(content, choose_frequency(content).frequency_ghz)
    if isinstance(content, Scenario):
        return write_scenario(content, imported.view)
    return to_csv(imported_columns(content))


def standing_alone(element: Plate | Board, frequency_ghz: float) -> Scenario:
    """Gives the scenario of one element. A receiver loads a board's ports."""
    if isinstance(element, Board):
        return Scenario(element, Linear(1), termination=Z0, frequency_ghz=frequency_ghz)
    return Scenario(element, Linear(1), frequency_ghz=frequency_ghz)


def imported_columns(content: Tabular) -> Columns:
    match content:
        case MeasuredPorts():
            return port_columns(content.frequencies, content.s, content.phased)
        case MeasuredPatterns():
            parts = [_pattern_columns(each) for each in content.patterns]
            shared = [name for name in parts[0] if all(name in part for part in parts)]
            return {name: np.concatenate([part[name] for part in parts]) for name in shared}
        case MeasuredWaveform():
            return {"time_ns": (content.times / NS).round(9) + 0.0, "volts": content.volts + 0.0}
        case MeasuredRanging():
            angle = "angle_from_broadside_deg" if content.from_broadside else "phi_deg"
            read = {"pdoa_deg": content.pdoa_deg, "range_error_mm": content.range_error_mm}
            return {angle: content.angle_deg} | {k: v for k, v in read.items() if v is not None}
        case Custom():
            x, y, z = content.xyz_mm().T
            return {"x_mm": x, "y_mm": y} | ({"z_mm": z} if z.any() else {})
    return dict(zip(("rho_mm", "z_mm"), np.array(content.points_mm).T, strict=True))


def port_columns(frequencies: Array, s: Array, phased: Array | bool = True) -> Columns:
    """A row for each entry that is known. Without a phase, only `s_db` is filled."""
    index, row, column = known = np.nonzero(~np.isnan(s))
    values = np.where(phased, s, complex(np.nan, np.nan))[known]
    places = {"freq_ghz": frequencies[index] / GHZ, "row": row + 1, "col": column + 1}
    parts = {"s_re": values.real.round(15) + 0.0, "s_im": values.imag.round(15) + 0.0}
    return places | parts | {"s_db": amplitude_db(s[known]).round(10) + 0.0}


def _pattern_columns(pattern: MeasuredPattern) -> Columns:
    """`gain_dbi` is the file's own kind of gain, and empty if it has no absolute scale."""
    intensity = (np.abs(pattern.field) ** 2).sum(axis=1)
    if pattern.gain:
        gain = power_db(pattern.gain[1] * intensity).round(10) + 0.0
    else:
        gain = intensity * np.nan
    frequency = np.full(len(intensity), pattern.frequency)
    held = {"field": [True, True], "theta": [True, False], "phi": [False, True]}
    known = held.get(pattern.holds, False) if pattern.has_phase else False
    field = np.where(known, pattern.field, complex(np.nan, np.nan))
    columns = field_columns(frequency, pattern.theta_deg, pattern.phi_deg, field, gain)
    if pattern.holds != "field" and not pattern.gain:
        columns = columns | {"level_db": power_db(intensity).round(10) + 0.0}
    if pattern.holds == "total" and pattern.has_phase:  # of a polarisation that is not named
        columns = columns | {"phase_deg": np.angle(pattern.field[:, 0], deg=True).round(10) + 0.0}
    return columns
