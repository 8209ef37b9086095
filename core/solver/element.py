"""One element at one frequency, reduced to the few currents that a neighbour can excite."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.linalg import block_diag, lu_factor, lu_solve

from ..units import ETA, Array, wavenumber
from .bessel import scaled_hankel
from .contour import contour
from .efie import efie_matrices
from .mesh import Outline, mesh_for
from .radiation import FarFields, radial_cosine, sampling_angles, wave_spectra

# A current is dropped if it returns less than this of a neighbour's wave. The error in the
# result is of about its square.
_TRUNCATION = 1e-2
_FAR_WEIGHT = 0.3  # how much a wave that leaves the array counts, against one that returns


@dataclass(frozen=True, eq=False)
class PreparedElement:
    """Current 0 is the isolated element carrying 1 A at its port. The others carry none there."""

    k: float
    radius: float
    own_impedance: Array  # [current, current]: the EFIE matrix in this basis
    radial_wavenumbers: Array  # k·s at the contour's nodes
    spectra: Array  # [current, (theta, phi), node], times the root of the node's weight
    fields: FarFields
    scattering: FarFields  # by order: the open element under E = -z volts/m travelling along +x
    outline_nodes: Array  # [node, (rho, z)]
    outline_current: Array  # amperes through each node's ring, for current 0

    @property
    def impedance(self) -> complex:
        return complex(self.own_impedance[0, 0])

    @property
    def orders(self) -> Array:
        return self.fields.orders

    @cached_property
    def spectra_by_order(self) -> tuple[Array, Array]:
        """The spectra as [order, wave, slot], padded with zeros, and each current's slot."""
        slots = np.arange(len(self.orders)) - np.searchsorted(self.orders, self.orders)
        padded = np.zeros((self.orders[-1] + 1, self.spectra[0].size, slots.max() + 1), complex)
        padded[self.orders, :, slots] = self.spectra.reshape(len(slots), -1)
        return padded, slots

    @cached_property
    def families(self) -> tuple[Array, Array]:
        """Indices of the currents that exist as cosine and as sine currents.

        At order 0 a current along the outline has no sine twin, and a ring current no cosine.
        """
        along, around = np.linalg.norm(self.spectra, axis=2).T
        turning = self.orders > 0
        return np.flatnonzero(turning | (along >= around)), np.flatnonzero(
            turning | (along < around)
        )


def top_order(k: float, radius: float, gap: float, refinement: float = 1.0) -> int:
    """Orders that propagate, plus those that reach across the gap before they die out."""
    size = k * radius
    decay_per_order = np.arccosh(1 + gap / (2 * radius))
    return int(np.ceil(size + refinement * max(2.5 * size ** (1 / 3) + 0.3, 3 / decay_per_order)))


def prepare_element(
    outline: Outline, frequency: float, gap: float, refinement: float = 1.0
) -> PreparedElement:
    """Solve the element for use with neighbours at least `gap` metres away, surface to surface.

    `refinement` tightens every discretisation together; it exists to check convergence.
    """
    k = wavenumber(frequency)
    mesh = mesh_for(outline, frequency, gap, refinement)
    radius, half_height = mesh.nodes.max(axis=0)
    top = top_order(k, radius, gap, refinement)
    u, du = contour(k, half_height, gap, refinement)
    angles = sampling_angles(mesh, k)
    spectra = wave_spectra(mesh, k, top, np.r_[u, np.cos(angles), 0])
    on_contour = spectra[:, :, : len(u)] * np.sqrt(k**2 * ETA / (4 * np.pi) * du)[:, None]
    in_far_field = spectra[:, :, len(u) : -1]
    radial = k * radial_cosine(u)
    reach = _neighbour_reach(radial, radius, gap, top)
    # Rows whose squares sum to radiated power: a current also matters if it is merely seen.
    visible = np.sqrt(_FAR_WEIGHT * k**2 * ETA / 8 * np.sin(angles) / len(angles))[:, None]

    bases, blocks, scattered = [], [], []
    for order, matrix in enumerate(efie_matrices(mesh, k, top)):
        response = _OpenResponse(matrix, mesh.port if order == 0 else None)
        near, far = on_contour[order] * reach[order, :, None], in_far_field[order] * visible
        waves = np.concatenate([near, far], axis=1).reshape(-1, len(matrix))
        basis = _strongest_currents(response, waves, _TRUNCATION / refinement**4)
        if order == 0:
            basis = np.column_stack([response.driven, basis])
        bases.append(basis)
        blocks.append(basis.T @ matrix @ basis)
        # By reciprocity a plane wave excites each unknown as that unknown radiates toward -x.
        incident = (-1j) ** order * spectra[order, 0, -1]
        scattered.append(in_far_field[order] @ response(incident[:, None])[:, 0])

    def radiated(by_order: Array) -> Array:
        parts = [g @ basis for g, basis in zip(by_order, bases, strict=True)]
        return np.ascontiguousarray(np.concatenate(parts, axis=-1).transpose(2, 0, 1))

    orders = np.repeat(np.arange(top + 1), [basis.shape[1] for basis in bases])
    return PreparedElement(
        k=k,
        radius=float(radius),
        own_impedance=block_diag(*blocks),
        radial_wavenumbers=radial,
        spectra=radiated(on_contour),
        fields=FarFields.from_samples(k, orders, radiated(in_far_field)),
        scattering=FarFields.from_samples(k, np.arange(top + 1), np.array(scattered)),
        outline_nodes=mesh.nodes,
        outline_current=2 * np.pi * np.r_[bases[0][: mesh.count, 0], 0],
    )


class _OpenResponse:
    """Maps tested incident fields to currents, with no current allowed through the port."""

    def __init__(self, matrix: Array, port: Array | None) -> None:
        self._factors = lu_factor(matrix, check_finite=False)
        self._port = port
        if port is not None:
            current = lu_solve(self._factors, port)
            self.driven: Array = current / (port @ current)

    def __call__(self, incident: Array) -> Array:
        currents: Array = lu_solve(self._factors, incident, check_finite=False)
        if self._port is not None:
            currents -= np.outer(self.driven, self._port @ currents)
        return currents


def _neighbour_reach(radial: Array, radius: float, gap: float, top: int) -> Array:
    """How strongly the nearest allowed neighbour can send each wave: [order, node]."""
    hankel = np.abs(scaled_hankel(radial * (2 * radius + gap), 2 * top + 1))
    return np.asarray(np.sqrt(hankel[::2] * np.exp(radial.imag * gap)))


def _strongest_currents(response: _OpenResponse, waves: Array, threshold: float) -> Array:
    """The singular currents of waves·response·wavesᵀ above `threshold`: [unknown, current].

    That matrix has low rank, so a few random probes find its range much sooner than a full SVD.
    """
    most = min(waves.shape)
    probes = min(12, most)
    while True:
        sketch = waves @ response(waves.T @ _probes(len(waves), probes))
        incident = waves.T @ np.linalg.qr(sketch)[0].conj()
        currents = response(incident)
        _, strengths, directions = np.linalg.svd(incident.T @ currents)
        kept = int((strengths > threshold).sum())
        if kept <= probes - 4 or probes == most:
            return np.asarray(currents @ directions[:kept].conj().T / np.sqrt(strengths[:kept]))
        probes = min(2 * probes, most)


@lru_cache(maxsize=64)
def _probes(size: int, count: int) -> Array:
    return np.asarray(np.exp(2j * np.pi * np.random.default_rng(0).random((size, count))))
