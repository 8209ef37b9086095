"""Interpolation as matrices, so that one set of weights serves every port and direction."""

import numpy as np
import scipy  # it loads `interpolate` on first use

from .units import Array

_SLACK = 1e-9


def spline_weights(
    nodes: Array, wanted: Array, degree: int = 5, widest: float = np.inf, period: float = 0
) -> Array:
    """Gives the weights[wanted, node] of an interpolating spline through rising `nodes`.

    A row is zero where the spline would extrapolate, or bridge a step of more than `widest`. With a
    `period`, the nodes lie round a circle.
    """
    own, slack = np.eye(len(nodes)), _SLACK * max(np.abs(nodes).max(), 1)
    if period:
        steps = np.diff(nodes, append=nodes[0] + period)
        first = (int(steps.round(9).argmax()) + 1) % len(nodes)  # the widest step goes at the end
        nodes, own = np.r_[nodes[first:], nodes[:first] + period], np.roll(own, -first, axis=0)
        wanted = (wanted - nodes[0] + slack) % period + nodes[0] - slack
        if steps.max() <= widest + slack:
            closed = np.r_[nodes, nodes[0] + period], np.vstack([own, own[:1]])
            return np.asarray(
                scipy.interpolate.make_interp_spline(*closed, degree, bc_type="periodic")(wanted)
            )
    weights = np.zeros((len(wanted), len(nodes)))
    for run in runs_of(nodes, widest + slack):
        inside = (wanted >= nodes[run][0] - slack) & (wanted <= nodes[run][-1] + slack)
        if (count := len(nodes[run])) == 1:
            weights[inside] = own[run]
        elif inside.any():
            spline = scipy.interpolate.make_interp_spline(
                nodes[run], own[run], min(degree, count - 1)
            )
            weights[inside] = spline(wanted[inside])
    return weights


def runs_of(nodes: Array, widest: float) -> list[slice]:
    """Splits rising `nodes` into slices, wherever a step is more than `widest`."""
    breaks = (np.flatnonzero(np.diff(nodes) > widest) + 1).tolist()
    return [*map(slice, [0, *breaks], [*breaks, len(nodes)])]


def along_first(weights: Array, values: Array) -> Array:
    """Applies real weights[wanted, node] to complex values[node, ...]."""
    flat = np.ascontiguousarray(values, complex).reshape(len(values), -1)
    # Real weights act on real and imaginary parts alike, at a quarter of the cost.
    mixed: Array = weights @ flat.view(float)
    return mixed.view(complex).reshape(len(weights), *values.shape[1:])


def chebyshev_points(low: float, high: float, count: int) -> Array:
    """Gives the Chebyshev nodes of the first kind between `low` and `high`, in rising order."""
    return np.asarray(
        low + (high - low) * np.sin((np.arange(count) + 0.5) * np.pi / 2 / count) ** 2
    )


def lagrange_weights(nodes: Array, wanted: Array | float) -> Array:
    """Gives the Lagrange weights[..., node] of the polynomial through all the `nodes`."""
    others = ~np.eye(len(nodes), dtype=bool)
    above = np.where(others, np.asarray(wanted)[..., None, None] - nodes, 1)
    return np.asarray((above / np.where(others, nodes[:, None] - nodes, 1)).prod(axis=-1))
