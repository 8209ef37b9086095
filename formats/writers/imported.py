"""An imported file, written out as it was understood."""

import numpy as np

from core import Scenario
from core.measured.far_field import MeasuredPattern, MeasuredPatterns
from core.measured.ports import MeasuredPorts
from core.measured.waveform import MeasuredWaveform
from core.scenario.arrays import Custom
from core.units import GHZ, NS, Array, power_db

from ..readers.results import Imported
from .scenario import write_scenario
from .tables import field_columns, to_csv


def imported_text(imported: Imported) -> str:
    match content := imported.content:
        case Scenario():
            return write_scenario(content)
        case MeasuredPorts():
            index, row, column = np.indices(content.s.shape).reshape(3, -1)
            places = {
                "freq_ghz": content.frequencies[index] / GHZ,
                "row": row + 1,
                "col": column + 1,
            }
            return to_csv(
                places
                | {"s_re": content.s.real.ravel() + 0.0, "s_im": content.s.imag.ravel() + 0.0}
            )
        case MeasuredPatterns():
            parts = [_pattern_columns(each) for each in content.patterns]
            return to_csv(
                {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
            )
        case MeasuredWaveform():
            return to_csv(
                {"time_ns": (content.times / NS).round(9) + 0.0, "volts": content.volts + 0.0}
            )
        case Custom():
            return to_csv(dict(zip(("x_mm", "y_mm"), content.xy_mm().T, strict=True)))
        case _:
            return to_csv(dict(zip(("rho_mm", "z_mm"), np.array(content.points_mm).T, strict=True)))


def _pattern_columns(pattern: MeasuredPattern) -> dict[str, Array]:
    """`gain_dbi` is the file's own kind of gain, and empty if it has no absolute scale."""
    intensity = (np.abs(pattern.field) ** 2).sum(axis=1)
    gain = power_db(pattern.gain[1] * intensity) if pattern.gain else intensity * np.nan
    frequency = np.full(len(intensity), pattern.frequency)
    return field_columns(frequency, pattern.theta_deg, pattern.phi_deg, pattern.field, gain)
