"""One scene at some frequencies, with each ingredient of the models computed on first use.

Its bodies are the elements, then the obstacles, and then their images in the plane.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

import numpy as np

from ..progress import stepwise
from ..scenario.scenario import Scenario
from ..solver.array import ArraySolution
from ..solver.clearance import gaps_in
from ..solver.limits import check_sizes
from ..solver.shapes import Shape
from ..solver.store import solution_over
from ..units import ETA, Array, wavenumber
from .isolated import Currents, Response, response_of

T = TypeVar("T")

_VALUES_AT_ONCE = 600_000
_FEW_DIRECTIONS = 16
_PREPARED_AT_ONCE = 40  # large plates at this many frequencies still fit in memory


class ArraySweep:
    # Plain properties: before Python 3.12, cached_property holds one lock for all instances.

    def __init__(self, scenario: Scenario, frequencies: Array) -> None:
        self.scenario, self.scene = scenario, scenario.scene
        self.frequencies = frequencies
        self.k: Array = wavenumber(1.0) * frequencies
        self.every = np.arange(len(self.scene.places))
        self._clearances = gaps_in(self.scene).clearances
        self._solution: ArraySolution | None = None
        self._phases: dict[tuple[int, bytes, bytes], Array] = {}

    def isolated(self, shape: Shape) -> Response:
        """What the paper's models know of a body."""
        return response_of(shape, self._clearances[shape], self.frequencies)

    def currents(self, shape: Shape) -> Response:
        """What the amplitudes of `solution` refer to."""
        return Currents(shape, self._clearances[shape], self.frequencies)

    @property
    def solution(self) -> ArraySolution:
        self._solution = self._solution or solution_over(self.scene, self.frequencies)
        return self._solution

    @property
    def impedance(self) -> Array:
        """The full-wave Z[frequency, port, port]."""
        return self.solution.impedance

    @property
    def uncoupled_impedance(self) -> Array:
        ports = self.scene.ports
        own = np.zeros((len(self.k), len(self.every)), complex)
        for pose, members in self.scene.poses.items():
            if members[0] < ports:
                own[:, members] = self.isolated(pose.shape).impedance[:, None]
        return np.asarray(own[:, :ports, None] * np.diag(self._shares))

    @property
    def far_field_impedance(self) -> Array:
        """An estimate of Z that needs no array solution: each element in the other's far field."""
        ports, patterns = self.scene.ports, self.patterns(self.every)
        facing = patterns * patterns.swapaxes(1, 2) @ np.array([1, -1])[: patterns.shape[3]]
        mutual = facing * self.propagation() * (4 * np.pi / (1j * self.k * ETA))[:, None, None]
        by_port = mutual[:, :ports] @ (self.scene.originals[:, None] == np.arange(ports))
        return np.asarray(self.uncoupled_impedance + self._shares[:, None] * by_port)

    def on_bodies(self, port_currents: Array) -> Array:
        """[frequency, port] to [frequency, body]. An image's port carries its element's current."""
        portless = np.zeros((len(port_currents), len(self.scene.bodies) - self.scene.ports))
        return np.hstack([port_currents, portless])[:, self.scene.originals]

    def position_phases(self, bodies: Array, theta: Array, phi: Array) -> Array:
        """exp(j·delta_n) of equation 6: [frequency, body, theta, phi]. The models share them."""
        keys = [(n, theta.tobytes(), phi.tobytes()) for n in bodies.tolist()]
        if all(key in self._phases for key in keys):
            return np.stack([self._phases[key] for key in keys], axis=1)
        x, y, z = self.scene.places[bodies].T[..., None, None]
        ahead = (
            np.sin(theta)[:, None] * (x * np.cos(phi) + y * np.sin(phi))
            + z * np.cos(theta)[:, None]
        )
        phases = phases_along(self.k, ahead)
        if phases[:, 0].size * len(self.every) <= _VALUES_AT_ONCE:
            self._phases |= zip(keys, phases.swapaxes(0, 1), strict=True)
        return np.asarray(phases)

    def propagation(self, sources: Array | slice = slice(None)) -> Array:
        """exp(-jkd)/d of equation 8, as [frequency, to, from]; zero from a body to itself."""
        apart = self.scene.distances[:, sources]
        spreading = 1 / np.where(apart > 0, apart, np.inf)
        return np.asarray(np.exp(-1j * self.k[:, None, None] * apart) * spreading)

    def patterns(self, sources: Array) -> Array:
        """E_iso of equation 5 toward each other body: [frequency, to, from, polarisation]."""

        def pattern(body: Response, theta: Array, phi: Array) -> Array:
            return body.pattern(theta, phi)[..., None]

        return self._by_pair(pattern, sources, self.every)[..., 0].swapaxes(1, 2)

    def sent(self) -> Array:
        """Each channel's r·E toward each other body: [f, to, from, polarisation, channel]."""
        return self._by_pair(lambda b, *at: b.sent(*at), self.every, self.every).swapaxes(1, 2)

    def caught(self, sources: Array) -> Array:
        """The channels that a wave of 1 V/m excites: [f, at, from, polarisation, channel]."""
        caught = self._by_pair(lambda body, *at: body.caught(*at), self.every, sources)
        # Looking back along a wave's path reverses its unit vector in phi.
        return caught if self.scene.level else caught * np.array([[1], [-1]])

    @property
    def _shares(self) -> Array:
        """A monopole has half its dipole's impedance."""
        return np.where(self.scene.halved[: self.scene.ports], 0.5, 1)

    def _by_pair(
        self, ask: Callable[[Response, Array, Array], Array], bodies: Array, others: Array
    ) -> Array:
        """Each body's answer for the direction of each other: [f, body, other, pol, channel]."""
        x, y, z = (self.scene.places[others, None] - self.scene.places[bodies]).T
        # Rounded, so that a change of spacing alone asks for the same directions again.
        theta, phi = np.pi / 2 - np.arctan2(z, np.hypot(x, y)).round(12), np.arctan2(y, x).round(12)
        parts = []
        for group, pose in enumerate(self.scene.poses):
            if (mine := self.scene.pose_numbers[bodies] == group).any():
                distinct = np.ravel((theta + 1j * phi)[mine])
                which: Array | slice = slice(None)
                if len(distinct) > _FEW_DIRECTIONS:  # regular layouts repeat them
                    distinct, which = np.unique(distinct, return_inverse=True)
                *angles, signs = pose.own_angles(distinct.real, distinct.imag)
                answer = ask(self.isolated(pose.shape), *angles)
                answer = (answer * signs[: answer.shape[2], None])[:, which]
                parts.append(
                    (mine, answer.reshape(len(answer), -1, len(others), *answer.shape[2:]))
                )
        if len(parts) == 1:
            return parts[0][1]
        count, _, _, polarisations, channels = np.max([each.shape for _, each in parts], axis=0)
        whole = np.zeros((count, *phi.shape, polarisations, channels), complex)
        for mine, part in parts:
            whole[:, mine, ..., : part.shape[4]] = part
        return whole


