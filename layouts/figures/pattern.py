"""Cuts through a pattern."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.array.patterns import Pattern
from core.units import Array, power_db

from ..theme import AXIS, GRID, MUTED
from . import common
from .common import Figure, Trace

SCALES = {  # CSV column, tick suffix
    "dbi": ("gain_dbi", " dBi"),
    "linear": ("field_volts", " V"),
    "phase": ("phase_deg", "°"),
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
            return np.radians([self.at_deg]), np.radians(self.angles_deg[:-1])
        theta_deg = self.angles_deg[self.steps // 2 :]
        return np.radians(theta_deg), np.radians([self.at_deg, self.at_deg + 180])

    @property
    def angles_deg(self) -> Array:
        return np.linspace(0, 360, self.steps + 1) - (0 if self.plane == "azimuth" else 180)

    @property
    def title(self) -> str:
        if self.plane == "azimuth":
            return f"Azimuth φ at θ = {self.at_deg:g}°"
        return f"θ at φ = {self.at_deg:g}° (negative θ: φ = {(self.at_deg + 180) % 360:g}°)"

    def along(self, values: Array) -> Array:
        """One value for each of `angles_deg`, from values[theta, phi] on `grid`."""
        if self.plane == "azimuth":
            return np.append(values[0], values[0, 0])
        return np.concatenate([values[:0:-1, 1], values[:, 0]])

    def round_circle(self, field: Array) -> Array:
        """A field that is smooth and periodic along the cut, from [theta, phi, polarisation]."""
        if self.plane == "azimuth":
            return np.asarray(field[0])
        return np.concatenate([-field[:0:-1, 1], field[:-1, 0]])  # unit vectors turn at the pole


@dataclass(frozen=True)
class Scale:
    name: str = "dbi"
    component: str = "total"
    sources: int = 1  # more sources raise the gain that the axis must hold
    depth_db: float = 30
    fitted: bool = False  # to the curves, so that small differences show
    gain_kind: str = "realised"

    @property
    def title(self) -> str:
        if self.name == "phase":
            return f"Phase of E{'φ' if self.component == 'phi' else 'θ'}, °"
        return f"{self.gain_kind.capitalize()} gain, dBi" if self.name == "dbi" else "|r·E|, V"

    @property
    def component_name(self) -> str:
        """The polarisation's name, to go before more words; empty for the total."""
        return {"total": "", "theta": "Eθ, ", "phi": "Eφ, "}[self.component]

    def part_of(self, pattern: Pattern) -> Array:
        """The chosen polarisations: [theta, phi, polarisation]."""
        return np.asarray(pattern.field[0][..., _COMPONENTS[self.component]])

    def gain_of(self, pattern: Pattern) -> Array:
        power = (np.abs(self.part_of(pattern)) ** 2).sum(axis=-1)
        return np.asarray(power * pattern.gain_per_square_volt)

    def of(self, pattern: Pattern) -> Array:
        """The pattern on this scale, as [theta, phi] at its one frequency."""
        field = self.part_of(pattern)
        size = np.linalg.norm(field, axis=-1)
        if self.name == "phase":  # of E_theta, unless E_phi is asked for
            return np.where(np.abs(field[..., 0]) > 1e-9, np.angle(field[..., 0], deg=True), np.nan)
        return size if self.name == "linear" else power_db(size**2 * pattern.gain_per_square_volt)

    def limits(self, values: Any) -> tuple[float, float]:
        if self.name == "phase":
            return -180, 180
        if self.name == "linear":
            return 0, common.doubling(values, 0.8 * self.sources)
        values = np.asarray(values)[np.isfinite(values)]
        if self.fitted and np.max(values, initial=-300) > -80:
            top = 2 * float(np.ceil(np.max(values) / 2 + 0.2))
            return max(top - 20, 2 * float(np.floor(np.min(values) / 2)) - 2), top
        top = common.ceiling(values, 10 + 5 * round(2 * np.log10(self.sources)), 5)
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
    """A plot of a cut. `curves` gives each name its values along the cut and its line style."""
    limits = scale.limits(common.scale_setters({name: each[0] for name, each in curves.items()}))
    title, suffix = scale.title, SCALES[scale.name][1]
    traces = [
        cut_trace(name, cut.angles_deg, values, line, cut, scale, polar)
        for name, (values, line) in curves.items()
    ]
    kind = "scatterpolar" if polar else "scatter"
    traces += [common.pending_entry(name, kind) for name in pending]
    revision = f"{cut.plane} {scale.name} {polar}"
    if not polar:
        x = common.angle_axis(cut.title, (cut.angles_deg[0], cut.angles_deg[-1]))
        return common.figure(traces, revision, xaxis=x, yaxis=common.axis(title, limits))
    words = f"{title}<br>{cut.title}"
    caption = common.label(words, 0, 0, align="left", font={"color": MUTED}, yshift=-28)
    axes = _polar_axes(cut, limits, suffix)
    margin = {"l": 44, "r": 40, "t": 56, "b": 34}
    return common.figure(traces, revision, polar=axes, margin=margin, annotations=[caption])


