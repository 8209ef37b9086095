"""The maps of a measure: over one size and frequency, or over spacing and the plane's distance."""

from typing import Any

import numpy as np

from core.reviews.requirement import MEASURES, POOR
from core.reviews.spacing import Limits, SpacingMap
from core.units import GHZ, Array

from ..theme import GREEN, INK, line
from .common import Figure, Trace, axis, colour_bar, curve, figure, heat_map, rule

_DESIGN = {"symbol": "circle-open", "size": 14, "color": "#ff5c7a", "line": {"width": 3}}
_PASSING = {"color": GREEN, "size": 8, "line": {"color": "white", "width": 1}}
_POOR = _PASSING | {"color": "#c77700", "symbol": "x"}
_BEST = {"symbol": "star", "size": 18, "color": "#ffb000", "line": {"color": "#14213d", "width": 1}}
_OUTLYING_PERCENT = 2


def map_figure(
    chart: SpacingMap, measure: str, limits: Limits, here: tuple[float, float], size_name: str
) -> Figure:
    """A measure's map, under its worst over the band and the spacings that meet all `limits`."""
    sizes, ghz, values = chart.spacings_mm, chart.frequencies / GHZ, chart.values[measure]
    column, worst = f"{size_name.split()[0].lower()}_mm", chart.worst_values(measure)
    rows, cells = _parted(chart, _filled(values, chart.solved))
    on_map, above = (column, "freq_ghz"), (column, measure)
    colour_map = heat_map("map", sizes, rows, cells.T.round(4), (*on_map, measure))
    envelope = curve("worst over the band", sizes, worst, above, line(INK), yaxis="y2")
    verdicts = [each | {"yaxis": "y2"} for each in _verdicts(chart, limits, worst, above)]
    limit = [limits[measure]] if measure in limits else []
    low, high = _span(worst, limit)
    return figure(
        [colour_map, _design(here, on_map), envelope | {"connectgaps": True}, *verdicts],
        f"map {measure} {ghz[0]} {ghz[-1]} {sizes[0]}",
        xaxis=axis(f"{size_name}, mm", sizes[[0, -1]], showgrid=False),
        yaxis=axis("Frequency, GHz", ghz[[0, -1]], domain=[0, 0.68], showgrid=False),
        yaxis2=axis(MEASURES[measure].unit, (low, high), domain=[0.73, 1], anchor="x"),
        coloraxis=_colours(measure, values, y=0.34, len=0.72),
        shapes=[rule("y2", each, "dash") | {"xref": "x domain"} for each in limit],
    )


def both_figure(
    chart: SpacingMap, measure: str, limits: Limits, here: tuple[float, float], names: list[str]
) -> Figure:
    """A measure's worst over the band, against the spacing and the plane's distance."""
    assert chart.distances_mm is not None
    sizes, across = np.unique(chart.spacings_mm, return_inverse=True)
    distances, up = np.unique(chart.distances_mm, return_inverse=True)
    values, is_left_out = (
        np.full((len(distances), len(sizes)), np.nan),
        np.ones((len(distances), len(sizes)), bool),
    )
    values[up, across], is_left_out[up, across] = chart.worst_values(measure), False
    cells = np.where(is_left_out, np.nan, _filled(values, np.isfinite(values)))
    columns = "spacing_mm", "distance_mm"
    colour_map = heat_map("map", sizes, distances, cells.round(4), (*columns, measure))
    return figure(
        [
            colour_map,
            _design(here, columns),
            *_verdicts(chart, limits, chart.distances_mm, columns),
        ],
        f"both {measure} {sizes[0]} {sizes[-1]}",
        xaxis=axis(f"{names[0]}, mm", sizes[[0, -1]] + [-0.5, 0.5], showgrid=False),
        yaxis=axis(f"{names[1]}, mm", distances[[0, -1]] + [-0.5, 0.5], showgrid=False),
        coloraxis=_colours(measure, values),
    )


def _dots(name: str, x: Any, y: Any, columns: tuple[str, str], marker: dict[str, Any]) -> Trace:
    return curve(name, x, y, columns, {}, mode="markers", marker=marker)


def _design(here: tuple[float, float], columns: tuple[str, str]) -> Trace:
    return _dots("your design", here[:1], here[1:], columns, _DESIGN) | {"hoverinfo": "skip"}


def _verdicts(
    chart: SpacingMap, limits: Limits, heights: Array, columns: tuple[str, str]
) -> list[Trace]:
    """Marks the places that pass, and the best one or else the nearest miss."""
    if (best := chart.best_row(limits)) is None:
        return []
    sizes, passing = chart.spacings_mm, chart.meets(limits)
    name = "most margin" if passing[best] else "nearest miss"
    star = _dots(name, sizes[[best]], heights[[best]], columns, _BEST) | {"cliponaxis": False}
    sound, poor = passing & chart.meets(POOR), passing & ~chart.meets(POOR)
    return [
        _dots("meets every limit", sizes[sound], heights[sound], columns, _PASSING),
        _dots("meets them, with poor match or gain", sizes[poor], heights[poor], columns, _POOR),
        star,
    ]


def _colours(measure: str, values: Array, **place: Any) -> dict[str, Any]:
    """Dark is good, whichever way the limit runs."""
    about = MEASURES[measure]
    title = f"{about.name}, {about.unit}".rstrip(", ")
    return colour_bar(title, _span(values, []), "Viridis", **place) | {
        "reversescale": about.is_floor
    }


def _span(values: Array, also: list[float]) -> tuple[float, float]:
    """Round ends that hold the values, but for a few outlying ones, and `also` those."""
    known = values[np.isfinite(values)]
    ends = (
        np.percentile(known, [_OUTLYING_PERCENT, 100 - _OUTLYING_PERCENT]) if known.size else [0, 1]
    )
    low, high = min(*ends, *also), max(*ends, *also)
    step = 10 ** np.floor(np.log10(max(high - low, 1e-3))) / 2
    return float(step * np.ceil(low / step - 1)), float(step * np.floor(high / step + 1))


def _parted(chart: SpacingMap, values: Array) -> tuple[Array, Array]:
    """Rows of no value between channels, so that nothing is drawn where nothing was solved."""
    ghz = chart.frequencies / GHZ
    if not chart.conditions.channels:
        return ghz, values
    middles = (chart.frequencies[1:] + chart.frequencies[:-1]) / 2
    gaps = np.flatnonzero(~chart.conditions.holding(middles).any(axis=0) & (np.diff(ghz) > 0.01))
    edges = np.column_stack([ghz[gaps] + 0.002, ghz[gaps + 1] - 0.002]).ravel()
    at = np.repeat(gaps + 1, 2)
    return np.insert(ghz, at, edges), np.insert(values, at, np.nan, axis=1)


def _filled(values: Array, known: Array) -> Array:
    """The values, with unsolved cells taking the nearest solved one: the map sharpens in place."""

    def nearest(known: Array) -> Array:
        have = np.flatnonzero(known)
        return np.asarray(have[np.abs(np.arange(len(known))[:, None] - have).argmin(axis=1)])

    if known.all() or not known.any():
        return values
    rows = [
        row[nearest(mask)] if mask.any() else row for row, mask in zip(values, known, strict=True)
    ]
    return np.asarray(np.array(rows)[nearest(known.sum(axis=1))])
