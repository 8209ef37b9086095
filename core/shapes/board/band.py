"""Making a board's band: a reduced basis that is enriched until its estimated error is small.

Most boards need only the first pass, in single precision. A sharp resonance magnifies every error
by its Q, so such a board is filled again in double precision at more nodes, and is then sampled
wherever its estimated error is largest: a greedy reduced basis.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from ...progress import as_one_step, finished_by, in_two_stages, stepwise
from ...solver.preparation import WIDEST, Clearance
from ...solver.reduction import TRUNCATION, strongest_currents
from ...surfaces.band import KeptBand, Sampler, Smoothing, extended, space_of
from ...surfaces.prepared import on_skeleton, skeleton_of
from ...units import Array, wavenumber
from .grid import grid_lines, grid_points, on_grid
from .model import Errors, Model, s_difference
from .residual import Solved, checked_response, fits_in_double
from .system import BoardSystem
from .waves import waves_on

PROBES = 32

_SPARE_NODES = 4
_SURPRISE = 0.005  # of a port's current, outside the space of the earlier samples
_TYPICAL_PATH = 0.12  # of the longest through the dielectric; what matters most is near at hand
_SCATTERED_WEIGHT = 0.02  # a current that a wave excites may be less exact than a port's
_WAVE_ERROR = 1e-3

_TARGET = 1.5e-3  # the estimated error in S at which a band is enriched
_UNSEEN_SHIFT = 5e-5  # of a resonance's frequency: an error that the Krylov vectors may miss
_MORE_NODES = 3
_SHARP_WEIGHT = 30  # of the ports' currents in an enriched band, so that less of them is dropped
_MOST_SAMPLES_A_ROUND = 3
_ROUND_COSTS = (1, 0.1, 0.05)  # only the first fills the matrices again
_FIRST_SHARE = 0.85  # of the progress; few boards need more than the first pass


@dataclass(frozen=True, eq=False)
class BoardBand(KeptBand):
    sampled: int  # this and the next are those of its `Model`
    epsilon: float
    waves: Array
    slab_points: Array  # a grid
    slab_moments: Array  # there, of the currents that the dielectric sees

    @property
    def model(self) -> Model:
        return Model(self.band, self.ports, self.sampled, self.epsilon)


def threshold_for(clearance: Clearance) -> float:
    """A close neighbour's field gathers on a few edges, where the even shell of waves is weak."""
    return TRUNCATION / 6 if min(clearance[:3]) < WIDEST else TRUNCATION


def board_band(
    system: BoardSystem, hertz: tuple[float, float], clearance: Clearance, refinement: float
) -> BoardBand:
    """Makes the band of a board that is meshed for those frequencies and that clearance."""
    maker = _Maker(system, clearance, *map(wavenumber, hertz))

    def make() -> Model:
        try:
            return in_two_stages(maker.first_model, maker.enriched, _FIRST_SHARE)
        finally:
            del maker.sampler  # they refer to each other, so its matrices would outlive the work

    return finished_by(make, partial(_kept, system, hertz[1], clearance, refinement), 0.95)


def _kept(
    system: BoardSystem, top: float, clearance: Clearance, refinement: float, model: Model
) -> BoardBand:
    band, top_k = model.band, wavenumber(top)
    waves = band.tested(waves_on(system, top_k, clearance).T).T
    skeleton = skeleton_of(system, top, clearance, refinement)
    unknowns = on_skeleton(system, *skeleton, band.on_mesh(np.eye(len(model.ports))))
    lines = grid_lines(system.skin.vertices, top_k * abs(system.shape.refraction), _WAVE_ERROR)
    return BoardBand(
        *band.smoothing,
        band.nodes,
        band.matrices,
        band.basis.astype(np.float32),
        model.ports,
        unknowns.points,
        unknowns.moments.astype(np.float32),
        model.sampled,
        model.epsilon,
        scipy.linalg.qr(waves, mode="economic")[1],
        grid_points(lines),
        on_grid(lines, system.facets.points, system.moments_of(system.in_slab), band.basis),
    )


