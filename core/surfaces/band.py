"""A body's matrix at every frequency that shares its mesh, from its matrices at a few.

The currents that are excited anywhere in that band span a space much smaller than the mesh's.
Within it the matrix is a smooth function of frequency, even where the solution is not.

Matrices come by sector: [sector, unknown, unknown]. Sectors do not couple to each other.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from ..interpolation import chebyshev_points, lagrange_weights
from ..progress import in_two_stages, stepwise, together
from ..solver.reduction import by_lapack, by_sector, times
from ..units import Array

T = TypeVar("T")

_ODDS_OF_ANOTHER = 0.65
_NEGLIGIBLE = 1e-4  # of a current, outside the space of the others
_MOST_KEPT = 600 * 2**20  # bytes of samples' matrices; the rest are filled again when next needed
_WORTH_A_THREAD = 10 * 2**20  # bytes


class Smoothing(NamedTuple):
    """What is interpolated. For metal in air, Re Z/k² and k·Im Z are smooth functions of k². With a
    dielectric it is k·Z against k, less the phase of a typical `path`."""

    is_metal: bool
    path: float = 0.0

    def variable(self, k: Array | float) -> Array:
        return np.asarray(k**2 if self.is_metal else k)

    def nodes(self, low_k: float, high_k: float, count: int) -> Array:
        """Values of k at which the variable has Chebyshev's points."""
        low, high = self.variable(np.array([low_k, high_k]))
        spread = chebyshev_points(low, high, count)
        return np.asarray(np.sqrt(spread) if self.is_metal else spread)

    def applied(self, matrix: Array, k: float, power: int) -> Array:
        """In place. A `power` of -1 undoes it."""
        if self.is_metal:
            matrix.real *= k ** (-2 * power)
            matrix.imag *= k**power
        else:
            matrix *= (k * np.exp(1j * k * self.path)) ** power
        return matrix


@dataclass(frozen=True, eq=False)
class Band:
    smoothing: Smoothing
    nodes: Array  # values of k
    matrices: Array  # [node, sector, unknown, unknown], smoothed
    basis: Array  # [sector, the mesh's unknown, unknown], real

    def at(self, k: float) -> Array:
        """[sector, unknown, unknown], from Lagrange's polynomial."""
        weights = lagrange_weights(self.smoothing.variable(self.nodes), self.smoothing.variable(k))
        parts = self.matrices.view(self.matrices.real.dtype)
        smooth = np.tensordot(weights.astype(parts.dtype), parts, 1).astype(float, copy=False)
        return self.smoothing.applied(smooth.view(complex), k, -1)

    def solver(self, k: float) -> Callable[[Array], Array]:
        """Solves for [unknown, column]."""
        return by_sector([*map(by_lapack, self.at(k))])

    def tested(self, volts: Array) -> Array:
        """Takes [the mesh's unknown, column] to [unknown, column]."""
        parts = np.split(volts, len(self.basis))
        return np.vstack([times(b.T, part) for b, part in zip(self.basis, parts, strict=True)])

    def on_mesh(self, currents: Array) -> Array:
        """Takes [unknown, column] to [the mesh's unknown, column]."""
        parts = np.split(currents, len(self.basis))
        return np.vstack([times(b, part) for b, part in zip(self.basis, parts, strict=True)])


@dataclass(frozen=True, eq=False)
class KeptBand:
    """A `Band`, and what goes with it in its basis. It is all arrays, so it can be kept on disk."""

    is_metal: bool
    path: float
    nodes: Array
    matrices: Array
    basis: Array
    ports: Array
    points: Array  # the skeleton
    moments: Array

    @property
    def band(self) -> Band:
        return Band(Smoothing(self.is_metal, self.path), self.nodes, self.matrices, self.basis)


