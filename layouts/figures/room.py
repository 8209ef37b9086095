"""A room's figures: its plan, the impulse response, the floor's map and the spreads."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from core.reviews.coverage import Coverage
from core.reviews.requirement import MEASURES, ROOM_ANGLE, ROOM_MARGIN, ROOM_RANGE
from core.scenario.room import Room
from core.units import Array

from ..theme import BLUE, GREY, INK, MUTED, SIGNED_COLOURS, SKY, VERMILION, line
from .common import (
    Figure,
    Trace,
    axis,
    colour_bar,
    curve,
    doubling,
    figure,
    heat_map,
    panel_axes,
    rule,
)

_PLAN_COLUMNS, _RESPONSE_COLUMNS = ("x_m", "y_m"), ("delay_ns", "level_dbm")
_MOST_RAYS, _MOST_LABELS = 12, 7
_LABELS_APART = 1 / 22  # of the time axis
_SHOWN_DB = 40  # under the highest level
_EDGE = 0.04  # of the room's size, round its plan
_TITLES = {ROOM_MARGIN: "Margin, dB", ROOM_RANGE: "Range error, mm", ROOM_ANGLE: "Angle error, °"}
_COLUMNS = {ROOM_MARGIN: "margin_db", ROOM_RANGE: "range_error_mm", ROOM_ANGLE: "angle_error_deg"}
_LEAST_SPANS = {ROOM_RANGE: 25, ROOM_ANGLE: 2.5}


class Echo(NamedTuple):
    name: str
    delay_ns: float  # after the direct ray
    level_dbm: float  # of this ray alone
    corners: Array  # [point, (x, y, z)]


class ImpulseResponse(NamedTuple):
    delays_ns: Array
    levels_dbm: Mapping[str, Array]  # by the name of the signal; the channel's is the first
    echoes: list[Echo]  # the direct ray, and then from the strongest down
    fires_at_ns: float
    sensitivity_dbm: float


def place_figure(room: Room, tag: Array, response: ImpulseResponse | None) -> Figure:
    """Draws the plan on the left, and on the right what the correlator gives for the tag there."""
    traces, layout = _plan(room, tag, [0, 0.4])
    if not response:
        return figure(traces, "room", **layout)
    direct, *echoes = response.echoes
    gap = np.full((1, 3), np.nan)
    folded = np.vstack([gap, *(part for e in echoes[:_MOST_RAYS] for part in (e.corners, gap))])
    rays = [
        _on_the_plan("echoes", folded, line(SKY, width=1.2)),
        _on_the_plan("direct ray", direct.corners, line(BLUE, width=2.5)) | {"showlegend": False},
    ]
    styles = line(INK), line(VERMILION, "dash")
    curves = [
        curve(name, response.delays_ns, levels, _RESPONSE_COLUMNS, style, 2)
        for (name, levels), style in zip(response.levels_dbm.items(), styles, strict=False)
    ]
    names, delays, levels, _ = zip(*response.echoes, strict=True)
    alone = curve("each ray alone", delays, levels, _RESPONSE_COLUMNS, {}, 2, mode="markers")
    alone |= {"marker": {"color": BLUE, "size": 6}, "text": names}
    alone["hovertemplate"] = "%{text}<br>%{x:.2f} ns, %{y:.1f} dBm<extra></extra>"
    highest = max(max(levels), *(each.max() for each in response.levels_dbm.values()))
    top = 5 * np.ceil(highest / 5) + 10  # with room for the labels
    span = response.delays_ns[[0, -1]]
    layout |= panel_axes(
        2,
        axis("Delay after the direct ray, ns", span, domain=[0.45, 1], zeroline=False),
        axis("Level, dBm", (top - 10 - _SHOWN_DB, top), side="right"),
    )
    layout["shapes"].append(rule("y2", response.sensitivity_dbm, "dash"))
    if np.isfinite(response.fires_at_ns):
        layout["shapes"].append(rule("x2", response.fires_at_ns))
    layout["annotations"] = _labels(response, top - 10 - _SHOWN_DB)
    layout["margin"] = {"l": 56, "r": 72, "t": 44, "b": 52}
    plain = [each | {"hoverinfo": "skip"} for each in rays]
    return figure([*plain, *traces, *curves, alone], "room", **layout)


def floor_figure(
    room: Room, tag: Array, floor: Coverage, measure: str, limits: Mapping[str, float]
) -> Figure:
    """Draws one figure over the floor, with a cross on each place that misses the requirement."""
    assert floor.grid
    (x, y), readings = floor.grid, floor.readings
    values = {
        ROOM_MARGIN: readings.margin_db,
        ROOM_RANGE: readings.range_error_mm,
        ROOM_ANGLE: np.where(readings.is_in_view, np.degrees(readings.angle_error), np.nan),
    }[measure]
    known = values[np.isfinite(values)]
    if measure == ROOM_MARGIN:
        ends, colours = np.percentile(known, [2, 98]) / 5, "Viridis"
        scale = colour_bar(
            _TITLES[measure], 5 * np.array([np.floor(ends[0]), np.floor(ends[1]) + 1]), colours
        )
    else:
        top = doubling(np.percentile(np.abs(known), 90) if known.size else 0, _LEAST_SPANS[measure])
        scale = colour_bar(_TITLES[measure], (-top, top), SIGNED_COLOURS)
    cells = heat_map(
        "map", x, y, values.reshape(len(y), len(x)), (*_PLAN_COLUMNS, _COLUMNS[measure])
    )
    failing = readings.places[readings.is_counted & ~floor.meets(limits)]
    crosses = _on_the_plan("misses the requirement", failing, {}) | {"mode": "markers"}
    mark = {"symbol": "x-thin", "size": 4, "line": {"color": "#000", "width": 0.8}}
    traces, layout = _plan(room, tag, [0, 1])
    layout["shapes"][0]["fillcolor"] = "#c9ced8"  # shows where nothing is counted
    crosses |= {"marker": mark, "hoverinfo": "skip", "showlegend": False}
    return figure([cells, crosses, *traces], "room floor", coloraxis=scale, **layout)


def spread_figure(turned: Coverage, limits: Mapping[str, float]) -> Figure:
    """Draws, for each figure that is known, the share of the attitudes that do at least so well."""
    known = {name: values for name in _TITLES if (values := turned.best_first(name)).size}
    traces, shapes = [], []
    layout: dict[str, Any] = {}
    for panel, (name, values) in enumerate(known.items(), 1):
        is_floor = MEASURES[name].is_floor
        shares = 100 * np.arange(1, len(values) + 1) / len(values)
        columns = _COLUMNS[name], "attitudes_percent"
        traces.append(curve(MEASURES[name].name, values, shares, columns, line(BLUE), panel))
        title = _TITLES[name].replace(",", " at least," if is_floor else " at most,")
        domain = [(panel - 1) / len(known), panel / len(known) - 0.04]
        y = axis("Share of attitudes, %" if panel == 1 else "", (0, 101), showticklabels=panel == 1)
        # An error that an echo causes is a hundred times the usual one.
        most = np.nanmax(values, initial=limits.get(name) or _LEAST_SPANS.get(name, 0))
        scale = {} if is_floor else _decades_to(most)
        layout |= panel_axes(panel, axis(title, domain=domain) | scale, y)
        if name in limits:
            shapes.append(rule("x" if panel == 1 else f"x{panel}", limits[name], "dash"))
    margin = {"l": 64, "r": 8, "t": 16, "b": 52}
    return figure(
        traces, "room attitudes", showlegend=False, shapes=shapes, margin=margin, **layout
    )


def _decades_to(most: float) -> dict[str, Any]:
    """Gives the settings of a logarithmic axis of three decades that reaches `most`."""
    last = float(np.log10(most)) + 0.1
    return {"type": "log", "range": [last - 3, last], "dtick": 1, "exponentformat": "none"}


def _on_the_plan(name: str, points: Array, style: dict[str, Any]) -> Trace:
    return curve(name, points[:, 0], points[:, 1], _PLAN_COLUMNS, style)


def _plan(room: Room, tag: Array, domain: list[float]) -> tuple[list[Trace], dict[str, Any]]:
    """Gives the marks of the anchor and the tag, and the layout of the room from above."""
    (width, depth, _), anchor = room.size_m, room.anchor_place
    facing = {"symbol": "triangle-up", "size": 18, "color": VERMILION, "angle": -room.turn_deg}
    marks = {"anchor": (anchor, facing), "tag": (tag, {"size": 15, "color": BLUE})}
    traces = [
        curve(name, at[:1], at[1:2], _PLAN_COLUMNS, {}, mode="markers", cliponaxis=False)
        | {"marker": style | {"line": {"color": "#fff", "width": 1.5}}, "hoverinfo": "skip"}
        for name, (at, style) in marks.items()
    ]
    edge = _EDGE * max(width, depth)
    still = {"fixedrange": True, "constrain": "domain", "zeroline": False, "showgrid": False}
    walls = {"type": "rect", "x0": 0, "x1": width, "y0": 0, "y1": depth, "layer": "below"}
    places = {"room-anchor_m": anchor.tolist(), "tag-position_m": tag.tolist()}
    return traces, {
        "xaxis": axis("x, m", (-edge, width + edge), domain=domain, **still),
        "yaxis": axis("y, m", (-edge, depth + edge), scaleanchor="x", **still),
        "shapes": [walls | {"line": line(GREY, width=3)}],
        "meta": {"size_m": list(room.size_m), "places_m": places},  # for assets/room.js
    }


def _labels(response: ImpulseResponse, lowest: float) -> list[dict[str, Any]]:
    """Names the strongest rays, but for those that would print over a stronger one's name."""
    named: list[Echo] = []
    span, envelope = response.delays_ns[[0, -1]], next(iter(response.levels_dbm.values()))
    for echo in response.echoes:
        is_clear = all(
            abs(echo.delay_ns - e.delay_ns) > _LABELS_APART * np.ptp(span) for e in named
        )
        if is_clear and echo.level_dbm > lowest and echo.delay_ns < span[1]:
            named.append(echo)
    style = {"showarrow": False, "textangle": -90, "yanchor": "bottom", "yshift": 5}
    style |= {"xref": "x2", "yref": "y2", "font": {"size": 11, "color": MUTED}}

    def over_the_curve(echo: Echo) -> float:
        is_near = np.abs(response.delays_ns - echo.delay_ns) < _LABELS_APART * np.ptp(span) / 2
        return float(envelope[is_near].max(initial=echo.level_dbm))

    return [
        style | {"text": each.name, "x": each.delay_ns, "y": over_the_curve(each)}
        for each in named[:_MOST_LABELS]
    ]
