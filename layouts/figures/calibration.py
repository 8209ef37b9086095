"""A calibration: its curve and table, the error that it leaves, and range bias, over one axis."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from core.calibration.readings import FittedCalibration
from core.calibration.result import Calibration
from core.calibration.smoothing import SmoothFit
from core.reviews.residual_error import ResidualError
from core.units import MM, Array

from ..theme import GREY, MODEL_LINES, PIN_COLOURS, SKY, VERMILION, imported_line, line, series_line
from .common import Figure, Trace, angle_axis, as_text, axis, curve, doubling, figure, rule

_TRUTH = MODEL_LINES["full-wave"]
_ERROR_PANEL, _RANGE_PANEL = {"yaxis": "y2"}, {"yaxis": "y3", "showlegend": False}
_READING = {"color": imported_line(0)["color"], "size": 5, "opacity": 0.85}
_OUTLIER = {"color": GREY, "size": 6, "symbol": "x-thin", "line": {"color": GREY, "width": 1}}
_POINT = {"color": VERMILION, "size": 6}
_MOST_DOTS = 1500
_LARGEST_ERROR_SHOWN = (
    32  # degrees. The error of a wrap runs off the axis, or it would hide the rest
)


def calibration_figure(calibration: Calibration, curve_name: str = "full-wave") -> Figure:
    """Draws the phase with the table's points on it, the table's own error, and the range bias."""
    phases, table, angles = calibration.curve, calibration.table, calibration.angles
    errors = np.degrees(table.error_on(phases, angles))
    traces = [
        _line(curve_name, phases.angle, np.degrees(phases.phase), "pdoa_deg", _TRUTH),
        _dots("the table’s points", table.angle, np.degrees(table.phase), "pdoa_deg", _POINT),
        _line("the table’s own error", angles, errors, "angle_error_deg", line(VERMILION))
        | _ERROR_PANEL
        | {"showlegend": False},
    ]
    panels = {
        "yaxis": axis("Phase − offset, °", (-200, 200), domain=[0.33, 1], dtick=90),
        "yaxis2": axis("Error, °", (-2, 2), domain=[0, 0.28], dtick=1),
    }
    if bias := calibration.range_bias:
        styles = {
            "range bias at A": line(series_line(1)["color"]),
            "range bias at B": series_line(1),
        }
        if len(bias.metres) == 1:
            styles = {"range bias": styles["range bias at A"]}
        for (name, style), metres in zip(styles.items(), bias.metres, strict=True):
            drawn = _line(name, bias.angle, metres / MM, "range_bias_mm", style) | _RANGE_PANEL
            traces.append(drawn | {"showlegend": True})
        top = doubling(bias.metres / MM, 10)
        panels["yaxis"]["domain"], panels["yaxis2"]["domain"] = [0.58, 1], [0.22, 0.53]
        panels["yaxis3"] = axis("Bias, mm", (-top, top), domain=[0, 0.17], dtick=top)
    x = angle_axis("True angle of arrival α, °", (-90, 90), anchor="y3" if bias else "y2")
    edges = [rule("x", side * float(np.degrees(calibration.reach))) for side in (-1, 1)]
    shapes = [each | {"yref": "paper"} for each in edges]
    return figure(traces, "calibration", xaxis=x, shapes=shapes, **panels)


def add_residual_error(drawn: Figure, residual: ResidualError) -> None:
    """Shades the errors between the least and the greatest of any unit and any tag."""
    angle, least, most = residual.envelope
    _add_band(drawn, "left after calibration", angle, np.degrees(least), np.degrees(most))


def add_fitted_readings(drawn: Figure, calibration: FittedCalibration) -> None:
    """Adds the readings and their outliers, the error in angle that the table makes of each, and
    the uncertainty that they leave in the table."""
    fit, table = calibration.phase_fit, calibration.table
    angle, phase = fit.reading_angle, _from_broadside(fit)
    traces = _readings(fit, np.degrees(phase), "pdoa_deg", {})
    is_covered = (angle >= table.ends[0].angle) & (angle <= table.ends[1].angle) & ~fit.is_outlier
    some = _thinned(angle, is_covered)
    errors = np.degrees(table.read(phase[some], 0) - angle[some])
    dots = _dots("readings", angle[some], errors, "angle_error_deg", _READING)
    traces.append(dots | _ERROR_PANEL | {"showlegend": False})
    _make_room_for_errors(drawn, errors)
    if ranges := calibration.range_fit:
        traces += _readings(ranges, _from_broadside(ranges) / MM, "range_bias_mm", _RANGE_PANEL)
        _make_room(drawn, "yaxis3", _from_broadside(ranges)[~ranges.is_outlier] / MM)
    drawn["data"][1:1] = traces  # over the curve, and under the table's points
    doubt = 2 * np.degrees(calibration.angle_uncertainties)
    _add_band(drawn, "uncertainty, ±2σ", calibration.angles, -doubt, doubt)


def add_other_tables(drawn: Figure, angle: Array, errors: Mapping[int, tuple[str, Array]]) -> None:
    """Adds the error of other designs' tables. `errors` has each one's name and curve, by pin."""
    for index, (name, error) in errors.items():
        title, style = f"with {as_text(name)}’s table", line(PIN_COLOURS[index], "dash")
        trace = _line(title, angle, np.degrees(error), "angle_error_deg", style)
        drawn["data"].append(trace | _ERROR_PANEL)
        _make_room(drawn, "yaxis2", np.minimum(np.degrees(np.abs(error)), _LARGEST_ERROR_SHOWN))


def _from_broadside(fit: SmoothFit) -> Array:
    """Gives each reading on the branch nearest the curve, less the curve's value at broadside."""
    curve_at = partial(np.interp, xp=fit.angle, fp=fit.curve)
    return np.asarray(curve_at(fit.reading_angle) - curve_at(0) + fit.residuals)


