"""The Green's function G = exp(-jkR)/(4 pi R) between two sets of points.

It is in single precision, whose sine and cosine are many times faster.
"""

import numpy as np
from scipy.spatial.distance import cdist

from ..units import Array


def distances(points: Array, others: Array) -> Array:
    """Gives R[point, other], from two arrays [(x, y, z), point]."""
    squared = cdist(points.T, others.T, "sqeuclidean").astype(np.float32)
    return np.asarray(np.sqrt(squared, out=squared))


def spherical_wave(apart: Array, k: Array | complex, inverse: Array) -> Array:
    """Gives exp(-jkR)/R, from R and 1/R. An array of wavenumbers is broadcast with them."""
    single = np.asarray(k, np.complex64)
    phase = apart * -single.real
    scale = inverse
    if single.imag.any():
        scale = apart * single.imag
        np.multiply(np.exp(scale, out=scale), inverse, out=scale)
    wave = np.empty(phase.shape, np.complex64)
    np.multiply(np.cos(phase), scale, out=wave.real)
    np.multiply(np.sin(phase, out=phase), scale, out=wave.imag)
    return wave


def gradient_factor(wave: Array, inverse: Array, k: Array | complex) -> Array:
    """Gives the g for which grad G is g·(r - r'), from exp(-jkR)/R and 1/R."""
    single = np.asarray(k, np.complex64)
    scale, factor = inverse * np.float32(-1 / (4 * np.pi)), np.empty_like(wave)
    np.multiply(inverse - single.imag, scale, out=factor.real)
    np.multiply(scale, single.real, out=factor.imag)
    return np.asarray(np.multiply(factor, wave, out=factor))
