"""Pattern cuts and the 3-D pattern."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.array.patterns import Pattern
from core.units import Array, power_db

from ..theme import AXIS, GRID, MUTED, PHASE_COLOURS
from .common import (
    Figure,
    Trace,
    angle_axis,
    axis,
    broken_at_wraps,
    ceiling,
    curve,
    doubling,
    figure,
    label,
    numbers,
    pending_entry,
)

_SCALES = {  # axis title, CSV column, tick suffix
    "dbi": ("Realised gain, dBi", "gain_dbi", " dBi"),
    "linear": ("|r·E|, V", "field_volts", " V"),
    "phase": ("Phase, °", "phase_deg", "°"),
}
_COMPONENTS = {"total": slice(0, 2), "theta": slice(0, 1), "phi": slice(1, 2)}


@dataclass(frozen=True)
class Cut:
    """A circle of directions: all phi at one theta, or over both poles in the plane of one phi."""

    plane: str
    at_deg: float
    steps: int = 360

    @property
    def grid(self) -> tuple[Array, Array]:
        if self.plane == "azimuth":
            return np.radians([self.at_deg]), np.radians(np.arange(360.0))
        return np.radians(np.arange(181.0)), np.radians([self.at_deg, self.at_deg + 180])

    @property
    def angles_deg(self) -> Array:
        return np.linspace(0, 360, self.steps + 1) - (0 if self.plane == "azimuth" else 180)

    @property
    def title(self) -> str:
        if self.plane == "azimuth":
            return f"Azimuth φ at θ = {self.at_deg:g}°"
        return f"θ at φ = {self.at_deg:g}° (negative θ: φ = {(self.at_deg + 180) % 360:g}°)"

    def along(self, values: Array) -> Array:
        """From [theta, phi] on `grid` to one value for each of `angles_deg`."""
        if self.plane == "azimuth":
            return np.append(values[0], values[0, 0])
        return np.concatenate([values[:0:-1, 1], values[:, 0]])


@dataclass(frozen=True)
class Scale:
    name: str = "dbi"
    component: str = "total"
    sources: int = 1  # more sources raise the gain that the axis must hold
    depth_db: float = 30

    def of(self, pattern: Pattern) -> Array:
        """[theta, phi] at the pattern's one frequency."""
        field = pattern.field[0][..., _COMPONENTS[self.component]]
        size = np.linalg.norm(field, axis=-1)
        if self.name == "phase":  # of E_theta, unless E_phi is asked for
            return np.where(np.abs(field[..., 0]) > 1e-9, np.angle(field[..., 0], deg=True), np.nan)
        return size if self.name == "linear" else power_db(size**2 * pattern.gain_per_square_volt)

    def limits(self, values: Any) -> tuple[float, float]:
        if self.name == "phase":
            return -180, 180
        if self.name == "linear":
            return 0, doubling(values, 0.8 * self.sources)
        top = ceiling(values, 10 + 5 * round(2 * np.log10(self.sources)), 5)
        # Far below its band an element radiates so little that the curve would leave the plot.
        if (peak := float(np.max(values, initial=-300))) > -80:
            top -= 10 * max(0, np.ceil((top - self.depth_db + 8 - peak) / 10))
        return top - self.depth_db, top


def cut_figure(
    curves: Mapping[str, tuple[Array, dict[str, Any]]],
    cut: Cut,
    scale: Scale,
    polar: bool,
    pending: Sequence[str] = (),
) -> Figure:
    """`curves` gives each name its values along the cut and its line style."""
    limits = scale.limits([values for values, _ in curves.values()])
    title, _, suffix = _SCALES[scale.name]
    if scale.name == "phase":
        title = f"Phase of E{'φ' if scale.component == 'phi' else 'θ'}, °"
    traces = [
        cut_trace(name, cut.angles_deg, values, line, cut, scale, polar, limits[0])
        for name, (values, line) in curves.items()
    ]
    traces += [pending_entry(name, "scatterpolar" if polar else "scatter") for name in pending]
    revision = f"{cut.plane} {scale.name} {polar}"
    if not polar:
        x = angle_axis(cut.title, (cut.angles_deg[0], cut.angles_deg[-1]))
        return figure(traces, revision, xaxis=x, yaxis=axis(title, limits))
    caption = label(
        f"{title}<br>{cut.title}", 0, 0, align="left", font={"color": MUTED}, yshift=-28
    )
    return figure(
        traces,
        revision,
        polar=_polar_axes(cut, limits, suffix),
        margin={"l": 44, "r": 40, "t": 56, "b": 34},
        annotations=[caption],
    )