def _readings(fit: SmoothFit, values: Array, column: str, panel: dict[str, Any]) -> list[Trace]:
    kinds = ("readings", ~fit.is_outlier, _READING), ("outliers", fit.is_outlier, _OUTLIER)
    return [
        _dots(name, fit.reading_angle[some], values[some], column, marker) | panel
        for name, is_of_kind, marker in kinds
        if (some := _thinned(fit.reading_angle, is_of_kind)).size
    ]


def _thinned(angle: Array, is_wanted: Array) -> Array:
    """Picks no more of the wanted readings than draw quickly, spread over all their angles."""
    wanted = np.flatnonzero(is_wanted)
    return wanted[np.argsort(angle[wanted], kind="stable")][:: 1 + len(wanted) // _MOST_DOTS]


def _add_band(drawn: Figure, name: str, angle: Array, least: Array, most: Array) -> None:
    edge = line(SKY, width=1)
    lower = _line(name, angle, least, "least_error_deg", edge) | {"showlegend": False}
    upper = _line(name, angle, most, "greatest_error_deg", edge)
    filled = upper | {"fill": "tonexty", "fillcolor": "rgba(86, 180, 233, 0.3)"}
    drawn["data"][:0] = [lower | _ERROR_PANEL, filled | _ERROR_PANEL]
    _make_room_for_errors(drawn, np.r_[least, most])


def _make_room_for_errors(drawn: Figure, errors_deg: Array) -> None:
    _make_room(drawn, "yaxis2", errors_deg[np.abs(errors_deg) <= _LARGEST_ERROR_SHOWN])


def _make_room(drawn: Figure, name: str, values: Array) -> None:
    ends = drawn["layout"][name]["range"]
    ends[:] = -(top := doubling(values, ends[1])), top
    drawn["layout"][name]["dtick"] = top if name == "yaxis3" else top / 2


def _line(name: str, angle: Array, values: Array, column: str, style: dict[str, Any]) -> Trace:
    return curve(name, np.degrees(angle), values, ("angle_deg", column), style)


def _dots(name: str, angle: Array, values: Array, column: str, marker: dict[str, Any]) -> Trace:
    return _line(name, angle, values, column, {}) | {"mode": "markers", "marker": marker}