class Sampler:
    """Solves a body at some wavenumbers, and projects its matrices on a basis.

    From k and the matrices there, `excited` gives the currents [unknown, current], scaled by their
    importance.
    """

    def __init__(
        self, matrices_at: Callable[[float], Array], excited: Callable[[float, Array], Array]
    ) -> None:
        self.matrices_at, self._excited = matrices_at, excited
        self.found: list[Array] = []  # each sample's [sector, unknown, current]
        self._known: dict[float, Array] = {}

    def sample(self, k: float, is_node: bool = False) -> None:
        def solve(matrices: Array) -> None:
            if is_node and self._has_room_for(matrices):
                self._known[k] = matrices.copy()
            self.found.append(self._excited(k, matrices).reshape(*matrices.shape[:2], -1))

        in_two_stages(lambda: self.matrices_at(k), solve)

    def then(
        self, project: Callable[[], T], nodes: Array, samples: int, surprise: float = np.inf
    ) -> T:
        """Solves at that many `samples` among the nodes, and then at more for as long as the newest
        has a current that is more than `surprise` outside the others' space. Then it projects."""
        is_done = False

        def sample(k: float) -> None:
            nonlocal is_done
            if len(self.found) >= samples:
                is_done = is_done or surprise == np.inf or _news_in(self.found) <= surprise
            if not is_done:
                self.sample(k, is_node=True)

        # Each further sample is less likely to be needed. One costs about two fillings.
        further = np.arange(len(nodes)) - samples
        odds = np.where(further < 0, 1, (surprise < np.inf) * _ODDS_OF_ANOTHER ** further.clip(0))
        share = 2 * odds.sum() / (odds.sum() + 1.1 * len(nodes))
        order = nodes[_sampling_order(len(nodes), samples)].tolist()
        return in_two_stages(
            lambda: stepwise(sample, order, odds.tolist()), lambda _: project(), share
        )

    def band(self, smoothing: Smoothing, nodes: Array, basis: Array, keep: bool = False) -> Band:
        """Projects the matrices at the nodes. It may `keep` them, for another basis."""

        def at_node(k: float) -> Array:
            if k in self._known:
                return projected(k, self._known.pop(k))
            return in_two_stages(partial(self.matrices_at, k), partial(projected, k), 0.9)

        def projected(k: float, whole: Array) -> Array:
            if keep and self._has_room_for(whole):
                self._known[k] = whole
            own = basis.astype(whole.real.dtype, copy=False)
            loop = together if whole.nbytes > _WORTH_A_THREAD else stepwise
            small = loop(lambda n: times(own[n].T, times(own[n].T, whole[n]).T), range(len(own)))
            return smoothing.applied(np.array(small, complex), k, 1)

        kept_first = sorted(nodes.tolist(), key=lambda k: k not in self._known)
        costs = [0.1 if k in self._known else 1.1 for k in kept_first]
        matrices = np.array(stepwise(at_node, kept_first, costs))
        return Band(smoothing, np.array(kept_first), matrices, basis)

    def _has_room_for(self, matrices: Array) -> bool:
        return matrices.nbytes * (len(self._known) + 1) <= _MOST_KEPT


def band_of(sampler: Sampler, smoothing: Smoothing, nodes: Array, samples: int) -> Band:
    """Makes a band from that many samples among its nodes."""

    def project() -> Band:
        return sampler.band(smoothing, nodes, space_of(np.concatenate(sampler.found, axis=2)))

    return sampler.then(project, nodes, samples)


def _sampling_order(count: int, samples: int) -> list[int]:
    """That many evenly spread, the ends first; then always the middle of the widest gap."""
    first, *between, last = np.linspace(0, count - 1, samples).round().astype(int).tolist()
    order = [first, last, *between]
    while len(order) < count:
        order.append(int(np.abs(np.arange(count)[:, None] - order).min(axis=1).argmax()))
    return order


def _news_in(found: list[Array]) -> float:
    """The largest part of any of the last sample's currents that the earlier ones cannot make."""
    left = _outside(space_of(np.concatenate(found[:-1], axis=2)), found[-1])
    return float(np.linalg.norm(left, axis=(0, 1)).max())


def _outside(space: Array, currents: Array) -> Array:
    return np.asarray(currents - space @ (space.transpose(0, 2, 1) @ currents))


def extended(space: Array, currents: Array) -> Array:
    """Gives the real basis `space`, followed by what it needs to make those currents too."""
    both = np.concatenate([space, space_of(_outside(space, currents))], axis=2)
    added = np.linalg.qr(both)[0][..., space.shape[2] :]  # a sector may need fewer than it is given
    return np.concatenate([space, added], axis=2)


def space_of(currents: Array) -> Array:
    """A real basis for currents[sector, unknown, current], of one size for every sector."""
    directions, sizes, _ = np.linalg.svd(currents.view(float), full_matrices=False)
    return np.ascontiguousarray(directions[..., (sizes > _NEGLIGIBLE).any(axis=0)])
