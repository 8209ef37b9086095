"""What an anchor's receiver reads of a tag in a room: level, margin, range and angle."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ..array.field_of_view import FieldOfView
from ..calibration.curve import wrapped
from ..errors import NoDataError
from ..geometry.frames import directions
from ..interpolation import chebyshev_points
from ..measured.array import ImportedArray
from ..pulses.detectors import detect
from ..pulses.mask import FCC_LIMITS_DBM
from ..pulses.waveform import Waveform
from ..pulses.window import Window
from ..room.antenna import FEWEST_FREQUENCIES, AntennaTable, pulse_edges
from ..room.link import Paths, far_field_distance, paths_between, reception
from ..room.rays import LATEST_ECHO
from ..scenario.driven import DrivenArray
from ..scenario.pulses import ChannelPulse
from ..scenario.room import Room
from ..units import LIGHT_SPEED, MM, NS, Array, amplitude_db, power_db, wavenumber
from .calibrating import OVERHEAD, ArrayCalibration, Turntable, calibration_of
from .ranging import check_pair
from .response import Receiver, check_receiver

# Qorvo's DW3000 data sheet, revision 1.3, table 8: channel 5, at 850 kb/s with 1,024 symbols of
# preamble. Faster modes need more.
DEFAULT_SENSITIVITY_DBM = -100.0
SENSITIVITIES_DBM = (-150.0, 0.0)
_LEAD = 16 * NS  # of the time window before the direct ray, and after the latest echo
_SILENT_DB = -120  # under the direct link between the two antennas' best directions


@dataclass(frozen=True, eq=False)
class RoomReadings:
    """One value for each place or attitude of the tag. NaN means not detected, or not known."""

    places: Array  # [..., (x, y, z)] in metres
    distance: Array  # from port A
    first_path_dbm: Array
    margin_db: Array
    range_error_mm: Array
    detected_at: Array  # seconds after the direct ray's flight
    is_lost: Array  # the detector fires on an echo, or not at all
    angle: Array  # the true one, from the pair's broadside
    angle_error: Array
    is_in_view: Array  # whether the tag is where the calibration is meant to hold
    is_counted: Array  # false in the near field, and where files lack the direct ray

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(e, f.name) for e in parts]) for f in fields(cls)))


class Reference(NamedTuple):
    """The two antennas a metre apart in free space, as they stand when the delay is calibrated."""

    arrival: float  # at which the detector fires, from the time of flight between their ports
    peak_time: float
    height: float  # that a threshold is set under


@dataclass(frozen=True, eq=False)
class RoomReceiver:
    """An anchor and a tag on one channel. It holds all that is solved, and no place or room."""

    anchor: DrivenArray
    tag: DrivenArray
    ports: tuple[int, ...]  # A, which ranges, and B if there is a pair
    receiver: Receiver
    anchor_table: AntennaTable  # the two share their frequencies
    tag_table: AntennaTable
    calibration: ArrayCalibration | None
    why_no_angle: str
    narrow_files: tuple[str, ...]  # "anchor" or "tag", if its pattern is of one frequency

    @classmethod
    def of(
        cls,
        anchor: DrivenArray,
        tag: DrivenArray,
        receiver: Receiver,
        pair: tuple[int, int],
        view: FieldOfView,
    ) -> Self:
        check_receiver(receiver)
        ports: tuple[int, ...] = (1,)
        calibration, why_no_angle = None, "it takes two ports"
        if anchor.count > 1:
            ports = pair = check_pair(anchor, pair)
            try:
                calibration = calibration_of(anchor, Turntable.in_use(anchor, pair, receiver, view))
            except NoDataError as error:
                why_no_angle = str(error)
        tables = {
            "anchor": AntennaTable.on_channel(anchor, ports, receiver.channel),
            "tag": AntennaTable.on_channel(tag, (tag.lead_port,), receiver.channel),
        }
        narrow = tuple(name for name, each in tables.items() if len(each.frequencies) == 1)
        common = max((each.frequencies for each in tables.values()), key=len)
        # The link is the two tables' product, which takes more frequencies if both ripple.
        count = sum(len(each.frequencies) for each in tables.values()) - FEWEST_FREQUENCIES
        if count > len(common):
            common = chebyshev_points(common.min(), common.max(), count)
        ours, theirs = (each.resampled(common) for each in tables.values())
        why_no_angle = "" if calibration else why_no_angle
        return cls(anchor, tag, ports, receiver, ours, theirs, calibration, why_no_angle, narrow)

    @property
    def pulse(self) -> ChannelPulse:
        return ChannelPulse(self.receiver.channel)

    @property
    def has_phase(self) -> bool:
        """Whether the tag's pattern has the phase that echoes need to add up."""
        return not isinstance(self.tag, ImportedArray) or self.tag.patterns.has_phase

    @property
    def has_tag_gain(self) -> bool:
        """Whether the tag's gain is known, so that the link from the anchor to it is too."""
        return not isinstance(self.tag, ImportedArray) or bool(self.tag.patterns.gain_kind)

    @cached_property
    def transmitted_dbm(self) -> float:
        """The power into an antenna whose strongest direction just meets the regulatory density.

        Two-way ranging needs the link both ways. S is the same, so the weaker way is the one from
        the antenna with the higher peak gain, which must be turned down further.
        """
        tables = [self.tag_table, self.anchor_table][: 2 if self.has_tag_gain else 1]
        shape = np.abs(self.pulse.spectrum(tables[0].frequencies)) ** 2
        peak_gain = max((each.gain * shape / shape.max()).max() for each in tables)
        return float(FCC_LIMITS_DBM.max() + power_db(self.pulse.bandwidth / 1e6 / peak_gain))

    @cached_property
    def window(self) -> Window:
        """The times round the direct ray's flight, and the frequencies that resolve them."""
        length, (low, high) = LATEST_ECHO + 2 * _LEAD, pulse_edges(self.pulse)
        return Window(-_LEAD, length, int(np.ceil(low * length)), int(high * length))

    def paths(self, room: Room, places: Array, axes: Array) -> Paths:
        tables = self.anchor_table, self.tag_table
        return paths_between(*tables, room, places, axes, self.pulse.centre)

    @property
    def first_path_time(self) -> float:
        """The antennas' own delay: when the direct ray's pulse peaks, after its flight."""
        return self._reference.peak_time

    def at_the_carrier(self, paths: Paths) -> Array:
        """Gives each ray's share of S at port A, as [place, ray], with the phase of its flight."""
        flight = np.exp(-1j * wavenumber(self.pulse.centre) * paths.rays.length)
        weights = self.anchor_table.weights(np.array([self.pulse.centre]))[0]
        return np.asarray(paths.amplitude[:, :, 0] @ weights * flight)

    def with_bandwidth(self, paths: Paths, hertz: float, times: Array) -> tuple[Array, float]:
        """Sends a pulse of the same shape, but only that wide, to the first of the places.

        Gives its correlator's output at the `times`, and the range error of its peak in metres.
        """
        offsets = np.linspace(-0.75, 0.75, 61)  # in bandwidths
        power = np.abs(self.pulse.spectrum(self.pulse.centre + offsets * self.pulse.bandwidth)) ** 2
        late = (paths.rays.length[0] - paths.rays.length[0, 0]) / LIGHT_SPEED
        turn = 2j * np.pi * offsets * hertz
        spectrum = (
            power / power.sum() * (self.at_the_carrier(paths)[0] @ np.exp(-np.outer(late, turn)))
        )
        searched = np.linspace(-1, 2, 1501) / hertz
        peak = searched[np.abs(spectrum @ np.exp(np.outer(turn, searched))).argmax()]
        return spectrum @ np.exp(np.outer(turn, times)), float(peak * LIGHT_SPEED)

    def correlated(self, paths: Paths) -> Waveform:
        """Gives the correlator's output as [place, port], timed from the direct ray's flight. Its
        envelope is |S| for one ray. With no phase, echoes cannot be added, and are left out."""
        used = slice(None if self.has_phase else 1)
        late = (paths.rays.length - paths.rays.length[:, :1])[:, used] / LIGHT_SPEED
        # The lines are evenly spaced, so each ray's phase at one is the last times a fixed step.
        waves = np.empty((*late.shape, len(lines := self.window.frequencies)), np.complex64)
        waves[...] = np.exp(-2j * np.pi * late / self.window.length)[..., None]
        waves[..., 0] = np.exp(-2j * np.pi * late * lines[0])
        amplitude = np.moveaxis(paths.amplitude[:, used], 1, -1)
        summed = amplitude @ np.cumprod(waves, axis=-1, out=waves)[:, None]
        return Waveform(self.window, (summed * self._line_weights.T).sum(axis=-2))

    def read(
        self, room: Room, paths: Paths, places: Array, axes: Array, sensitivity_dbm: float
    ) -> RoomReadings:
        """Gives the readings of the `paths` to a tag in those places, with those axes."""
        signal, reference, flight = self.correlated(paths), self._reference, paths.rays.length[:, 0]
        peak = signal.peak(of_envelope=True)
        height = reference.height / flight[:, None]
        when, value = detect(signal, peak, self.receiver.detector, self.receiver.level_db, height)
        when = np.where(amplitude_db(peak[1] / height) < _SILENT_DB, np.nan, when)
        half_pulse = 0.5 / self.pulse.bandwidth
        near_the_first = reference.peak_time + np.linspace(-half_pulse, half_pulse, 33)
        first_path = np.abs(signal[:, 0].analytic(near_the_first)).max(axis=-1)
        first_path_dbm = self.transmitted_dbm + amplitude_db(first_path)

        our_ports = (
            room.anchor_place + self.anchor.places[np.array(self.ports) - 1] @ room.anchor_axes.T
        )
        their_port = places + axes @ self.tag.places[self.tag.lead_port - 1]
        distance = np.linalg.norm(their_port - our_ports[0], axis=-1)
        range_error = flight + (when[:, 0] - reference.arrival) * LIGHT_SPEED - distance
        phase = np.angle(value) - 2 * np.pi * self.pulse.centre * when
        toward = their_port - our_ports.mean(axis=0)
        angle, angle_error, is_in_view = self._angles(toward @ room.anchor_axes, phase)
        is_lost = ~(range_error < half_pulse * LIGHT_SPEED) & self.has_phase
        is_counted = paths.is_known[:, 0] & (flight >= self.far_field)
        known, timed = (np.where(e, 1, np.nan) for e in (is_counted, is_counted & self.has_phase))
        return RoomReadings(
            *(places, distance, first_path_dbm * known, (first_path_dbm - sensitivity_dbm) * known),
            *(range_error / MM * timed, when[:, 0], is_lost & is_counted),
            *(angle, angle_error * timed, is_in_view, is_counted),
        )

    @property
    def far_field(self) -> float:
        return far_field_distance(self.anchor, self.tag, np.array([self.pulse.centre]))

    def _angles(self, toward: Array, phase: Array) -> tuple[Array, Array, Array]:
        """Gives the true angle, the error of the calibrated one, and whether the tag is in view.
        `toward` points to the tag, in the anchor's own axes."""
        if not (calibration := self.calibration):
            return (
                np.full(len(toward), np.nan),
                np.full(len(toward), np.nan),
                np.zeros(len(toward), bool),
            )
        baseline = calibration.circle.places[0] - calibration.circle.places[1]
        sine = toward @ baseline / np.linalg.norm(toward, axis=1) / np.linalg.norm(baseline)
        angle = np.arcsin(sine.clip(-1, 1))
        is_in_front = toward @ directions(*self._broadside) > 0
        error = calibration.table.read(wrapped(phase[:, 0] - phase[:, 1])) - angle
        return angle, error, is_in_front & (np.abs(angle) <= calibration.reach)

    @property
    def _broadside(self) -> tuple[Array, Array]:
        """The theta and phi in which the anchor's delay is calibrated."""
        if not self.calibration:
            theta, phi = self.anchor_table.strongest
        else:
            turntable = self.calibration.turntable
            theta, phi = 0 if turntable.path == OVERHEAD else np.pi / 2, turntable.heading
        return np.array(theta), np.array(phi)

    @cached_property
    def _line_weights(self) -> Array:
        """Gives [line, table's frequency]: the polynomial's weights, times the pulse as sent and as
        matched, scaled so that S = 1 gives an envelope of 1. The template is that of
        `reference_pulse`, which falls as 1/f."""
        lines = self.window.frequencies
        power = np.abs(self.pulse.spectrum(lines)) ** 2 / lines
        return np.asarray(
            self.anchor_table.weights(lines)
            * (power * self.window.length / (2 * power.sum()))[:, None]
        )

    @cached_property
    def _reference(self) -> Reference:
        ours = _co_polar(self.anchor_table, self._broadside, self.anchor.places[self.ports[0] - 1])
        theta, phi = self.tag_table.strongest
        their_place = self.tag.places[self.tag.lead_port - 1]
        theirs = _co_polar(self.tag_table, (np.array(theta), np.array(phi)), their_place)
        s = reception(self.anchor_table.frequencies) * ours * theirs
        signal = Waveform(self.window, (self._line_weights @ s)[None])
        peak = signal.peak(of_envelope=True)
        # As on Ranging, a threshold stands under the lone element's level, or the mean level.
        level_db = self.calibration.circle.level_db[0, 90] if self.calibration else 0
        height = np.abs(peak[1]) * 10 ** (-np.nan_to_num(level_db) / 20)
        when = detect(signal, peak, self.receiver.detector, self.receiver.level_db, height)[0]
        return Reference(float(when[0]), float(peak[0][0]), float(height[0]))


def _co_polar(table: AntennaTable, angles: tuple[Array, Array], place: Array) -> Array:
    """Gives the first port's field at each frequency in one direction, in its own polarisation
    there, and with its phase referred to the port's `place`."""
    direction = directions(*angles)
    field = table.toward(direction[None])[0][0, 0]
    middle = field[len(field) // 2]
    along = field @ middle.conj() / max(float(np.linalg.norm(middle)), 1e-30)
    return np.asarray(
        along * np.exp(-1j * wavenumber(1.0) * table.frequencies * (direction @ place))
    )
