"""The map over spacing and frequency."""

from collections.abc import Mapping

import numpy as np

from core.reviews.spacing import SpacingMap
from core.units import GHZ, Array

from ..theme import GREEN, INK, line
from .common import Figure, axis, ceiling, colour_bar, curve, figure, heat_map, rule

_SCALES = {
    "ripple_db": ("Ripple, dB", (0, 12)),
    "coupling_db": ("Coupling, dB", (-40, -10)),
    "correlation": ("Correlation", (0, 0.1)),
    "error_percent": ("Error, %", (0, 25)),
    "reflection_db": ("Reflection, dB", (-24, 0)),
    "bias_mm": ("Range bias, mm", (0, 60)),
    "angle_error_deg": ("Angle error, °", (0, 6)),
}


def map_figure(
    chart: SpacingMap,
    measure: str,
    limits: Mapping[str, float],
    here: tuple[float, float],
    size_name: str,
) -> Figure:
    """A measure's map, under its worst over the band and the spacings that meet all `limits`."""
    title, colours = _SCALES[measure]
    sizes, ghz, values = chart.spacings_mm, chart.frequencies / GHZ, chart.values[measure]
    column = f"{size_name.split()[0].lower()}_mm"
    passing = chart.meets(limits)
    worst = values.max(axis=1)  # NaN until a spacing is solved at every frequency
    step = (colours[1] - colours[0]) / 3
    span = -ceiling(-worst, -colours[0], step), ceiling(worst, colours[1], step)
    marker = {"symbol": "circle-open", "size": 14, "color": "#ff5c7a", "line": {"width": 3}}
    rows, cells = _parted(chart, _filled(values, chart.solved))
    on_map, above = (column, "freq_ghz"), (column, measure)
    colour_map = heat_map("map", sizes, rows, cells.T.round(4), (*on_map, measure))
    design = curve("your design", here[:1], here[1:], on_map, {})
    design |= {"mode": "markers", "marker": marker, "hoverinfo": "skip"}
    envelope = curve("worst over the band", sizes, worst, above, line(INK), yaxis="y2")
    envelope["connectgaps"] = True
    meets = curve("meets every limit", sizes, np.where(passing, worst, np.nan), above, {})
    meets |= {"yaxis": "y2", "mode": "markers", "marker": {"color": GREEN, "size": 8}}
    shapes = []
    if measure in limits:
        shapes.append(rule("y2", limits[measure], "dash") | {"xref": "x domain"})
    return figure(
        [colour_map, design, envelope, meets],
        f"map {measure} {ghz[0]} {ghz[-1]} {sizes[0]}",
        xaxis=axis(f"{size_name}, mm", sizes[[0, -1]], showgrid=False),
        yaxis=axis("Frequency, GHz", ghz[[0, -1]], domain=[0, 0.72], showgrid=False),
        yaxis2=axis(title, span, domain=[0.77, 1], anchor="x"),
        coloraxis=colour_bar(title, colours, "Viridis", y=0.36, len=0.74),
        shapes=shapes,
    )


def _parted(chart: SpacingMap, values: Array) -> tuple[Array, Array]:
    """Rows of no value between channels, so that nothing is drawn where nothing was solved."""
    ghz = chart.frequencies / GHZ
    if not chart.channels:
        return ghz, values
    middles = (chart.frequencies[1:] + chart.frequencies[:-1]) / 2
    gaps = np.flatnonzero(~chart.channels.holding(middles).any(axis=0) & (np.diff(ghz) > 0.01))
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
