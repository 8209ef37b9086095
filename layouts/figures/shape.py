"""The element's outline with its current and match, and the array from above."""

import numpy as np

from core import Scenario
from core.array.network import Network
from core.reviews.element import SurfaceCurrent
from core.units import GHZ, MM, Array, amplitude_db

from ..theme import BLUE, GRID, MODEL_LINES, MUTED
from .common import Figure, axis, ceiling, colour_bar, curve, doubling, figure, numbers, rule

_DENSITY_SPAN_DB = 40
_DOTS = 120


def shape_figure(current: SurfaceCurrent, match: Network | None, frequency: float) -> Figure:
    rho, z = current.points.T / MM
    along = np.r_[0, np.cumsum(np.hypot(np.diff(rho), np.diff(z)))]
    even = np.linspace(0, along[-1], _DOTS)

    def all_round(values: Array, signs: tuple[int, ...]) -> Array:
        return np.concatenate(
            [sign * values[:: (-1) ** quarter] for quarter, sign in enumerate(signs)]
        )

    def ring(radii: Array, heights: Array) -> tuple[Array, Array]:
        return all_round(radii, (1, -1, -1, 1)), all_round(heights, (1, 1, -1, -1))

    truth = MODEL_LINES["full-wave"]
    top = ceiling(amplitude_db(current.density), 5, 10)
    density = amplitude_db(np.interp(even, along, np.abs(current.density))).clip(
        top - _DENSITY_SPAN_DB
    )
    level = numbers(all_round(density, (1, 1, 1, 1)))
    dots = curve(
        "surface current",
        *ring(np.interp(even, along, rho), np.interp(even, along, z)),
        ("x_mm", "z_mm"),
        {},
    )
    dots |= {
        "mode": "markers",
        "customdata": level,
        "marker": {"size": 7, "color": level, "coloraxis": "coloraxis"},
    }
    dots["meta"]["columns"]["customdata"] = "density_db_a_per_m"
    milliamperes = 1e3 * np.abs(current.current)
    traces = [
        curve(
            "outline",
            *ring(rho, z),
            ("x_mm", "z_mm"),
            truth | {"width": 1},
            fill="toself",
            fillcolor=GRID,
        ),
        dots,
        curve("ring current", along, milliamperes, ("path_mm", "current_ma"), truth, 3),
    ]
    # While it is awaited it is one gap: plotly cannot draw rules on axes that have no trace.
    ghz = match.frequencies / GHZ if match else [np.nan]
    s11 = amplitude_db(match.s.ravel()).clip(-40) if match else [np.nan]
    traces.append(curve("S11", ghz, s11, ("freq_ghz", "s_db"), truth, 2))
    colours = colour_bar(
        "Current, dB(A/m)", (top - _DENSITY_SPAN_DB, top), "Viridis", orientation="h"
    )
    colours["colorbar"] |= {"x": 0.24, "y": 0, "yanchor": "middle", "len": 0.44}
    colours["colorbar"]["title"]["side"] = "bottom"
    half = 1.15 * doubling(current.points / MM, 5)
    return figure(
        [trace | {"showlegend": False} for trace in traces],
        "shape",
        xaxis=axis("x, mm", (-half, half), domain=[0, 0.5], zeroline=False, constrain="domain"),
        yaxis=axis(
            "z, mm",
            (-half, half),
            domain=[0.16, 1],
            scaleanchor="x",
            zeroline=False,
            constrain="domain",
        ),
        xaxis2=axis("Frequency, GHz", (0.5, 18), domain=[0.56, 1], anchor="y2"),
        yaxis2=axis("|S11|, dB", (-40, 0), domain=[0.52, 1], anchor="x2", side="right"),
        xaxis3=axis("From the feed, mm", (0, along[-1]), domain=[0.56, 1], anchor="y3"),
        yaxis3=axis(
            "Current, mA",
            (0, doubling(milliamperes, 15)),
            domain=[0, 0.38],
            anchor="x3",
            side="right",
        ),
        coloraxis=colours,
        margin={"l": 56, "r": 56, "t": 28, "b": 52},
        shapes=[rule("y2", -10, "dash"), rule("x2", frequency / GHZ)],
    )


def layout_figure(scenario: Scenario) -> Figure:
    """The top view, to scale."""
    places, radius = scenario.positions / MM, scenario.element.width_mm / 2
    circle = radius * np.exp(1j * np.radians([*range(0, 361, 10), np.nan]))
    traces = []
    for number, (x, y) in enumerate(places, 1):
        colour = BLUE if scenario.fed in ("all", number) else MUTED
        traces.append(
            curve(
                str(number),
                x + circle.real,
                y + circle.imag,
                ("x_mm", "y_mm"),
                {"color": colour, "width": 2},
            )
        )
    names = {
        "mode": "text",
        "text": [str(n + 1) for n in range(len(places))],
        "textposition": "top center" if radius < 3 else "middle center",
    }
    traces.append(curve("elements", places[:, 0], places[:, 1], ("x_mm", "y_mm"), {}) | names)
    return figure(
        traces,
        "layout",
        showlegend=False,
        margin={"l": 64, "r": 24, "t": 8, "b": 44},
        xaxis=axis("x, mm", zeroline=False),
        yaxis=axis("y, mm", scaleanchor="x", zeroline=False),
    )
