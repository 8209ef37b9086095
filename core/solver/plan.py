"""The plan: how each shape of a scene will be solved. It is made here, and the solver follows it.

A plan depends on the scene, its short cuts and the frequencies, and never on earlier requests.
Making one solves nothing. The main choice is the `Route`. A reduced-order model costs three to
five direct solutions, but then gives every frequency of its tier almost for nothing. A tier is a
range of frequencies that share one mesh and one such model.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..geometry.clearance import LONE, UNCROWDED, Clearance
from ..memory import PASSING, PREPARED, remembered
from ..units import GHZ, HIGHEST_GHZ, MM, Array
from .gaps import gaps_in
from .placement import Placement, placement_of
from .scene import Scene
from .shape import Cost, Preparation, Route, Shape
from .shortcuts import IN_PREPARING, Shortcut

_MOST_SOLVED_DIRECTLY = 3  # frequencies in one tier; with more, a model pays
_MOST_FOR_A_QUICK_MODEL = 1900  # unknowns with no symmetry; a larger model delays a first pattern
_ESTIMATE_OVER_COUNT = 0.7  # about the least that `fewest_unknowns` is of the true count


@dataclass(frozen=True, eq=False)
class Plan:
    scene: Scene
    frequencies: tuple[float, ...]
    preparations: Mapping[Shape, Preparation]
    placement: Placement
    even_in_y: bool  # whether only such currents are solved for

    def __str__(self) -> str:
        band = self.frequencies
        lines = [f"frequencies: {len(band)}, from {band[0] / GHZ:g} to {band[-1] / GHZ:g} GHz"]
        for shape, each in self.preparations.items():
            method = shape.method(each, band[-1], route_for(each, band[-1]))
            gap = each.clearance.narrowest / MM
            lines.append(f"prepare: {type(shape).__name__} for a gap of {gap:g} mm, {method}")
        lines += [f"couple: {each}" for each in self.placement.groups]
        return "\n".join([*lines, f"currents: {'those even in y' if self.even_in_y else 'all'}"])


def plan_for(scene: Scene, frequencies: Sequence[float]) -> Plan:
    """Gives the plan for solving the scene at those frequencies together."""
    even_in_y = scene.even_in_y and Shortcut.MIRROR_Y in scene.shortcuts
    return Plan(scene, tuple(frequencies), preparations_of(scene), placement_of(scene), even_in_y)


def route_for(preparation: Preparation, frequency: float) -> Route:
    """Chooses between a direct solution and a reduced-order model.

    A sweep always gets the model. A single frequency gets it only if it is quick to make, since
    the frequency slider is then live at once.
    """
    shape, clearance, shortcuts, _ = preparation
    if not _may_have_a_model(shape, shortcuts):
        return Route.DIRECT
    is_worth_it = Shortcut.SWEEP in shortcuts or (
        _model_may_be_quick(shape, clearance)
        and _is_small(shape, shape.tier(frequency)[1], clearance)
    )
    return Route.REDUCED_MODEL if is_worth_it else Route.DIRECT


def for_sweep(scene: Scene, frequencies: Array) -> Scene:
    """Marks the scene with `Shortcut.SWEEP` if a model would pay for itself at those frequencies.

    `route_for` sees only one frequency, so this mark is how it learns that there are many. Work
    that asks for the frequencies one at a time then takes the same route as a sweep of them.
    """
    if Shortcut.SWEEP in scene.shortcuts:
        return scene
    if any(_model_pays(shape, scene.shortcuts, frequencies) for shape in scene.shapes):
        return replace(scene, shortcuts=scene.shortcuts | Shortcut.SWEEP)
    return scene


@remembered(PASSING)
def preparations_of(scene: Scene) -> dict[Shape, Preparation]:
    """Gives what each distinct shape of the scene is to be prepared for."""
    preparations = {}
    for shape, nearest in gaps_in(scene).clearances.items():
        is_lone = shape.cost is Cost.HIGH and len(scene.with_images) == 1
        clearance = LONE if is_lone else shape.served_by(nearest)
        shortcuts = scene.shortcuts & IN_PREPARING
        if _sweep_matters(shape, clearance):
            shortcuts |= scene.shortcuts & Shortcut.SWEEP
        preparations[shape] = Preparation(shape, clearance, shortcuts, scene.refinement)
    return preparations


def lone_preparation(shape: Shape, frequencies: Array) -> Preparation:
    """Gives the preparation for a shape that stands alone, at those frequencies."""
    alone = Preparation.alone(shape)
    if _sweep_matters(shape, alone.clearance) and _model_pays(shape, alone.shortcuts, frequencies):
        return alone._replace(shortcuts=alone.shortcuts | Shortcut.SWEEP)
    return alone


def _may_have_a_model(shape: Shape, shortcuts: Shortcut) -> bool:
    return shape.has_reduced_model and Shortcut.REDUCED_MODELS in shortcuts


def _model_pays(shape: Shape, shortcuts: Shortcut, frequencies: Array) -> bool:
    """Says whether the tiers in use hold, on average, enough frequencies to repay their models."""
    if not _may_have_a_model(shape, shortcuts):
        return False
    return len(frequencies) > _MOST_SOLVED_DIRECTLY * len(shape.one_in_each_tier(frequencies))


def _model_may_be_quick(shape: Shape, clearance: Clearance) -> bool:
    """Rules out costly shapes, and those that other metal faces. That metal moves with a slider,
    and each step of it would need another model."""
    return shape.cost < Cost.HIGH and clearance.is_only_beside


@remembered(PREPARED)
def _is_small(shape: Shape, frequency: float, clearance: Clearance) -> bool:
    return shape.unknowns(frequency, clearance) <= _most_for_a_quick_model(shape)


def _most_for_a_quick_model(shape: Shape) -> float:
    """Gives the unknowns at which the sectors' matrices together are as large as is allowed."""
    return float(_MOST_FOR_A_QUICK_MODEL * np.sqrt(shape.sectors))


def _sweep_matters(shape: Shape, clearance: Clearance) -> bool:
    """Says whether a sweep may take another route than a single frequency. If not, the two have one
    preparation, and so share their prepared bodies."""
    if not shape.has_reduced_model:
        return False
    return not _model_may_be_quick(shape, clearance) or _grows_large(shape)


@remembered(PREPARED)
def _grows_large(shape: Shape) -> bool:
    fewest = shape.fewest_unknowns(HIGHEST_GHZ * GHZ, UNCROWDED)
    return fewest > _ESTIMATE_OVER_COUNT * _most_for_a_quick_model(shape)
