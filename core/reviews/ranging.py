"""What the neighbours do to a two-port UWB receiver. See docs/pulses.md for the conventions."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..array.models import ALONE, FULL_WAVE
from ..array.network import port_loads
from ..array.patterns import AZIMUTH, check_angles, check_model
from ..errors import invalid
from ..progress import stepwise
from ..pulses.detectors import DETECTORS, detect
from ..pulses.measures import is_silent
from ..pulses.radiated import excitation, polarisation_index, polarised_pulses
from ..pulses.receiver import received_pulse, reference_pulse
from ..scenario.checks import number, one_of, whole
from ..scenario.pulses import ChannelPulse
from ..scenario.scenario import Scenario
from ..units import LIGHT_SPEED, MM, Z0, Array, amplitude_db, wavenumber

DEFAULT_LEVEL_DB = -12.0
LEVELS_DB = (-30.0, -0.1)
_DEAF = 1e-3  # of its energy in the other polarisation


@dataclass(frozen=True, eq=False)
class Ranging:
    """For a source on the horizon at each `phi`. Differences are positive if A is reached first."""

    phi: Array
    angle: Array  # the true angle from broadside, positive toward A
    baseline: float  # metres from B to A
    carrier: float  # hertz
    bias_mm: Array  # [(A, B), phi]: range read, less that of the element alone in the same place
    level_db: Array  # [(A, B), phi]: the correlator's peak, over that of the element alone
    pdoa: Array  # phase of A less phase of B, within ±pi
    tdoa: Array  # arrival at B less arrival at A, in seconds
    detector: str = "peak"  # what a threshold never detects is NaN in the bias and differences
    detector_level_db: float = np.nan  # of an edge or threshold
    polarisation: str = "theta"  # of the source

    @property
    def full_scale(self) -> float:
        """The ideal phase difference of a wave along the baseline, k·d."""
        return wavenumber(self.carrier) * self.baseline

    @property
    def ideal_pdoa(self) -> Array:
        return _wrapped(self.full_scale * np.sin(self.angle))

    @property
    def ideal_tdoa(self) -> Array:
        return np.asarray(self.baseline * np.sin(self.angle) / LIGHT_SPEED)

    @property
    def pdoa_error(self) -> Array:
        return _wrapped(self.pdoa - self.ideal_pdoa)

    @property
    def angle_by_phase(self) -> Array:
        """The ideal formula's reading, given the right number of whole turns."""
        return np.asarray(
            np.arcsin((np.sin(self.angle) + self.pdoa_error / self.full_scale).clip(-1, 1))
        )

    @property
    def angle_by_time(self) -> Array:
        return np.asarray(np.arcsin((self.tdoa * LIGHT_SPEED / self.baseline).clip(-1, 1)))

    @property
    def aliases(self) -> Array:
        """[turns, phi]: other angles that give the same phase; NaN where there is none."""
        most = int(self.full_scale / np.pi) + 1
        turns = np.r_[-most:0, 1 : most + 1][:, None]
        sine = np.sin(self.angle) + (self.pdoa_error + 2 * np.pi * turns) / self.full_scale
        return np.asarray(np.arcsin(np.where(np.abs(sine) <= 1, sine, np.nan)))

    @property
    def unambiguous_angle(self) -> float:
        """Within this of broadside, no two directions share an ideal phase."""
        return float(np.arcsin(min(1, np.pi / self.full_scale)))


def broadside(scenario: Scenario, ports: tuple[int, int]) -> float:
    """The azimuth that has port A on its right hand and B on its left."""
    return float(np.angle(_baseline(scenario, ports)) + np.pi / 2)


def ranging(
    scenario: Scenario,
    channel: int = 5,
    ports: tuple[int, int] = (1, 2),
    phi: Any = AZIMUTH,
    model: str = FULL_WAVE,
    detector: str = "peak",
    level_db: float = DEFAULT_LEVEL_DB,
    polarisation: str = "theta",
) -> Ranging:
    """Ports A and B have 50 ohm receivers; the others keep the scenario's termination.

    The `edge` detector fires `level_db` under each signal's own peak, and `threshold` at a fixed
    level, `level_db` under the peak of the element alone. Alone means in free space, or
    for a monopole on its ground. Results are NaN where no signal arrives, as behind a wall.
    """
    check_model("model", model)
    wanted = polarisation_index(polarisation)
    one_of(DETECTORS)("detector", detector)
    number(*LEVELS_DB, "dB")("level_db", level_db)
    baseline, pulse, phi = (
        _baseline(scenario, ports),
        ChannelPulse(channel),
        check_angles("phi", phi),
    )
    listening = [replace(scenario, fed=port, pulse=pulse) for port in ports]
    loads = port_loads(listening[0])
    loads[ports[1] - 1] = Z0
    template = reference_pulse(excitation(listening[0]))

    def receive(variant: Scenario) -> tuple[Array, Array, Array, Array]:
        pulses = polarised_pulses(variant, [model, ALONE], np.pi / 2, phi, loads=loads)
        sent, lone = pulses[model][0, :, wanted], pulses[ALONE][0]
        # A lone element that is deaf to this polarisation is timed in the other.
        deaf = lone.energy[:, wanted] < _DEAF * lone.energy[:, 1 - wanted]
        lone = lone[np.arange(len(phi)), np.where(deaf, 1 - wanted, wanted)]
        signal, alone = (received_pulse(each).correlated_with(template) for each in (sent, lone))
        peak, peak_alone = (each.peak(of_envelope=True) for each in (signal, alone))
        height = np.abs(peak_alone[1])
        when, value = detect(signal, peak, detector, level_db, height)
        when = np.where(is_silent(sent, pulses[ALONE][0]), np.nan, when)
        when_alone, _ = detect(alone, peak_alone, detector, level_db, height)
        baseband_phase = np.angle(value) - 2 * np.pi * pulse.centre * when
        return when, baseband_phase, when - when_alone, amplitude_db(peak[1] / height)

    arrival, phase, late, level = np.swapaxes(stepwise(receive, listening), 0, 1)
    return Ranging(
        phi=phi,
        angle=np.arcsin(np.cos(phi - np.angle(baseline))),
        baseline=abs(baseline),
        carrier=pulse.centre,
        bias_mm=late * LIGHT_SPEED / MM,
        level_db=level,
        pdoa=_wrapped(phase[0] - phase[1]),
        tdoa=arrival[1] - arrival[0],
        detector=detector,
        detector_level_db=np.nan if detector == "peak" else level_db,
        polarisation=polarisation,
    )


def _baseline(scenario: Scenario, ports: tuple[int, int]) -> complex:
    a, b = (
        whole(1, scenario.count)(name, port)
        for name, port in zip(("port A", "port B"), ports, strict=True)
    )
    if a == b:
        raise invalid("port B", b, "another element than port A")
    if not (baseline := complex(*(scenario.positions[a - 1] - scenario.positions[b - 1]))):
        raise invalid("port B", b, "beside port A: one straight above the other tells no azimuth")
    return baseline


def _wrapped(phase: Array) -> Array:
    return np.asarray(np.angle(np.exp(1j * phase)))
