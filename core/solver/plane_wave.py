"""Bistatic scattering of one element, for any incidence and polarisation, with no reduction."""

import numpy as np

from ..units import Array, wavenumber
from .efie import efie_matrices
from .element import top_order
from .mesh import Outline, mesh_for
from .radiation import far_field_factor, wave_spectra


def scatter_plane_wave(
    outline: Outline, frequency: float, from_theta: float, theta: Array, phi: Array, load: complex
) -> Array:
    """Scattered r·E in metres: [incident (theta, phi), theta, phi, scattered (theta, phi)].

    The 1 V/m wave arrives from (from_theta, phi = pi), so on the horizon it travels along +x. Its
    polarisations are the unit vectors of that direction. `load` is in ohms, infinite if open.
    """
    k = wavenumber(frequency)
    mesh = mesh_for(outline, frequency, np.inf)
    top = top_order(k, mesh.nodes[:, 0].max(), np.inf)
    field = np.zeros((2, len(theta), len(phi), 2), complex)
    for parity in (1, -1):
        unknowns = slice(0 if parity == 1 else 1, None)  # an odd J_z is zero at z = 0
        spectra = wave_spectra(mesh, k, top, np.cos(np.r_[theta, from_theta]), parity)
        for m, matrix in enumerate(efie_matrices(mesh, k, top, parity)):
            g, own = spectra[m, ..., unknowns], matrix[unknowns, unknowns]
            currents = np.linalg.solve(own, (-1j) ** m * g[:, -1].T)
            if m == 0 and parity == 1:
                driven = np.linalg.solve(own, mesh.port)
                voltage = mesh.port @ currents / (mesh.port @ driven + _admittance(load))
                currents -= np.outer(driven, voltage)
            # A theta wave excites cosine currents, and a phi wave sine currents.
            far = far_field_factor(k, np.array(m)) * g[:, :-1] @ currents
            cos, sin = np.cos(m * phi), np.sin(m * phi)
            turning = np.array([[cos, -sin], [sin, cos]])
            field += np.einsum("sti,isp->itps", far, turning)
    return field


def _admittance(load: complex) -> complex:
    return 0 if np.isinf(load) else 1 / (load or 1e-30)
