"""Radiation patterns of any model, their three parts, and reception."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import one_of
from ..errors import InputError, invalid
from ..scenario.driven import DrivenArray
from ..scenario.scenario import Scenario, frequencies_for, with_lone_elements
from ..units import ETA, Z0, Array, power_db, wavenumber
from .models import FULL_WAVE, MODELS, emitted
from .solved import SolvedArray, source_of
from .sources import available_power, fed_ports, port_loads
from .sweep import ArraySweep, in_batches

MAX_GRID_POINTS = 20_000_000
AZIMUTH = np.radians(np.arange(360.0))

check_model = one_of(MODELS)


@dataclass(frozen=True, eq=False)
class Pattern:
    """A far field r·E in peak volts, with its phase referred to the origin."""

    frequencies: Array
    theta: Array
    phi: Array
    field: Array  # [frequency, theta, phi, (E_theta, E_phi)]
    available_power: float  # watts, from all the sources together

    @property
    def gain_per_square_volt(self) -> float:
        return 2 * np.pi / (ETA * self.available_power)

    @property
    def gain(self) -> Array:
        """Realised gain as a ratio: [frequency, theta, phi]."""
        return np.asarray(self.gain_per_square_volt * (np.abs(self.field) ** 2).sum(axis=-1))

    @property
    def gain_dbi(self) -> Array:
        return power_db(self.gain)


def pattern(
    scenario: DrivenArray,
    model: str = FULL_WAVE,
    frequencies: Any = None,
    theta: Any = np.pi / 2,
    phi: Any = AZIMUTH,
) -> Pattern:
    """Gives one model's pattern on the grid frequencies × theta × phi, in hertz and radians.

    The default is the azimuth cut at the scenario's frequency, in steps of one degree.
    """
    return patterns(scenario, [check_model_for(scenario, model)], frequencies, theta, phi)[model]


def patterns(
    scenario: DrivenArray,
    models: Sequence[str],
    frequencies: Any = None,
    theta: Any = np.pi / 2,
    phi: Any = AZIMUTH,
    *,
    loads: Array | None = None,
    estimate_coupling: bool = False,
) -> dict[str, Pattern]:
    """Gives the patterns of several models by name, from one array solution.

    `loads` overrides the ohms behind each port. `estimate_coupling` lets the paper's models take
    their port currents from a far-field estimate of Z, when the full-wave Z would take too long. An
    imported array gives only its own pattern, under the name of full-wave.
    """
    hertz, theta, phi = _grid(scenario, frequencies, theta, phi)
    loads = port_loads(scenario) if loads is None else loads
    fields = source_of(scenario).fields(models, hertz, theta, phi, loads, estimate_coupling)
    power = available_power(scenario)
    return {name: Pattern(hertz, theta, phi, field, power) for name, field in fields.items()}


def field_parts(
    scenario: Scenario,
    model: str = FULL_WAVE,
    frequencies: Any = None,
    theta: Any = np.pi / 2,
    phi: Any = AZIMUTH,
) -> dict[str, Pattern]:
    """Splits the pattern into the three parts of section 2, which add up to the whole.

    `direct` is the fed current radiating alone. `scattered` is what open-circuited neighbours add
    to that. `coupled` is radiated by the currents induced at the other ports.
    """
    check_model_for(with_lone_elements(scenario), model)
    hertz, theta, phi = _grid(scenario, frequencies, theta, phi)

    is_fed = np.zeros(scenario.scene.ports, bool)
    is_fed[scenario.circuit.user_ports(len(is_fed))] = fed_ports(scenario)

    def parts(sweep: ArraySweep) -> Array:
        currents = SolvedArray(scenario).model_currents(sweep, model)
        fed = currents * is_fed
        direct, others_open, coupled = (
            emitted(name, sweep, driven, theta, phi)
            for name, driven in (("point-source", fed), (model, fed), (model, currents - fed))
        )
        return np.array([direct, coupled, others_open - direct])

    fields = np.concatenate(
        in_batches(parts, SolvedArray(scenario).sweep(hertz), len(theta) * len(phi)), axis=1
    )
    return {
        name: Pattern(hertz, theta, phi, field, available_power(scenario))
        for name, field in zip(("direct", "coupled", "scattered"), fields, strict=True)
    }


def received_voltage(transmitted: Pattern) -> Array:
    """Gives the volts[frequency, theta, phi, polarisation] across the fed port's 50 ohm load.

    They follow from the transmitted pattern by reciprocity. The wave arrives from (theta, phi),
    with 1 V/m at the origin along that direction's theta or phi unit vector.
    """
    k = wavenumber(1.0) * transmitted.frequencies
    return np.asarray(transmitted.field * (4 * np.pi * Z0 / (1j * k * ETA))[:, None, None, None])


def check_model_for(scenario: DrivenArray, model: str) -> str:
    if check_model("model", model) not in source_of(scenario).models:
        raise invalid("model", model, f"left out, since {scenario.why_no_models}")
    return model


def _grid(
    scenario: DrivenArray, frequencies: Any, theta: Any, phi: Any
) -> tuple[Array, Array, Array]:
    hertz = frequencies_for(scenario, frequencies)
    theta, phi = check_angles("theta", theta), check_angles("phi", phi)
    if (points := len(hertz) * len(theta) * len(phi)) > MAX_GRID_POINTS:
        raise InputError(
            f"the grid has {points:,} points, but must have at most {MAX_GRID_POINTS:,}", "grid"
        )
    return hertz, theta, phi


def check_angles(name: str, angles: Any) -> Array:
    values = np.atleast_1d(np.asarray(angles, float))
    if values.ndim != 1 or not values.size or not np.isfinite(values).all():
        raise invalid(name, angles, "one or more finite angles")
    return values
