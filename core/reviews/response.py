"""The phase, arrival time and level at each port's receiver. See docs/pulses.md."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from ..array.models import ALONE, FULL_WAVE
from ..array.patterns import AZIMUTH, check_angles, check_model_for, patterns
from ..array.solved import FieldSource
from ..array.sources import port_loads
from ..checks import number, one_of
from ..errors import InputError, NoDataError
from ..geometry.frames import directions
from ..memory import PASSING, Memo
from ..progress import stepwise
from ..pulses.detectors import DETECTORS, detect
from ..pulses.measures import SILENCE, is_silent
from ..pulses.radiated import excitation, polarisation_index, polarised_pulses
from ..pulses.receiver import received_pulse, reference_pulse
from ..pulses.waveform import Waveform
from ..scenario.driven import DrivenArray
from ..scenario.pulses import MOST_ENERGY_LOST, ChannelPulse
from ..units import GHZ, LIGHT_SPEED, MM, Z0, Array, amplitude_db

DEFAULT_LEVEL_DB = -12.0
LEVELS_DB = (-30.0, -0.1)
MOST_READINGS = 300_000  # ports × directions
_ROUNDING_DB = -90  # under the strongest signal
_DEAF = 1e-3  # of its energy in the other polarisation

_Readings: TypeAlias = tuple[float, tuple[str, ...], Array]  # see `_against_mean`
# A review reads a design once for each of its variants, and a report reads them all again.
_readings: Memo[_Readings] = Memo(PASSING)


class Receiver(NamedTuple):
    """A correlation receiver's settings: its 802.15.4 channel, and how it detects an arrival."""

    channel: int = 5
    detector: str = "peak"
    level_db: float = DEFAULT_LEVEL_DB
    polarisation: str = "theta"  # of the source


@dataclass(frozen=True, eq=False)
class ArrayResponse:
    """The receivers' readings of a distant source, each as [port, direction].

    A reading is NaN where nothing is detected, or where the data cannot tell.
    """

    theta: Array  # [direction]
    phi: Array
    ports: tuple[int, ...]
    places: Array  # [port, (x, y, z)] in metres
    carrier: float  # hertz
    phase: Array  # of the carrier, where the detector fires
    arrival: Array  # seconds
    bias_mm: Array  # range read, less the reference's
    level_db: Array  # the correlator's peak, over the reference's
    strength_db: Array  # that peak, over the highest of any port and direction here
    level_dbi: Array  # that peak, over what a matched isotropic antenna would give
    reference: str  # the "lone element" in the same place, or the "mean" over these directions
    receiver: Receiver
    notes: tuple[str, ...] = ()  # what the data could not give

    @property
    def unit_vectors(self) -> Array:
        return directions(self.theta, self.phi)

    def at(self, chosen: Array) -> Self:
        """Gives the response in the directions that are `chosen` by index."""
        names = ("theta", "phi", "phase", "arrival", "bias_mm", "level_db", "level_dbi")
        kept = {name: getattr(self, name)[..., chosen] for name in (*names, "strength_db")}
        return replace(self, **kept)

    @property
    def mean_dbi(self) -> float:
        """The RMS level of every port and direction, to which a "mean" reference is set."""
        return float(amplitude_db(_rms(10 ** (self.level_dbi / 20))))


def array_response(
    scenario: DrivenArray,
    channel: int = 5,
    theta: Any = np.pi / 2,
    phi: Any = AZIMUTH,
    model: str = FULL_WAVE,
    detector: str = "peak",
    level_db: float = DEFAULT_LEVEL_DB,
    polarisation: str = "theta",
) -> ArrayResponse:
    """Gives the readings of a 50 ohm receiver on every port.

    The directions run through `phi` for each `theta`.
    """
    every = tuple(range(1, scenario.count + 1))
    receiver = Receiver(channel, detector, level_db, polarisation)
    return response_at(scenario, every, receiver, theta, phi, model)


