"""Which spacing to build, or how far from the plane: measures mapped over that and frequency."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from ..errors import InputError, invalid
from ..scenario.checks import known_keys, number, one_of, whole
from ..scenario.pulses import HRP_CHANNELS, ChannelPulse
from ..scenario.scenario import Scenario, frequencies_for, with_shapes
from ..solver.shortcuts import FOR_MAPS, Shortcut
from ..units import GHZ, Array
from .response import DEFAULT_LEVEL_DB, Receiver
from .spacing_measures import Channels, field_measures, ranging_measures

MEASURES = ("ripple_db", "coupling_db", "correlation", "error_percent", "reflection_db")
RANGING_MEASURES = ("bias_mm", "angle_error_deg")  # only with channels as the band
SWEEPS = ("spacing", "plane")

LIMIT_RANGES = {
    "ripple_db": (0, 200, "dB"),
    "coupling_db": (-200, 0, "dB"),
    "correlation": (0, 1, ""),
    "error_percent": (0, 1000, "%"),
    "reflection_db": (-200, 0, "dB"),
    "bias_mm": (0, 1e5, "mm"),
    "angle_error_deg": (0, 180, "°"),
}

_MOST_SPACINGS = 200
_FREQUENCY_STEP = 0.125 * GHZ
# Strides in spacing and frequency. The first two ask only for frequencies that `thinned` keeps.
_PASSES = ((32, 12), (16, 6), (8, 1), (4, 1), (2, 1), (1, 1))


Band: TypeAlias = tuple[float, float] | Channels


@dataclass(frozen=True, eq=False)
class SpacingMap:
    spacings_mm: Array  # for a circle, radii; or the plane's distances
    frequencies: Array
    values: dict[str, Array]  # by measure: [spacing, frequency], NaN where not yet solved
    # As `values`: the fed element that gives each, or a port of the worst pair; 0 for a beam.
    elements: dict[str, Array]
    sweep: str = "spacing"
    channels: Channels | None = None

    @property
    def solved(self) -> Array:
        return np.asarray(np.isfinite(self.values[MEASURES[0]]))

    def meets(self, limits: Mapping[str, float]) -> Array:
        """Which spacings keep each named measure at or below its limit over the whole band."""
        passing = self.solved.all(axis=1)
        for name, limit in known_keys("limits", limits, self.values).items():
            passing &= (self.values[name] <= number(-1e9, 1e9)(name, limit)).all(axis=1)
        return np.asarray(passing)

    def worst(self, measure: str, row: int) -> tuple[float, int, float]:
        """At one spacing: the highest value over the band, and its element and frequency."""
        column = int(self.values[measure][row].argmax())
        value, element = self.values[measure][row, column], self.elements[measure][row, column]
        return float(value), int(element), float(self.frequencies[column])

    def smallest_mm(self, limits: Mapping[str, float]) -> float | None:
        """The smallest spacing that `meets` the limits, or None."""
        passing = self.spacings_mm[self.meets(limits)]
        return float(passing[0]) if passing.size else None


def termination_warnings(scenario: Scenario) -> list[str]:
    if scenario.termination != "open" or scenario.count == 1:
        return []
    return [
        "Ripple and error are with the other ports open. A receiver’s ports are loaded, usually "
        "with 50 Ω, which changes both."
    ]


def swept_to(scenario: Scenario, sweep: str, size_mm: float) -> Scenario:
    return scenario.with_plane_at(size_mm) if sweep == "plane" else scenario.resized(size_mm)


def swept_size_mm(scenario: Scenario, sweep: str) -> float:
    plane = scenario.plane if sweep == "plane" else None
    return plane.distance_mm if plane else scenario.array.size_mm


def spacing_map(
    scenario: Scenario,
    low: float | None = None,
    high: float | None = None,
    model: str = "sc",
    every_element: bool = False,
    sweep: str = "spacing",
    *,
    channels: Sequence[int] = (),
    ports: tuple[int, int] = (1, 2),
    detector: str = "peak",
    level_db: float = DEFAULT_LEVEL_DB,
    polarisation: str = "theta",
) -> SpacingMap:
    """The whole map from `low` to `high` hertz. `model` is the one whose error is mapped.

    Ripple and error are the scenario's own, as it is fed; or with `every_element`, the worst of
    feeding each element in turn. With `sweep` "plane", the plane's distance changes instead.

    With `channels` in place of `low` and `high`, range bias and angle error are mapped too; the
    arguments after it are those of `ranging`.
    """
    band: Band
    if len(channels) and low is None and high is None:
        band = channels_for(channels, Receiver(0, detector, level_db, polarisation), ports)
    elif len(channels) or low is None or high is None:
        raise InputError("the band must be low and high, or else channels", "channels")
    else:
        band = low, high
    drafts = refine_spacing_map(scenario, band, model, None, every_element, sweep, _PASSES[-1:])
    return deque(drafts, maxlen=1)[0]


def channels_for(numbers: Sequence[int], receiver: Receiver, ports: tuple[int, int]) -> Channels:
    chosen = sorted({whole(1, len(HRP_CHANNELS))("a channel", each) for each in numbers})
    return Channels(tuple(receiver._replace(channel=each) for each in chosen), ports)


def own_spacing_map(scenario: Scenario, band: Band, model: str) -> SpacingMap:
    """One row of the map for every element, at the scenario's own spacing."""
    chart = _unsolved(scenario, [scenario.array.size_mm], band, "spacing")
    return _with_cells(chart, 0, np.arange(len(chart.frequencies)), scenario, model, True)