def phases_along(k: Array, paths: Array) -> Array:
    """exp(j·k·path). If k is evenly spaced, each is the one before times a fixed step."""
    if len(k) < 4 or np.ptp(np.diff(k)) > 1e-12 * k[-1]:
        return np.asarray(np.exp(1j * np.multiply.outer(k, paths)))
    waves, step = (
        np.empty((len(k), *paths.shape), complex),
        np.exp(1j * (k[-1] - k[0]) / (len(k) - 1) * paths),
    )
    waves[0] = np.exp(1j * k[0] * paths)
    for before, after in pairwise(waves):
        np.multiply(before, step, out=after)
    return waves


def in_batches(
    step: Callable[[ArraySweep], T],
    scenario: Scenario,
    frequencies: Array,
    directions: int = 1,
    for_each_pair: int = 60,
) -> list[T]:
    """`step` on runs of the frequencies short enough to bound memory.

    The last two arguments say about how many values it holds for each body, and each pair.
    """
    scene = scenario.scene
    count = len(scene.places)
    if not scene.level:
        check_sizes(scene, float(frequencies.max()))  # before minutes are spent
    size = count * (directions + (for_each_pair if scene.level else 400) * count)
    length = max(
        1, min(_VALUES_AT_ONCE // size, len(frequencies) if scene.level else _PREPARED_AT_ONCE)
    )
    runs = [frequencies[start : start + length] for start in range(0, len(frequencies), length)]
    return stepwise(lambda run: step(ArraySweep(scenario, run)), runs)
