"""A room's results as columns."""

import numpy as np

from core.reviews.coverage import Coverage
from core.room.link import Transmission
from core.units import GHZ

from .tables import Columns


def transmission_columns(found: Transmission) -> Columns:
    frequencies, ports = found.s.shape
    return {
        "freq_ghz": np.repeat(found.frequencies / GHZ, ports),
        "port": np.tile(np.arange(1, ports + 1), frequencies),
        "s_re": found.s.real.ravel(),
        "s_im": found.s.imag.ravel(),
    }


def coverage_columns(found: Coverage) -> Columns:
    """Gives one row for each place or attitude. A cell is empty where its figure is not known."""
    read = found.readings
    columns = dict(zip(("x_m", "y_m", "z_m"), read.places.T.round(6), strict=True))
    if found.attitudes_deg is not None:
        columns |= zip(("turn_deg", "tilt_deg", "spin_deg"), found.attitudes_deg.T, strict=True)
    lost = np.where(read.is_lost, "true", "false")
    return columns | {
        "distance_m": read.distance,
        "first_path_dbm": read.first_path_dbm,
        "margin_db": read.margin_db,
        "range_error_mm": read.range_error_mm,
        "angle_deg": np.degrees(read.angle),
        "angle_error_deg": np.degrees(read.angle_error),
        "in_view": np.where(read.is_in_view, "true", "false"),
        "first_path_lost": np.where(read.is_counted & found.has_range, lost, ""),
    }
