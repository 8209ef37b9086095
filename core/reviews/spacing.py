"""Which spacing to build, or how far from the plane: measures mapped over that and frequency."""

from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..array.extremes import circle_steps, ripple_extremes
from ..array.measures import pattern_error
from ..array.models import FULL_WAVE
from ..array.network import network
from ..array.patterns import patterns
from ..errors import InputError, invalid
from ..progress import stepwise
from ..scenario.arrays import distinct_elements
from ..scenario.checks import known_keys, number, one_of
from ..scenario.scenario import Scenario, frequencies_for
from ..units import GHZ, Array, amplitude_db, power_db
from .correlation import envelope_correlation

MEASURES = ("ripple_db", "coupling_db", "correlation", "error_percent", "reflection_db")
SWEEPS = ("spacing", "plane")

LIMIT_RANGES = {
    "ripple_db": (0, 200, "dB"),
    "coupling_db": (-200, 0, "dB"),
    "correlation": (0, 1, ""),
    "error_percent": (0, 1000, "%"),
    "reflection_db": (-200, 0, "dB"),
}

_MOST_SPACINGS = 200
_FREQUENCY_STEP = 0.125 * GHZ
_PASSES = ((32, 16), (16, 4), (8, 1), (4, 1), (2, 1), (1, 1))  # strides in spacing and frequency


@dataclass(frozen=True, eq=False)
class SpacingMap:
    spacings_mm: Array  # for a circle, radii; or the plane's distances
    frequencies: Array
    values: dict[str, Array]  # by measure: [spacing, frequency], NaN where not yet solved
    # As `values`: the fed element that gives each, or a port of the worst pair; 0 for a beam.
    elements: dict[str, Array]
    sweep: str = "spacing"

    @property
    def solved(self) -> Array:
        return np.asarray(np.isfinite(self.values[MEASURES[0]]))

    def meets(self, limits: Mapping[str, float]) -> Array:
        """Which spacings keep each named measure at or below its limit over the whole band."""
        passing = self.solved.all(axis=1)
        for name, limit in known_keys("limits", limits, MEASURES).items():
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
    return (
        scenario.plane.distance_mm
        if sweep == "plane" and scenario.plane
        else scenario.array.size_mm
    )


def spacing_map(
    scenario: Scenario,
    low: float,
    high: float,
    model: str = "sc",
    every_element: bool = False,
    sweep: str = "spacing",
) -> SpacingMap:
    """The whole map from `low` to `high` hertz. `model` is the one whose error is mapped.

    Ripple and error are the scenario's own, as it is fed; or with `every_element`, the worst of
    feeding each element in turn. With `sweep` "plane", the plane's distance changes instead.
    """
    drafts = refine_spacing_map(scenario, low, high, model, None, every_element, sweep)
    return deque(drafts, maxlen=1)[0]


def own_spacing_map(scenario: Scenario, low: float, high: float, model: str) -> SpacingMap:
    """One row of the map for every element, at the scenario's own spacing."""
    band = _frequencies(scenario, low, high)
    values, elements = (
        dict(zip(MEASURES, each[:, None], strict=True))
        for each in _measure(scenario, band, model, every_element=True)
    )
    return SpacingMap(np.array([scenario.array.size_mm]), band, values, elements)


def refine_spacing_map(
    scenario: Scenario,
    low: float,
    high: float,
    model: str,
    start: SpacingMap | None = None,
    every_element: bool = False,
    sweep: str = "spacing",
) -> Iterator[SpacingMap]:
    """Ever finer versions of the map, going on from `start` if an earlier run was stopped."""
    chart = start or _blank(scenario, low, high, sweep)
    yield chart
    for row_stride, column_stride in _PASSES:
        columns = _strided(len(chart.frequencies), column_stride)
        # Widest first: narrow gaps take much the longest.
        for row in _strided(len(chart.spacings_mm), row_stride)[::-1]:
            missing = columns[~chart.solved[row, columns]]
            if missing.size:
                variant = swept_to(scenario, sweep, chart.spacings_mm[row])
                found = _measure(variant, chart.frequencies[missing], model, every_element)
                values, elements = (
                    _with_cells(old, (row, missing), new)
                    for old, new in zip((chart.values, chart.elements), found, strict=True)
                )
                chart = replace(chart, values=values, elements=elements)
                yield chart


