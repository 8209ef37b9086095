"""Prepared bodies, each solved once by the route that the plan gives it and then remembered."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import chain, groupby

import numpy as np

from ..memory import PREPARED, Memo
from ..progress import in_two_stages, on_every_core, stepwise, together
from ..units import GHZ, LOWEST_GHZ, Array
from .body import PreparedBody
from .plan import preparations_of, route_for
from .scene import Scene
from .shape import Cost, Preparation, Route, Shape

LARGE_BODY = 2700  # unknowns, above which a sweep's prepared bodies would fill the memory

_SMALL_MODEL_BYTES = 300 * 2**20  # the most that a smaller body's model takes while it is made
_COST_POWER = 2.5  # of the unknowns: between that of filling a matrix, and of factorising it

_bodies: Memo[PreparedBody] = Memo(PREPARED)


def body_at(preparation: Preparation, frequency: float) -> PreparedBody:
    """Gives the shape prepared at that frequency, which is rounded to a hertz."""
    hertz = float(round(frequency))

    def prepare() -> PreparedBody:
        return preparation.shape.prepare(preparation, hertz, route_for(preparation, hertz))

    return _bodies.get_once((preparation, hertz), prepare)


def bodies_at(scene: Scene, frequency: float) -> dict[Shape, PreparedBody]:
    """Prepares each distinct shape of the scene at one frequency."""
    return {shape: body_at(each, frequency) for shape, each in preparations_of(scene).items()}


def bodies_over(preparation: Preparation, band: Sequence[float] | Array) -> list[PreparedBody]:
    """Prepares one shape at many frequencies, in threads where each takes little memory."""
    known = [_remembered(preparation, each) for each in band]
    missing = [each for each, body in zip(band, known, strict=True) if body is None]
    shape, prepare = preparation.shape, partial(body_at, preparation)

    def in_one_tier(frequencies: list[float]) -> list[PreparedBody]:
        first, *rest = frequencies
        if route_for(preparation, first) is Route.DIRECT:
            return stepwise(prepare, frequencies)  # each may take hundreds of megabytes
        return in_two_stages(
            lambda: prepare(first),  # which makes the tier's model
            lambda one: [one, *on_every_core(prepare, rest)],
            0.9 if shape.cost is Cost.HIGH else 0.5,
        )

    if shape.cost is Cost.LOW:
        made = iter(on_every_core(prepare, missing))
    else:
        tiers = [[*each] for _, each in groupby(missing, shape.tier)]
        made = chain.from_iterable(stepwise(in_one_tier, tiers))
    return [body or next(made) for body in known]


def is_prepared(scene: Scene, band: Sequence[float]) -> bool:
    """Says whether the scene's bodies are in memory, judged at a few of the frequencies."""
    return all(
        _remembered(preparation, each)
        for preparation in preparations_of(scene).values()
        for each in (*band[:2], band[len(band) // 2], *band[-2:])
    )


def long_preparations(scene: Scene, frequencies: Array) -> Callable[[], object] | None:
    """Gives a step that does all the long work that those frequencies still need, or else None.

    The long work is each reduced-order model, and each direct solution of a costly shape. Doing it
    first lets small models be made side by side, and lets a progress bar move evenly.
    """
    costs = {
        (preparation, frequency): _relative_cost(preparation, frequency)
        for preparation in preparations_of(scene).values()
        for frequency in _long_steps(preparation, frequencies)
        if not _remembered(preparation, frequency)
    }
    small = sorted(filter(_is_small, costs), key=lambda key: -costs[key])
    large = [key for key in costs if key not in small]

    def prepare_large(preparation: Preparation, lowest: float) -> None:
        if preparation.shape.cost is Cost.HIGH:
            body_at(preparation, lowest)
        else:  # its model may not stay in memory, so the whole tier is taken from it at once
            top = preparation.shape.tier(lowest)[1]
            bodies_over(preparation, frequencies[(frequencies >= lowest) & (frequencies <= top)])

    steps = [
        *(partial(prepare_large, *key) for key in large),
        partial(together, lambda key: body_at(*key), small, _SMALL_MODEL_BYTES),
    ]
    weights = [*(costs[key] for key in large), sum(costs[key] for key in small)]
    return partial(stepwise, lambda step: step(), steps, weights) if costs else None


def _long_steps(preparation: Preparation, frequencies: Array) -> list[float]:
    """Gives the frequencies at which preparing the shape will take long."""
    shape = preparation.shape
    if shape.cost is Cost.HIGH and route_for(preparation, float(frequencies[0])) is Route.DIRECT:
        return list(frequencies.tolist())
    if not shape.has_reduced_model or (len(frequencies) == 1 and shape.cost < Cost.HIGH):
        return []
    firsts = (f for f in shape.one_in_each_tier(frequencies) if not _remembered(preparation, f))
    return [each for each in firsts if route_for(preparation, each) is Route.REDUCED_MODEL]


def _is_small(key: tuple[Preparation, float]) -> bool:
    (shape, clearance, _, _), frequency = key
    return shape.cost < Cost.HIGH and shape.unknowns(frequency, clearance) <= LARGE_BODY


def _relative_cost(preparation: Preparation, frequency: float) -> float:
    """Estimates a long step's time, in no unit. A model of more octaves needs more snapshots."""
    shape, clearance, _, refinement = preparation
    solutions = 1.0
    if route_for(preparation, frequency) is Route.REDUCED_MODEL:
        low, top = shape.tier(frequency)
        solutions = 3 + np.log2(top / max(low, LOWEST_GHZ * GHZ))
    return float(solutions * shape.unknowns(frequency, clearance, refinement) ** _COST_POWER)


def _remembered(preparation: Preparation, frequency: float) -> PreparedBody | None:
    return _bodies.peek((preparation, float(round(frequency))))
