"""Ranging results as columns: a pair's figures, and every port's response."""

import numpy as np

from core.calibration.curve import wrapped
from core.reviews.bearing import bearing
from core.reviews.ranging import Ranging
from core.reviews.response import ArrayResponse
from core.units import GHZ

from .tables import Columns


def pair_columns(
    result: Ranging, every_port: ArrayResponse | None = None, plane: str = "azimuth"
) -> Columns:
    """Gives a pair's figures in each direction, and the bearing from `every_port` if that is given.

    The biases and errors hold only for a receiver with this detector.
    """
    return {
        "phi_deg": np.degrees(result.phi),
        "angle_from_broadside_deg": np.degrees(result.angle).round(9),
        "range_bias_a_mm": result.bias_mm[0],
        "range_bias_b_mm": result.bias_mm[1],
        "pdoa_deg": np.degrees(result.pdoa),
        "ideal_pdoa_deg": np.degrees(result.ideal_pdoa),
        "pdoa_error_deg": np.degrees(result.pdoa_error),
        "tdoa_ps": result.tdoa * 1e12,
        "ideal_tdoa_ps": result.ideal_tdoa * 1e12,
        "angle_error_by_phase_deg": np.degrees(result.angle_by_phase - result.angle),
        "angle_error_by_time_deg": np.degrees(result.angle_by_time - result.angle),
        "alias_count": np.isfinite(result.aliases).sum(axis=0),
        "carrier_ghz": result.carrier / GHZ,
        "level_a_db": result.level_db[0],
        "level_b_db": result.level_db[1],
        **_assumptions(result.response),
        "theta_deg": np.degrees(result.theta).round(9),
        "pdoa_unwrapped_deg": np.degrees(result.unwrapped_pdoa),
        **(_bearing_columns(every_port, plane) if every_port else {}),
        "level_a_dbi": result.response.level_dbi[0],
        "level_b_dbi": result.response.level_dbi[1],
    }


def response_columns(response: ArrayResponse, plane: str = "azimuth") -> Columns:
    """One row for each direction. Phases and times are from the first port's."""
    phase = wrapped(response.phase - response.phase[0])
    columns: Columns = {
        "theta_deg": np.degrees(response.theta).round(9),
        "phi_deg": np.degrees(response.phi).round(9),
    }
    for row, port in enumerate(response.ports):
        columns |= {
            f"phase_{port}_deg": np.degrees(phase[row]) + 0.0,
            f"level_{port}_db": response.level_db[row],
            f"delay_{port}_ps": (response.arrival[row] - response.arrival[0]) * 1e12,
            f"range_bias_{port}_mm": response.bias_mm[row],
        }
    carrier = {"carrier_ghz": response.carrier / GHZ}
    in_dbi = {f"level_{n}_dbi": e for n, e in zip(response.ports, response.level_dbi, strict=True)}
    return columns | _bearing_columns(response, plane) | carrier | _assumptions(response) | in_dbi


def _bearing_columns(response: ArrayResponse, plane: str = "azimuth") -> Columns:
    """The bearing from all the ports together; empty unless there are three or more."""
    if len(response.ports) < 3:
        return {}
    found = bearing(response, plane)
    return {
        f"{plane}_error_by_all_ports_deg": np.degrees(found.error),
        "false_direction_db": found.false_db,
        "false_direction_offset_deg": np.degrees(found.false_offset),
    }


def _assumptions(response: ArrayResponse) -> Columns:
    receiver, timed = response.receiver, not response.notes
    has_level = timed and receiver.detector != "peak"
    return {
        "detector": receiver.detector if timed else "none",
        "detector_level_db": receiver.level_db if has_level else np.nan,
        "polarisation": receiver.polarisation,
        "bias_reference": response.reference,
    }
