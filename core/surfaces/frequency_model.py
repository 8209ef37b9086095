"""Making the reduced-order model of a meshed body over one tier of frequencies.

The first pass takes snapshots at some of the interpolation nodes. If the matrices of all the nodes
fit in memory, a board takes few, and correction.py grows its basis from them. Otherwise more are
taken, until a new one adds little. That is enough for most bodies. A sharp resonance magnifies
every error by its Q, so such a body is then filled again in double precision at more nodes, and
solved wherever the model's estimated error is largest. That is the greedy algorithm of the reduced
basis method.

A tier is a range of frequencies that share one model, and a snapshot is the solution on the mesh at
one of them. The model's one parameter is "k", the wavenumber in air.

`in_two_stages(f, g)` and `finished_by(f, g)` give g(f()), and `stepwise` maps a function over a
list. Their other arguments only share out the progress bar.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from ..progress import as_one_step, finished_by, in_two_stages, stepwise
from ..solver.algebra import unit_columns
from ..solver.linear_solvers import BySector, Factors
from ..solver.pod import extended, pod_basis, projection_residual, tested_by
from ..solver.point_sources import PointSources
from ..solver.ports import OpenCircuitResponse, s_difference
from ..solver.reduced_model import Axis, Errors, ReducedModel, Term
from ..solver.refinement import unrefined
from ..units import Array
from .assembly import Assembly, SystemMatrices, assembly_of
from .correction import GrowingModel
from .residual import Solved, checked_response
from .resonances import telling_wavenumbers
from .system import SurfaceSystem

_ODDS_OF_ANOTHER_SNAPSHOT = 0.65  # for the progress bar
_MOST_KEPT_BYTES = 600 * 2**20  # of the nodes' full matrices; the rest are filled again
_MOST_BYTES_TO_CORRECT = 4000 * 2**20  # of those of all the nodes

_TARGET = 1.5e-3  # the estimated error in S above which a model is enriched
_UNSEEN_SHIFT = 5e-5  # of a resonance's frequency: an error that the Krylov vectors may miss
_MORE_NODES = 3
_SHARP_WEIGHT = 30  # of the ports' currents in an enriched model, so that POD drops less of them
_MOST_SNAPSHOTS_A_ROUND = 3
_ROUND_COSTS = (1, 0.1, 0.05)  # only the first round fills the matrices again
_FIRST_PASS_SHARE = 0.9  # of the progress, since few bodies need more
_PREPARING_SHARE = 0.1


class Recipe(NamedTuple):
    """What differs between kinds of body, in making their models."""

    nodes: int  # of the interpolation in k
    snapshots: int  # the fewest, if the basis is not corrected
    tolerance: float  # more are taken while the newest has a larger projection residual than this
    # The currents [unknown, current] that neighbours can excite, each scaled by its importance.
    scattered: Callable[[float, OpenCircuitResponse], Array]
    delay: float = 0.0  # see `Axis`; a body with no dielectric needs none
    snapshots_to_correct: int = 0  # a body with none is neither corrected nor enriched


@dataclass(frozen=True, eq=False)
class RadiatingModel:
    """A model, and each of its reduced unknowns as the point sources that other bodies see."""

    model: ReducedModel
    unknowns: PointSources


def frequency_model(
    system: SurfaceSystem, low_k: float, top_k: float, recipe: Recipe
) -> ReducedModel:
    """Makes the model of that system between two wavenumbers."""

    def make(assembly: Assembly) -> ReducedModel:
        maker = _Maker(assembly, low_k, top_k, recipe)
        if not recipe.snapshots_to_correct:
            return maker.first_pass()
        return in_two_stages(maker.first_pass, maker.enriched, _FIRST_PASS_SHARE)

    return in_two_stages(partial(assembly_of, system), make, _PREPARING_SHARE)


class _Maker:
    """The snapshots of one model so far. All currents are [sector, unknown, current]."""

    def __init__(self, assembly: Assembly, low_k: float, top_k: float, recipe: Recipe) -> None:
        self.assembly, self.low_k, self.top_k, self.recipe = assembly, low_k, top_k, recipe
        self.system = system = assembly.system
        self.node_count, self.dtype = recipe.nodes, system.dtype
        self.snapshots: list[Array] = []  # one entry for each frequency that was solved
        self.impedances: dict[float, Array] = {}  # of the ports, by the k of each snapshot
        self.factors: dict[float, Factors] = {}  # likewise, if the basis will be corrected
        self.kept: dict[float, SystemMatrices] = {}  # at nodes, until they are projected
        none: Array = np.zeros((system.sectors, system.size, 0))
        self.driven = self.krylov = self.reactions = none
        self.corrections = none  # the last corrected model's coarse basis

    def first_pass(self) -> ReducedModel:
        """Takes the first snapshots, and makes a model from them."""
        if not self._corrects:
            return self._from_converged_snapshots()
        nodes, count = self._axis.nodes, self.recipe.snapshots_to_correct
        wanted = np.geomspace(self.low_k, self.top_k, 2 * count + 1)[1::2]
        chosen = np.unique(nodes[np.abs(np.log(wanted[:, None] / nodes)).argmin(axis=1)]).tolist()
        take_all = partial(stepwise, partial(self._take_snapshot, is_node=True), chosen)
        share = 3 * len(chosen) / (2 * len(chosen) + 2 * len(nodes))  # counted in fillings

        def finish(_: object) -> ReducedModel:
            """A snapshot may have called for double precision, for which there may be no room."""
            return self._model() if self._corrects else self._from_converged_snapshots()

        return in_two_stages(take_all, finish, share)

    def _from_converged_snapshots(self) -> ReducedModel:
        """Takes snapshots at the nodes until they converge, and projects on them."""
        nodes, fewest, tolerance = self._axis.nodes, self.recipe.snapshots, self.recipe.tolerance
        is_done = False

        def take_if_needed(k: float) -> None:
            nonlocal is_done
            if len(self.snapshots) >= fewest:
                is_done = is_done or tolerance == np.inf or self._newest_residual() <= tolerance
            if not is_done and k not in self.impedances:
                self._take_snapshot(k, is_node=True)

        # Each further snapshot is less likely to be needed. One costs about two fillings.
        further = np.arange(len(nodes)) - fewest
        odds = (tolerance < np.inf) * _ODDS_OF_ANOTHER_SNAPSHOT ** further.clip(0)
        odds[further < 0] = 1
        share = 2 * odds.sum() / (odds.sum() + 1.1 * len(nodes))
        order = nodes[_snapshot_order(len(nodes), fewest)].tolist()
        take_all = partial(stepwise, take_if_needed, order, odds.tolist())
        return in_two_stages(take_all, lambda _: self._model(), share)

    def enriched(self, model: ReducedModel) -> ReducedModel:
        """Gives the model, or a better one if its error is too large anywhere in the tier."""
        is_done = False

        def one_round(index: int) -> None:
            if not is_done:
                in_two_stages(partial(as_one_step, estimate), partial(enrich, index == 0), 0.05)

        def estimate() -> dict[float, Errors]:
            telling = telling_wavenumbers(model, self.low_k, self.top_k)
            return {k: model.errors({"k": k}, model.response({"k": k})) for k in telling}

        def enrich(is_first: bool, errors: dict[float, Errors]) -> None:
            measure = partial(self._measure_where_doubtful, model, errors)
            in_two_stages(measure, partial(project_again, is_first, errors), 0.3)

        def project_again(is_first: bool, errors: dict[float, Errors], true: list[float]) -> None:
            nonlocal model, is_done
            worst = max(*true, *(each.total for each in errors.values()))
            if is_done := worst <= _TARGET or not (is_first or true):
                return
            if is_first:
                self.kept.clear()
                self.node_count += _MORE_NODES
                self.dtype = np.complex128 if self.assembly.fits_in_double else self.dtype
            model = self._model(_SHARP_WEIGHT)

        stepwise(one_round, range(len(_ROUND_COSTS)), _ROUND_COSTS)
        return model

    @property
    def _corrects(self) -> bool:
        """Whether the next model will be corrected. More nodes or digits may leave no room."""
        needed = self.node_count * self.assembly.bytes_in(self.dtype)
        return self.recipe.snapshots_to_correct > 0 and needed <= _MOST_BYTES_TO_CORRECT

    @property
    def _axis(self) -> Axis:
        """For metal in air, the resistance and the reactance are each smooth in k², and `_terms`
        treats them apart. With a dielectric, k·Z is smooth in k once a typical phase is removed."""
        ends = self.low_k, self.top_k, self.node_count
        if self.recipe.delay:
            return Axis.spanning("k", *ends, power=1, delay=self.recipe.delay)
        return Axis.spanning("k", *ends, degree=2)

    def _terms(self, matrices: Array) -> tuple[Term, ...]:
        axis = self._axis
        if axis.delay:
            return (Term((axis,), matrices),)
        resistance = Term((replace(axis, power=-2),), matrices.real.copy())
        return resistance, Term((replace(axis, power=1),), matrices.imag.copy(), 1j)

    def _take_snapshot(self, k: float, is_node: bool = False) -> None:
        """Solves the mesh at one wavenumber, and adds its currents to the snapshots.

        If the basis will not be corrected, it also adds Krylov vectors. The previous snapshot's
        matrix, times the ports' earlier currents, spans the residuals that they leave elsewhere in
        the tier. Solved at this k, those give the directions in which the basis is likely to fail.
        """

        def solve(matrices: SystemMatrices) -> None:
            if is_node and (self._corrects or self._has_room_for(matrices)):
                self.kept[k] = matrices
            residuals = self.reactions
            if self.driven.size and not self._corrects:
                self.reactions = as_one_step(lambda: matrices @ self.driven.astype(matrices.dtype))
            check = partial(checked_response, self.assembly, k, matrices)
            finished_by(check, partial(add, residuals), 0.8)

        def add(residuals: Array, solved: Solved) -> None:
            response, driven = solved.response, unit_columns(solved.response.driven)
            self.impedances[k] = response.impedance
            self.driven = np.concatenate([self.driven, self._by_sector(driven)], axis=2)
            if self._corrects and solved.matrices.dtype is not self.dtype:
                # Corrections would be lost in the rounding that this solution could not bear.
                self.dtype, self.kept = (
                    solved.matrices.dtype,
                    {k: solved.matrices} if is_node else {},
                )
            if self._corrects:
                self.factors[k] = unrefined(cast(BySector, response.factors))
            if residuals.size:
                krylov = self._by_sector(unit_columns(response(np.vstack([*residuals]))))
                self.krylov = np.concatenate([self.krylov, krylov], axis=2)
            scattered = self.recipe.scattered(k, response)
            self.snapshots.append(self._by_sector(np.hstack([driven, scattered])))

        in_two_stages(partial(self._matrices_at, k), solve, 0.35)

    def _newest_residual(self) -> float:
        """Gives the largest part of any of the newest currents that the earlier ones lack."""
        earlier = pod_basis(np.concatenate(self.snapshots[:-1], axis=2))
        residual = projection_residual(earlier, self.snapshots[-1])
        return float(np.linalg.norm(residual, axis=(0, 1)).max())

    def _model(self, port_weight: float = 0) -> ReducedModel:
        """Makes a model from the snapshots so far. With a `port_weight` the ports' currents count
        for more, and the full matrices are kept for another round."""
        known = [*self.snapshots, self.corrections, port_weight * self.driven]
        basis = pod_basis(np.concatenate(known, axis=2))
        return self._corrected(basis) if self._corrects else self._projected(basis, port_weight > 0)

    def _corrected(self, basis: Array) -> ReducedModel:
        nodes = self._axis.nodes.tolist()

        def correct(matrices: list[SystemMatrices]) -> ReducedModel:
            self.kept = dict(zip(nodes, matrices, strict=True))
            growing = GrowingModel(self._axis, matrices, self.system.ports)
            model = growing.corrected(basis, self.factors, self.low_k, self.top_k)
            # An enriched model starts from these, even if it has no room to be corrected itself.
            self.corrections, self.krylov = np.split(model.basis + 0j, [model.coarse_size], axis=2)
            return model

        costs = [float(k not in self.kept) for k in nodes]
        fill_all = partial(stepwise, self._matrices_at, nodes, costs)
        return in_two_stages(fill_all, correct, sum(costs) / (sum(costs) + len(nodes)))

    def _projected(self, coarse: Array, keeps_matrices: bool) -> ReducedModel:
        """Projects the matrix at each node on that basis, and on the Krylov vectors."""
        basis = extended(coarse, self.krylov) if self.krylov.size else coarse

        def at_node(k: float) -> Array:
            return finished_by(partial(self._matrices_at, k), partial(project, k), 0.9)

        def project(k: float, matrices: SystemMatrices) -> Array:
            self.kept.pop(k, None)
            if keeps_matrices and self._has_room_for(matrices):
                self.kept[k] = matrices
            return matrices.projected(basis)

        # Those that are kept go first, so that their memory is free before others are filled.
        nodes = sorted(self._axis.nodes.tolist(), key=lambda k: k not in self.kept)
        by_node = stepwise(at_node, nodes, [0.1 if k in self.kept else 1.1 for k in nodes])
        terms = self._terms(np.array(by_node)[np.argsort(nodes)])
        ports, epsilon = tested_by(basis, self.system.ports), float(np.finfo(self.dtype).eps)
        return ReducedModel(terms, basis, ports, coarse.shape[2], epsilon)

    def _measure_where_doubtful(
        self, model: ReducedModel, errors: dict[float, Errors]
    ) -> list[float]:
        """Takes snapshots where the basis may fail, and gives the model's true errors in S there.

        `errors` has the model's own estimates, by wavenumber. `of_basis` is the error in S from
        truncating the basis, but it can miss a slight shift of a sharp resonance. So the doubt adds
        `_UNSEEN_SHIFT` times the `slope`, |dS/d(ln k)|. A wavenumber is trusted if its estimate is
        small and a snapshot already lies within the resonance's width. Of the rest, the few most
        doubtful are solved if their doubt exceeds `_TARGET`, so the list may be empty.
        """
        doubts = {
            k: each.of_basis + _UNSEEN_SHIFT * each.slope
            for k, each in errors.items()
            if each.of_basis > _TARGET / 2 or not self._has_snapshot_near(k, each.slope)
        }
        worst = sorted(doubts, key=lambda k: -doubts[k])[:_MOST_SNAPSHOTS_A_ROUND]

        def true_error(k: float) -> float:
            return finished_by(
                partial(self._take_snapshot, k),
                lambda _: s_difference(model.response({"k": k}).impedance, self.impedances[k]),
                1,
            )

        return stepwise(true_error, [k for k in worst if doubts[k] > _TARGET])

    def _has_snapshot_near(self, k: float, slope: float) -> bool:
        """Says whether one lies within the width of a resonance that has that slope."""
        return any(abs(each / k - 1) * slope < 1 for each in self.impedances)

    def _matrices_at(self, k: float) -> SystemMatrices:
        return self.kept.get(k) or self.assembly.at(k, dtype=self.dtype)

    def _has_room_for(self, matrices: SystemMatrices) -> bool:
        return matrices.nbytes * (len(self.kept) + 1) <= _MOST_KEPT_BYTES

    def _by_sector(self, currents: Array) -> Array:
        return currents.reshape(self.system.sectors, self.system.size, currents.shape[1])


def _snapshot_order(nodes: int, fewest: int) -> list[int]:
    """Orders the nodes: both ends, the rest of `fewest` that are evenly spread, and then always the
    one that is furthest from those before it."""
    first, *between, last = np.linspace(0, nodes - 1, fewest).round().astype(int).tolist()
    order = [first, last, *between]
    while len(order) < nodes:
        order.append(int(np.abs(np.arange(nodes)[:, None] - order).min(axis=1).argmax()))
    return order
