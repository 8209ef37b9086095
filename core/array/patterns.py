"""Radiation patterns of any model, their three parts, and reception."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError, invalid
from ..measured.array import AnyArray, ImportedArray
from ..scenario.checks import one_of
from ..scenario.scenario import Scenario, frequencies_for
from ..units import AVAILABLE_POWER, ETA, Z0, Array, power_db, wavenumber
from .models import ALONE, FULL_WAVE, MODELS, emitted
from .network import fed_ports, port_currents, port_loads, source_voltages
from .sweep import ArraySweep, in_batches

MAX_GRID_POINTS = 20_000_000
AZIMUTH = np.radians(np.arange(360.0))

check_model = one_of(MODELS)


@dataclass(frozen=True, eq=False)
class Pattern:
    """r·E in peak volts, with phase referred to the origin."""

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
    scenario: AnyArray,
    model: str = FULL_WAVE,
    frequencies: Any = None,
    theta: Any = np.pi / 2,
    phi: Any = AZIMUTH,
) -> Pattern:
    """One model's pattern on the grid frequencies × theta × phi, in hertz and radians.

    By default, the azimuth cut at the scenario's frequency in steps of one degree.
    """
    return patterns(scenario, [check_model_for(scenario, model)], frequencies, theta, phi)[model]


def patterns(
    scenario: AnyArray,
    models: Sequence[str],
    frequencies: Any = None,
    theta: Any = np.pi / 2,
    phi: Any = AZIMUTH,
    *,
    loads: Array | None = None,
    estimate_coupling: bool = False,
) -> dict[str, Pattern]:
    """Several models at once, sharing one array solution.

    `loads` overrides the ohms behind each port. `estimate_coupling` lets the paper's models take
    their port currents from a far-field estimate of Z, when the full-wave Z would take too long.
    An imported array gives only its own pattern, under the name of full-wave.
    """
    names = [name if name == ALONE else check_model("model", name) for name in models]
    band, theta, phi = _grid(scenario, frequencies, theta, phi)
    if isinstance(scenario, ImportedArray):
        field = scenario.field_of(source_voltages(scenario, band), band, theta, phi)
        return {FULL_WAVE: Pattern(band, theta, phi, field, available_power(scenario))}

    loads = port_loads(scenario) if loads is None else loads
    coupled = {name: needs_array_solution(scenario, name, loads) for name in names}

    def fields(sweep: ArraySweep) -> list[Array]:
        # Models with the same Z matrix share their currents.
        kinds = [(coupled[name], name == FULL_WAVE) for name in names]
        currents = {
            kind: model_currents(sweep, name, loads, estimate_coupling)
            for kind, name in dict(zip(kinds, names, strict=True)).items()
        }
        return [
            emitted(n, sweep, currents[k], theta, phi) for n, k in zip(names, kinds, strict=True)
        ]

    # Only these models, and a full-wave Z, hold many values for each pair of elements.
    solved = not estimate_coupling and any(coupled.values())
    heavy = solved or not {FULL_WAVE, "sc-double", "sc-multiple"}.isdisjoint(names)
    directions = len(theta) * max(len(phi) // 4, 40)
    batches = in_batches(fields, scenario, band, directions, 60 if heavy else 2)
    power = available_power(scenario)
    return {
        name: Pattern(band, theta, phi, np.concatenate(parts), power)
        for name, parts in zip(names, zip(*batches, strict=True), strict=True)
    }


def field_parts(
    scenario: Scenario,
    model: str = FULL_WAVE,
    frequencies: Any = None,
    theta: Any = np.pi / 2,
    phi: Any = AZIMUTH,
) -> dict[str, Pattern]:
    """The pattern split as section 2 defines it. The three parts add up to the whole.

    `direct` is the fed current radiating alone; `scattered` is what open-circuited neighbours add
    to that; `coupled` is radiated by the currents induced at the other ports.
    """
    check_model("model", model)
    band, theta, phi = _grid(scenario, frequencies, theta, phi)

    def parts(sweep: ArraySweep) -> Array:
        currents = model_currents(sweep, model)
        fed = currents * fed_ports(scenario)
        direct, others_open, coupled = (
            emitted(name, sweep, driven, theta, phi)
            for name, driven in (("point-source", fed), (model, fed), (model, currents - fed))
        )
        return np.array([direct, coupled, others_open - direct])

    fields = np.concatenate(in_batches(parts, scenario, band, len(theta) * len(phi)), axis=1)
    return {
        name: Pattern(band, theta, phi, field, available_power(scenario))
        for name, field in zip(("direct", "coupled", "scattered"), fields, strict=True)
    }


def received_voltage(transmitted: Pattern) -> Array:
    """Volts across the fed port's 50 ohms, by reciprocity: [frequency, theta, phi, polarisation].

    The wave arrives from (theta, phi) with 1 V/m at the origin along that direction's theta or
    phi unit vector.
    """
    k = wavenumber(1.0) * transmitted.frequencies
    return np.asarray(transmitted.field * (4 * np.pi * Z0 / (1j * k * ETA))[:, None, None, None])


def check_model_for(scenario: AnyArray, model: str) -> str:
    if check_model("model", model) != FULL_WAVE and isinstance(scenario, ImportedArray):
        raise invalid("model", model, "left out for an imported array, whose shape is not known")
    return model


def needs_array_solution(scenario: Scenario, model: str, loads: Array | None = None) -> bool:
    """Whether a model needs the full-wave solution, for its field or only for its Z matrix."""
    closed = np.isfinite(port_loads(scenario) if loads is None else loads).sum()
    return model == FULL_WAVE or (model not in ("isolated", ALONE) and bool(closed > 1))


def model_currents(
    sweep: ArraySweep, model: str, loads: Array | None = None, estimate_coupling: bool = False
) -> Array:
    """Port currents [frequency, port]. A lone current is the isolated one, as in equation 7."""
    scenario = sweep.scenario
    if not needs_array_solution(scenario, model, loads):
        z = sweep.uncoupled_impedance
    elif estimate_coupling and model != FULL_WAVE:
        z = sweep.far_field_impedance
    else:
        z = sweep.impedance
    voltages = source_voltages(scenario, sweep.frequencies)
    return port_currents(z, port_loads(scenario) if loads is None else loads, voltages)


def available_power(scenario: AnyArray) -> float:
    voltages = source_voltages(scenario, np.array([scenario.frequency]))
    return AVAILABLE_POWER * float((np.abs(voltages) ** 2).sum())


def _grid(scenario: AnyArray, frequencies: Any, theta: Any, phi: Any) -> tuple[Array, Array, Array]:
    band = frequencies_for(scenario, frequencies)
    theta, phi = check_angles("theta", theta), check_angles("phi", phi)
    if (points := len(band) * len(theta) * len(phi)) > MAX_GRID_POINTS:
        raise InputError(
            f"the grid has {points:,} points, but must have at most {MAX_GRID_POINTS:,}", "grid"
        )
    return band, theta, phi


def check_angles(name: str, angles: Any) -> Array:
    values = np.atleast_1d(np.asarray(angles, float))
    if values.ndim != 1 or not values.size or not np.isfinite(values).all():
        raise invalid(name, angles, "one or more finite angles")
    return values
