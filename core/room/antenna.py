"""An antenna's complex far field, tabulated once so that any ray can look it up."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy

from ..array.models import FULL_WAVE
from ..array.patterns import patterns
from ..array.sources import port_loads
from ..errors import InputError, NoDataError
from ..geometry.frames import Y, Z, polarisations
from ..interpolation import chebyshev_points, lagrange_weights
from ..measured.array import ImportedArray
from ..progress import stepwise
from ..scenario.driven import DrivenArray
from ..scenario.pulses import MOST_ENERGY_LOST, ChannelPulse
from ..units import AVAILABLE_POWER, ETA, GHZ, Z0, Array, wavenumber

# A field from within a radius a turns by at most k·a + 2 radians for each radian of direction. A
# cubic through steps of this many radians of that phase errs by under 0.5 %.
_PHASE_STEP = 0.6
_WIDEST_STEP = np.radians(4)
_MOST_WAVELENGTHS = 10  # of radius
_STENCIL = np.arange(4)
_INSIDE = 1e-6  # radians by which a table's edge keeps clear of a plane
FEWEST_FREQUENCIES = 6
_FREQUENCY_COUNTS = (FEWEST_FREQUENCIES, 10, 16, 26, 42)  # that are tried in turn
_MOST_FREQUENCY_ERROR = 2e-3  # of the strongest field
_ROUGH = 1e-2  # an error that is warned of, if the most frequencies leave it


@dataclass(frozen=True, eq=False)
class AntennaTable:
    """r·E for 1 V behind 50 ohms, in the antenna's own axes and with its phase at their origin."""

    frequencies: Array
    theta: Array  # in even steps. Beyond these and `phi` there is no field, as behind a plane
    phi: Array
    field: Array  # [theta, phi, port, frequency, (E_theta, E_phi)]
    is_known: Array  # [theta, phi]: false where imported files have nothing, and the field is 0
    is_rough: bool = False  # it changes with frequency faster than the table can follow

    @classmethod
    def of(cls, array: DrivenArray, ports: tuple[int, ...], frequencies: Array) -> Self:
        """Tabulates the `ports`, all on 50 ohms. Any others keep the array's termination."""
        size = wavenumber(frequencies.max()) * array.reach
        if size > 2 * np.pi * _MOST_WAVELENGTHS:
            raise InputError(
                f"an antenna reaches {size / 2 / np.pi:.0f} wavelengths from its origin, but in a "
                f"room may reach {_MOST_WAVELENGTHS}"
            )
        theta, phi = _open_directions(array, min(_PHASE_STEP / (size + 2), _WIDEST_STEP))
        field = _fields(array, ports, frequencies, theta, phi).astype(np.complex64)
        return cls(frequencies, theta, phi, np.nan_to_num(field), ~np.isnan(field[:, :, 0, 0, 0]))

    @classmethod
    def on_channel(cls, array: DrivenArray, ports: tuple[int, ...], channel: int) -> Self:
        """Tabulates at just enough frequencies for a polynomial to give the whole channel. Files
        that cannot give a pulse give one frequency, whose pattern then stands for all.

        A file's bulk delay, as of a cable, is taken out of every port alike. Calibration would
        remove it anyway, and it would need many more frequencies.
        """
        pulse = ChannelPulse(channel)
        array = array.replaced(fed=ports[0], pulse=pulse)
        try:
            low, high = np.clip(pulse_edges(pulse), *array.known_band(MOST_ENERGY_LOST))
        except NoDataError:
            if abs((carrier := array.carrier_for(pulse)) - pulse.centre) > pulse.bandwidth / 2:
                cause = f"the pattern is at {carrier / GHZ:.4g} GHz, outside channel {channel}"
                raise NoDataError(cause, "channel") from None
            return cls.of(array, ports, np.array([carrier]))
        theta, phi = _open_directions(array, _WIDEST_STEP)
        delay = array.band.delays[ports[0] - 1] if isinstance(array, ImportedArray) else 0
        for count in _FREQUENCY_COUNTS:
            nodes = chebyshev_points(low, high, count)
            advance = np.exp(2j * np.pi * nodes * delay).astype(np.complex64)[:, None]
            sample = np.nan_to_num(_fields(array, ports, nodes, theta[2::5], phi[2::9])) * advance
            chebyshev = np.abs(scipy.fft.dct(sample, axis=3)) / count
            if chebyshev[:, :, :, -1].max() <= _MOST_FREQUENCY_ERROR * np.abs(sample).max():
                break
        table = cls.of(array, ports, nodes)
        error = float(chebyshev[:, :, :, -1].max() / max(np.abs(sample).max(), 1e-30))
        return replace(table, field=table.field * advance, is_rough=error > _ROUGH)

    def weights(self, frequencies: Array) -> Array:
        """Gives the weights[wanted, own] of the polynomial through the table's frequencies."""
        return lagrange_weights(self.frequencies / GHZ, frequencies / GHZ)

    def resampled(self, frequencies: Array) -> Self:
        weights = self.weights(frequencies).astype(np.float32)
        return replace(self, frequencies=frequencies, field=weights @ self.field)

    def toward(self, directions: Array) -> tuple[Array, Array, Array]:
        """Looks up unit vectors[..., (x, y, z)] by bicubic interpolation.

        Gives field[..., port, frequency, 2], the two components' unit vectors[..., 2, (x, y, z)],
        and whether each direction is known.
        """
        x, y, z = directions.reshape(-1, 3).T
        theta, phi = np.arccos(z.clip(-1, 1)), np.arctan2(y, x) % (2 * np.pi)
        (rows, by_row), (columns, by_column) = _stencil(self.theta, theta), _stencil(self.phi, phi)
        points = (rows[:, :, None] * len(self.phi) + columns[:, None]).ravel()
        weights = (by_row[:, :, None] * by_column[:, None]).ravel()
        starts = np.arange(len(theta) + 1) * len(_STENCIL) ** 2
        matrix = scipy.sparse.csr_array((weights, points, starts), (len(theta), self.is_known.size))
        field = (matrix @ self.field.reshape(self.is_known.size, -1).view(np.float32)).view(
            np.complex64
        )
        is_known = self.is_known.ravel()[points].reshape(len(theta), -1).all(axis=1)
        shape = directions.shape[:-1]
        basis = polarisations(theta, phi).reshape(*shape, 2, 3)
        return field.reshape(*shape, *self.field.shape[2:]), basis, is_known.reshape(shape)

    @cached_property
    def gain(self) -> Array:
        """The first port's realised gain as a ratio: [theta, phi, frequency]."""
        power = (np.abs(self.field[:, :, 0]) ** 2).sum(axis=-1)
        return np.asarray(2 * np.pi / (ETA * AVAILABLE_POWER) * power)

    @property
    def strongest(self) -> tuple[float, float]:
        """The theta and phi of the first port's highest gain, averaged over the frequencies."""
        row, column = np.unravel_index(self.gain.mean(axis=-1).argmax(), self.is_known.shape)
        return float(self.theta[row]), float(self.phi[column])


