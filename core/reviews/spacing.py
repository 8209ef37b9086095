"""Which spacing to build: four measures mapped over spacing and frequency."""

from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..array.measures import pattern_error, ripple_db
from ..array.models import FULL_WAVE
from ..array.network import coupling_db, network
from ..array.patterns import patterns
from ..errors import InputError, invalid
from ..progress import stepwise
from ..scenario.checks import known_keys, number
from ..scenario.scenario import Scenario, frequencies_for
from ..units import GHZ, Array
from .correlation import worst_correlation

MEASURES = ("ripple_db", "coupling_db", "correlation", "error_percent")

_MOST_SPACINGS = 200
_FREQUENCY_STEP = 0.125 * GHZ
_PASSES = ((32, 16), (16, 4), (8, 1), (4, 1), (2, 1), (1, 1))  # strides in spacing and frequency


@dataclass(frozen=True, eq=False)
class SpacingMap:
    spacings_mm: Array  # for a circle, radii
    frequencies: Array
    values: dict[str, Array]  # by measure: [spacing, frequency], NaN where not yet solved

    @property
    def solved(self) -> Array:
        return np.asarray(np.isfinite(self.values[MEASURES[0]]))

    def meets(self, limits: Mapping[str, float]) -> Array:
        """Which spacings keep each named measure at or below its limit over the whole band."""
        passing = self.solved.all(axis=1)
        for name, limit in known_keys("limits", limits, MEASURES).items():
            passing &= (self.values[name] <= number(-1e9, 1e9)(name, limit)).all(axis=1)
        return np.asarray(passing)

    def smallest_mm(self, limits: Mapping[str, float]) -> float | None:
        """The smallest spacing that `meets` the limits, or None."""
        passing = self.spacings_mm[self.meets(limits)]
        return float(passing[0]) if passing.size else None


def spacing_range_mm(scenario: Scenario) -> tuple[float, float]:
    return scenario.array.usual_sizes_mm(scenario.element.width_mm)


def spacing_map(scenario: Scenario, low: float, high: float, model: str = "sc") -> SpacingMap:
    """The whole map from `low` to `high` hertz. `model` is the one whose error is mapped."""
    return deque(refine_spacing_map(scenario, low, high, model), maxlen=1)[0]


def refine_spacing_map(
    scenario: Scenario, low: float, high: float, model: str, start: SpacingMap | None = None
) -> Iterator[SpacingMap]:
    """Ever finer versions of the map, going on from `start` if an earlier run was stopped."""
    chart = start or _blank(scenario, low, high)
    yield chart
    for row_stride, column_stride in _PASSES:
        columns = _strided(len(chart.frequencies), column_stride)
        # Widest first: narrow gaps take much the longest.
        for row in _strided(len(chart.spacings_mm), row_stride)[::-1]:
            missing = columns[~chart.solved[row, columns]]
            if missing.size:
                variant = scenario.resized(chart.spacings_mm[row])
                values = {name: each.copy() for name, each in chart.values.items()}
                for name, found in zip(
                    MEASURES, _measure(variant, chart.frequencies[missing], model), strict=True
                ):
                    values[name][row, missing] = found
                chart = replace(chart, values=values)
                yield chart


def _measure(scenario: Scenario, band: Array, model: str) -> Array:
    def run(frequencies: Array) -> list[Array]:
        found, ports = (
            patterns(scenario, [FULL_WAVE, model], frequencies),
            network(scenario, frequencies),
        )
        error = 100 * pattern_error(found[model], found[FULL_WAVE])
        return [ripple_db(found[FULL_WAVE]), coupling_db(ports), worst_correlation(ports), error]

    # Short runs, so that the second use of each array solution finds it still in memory.
    runs = np.array_split(band, min(len(band), 1 + len(band) * scenario.count**2 // 8000))
    return np.concatenate(stepwise(run, runs), axis=1)


def _strided(count: int, stride: int) -> Array:
    return np.union1d(np.arange(0, count, stride), [count - 1])


def _blank(scenario: Scenario, low: float, high: float) -> SpacingMap:
    if scenario.count < 2:
        raise InputError("array: a spacing map needs at least 2 elements", "array")
    frequencies_for(scenario, [low, high])
    if high <= low:
        raise invalid("the band's top", high / GHZ, f"above its bottom, {low / GHZ:g} GHz")
    inside = np.arange(np.floor(low / _FREQUENCY_STEP) + 1, high / _FREQUENCY_STEP - 1e-6)
    frequencies = (
        np.r_[low, inside * _FREQUENCY_STEP, high]
        if len(inside) >= 7
        else np.linspace(low, high, 9)
    )

    closest, widest = spacing_range_mm(scenario)
    step = np.ceil((widest - closest) / _MOST_SPACINGS)
    spacings = []
    for size in np.union1d([closest], np.arange(np.ceil(closest), widest + 0.1, step)):
        with suppress(InputError):  # the widest spacings of a long array may pass its size limit
            spacings.append(scenario.resized(size).array.size_mm)
    if not spacings:
        raise InputError("array: no other spacing keeps this layout within its limits", "array")
    unknown = np.full((len(spacings), len(frequencies)), np.nan)
    return SpacingMap(np.round(spacings, 9), frequencies, dict.fromkeys(MEASURES, unknown))