def refine_spacing_map(
    scenario: Scenario,
    band: Band,
    model: str,
    start: SpacingMap | None = None,
    every_element: bool = False,
    sweep: str = "spacing",
    passes: Sequence[tuple[int, int]] = _PASSES,
    shortcuts: Shortcut = FOR_MAPS,
) -> Iterator[SpacingMap]:
    """Ever finer versions of the map, going on from `start` if an earlier run was stopped."""
    allowed = with_shapes(scenario).shortcuts | shortcuts
    variants = _variants(replace(scenario, shortcuts=allowed), sweep)
    chart = start or _unsolved(scenario, [swept_size_mm(v, sweep) for v in variants], band, sweep)
    yield chart
    for row_stride, column_stride in passes:
        columns = _strided(len(chart.frequencies), column_stride)
        # Widest first: narrow gaps take much the longest.
        for row in _strided(len(chart.spacings_mm), row_stride)[::-1]:
            if not chart.solved[row, columns].all():
                chart = _with_cells(chart, row, columns, variants[row], model, every_element)
                yield chart


def _with_cells(
    chart: SpacingMap, row: int, columns: Array, scenario: Scenario, model: str, every_element: bool
) -> SpacingMap:
    band = chart.frequencies[columns]
    found = field_measures(scenario, band, model, every_element)
    if len(chart.values) > len(MEASURES) and chart.channels:
        found = np.concatenate([found, ranging_measures(scenario, chart.channels, band)], axis=1)
    values, elements = (
        {n: a.copy() for n, a in old.items()} for old in (chart.values, chart.elements)
    )
    for name, value, element in zip(values, *found, strict=True):
        values[name][row, columns], elements[name][row, columns] = value, element
    return replace(chart, values=values, elements=elements)


def _strided(count: int, stride: int) -> Array:
    return np.union1d(np.arange(0, count, stride), [count - 1])


def _frequencies(scenario: Scenario, band: Band) -> Array:
    if isinstance(band, Channels):
        pulses = [ChannelPulse(each.channel) for each in band.receivers]
        edges = [(p.centre - p.bandwidth / 2, p.centre + p.bandwidth / 2) for p in pulses]
        return np.unique(np.concatenate([_between(*each) for each in edges]).round())
    low, high = band
    frequencies_for(scenario, [low, high])
    if high <= low:
        raise invalid("the band's top", high / GHZ, f"above its bottom, {low / GHZ:g} GHz")
    inside = _between(low, high)
    return inside if len(inside) >= 9 else np.linspace(low, high, 9)


def _between(low: float, high: float) -> Array:
    inside = np.arange(np.floor(low / _FREQUENCY_STEP) + 1, high / _FREQUENCY_STEP - 1e-6)
    return np.asarray(np.r_[low, inside * _FREQUENCY_STEP, high])


def _variants(scenario: Scenario, sweep: str) -> list[Scenario]:
    if one_of(SWEEPS)("sweep", sweep) == "spacing" and scenario.scene.elements < 2:
        raise InputError("array: a spacing map needs at least 2 elements", "array")
    if sweep == "plane" and (not scenario.plane or scenario.scene.halved.any()):
        raise InputError("plane: there is no wall, or ground below the elements, to move", "plane")
    closest, widest = scenario.usual_distances_mm if sweep == "plane" else scenario.usual_sizes_mm
    step = np.ceil((widest - closest) / _MOST_SPACINGS)
    variants = []
    for size in np.union1d([closest], np.arange(np.ceil(closest), widest + 0.1, step)):
        with suppress(InputError):  # an element may meet an obstacle, or the array its size limit
            variants.append(swept_to(scenario, sweep, size))
    if not variants:
        raise InputError("array: no other spacing keeps this layout within its limits", "array")
    return variants


def _unsolved(scenario: Scenario, sizes_mm: list[float], band: Band, sweep: str) -> SpacingMap:
    frequencies = _frequencies(scenario, band)
    channels = band if isinstance(band, Channels) else None
    names = MEASURES + RANGING_MEASURES if channels and scenario.count > 1 else MEASURES
    unknown = np.full((len(sizes_mm), len(frequencies)), np.nan)
    values, elements = (dict.fromkeys(names, a) for a in (unknown, np.zeros(unknown.shape, int)))
    return SpacingMap(np.round(sizes_mm, 9), frequencies, values, elements, sweep, channels)