def _with_cells(old: dict[str, Array], cells: tuple[int, Array], new: Array) -> dict[str, Array]:
    copies = {name: old[name].copy() for name in MEASURES}
    for copy, values in zip(copies.values(), new, strict=True):
        copy[cells] = values
    return copies


def _measure(scenario: Scenario, band: Array, model: str, every_element: bool) -> Array:
    """[(value, element), measure, frequency]."""
    fed = _distinct(scenario) if every_element else [scenario.fed]
    numbers = np.array([0 if each == "all" else each for each in fed])
    steps = circle_steps(scenario, band.max())
    azimuth = np.arange(steps) * 2 * np.pi / steps

    def of_patterns(feed: int | str, frequencies: Array) -> tuple[Array, Array]:
        found = patterns(replace(scenario, fed=feed), [FULL_WAVE, model], frequencies, phi=azimuth)
        least, most = ripple_extremes(scenario, found[FULL_WAVE].field[:, 0])
        return power_db(most) - power_db(least), 100 * pattern_error(found[model], found[FULL_WAVE])

    def run(frequencies: Array) -> Array:
        by_feed = stepwise(lambda each: of_patterns(each, frequencies), fed)
        ripple, error = np.transpose(by_feed, (1, 2, 0))  # each [frequency, fed element]
        ports, others = network(scenario, frequencies), 1 - np.eye(scenario.count)
        coupling = amplitude_db((np.abs(ports.s) * others).max(axis=1))  # [frequency, port]
        correlation = (envelope_correlation(ports) * others).max(axis=1)
        reflection = amplitude_db(np.diagonal(ports.s, axis1=1, axis2=2))
        every = np.arange(1, scenario.count + 1)
        tables = (
            (ripple, numbers),
            (coupling, every),
            (correlation, every),
            (error, numbers),
            (reflection, every),
        )
        # Rounded, so that of mirror images the lower number is named.
        return np.array([(t.max(axis=1), n[t.round(6).argmax(axis=1)]) for t, n in tables])

    # Short runs, so that each further use of an array solution finds it still in memory.
    runs = np.array_split(band, min(len(band), 1 + len(band) * scenario.count**2 // 8000))
    return np.concatenate(stepwise(run, runs), axis=-1).swapaxes(0, 1)


def _distinct(scenario: Scenario) -> list[int]:
    """Only like round elements, with nothing else near, have the symmetries of their layout."""
    if scenario.scene.level and len(scenario.scene.poses) == 1:
        return distinct_elements(scenario.positions)
    return list(range(1, scenario.count + 1))


def _strided(count: int, stride: int) -> Array:
    return np.union1d(np.arange(0, count, stride), [count - 1])


def _frequencies(scenario: Scenario, low: float, high: float) -> Array:
    frequencies_for(scenario, [low, high])
    if high <= low:
        raise invalid("the band's top", high / GHZ, f"above its bottom, {low / GHZ:g} GHz")
    inside = np.arange(np.floor(low / _FREQUENCY_STEP) + 1, high / _FREQUENCY_STEP - 1e-6)
    return np.asarray(
        np.r_[low, inside * _FREQUENCY_STEP, high]
        if len(inside) >= 7
        else np.linspace(low, high, 9)
    )


def _blank(scenario: Scenario, low: float, high: float, sweep: str) -> SpacingMap:
    if one_of(SWEEPS)("sweep", sweep) == "spacing" and scenario.count < 2:
        raise InputError("array: a spacing map needs at least 2 elements", "array")
    if sweep == "plane" and (not scenario.plane or scenario.scene.halved.any()):
        raise InputError("plane: there is no wall, or ground below the elements, to move", "plane")
    frequencies = _frequencies(scenario, low, high)
    closest, widest = scenario.usual_distances_mm if sweep == "plane" else scenario.usual_sizes_mm
    step = np.ceil((widest - closest) / _MOST_SPACINGS)
    spacings = []
    for size in np.union1d([closest], np.arange(np.ceil(closest), widest + 0.1, step)):
        with suppress(InputError):  # an element may meet an obstacle, or the array its size limit
            spacings.append(swept_size_mm(swept_to(scenario, sweep, size), sweep))
    if not spacings:
        raise InputError("array: no other spacing keeps this layout within its limits", "array")
    unknown = np.full((len(spacings), len(frequencies)), np.nan)
    values, elements = (dict.fromkeys(MEASURES, a) for a in (unknown, np.zeros(unknown.shape, int)))
    return SpacingMap(np.round(spacings, 9), frequencies, values, elements, sweep)