def response_at(
    scenario: DrivenArray,
    ports: tuple[int, ...],
    receiver: Receiver,
    theta: Any,
    phi: Any,
    model: str = FULL_WAVE,
    tilts: Array | None = None,
    mean_dbi: float | None = None,
) -> ArrayResponse:
    """Gives the readings of receivers on the `ports`. The others keep the array's termination.

    With `tilts[phi, tilt]`, each direction is read once for each tilt. A tilt turns the source's
    polarisation about the ray, from θ toward φ. `mean_dbi` keeps the "mean" reference of another
    response, so that a threshold stays where it was.
    """
    check_model_for(scenario, model)
    check_receiver(receiver)
    theta, phi = check_angles("theta", theta), check_angles("phi", phi)
    tilts = np.zeros((len(phi), 1)) if tilts is None else tilts
    if (size := len(ports) * len(theta) * tilts.size) > MOST_READINGS:
        raise InputError(
            f"the ports and directions make {size:,} readings, but may make {MOST_READINGS:,}",
            "grid",
        )
    pulse, places = ChannelPulse(receiver.channel), scenario.places[np.array(ports) - 1]
    listening = [scenario.replaced(fed=port, pulse=pulse) for port in ports]

    def read() -> _Readings:
        if scenario.reference == "mean":
            return _against_mean(listening, receiver, theta, phi, tilts, mean_dbi)
        readings = _against_lone_element(listening, receiver, theta, phi, tilts, model)
        return pulse.centre, (), readings

    # A key must not keep an imported or provisional array's own data in memory.
    key = *listening, receiver, model, mean_dbi, *(each.tobytes() for each in (theta, phi, tilts))
    is_solved = not isinstance(scenario, FieldSource)
    carrier, notes, readings = _readings.get(key, read) if is_solved else read()
    phase, arrival, late, level, peak = readings.copy()
    strength = amplitude_db(peak / np.fmax.reduce(peak.ravel(), initial=1e-300))
    # Where symmetry leaves a port deaf, as at the zenith, what it reads is rounding error.
    phase, arrival, late = np.where(strength < _ROUNDING_DB, np.nan, [phase, arrival, late])
    every_theta = np.repeat(theta, tilts.size)
    every_phi = np.tile(np.repeat(phi, tilts.shape[1]), len(theta))
    return ArrayResponse(
        *(every_theta, every_phi, ports, places, carrier),
        *(phase, arrival, late * LIGHT_SPEED / MM, level, strength, amplitude_db(peak)),
        *(scenario.reference, receiver, notes),
    )


def check_receiver(receiver: Receiver) -> None:
    polarisation_index(receiver.polarisation)
    one_of(DETECTORS)("detector", receiver.detector)
    number(*LEVELS_DB, "dB")("level_db", receiver.level_db)


def _against_lone_element(
    listening: list[DrivenArray],
    receiver: Receiver,
    theta: Array,
    phi: Array,
    tilts: Array,
    model: str,
) -> Array:
    """Gives the readings, with the isolated element in the same place as their reference.

    They are [(phase, arrival, delay past the reference, level, peak), port, direction], and the
    peak is relative to an isotropic antenna's. `listening` holds the array once for each receiver,
    with that port fed, as reciprocity is used.
    """
    loads, wanted = _loads(listening), polarisation_index(receiver.polarisation)
    source = excitation(listening[0])

    def receive(variant: DrivenArray, rows: Array) -> Array:
        pulses = polarised_pulses(variant, [model, ALONE], rows, phi, loads=loads)
        sent, both = _tilted(pulses[model], tilts)[:, wanted], _tilted(pulses[ALONE], 0 * tilts)
        # If the isolated element is cross-polarised, it is timed in its own polarisation.
        energy = both.energy
        deaf = energy[:, wanted] < _DEAF * energy[:, 1 - wanted]
        lone = both[np.arange(len(deaf)), np.where(deaf, 1 - wanted, wanted)]
        signal, alone = _correlated(sent, source), _correlated(lone, source)
        peak, peak_alone = (each.peak(of_envelope=True) for each in (signal, alone))
        # The isolated element has a null along its axis, and cannot be a reference there.
        height = np.abs(peak_alone[1]) * _or_nan(lone.energy > SILENCE**2 * source.energy)
        phase, when = _read(signal, peak, receiver, height, is_silent(sent, both))
        _, when_alone = _read(alone, peak_alone, receiver, height, np.isnan(height))
        size = np.abs(peak[1])
        level = amplitude_db(size / height)
        return np.array([phase, when, when - when_alone, level, size / _isotropic_peak(source)])

    def of_port(variant: DrivenArray) -> Array:
        return np.hstack(
            stepwise(lambda rows: receive(variant, rows), _batches(theta, tilts.size, source))
        )

    return np.swapaxes(stepwise(of_port, listening), 0, 1)


