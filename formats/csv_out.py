"""Results as CSV, with units in the headers."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from core.array.patterns import Pattern
from core.units import GHZ, Array

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(columns: Mapping[str, Any]) -> str:
    import pandas as pd  # a third of a second that the dashboard's start can do without

    table = pd.DataFrame({_inert(name): values for name, values in columns.items()})
    for name in table.columns:
        if not pd.api.types.is_numeric_dtype(table[name]):
            table[name] = table[name].map(_inert)
    return table.to_csv(index=False, float_format="%.10g", lineterminator="\n")


def _inert(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula; a leading quote keeps it text."""
    risky = isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS)
    return f"'{cell}" if risky else cell


def field_columns(frequencies: Array, theta: Array, phi: Array, field: Array) -> dict[str, Array]:
    """Columns for field[frequency, theta, phi, 2], with phi turning fastest."""
    grid = np.meshgrid(frequencies / GHZ, np.degrees(theta), np.degrees(phi), indexing="ij")
    names = ("freq_ghz", "theta_deg", "phi_deg")
    columns = {name: axis.ravel() for name, axis in zip(names, grid, strict=True)}
    for name, values in zip(("e_theta", "e_phi"), field.reshape(-1, 2).T, strict=True):
        columns |= {f"{name}_re": values.real + 0.0, f"{name}_im": values.imag + 0.0}
    return columns


def pattern_csv(pattern: Pattern) -> str:
    columns = field_columns(pattern.frequencies, pattern.theta, pattern.phi, pattern.field)
    return to_csv(columns | {"gain_dbi": pattern.gain_dbi.ravel()})