def pulse_edges(pulse: ChannelPulse) -> tuple[float, float]:
    """Gives the frequencies between which the channel's pulse has all its energy."""
    return 2 * pulse.centre - pulse.top_frequency, pulse.top_frequency


def _fields(
    array: DrivenArray, ports: tuple[int, ...], frequencies: Array, theta: Array, phi: Array
) -> Array:
    """Gives field[theta, phi, port, frequency, 2]."""
    loads = port_loads(array.replaced(fed=ports[0]))
    loads[np.array(ports) - 1] = Z0

    def of_port(port: int) -> Array:
        fed = array.replaced(fed=port)
        return patterns(fed, [FULL_WAVE], frequencies, theta, phi, loads=loads)[FULL_WAVE].field

    return np.ascontiguousarray(np.transpose(stepwise(of_port, ports), (2, 3, 0, 1, 4)))


def _open_directions(array: DrivenArray, step: float) -> tuple[Array, Array]:
    """Gives theta and phi over the side of any wall or ground that has a field."""
    if isinstance(array, ImportedArray) and array.patterns.cut:
        raise NoDataError(f"rays come from all round, but the files hold {array.patterns.coverage}")
    axis = array.plane.axis if array.plane else None
    ends = np.pi / 2 if axis == Z else np.pi, np.pi if axis == Y else 2 * np.pi
    theta, phi = (np.linspace(_INSIDE, e - _INSIDE, int(np.ceil(e / step)) + 1) for e in ends)
    return theta, phi


def _stencil(nodes: Array, wanted: Array) -> tuple[Array, Array]:
    """Gives the indices and the weights of the cubic through the four nearest of even nodes."""
    place = (wanted - nodes[0]) / (nodes[1] - nodes[0])
    first = (place.astype(int) - 1).clip(0, len(nodes) - len(_STENCIL))
    x = (place - first).astype(np.float32)
    a, b, c = x - 1, x - 2, x - 3
    weights = np.column_stack([-a * b * c / 6, x * b * c / 2, -x * a * c / 2, x * a * b / 6])
    weights[wanted > nodes[-1] + 2 * _INSIDE] = 0
    return first[:, None] + _STENCIL, weights