def cut_trace(
    name: str,
    angles: Array,
    values: Array,
    line: dict[str, Any],
    cut: Cut,
    scale: Scale,
    polar: bool,
    floor: float,
) -> Trace:
    columns = ("phi_deg" if cut.plane == "azimuth" else "theta_deg", _SCALES[scale.name][1])
    shown = broken_at_wraps(values) if scale.name == "phase" else np.maximum(values, floor)
    trace = curve(name, angles, shown, columns, line)
    return _on_polar_axes(trace) if polar else trace


def add_points(
    drawn: Figure,
    name: str,
    angles: Array,
    values: Array,
    line: dict[str, Any],
    cut: Cut,
    scale: Scale,
) -> None:
    """Lay imported samples over a cut, as dots: nothing is known between them."""
    layout = drawn["layout"]
    polar = "polar" in layout
    floor = (layout["polar"]["radialaxis"] if polar else layout["yaxis"])["range"][0]
    trace = cut_trace(name, angles, values, line, cut, scale, polar, floor)
    drawn["data"].append(trace | {"mode": "markers", "marker": {"color": line["color"], "size": 6}})


def _on_polar_axes(trace: Trace) -> Trace:
    columns = dict(zip(("theta", "r"), trace["meta"]["columns"].values(), strict=True))
    polar = {"type": "scatterpolar", "theta": trace.pop("x"), "r": trace.pop("y")}
    return trace | polar | {"meta": {"columns": columns}}


def _polar_axes(cut: Cut, limits: tuple[float, float], suffix: str) -> dict[str, Any]:
    lines = {"type": "linear", "gridcolor": GRID, "linecolor": AXIS}
    angular: dict[str, Any] = {"dtick": 30, **lines}
    if cut.plane == "elevation":
        ticks = list(range(-150, 181, 30))
        angular |= {"rotation": 90, "direction": "clockwise", "tickvals": [t % 360 for t in ticks]}
        angular["ticktext"] = [f"{t}°" for t in ticks]
    radial = {"range": list(limits), "ticksuffix": suffix, "showticksuffix": "last", "nticks": 7}
    radial |= {"angle": 75, "tickangle": 75, "showline": False, "ticks": "", **lines}
    return {
        "angularaxis": angular,
        "radialaxis": radial | {"tickfont": {"size": 11, "color": MUTED}},
    }


SOLID_GRID = np.radians(np.arange(0, 181.0, 4)), np.radians(np.arange(0, 361.0, 4))


def solid_figure(pattern: Pattern, scale: Scale) -> Figure:
    """The radius is the magnitude; the colour is the chosen scale, which may be phase."""
    shape = Scale("dbi", scale.component, scale.sources) if scale.name == "phase" else scale
    low, high = shape.limits(magnitude := shape.of(pattern))
    radius = ((magnitude - low) / (high - low)).clip(0)
    theta, phi = np.meshgrid(pattern.theta, pattern.phi, indexing="ij")
    limits = scale.limits(colour := scale.of(pattern))
    title, column, _ = _SCALES[scale.name]
    surface = {
        "type": "surface",
        "name": "pattern",
        "x": (radius * np.sin(theta) * np.cos(phi)).round(3).tolist(),
        "y": (radius * np.sin(theta) * np.sin(phi)).round(3).tolist(),
        "z": (radius * np.cos(theta)).round(3).tolist(),
        "surfacecolor": numbers(np.maximum(np.nan_to_num(colour), limits[0])),
        "cmin": limits[0],
        "cmax": limits[1],
        "colorscale": PHASE_COLOURS if scale.name == "phase" else "Viridis",
        "colorbar": {"title": {"text": title, "side": "right"}, "thickness": 14, "len": 0.8},
        "lighting": {"ambient": 0.8, "diffuse": 0.4, "specular": 0.05},
        "hoverinfo": "skip",
        "meta": {
            "columns": {"surfacecolor": column},
            "rows": ["theta_deg", numbers(np.degrees(pattern.theta))],
            "across": ["phi_deg", numbers(np.degrees(pattern.phi))],
        },
    }
    scene: dict[str, Any] = {
        f"{name}axis": {"range": [-1, 1], "title": {"text": name}, "showticklabels": False}
        for name in "xyz"
    }
    scene |= {
        "aspectmode": "cube",
        "camera": {"eye": {"x": 1.1, "y": -1.25, "z": 0.7}, "center": {"z": -0.15}},
    }
    margin = {"l": 0, "r": 0, "t": 0, "b": 0}
    return figure([surface], "solid", scene=scene, margin=margin, showlegend=False)