class _Maker:
    """The samples of one band so far. Currents are [sector, unknown, current]."""

    def __init__(self, system: BoardSystem, clearance: Clearance, low_k: float, top_k: float):
        self.system, self.clearance, self.low_k, self.top_k = system, clearance, low_k, top_k
        longest = system.shape.diagonal * system.shape.refraction.real
        self.turned = (top_k - low_k) * longest  # radians, across the band
        self.smoothing = Smoothing(False, _TYPICAL_PATH * longest)
        self.node_count = int(self.turned / 4) + int(np.log2(top_k / low_k)) + _SPARE_NODES
        self.kind: type = np.complex64
        self.sampler = Sampler(system.matrices, self._excited)
        self.solved: dict[float, Array] = {}  # each sample's impedance matrix, by its k
        self.driven = self.krylov = self.reactions = np.zeros((system.copies, system.size, 0))

    def first_model(self) -> Model:
        samples = 3 + int(self.turned / 10)
        return self.sampler.then(self._model, self._nodes, samples, _SURPRISE)

    def enriched(self, model: Model) -> Model:
        """Gives the model, or a better one if its error is too large."""
        is_done = False

        def enrich(is_first: bool, errors: dict[float, Errors]) -> None:
            nonlocal model, is_done
            tested = partial(self._sampled_where_doubtful, model, errors)
            model, is_done = in_two_stages(tested, partial(improved, is_first, errors), 0.3)

        def improved(
            is_first: bool, errors: dict[float, Errors], measured: list[float]
        ) -> tuple[Model, bool]:
            worst = max(*measured, *(each.total for each in errors.values()))
            if worst <= _TARGET or not (is_first or measured):
                return model, True
            if is_first:
                self._fill_more_finely()
            return self._model(_SHARP_WEIGHT), False

        def one_round(index: int) -> None:
            if not is_done:
                estimate = partial(model.errors_across, self.low_k, self.top_k)
                in_two_stages(partial(as_one_step, estimate), partial(enrich, index == 0), 0.05)

        stepwise(one_round, range(len(_ROUND_COSTS)), _ROUND_COSTS)
        return model

    def _sampled_where_doubtful(self, model: Model, errors: dict[float, Errors]) -> list[float]:
        """Solves the mesh where the basis may fail, and gives the model's true errors there."""
        doubts = {
            k: each.of_basis + _UNSEEN_SHIFT * each.slope
            for k, each in errors.items()
            if each.of_basis > _TARGET / 2 or not self._has_sample_near(k, each.slope)
        }
        worst = sorted(doubts, key=lambda k: -doubts[k])[:_MOST_SAMPLES_A_ROUND]

        def measured(k: float) -> float:
            return finished_by(
                partial(self.sampler.sample, k),
                lambda _: s_difference(model.response(k).impedance, self.solved[k]),
                1,
            )

        return stepwise(measured, [k for k in worst if doubts[k] > _TARGET])

    def _has_sample_near(self, k: float, slope: float) -> bool:
        """Says whether one lies within the width of a resonance that has that slope."""
        return any(abs(each / k - 1) * slope < 1 for each in self.solved)

    @property
    def _nodes(self) -> Array:
        return self.smoothing.nodes(self.low_k, self.top_k, self.node_count)

    def _fill_more_finely(self) -> None:
        self.node_count += _MORE_NODES
        if fits_in_double(self.system):
            self.kind = np.complex128
            self.sampler.matrices_at = partial(self.system.matrices, kind=self.kind)

    def _excited(self, k: float, matrices: Array) -> Array:
        """Solves one sample. The last sample's matrix, times the earlier ports' currents, holds the
        residuals that they leave elsewhere in the band; its solutions are the Krylov vectors."""
        earlier, self.reactions = self.reactions, matrices @ self.driven.astype(matrices.dtype)

        def add(currents: Array, more: Array) -> Array:
            return np.concatenate([currents, more.reshape(*matrices.shape[:2], -1)], axis=2)

        def excite(solved: Solved) -> Array:
            response, driven = solved.response, _unit(solved.response.driven)
            self.driven, self.solved[k] = add(self.driven, driven), response.impedance
            if earlier.size:
                self.krylov = add(self.krylov, _unit(response(np.vstack([*earlier]))))
            waves = waves_on(self.system, k, self.clearance)
            others, _ = strongest_currents(response, waves, threshold_for(self.clearance), PROBES)
            return np.hstack([driven, _SCATTERED_WEIGHT * _unit(others)])

        return finished_by(partial(checked_response, self.system, k, matrices), excite, 0.7)

    def _model(self, weight: float = 0) -> Model:
        """Projects on the samples so far. The ports' currents may be given more `weight`."""
        sampled = space_of(np.concatenate([*self.sampler.found, weight * self.driven], axis=2))
        basis = extended(sampled, self.krylov)
        band = self.sampler.band(self.smoothing, self._nodes, basis, keep=weight > 0)
        epsilon = float(np.finfo(self.kind).eps)
        return Model(band, band.tested(self.system.ports), sampled.shape[2], epsilon)


def _unit(currents: Array) -> Array:
    return np.asarray(currents / np.linalg.norm(currents, axis=0))
