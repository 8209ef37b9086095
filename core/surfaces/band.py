"""A body's matrix at every frequency that shares its mesh, from its matrices at a few.

The currents that are excited anywhere in that band span a space much smaller than the mesh's.
Within it the matrix is a smooth function of frequency, even where the solution is not.

Matrices come by sector: [sector, unknown, unknown]. Sectors do not couple to each other.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..interpolation import chebyshev_points, lagrange_weights
from ..progress import in_two_stages, stepwise, together
from ..solver.reduction import by_lapack, by_sector, times
from ..units import Array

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


def band_of(
    matrices_at: Callable[[float], Array],
    excited: Callable[[float, Array], Array],
    smoothing: Smoothing,
    nodes: Array,
    samples: int,
    surprise: float = np.inf,
) -> Band:
    """The body is solved at that many `samples` among the nodes, and then at more for as long as
    the newest has a current that is more than `surprise` outside the others' space. From k and the
    matrices there, `excited` gives the currents [unknown, current], scaled by their importance."""
    known: dict[float, Array] = {}
    found: list[Array] = []

    def sample(k: float) -> None:
        if len(found) >= samples and (surprise == np.inf or _news_in(found) <= surprise):
            return
        matrices = matrices_at(k)
        if matrices.nbytes * (len(known) + 1) <= _MOST_KEPT:
            known[k] = matrices.copy()
        found.append(excited(k, matrices).reshape(*matrices.shape[:2], -1))

    def project(_: object) -> Band:
        basis = space_of(np.concatenate(found, axis=2))

        def projected(k: float) -> Array:
            whole = known.pop(k) if k in known else matrices_at(k)
            own = basis.astype(whole.real.dtype, copy=False)
            loop = together if whole.nbytes > _WORTH_A_THREAD else stepwise
            small = loop(lambda n: times(own[n].T, times(own[n].T, whole[n]).T), range(len(own)))
            return smoothing.applied(np.array(small, complex), k, 1)

        kept_first = sorted(nodes.tolist(), key=lambda k: k not in known)
        return Band(
            smoothing, np.array(kept_first), np.array(stepwise(projected, kept_first)), basis
        )

    order = nodes[_sampling_order(len(nodes), samples)].tolist()
    return in_two_stages(lambda: stepwise(sample, order), project)


def _sampling_order(count: int, samples: int) -> list[int]:
    """That many evenly spread, the ends first; then always the middle of the widest gap."""
    first, *between, last = np.linspace(0, count - 1, samples).round().astype(int).tolist()
    order = [first, last, *between]
    while len(order) < count:
        order.append(int(np.abs(np.arange(count)[:, None] - order).min(axis=1).argmax()))
    return order


def _news_in(found: list[Array]) -> float:
    """The largest part of any of the last sample's currents that the earlier ones cannot make."""
    space, newest = space_of(np.concatenate(found[:-1], axis=2)), found[-1]
    left = newest - space @ (space.transpose(0, 2, 1) @ newest)
    return float(np.linalg.norm(left, axis=(0, 1)).max())


def space_of(currents: Array) -> Array:
    """A real basis for currents[sector, unknown, current], of one size for every sector."""
    directions, sizes, _ = np.linalg.svd(currents.view(float), full_matrices=False)
    return np.ascontiguousarray(directions[..., (sizes > _NEGLIGIBLE).any(axis=0)])