def _against_mean(
    listening: list[DrivenArray],
    receiver: Receiver,
    theta: Array,
    phi: Array,
    tilts: Array,
    mean_dbi: float | None,
) -> _Readings:
    """Gives the readings of an array that has no lone element, against their mean over direction.

    The result is the carrier in hertz, notes on what the data cannot give, and the readings, which
    are laid out as in `_against_lone_element`.
    """
    lead = listening[0]
    pulse, wanted = ChannelPulse(receiver.channel), polarisation_index(receiver.polarisation)
    try:
        lead.known_band(MOST_ENERGY_LOST)
    except NoDataError as error:
        carrier = lead.carrier_for(pulse)
        found = [patterns(each, [FULL_WAVE], carrier, theta, phi)[FULL_WAVE] for each in listening]
        fields = [_turned(each.field[0] * each.gain_per_square_volt**0.5, tilts) for each in found]
        both = np.array(fields)
        power = np.abs(both) ** 2
        field = both[..., wanted] * _or_nan(power[..., wanted] > SILENCE * power.sum(axis=-1))
        none, level = np.full(field.shape, np.nan), amplitude_db(field / _rms(np.abs(field)))
        where = f"Phases are at {carrier / GHZ:.5g} GHz"
        if abs(carrier - pulse.centre) > pulse.bandwidth / 2:
            where += f", outside channel {pulse.channel}"
        notes = (f"{error}. {where}, with no range bias or time difference",)
        return carrier, notes, np.array([np.angle(field), none, none, level, np.abs(field)])

    def receive(variant: DrivenArray) -> tuple[Waveform, tuple[Array, Array], Array]:
        pulses = polarised_pulses(variant, [FULL_WAVE], theta, phi, loads=_loads(listening))
        both = _tilted(pulses[FULL_WAVE], tilts)
        signal = _correlated(both[:, wanted], excitation(variant))
        return signal, signal.peak(of_envelope=True), is_silent(both[:, wanted], both)

    heard = stepwise(receive, listening)
    peaks = np.array([np.abs(peak[1]) * _or_nan(~silent) for _, peak, silent in heard])
    isotropic = np.array([[_isotropic_peak(excitation(each))] for each in listening])
    height = _rms(peaks) if mean_dbi is None else isotropic.mean() * 10 ** (mean_dbi / 20)
    read = [_read(each, peak, receiver, np.array(height), silent) for each, peak, silent in heard]
    phase, when = np.swapaxes(read, 0, 1)
    places = lead.places[[each.lead_port - 1 for each in listening]]
    rays = directions(theta[:, None], np.repeat(phi, tilts.shape[1])).reshape(-1, 3)
    late = when + places @ rays.T / LIGHT_SPEED
    late -= np.array([[_mean(each)] for each in late])
    level = amplitude_db(peaks / height)
    return pulse.centre, (), np.array([phase, when, late, level, peaks / isotropic])


def _loads(listening: list[DrivenArray]) -> Array:
    """Gives each port's load in ohms: 50 at a receiver, and the termination elsewhere."""
    loads = port_loads(listening[0])
    loads[[each.lead_port - 1 for each in listening]] = Z0
    return loads


def _read(
    signal: Waveform, peak: tuple[Array, Array], receiver: Receiver, height: Array, silent: Array
) -> tuple[Array, Array]:
    """Gives the carrier's phase at the detected arrival, and the time of that arrival."""
    when, value = detect(signal, peak, receiver.detector, receiver.level_db, height)
    when = np.where(silent, np.nan, when)
    return np.angle(value) - 2 * np.pi * ChannelPulse(receiver.channel).centre * when, when


def _correlated(radiated: Waveform, source: Waveform) -> Waveform:
    """Gives the correlator's output for a port that would radiate this pulse."""
    return received_pulse(radiated).correlated_with(reference_pulse(source))


def ideal_arrival(array: DrivenArray, receiver: Receiver) -> float:
    """Gives the time at which the detector would fire behind an antenna with no delay, and with
    the reference's level. An edge or a threshold fires before the pulse's middle."""
    template = reference_pulse(excitation(array.replaced(pulse=ChannelPulse(receiver.channel))))
    signal = template[None].correlated_with(template)
    peak = signal.peak(of_envelope=True)
    return float(detect(signal, peak, receiver.detector, receiver.level_db, np.abs(peak[1]))[0][0])


def _isotropic_peak(source: Waveform) -> float:
    """Gives the correlator's peak behind a matched isotropic antenna: the template's energy."""
    return float(reference_pulse(source).energy)


def _tilted(pulses: Waveform, tilts: Array) -> Waveform:
    return replace(pulses, spectrum=_turned(pulses.spectrum, tilts))


def _turned(field: Array, tilts: Array) -> Array:
    """Resolves field[theta, phi, polarisation, ...] along the tilted axes, and flattens the result
    to [direction, polarisation, ...]. `tilts` is [phi, tilt]."""
    if tilts.shape[1] > 1 or tilts.any():
        cosine, sine = np.cos(tilts), np.sin(tilts)
        rotations = np.array([[cosine, sine], [-sine, cosine]])
        turned: Array = np.einsum("abpn,tpb...->tpna...", rotations, field)
        return turned.reshape(-1, *field.shape[2:])
    return field.reshape(-1, *field.shape[2:])


def _batches(theta: Array, row_length: int, source: Waveform) -> list[Array]:
    """Splits `theta` into batches whose spectra are small enough to hold at once."""
    values = len(theta) * row_length * len(source.spectrum)
    return np.array_split(theta, min(len(theta), 1 + values // 300_000))


def _or_nan(holds: Array) -> Array:
    """Gives a mask to multiply by: 1 where the condition holds, and NaN elsewhere."""
    return np.where(holds, 1, np.nan)


def _mean(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if known.size else np.nan


def _rms(values: Array) -> float:
    return float(np.sqrt(_mean(values**2)))
