"""The waves that reach each body: the sums of equations 16, 18 and 19, and the whole series.

The waves are plane, and fall on open-circuited bodies. They are held as [frequency, scatterer n,
previous body p, polarisation], in volts per metre. Each model takes the sources' `first_waves`, and
gives all the waves that it counts. The field that a wave scatters, over the source's own field, is
the paper's SC term. A body's channels are the currents in which its `Response` is expanded.
"""

import numpy as np

from ..errors import ArrayTooLargeError
from ..units import Array
from .sweep import ArraySweep

_NEAREST_RING = 1.5  # takes in a square grid's diagonals, and leaves out a row's second neighbour
_MOST_UNKNOWNS = 6000


def first_waves(sweep: ArraySweep, currents: Array, with_pattern: bool = True) -> Array:
    """Gives the waves that reach each body n directly from each source m:

        wave[n, m] = I_m · E_iso(toward n) · exp(-j·k·d_nm) / d_nm

    They are summed over m's own ports. `currents` are [frequency, body, its port]. Without
    `with_pattern`, E_iso is 1 in E_theta.
    """
    sources = np.flatnonzero(currents.any(axis=(0, 2)))
    patterns = sweep.patterns(sources)
    if not with_pattern:
        patterns = np.eye(patterns.shape[3])[:, :1] * np.ones(patterns.shape[4])
    sent = (patterns * currents[:, None, sources, None, : patterns.shape[-1]]).sum(axis=-1)
    waves = np.zeros((*currents.shape[:2], currents.shape[1], sent.shape[-1]), complex)
    waves[:, :, sources] = sweep.propagation(sources)[..., None] * sent
    return waves


def single(_: ArraySweep, first: Array) -> Array:
    """Gives the waves of equations 7, 9, 17 and 19: each other body scatters the source's once."""
    return first


def nearest(sweep: ArraySweep, first: Array) -> Array:
    """Gives the waves of equation 16, which omits scatterers that are distant or shadowed."""
    places = sweep.scene.places
    apart = np.where(sweep.scene.distances > 0, sweep.scene.distances, np.inf)
    kept = apart <= _NEAREST_RING * apart.min(axis=0)
    radii = np.array([body.shape.radius for body in sweep.scene.with_images])
    for n, m in np.argwhere(kept & np.isfinite(apart)):
        along = (places - places[m]) @ (places[n] - places[m]) / apart[n, m]
        between = (along > 0) & (along < apart[n, m] - 1e-9)
        kept[n, m] = not (between & (sweep.scene.distances[:, m] ** 2 - along**2 < radii**2)).any()
    return np.asarray(first * kept[..., None])


def second_order(sweep: ArraySweep, first: Array) -> Array:
    """Gives the inner sum of equation 18: waves from source m by way of p to n, all different."""
    sent = sweep.sent()
    onward = np.einsum("fnpac,fpc->fnpa", sent, excited(sweep, first))
    # Equation 18 leaves out the wave that p sends straight back to the source.
    m = _origins(first)
    by_source = (first[:, :, m, :, None] * sweep.caught(m)).sum(axis=3)
    onward[:, m] -= np.einsum("fmpac,fpmc->fmpa", sent[:, m], by_source)
    return np.asarray(sweep.propagation()[..., None] * onward)


def double(sweep: ArraySweep, first: Array) -> Array:
    """Gives the waves of equations 15 and 18: single and double scattering."""
    return np.asarray(first + second_order(sweep, first))


def multiple(sweep: ArraySweep, first: Array) -> Array:
    """Gives every order of scattering, that by the source included, from one linear solve.

    These are the Foldy–Lax equations of multiple scattering. The unknowns are the waves or the
    channels, whichever are fewer. In the subscripts, n, p, q and r are bodies, a and b are
    polarisations, and c and d are channels.
    """
    relay = sweep.propagation()[..., None, None] * sweep.sent()
    caught = np.broadcast_to(sweep.caught(sweep.every), relay.shape)
    _, count, _, polarisations, channels = relay.shape
    if (size := count * min(count * polarisations, channels)) > _MOST_UNKNOWNS:
        message = f"array: sc-multiple needs {size:,} unknowns here, but allows {_MOST_UNKNOWNS:,}"
        raise ArrayTooLargeError(f"{message}; use fewer bodies or a wider gap", "array")
    if count * polarisations <= channels:
        bounces = (
            np.einsum("npaqb,pr->nparqb", np.einsum("npac,pqbc->npaqb", *each), np.eye(count))
            for each in zip(relay, caught, strict=True)
        )
        return np.array([*map(_summed_series, bounces, first)])
    bounces = (
        np.einsum("npad,npac->ndpc", *each, order="C") for each in zip(caught, relay, strict=True)
    )
    amplitudes = np.array([*map(_summed_series, bounces, excited(sweep, first))])
    return np.asarray(first + np.einsum("fnpac,fpc->fnpa", relay, amplitudes))


def excited(sweep: ArraySweep, waves: Array) -> Array:
    """Gives the amplitudes[frequency, body, channel] that all the waves on each body excite."""
    origins = _origins(waves)
    caught = sweep.caught(origins)
    caught = caught.reshape(*caught.shape[:2], -1, caught.shape[4])
    arriving = waves[:, :, origins].reshape(*waves.shape[:2], -1)
    if len(caught) == 1:  # one product serves every frequency
        return np.asarray(arriving.swapaxes(0, 1) @ caught[0]).swapaxes(0, 1)
    return np.asarray(arriving[:, :, None] @ caught)[:, :, 0]


def _origins(waves: Array) -> Array:
    """Gives the bodies that any wave comes from: at least one, so that no array is empty."""
    found = np.flatnonzero(waves.any(axis=(0, 1, 3)))
    return found if found.size else np.zeros(1, int)


def _summed_series(bounce: Array, start: Array) -> Array:
    """Sums the Neumann series start + B·start + B²·start + … by solving (I − B)·x = start.

    B is `bounce`, which is overwritten.
    """
    system = np.negative(bounce, out=bounce).reshape(start.size, start.size)
    system[np.diag_indices(start.size)] += 1
    return np.linalg.solve(system, start.ravel()).reshape(start.shape)