def cut_trace(
    name: str,
    angles: Array,
    values: Array,
    line: dict[str, Any],
    cut: Cut,
    scale: Scale,
    polar: bool,
) -> Trace:
    columns = ("phi_deg" if cut.plane == "azimuth" else "theta_deg", SCALES[scale.name][0])
    shown = common.broken_at_wraps(values) if scale.name == "phase" else np.maximum(values, -200)
    trace = common.curve(name, angles, shown, columns, line)
    trace["meta"]["floored"] = True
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
    """Lay imported samples over a cut, as dots unless the line is dashed. The axis makes room."""
    polar = "polar" in drawn["layout"]
    trace = cut_trace(name, angles, values, line, cut, scale, polar)
    dots = {"mode": "markers", "marker": {"color": line["color"], "size": 6}}
    drawn["data"].append(trace | dots if line["dash"] == "solid" else trace)
    ends, peak = _value_axis(drawn)["range"], float(np.fmax.reduce(values))
    if scale.name == "linear":
        ends[1] = common.doubling(values, ends[1])
    elif scale.name == "dbi" and peak > -80:
        ends[:] = -common.ceiling(10 - peak, -ends[0], 5), common.ceiling(peak, ends[1], 5)


def floor_curves(drawn: Figure) -> None:
    """Once the axis is final, let the curves of a cut rest on its floor."""
    for trace in drawn["data"]:
        if trace.get("meta", {}).get("floored"):
            key, floor = "r" if "r" in trace else "y", _value_axis(drawn)["range"][0]
            trace[key] = [None if each is None else max(each, floor) for each in trace[key]]


def _value_axis(drawn: Figure) -> Any:
    layout = drawn["layout"]
    return layout["polar"]["radialaxis"] if "polar" in layout else layout["yaxis"]


def _on_polar_axes(trace: Trace) -> Trace:
    columns = dict(zip(("theta", "r"), trace["meta"]["columns"].values(), strict=True))
    polar = {"type": "scatterpolar", "theta": trace.pop("x"), "r": trace.pop("y")}
    return trace | polar | {"meta": trace["meta"] | {"columns": columns}}


def _polar_axes(cut: Cut, limits: tuple[float, float], suffix: str) -> dict[str, Any]:
    lines = {"type": "linear", "gridcolor": GRID, "linecolor": AXIS}
    angular: dict[str, Any] = {"dtick": 30, **lines}
    if cut.plane == "elevation":
        ticks = list(range(-150, 181, 30))
        angular |= {"rotation": 90, "direction": "clockwise", "tickvals": [t % 360 for t in ticks]}
        angular["ticktext"] = [f"{t}°" for t in ticks]
    radial = {"range": list(limits), "ticksuffix": suffix, "showticksuffix": "last", "nticks": 7}
    radial |= {"angle": 75, "tickangle": 75, "showline": False, "ticks": "", **lines}
    radial["tickfont"] = {"size": 11, "color": MUTED}
    return {"angularaxis": angular, "radialaxis": radial}
