"""The Pulse view's receiver: SNR, SNRD and distortion against angle, at several spacings."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import core
from core import InputError
from core.array.models import ALONE, FULL_WAVE
from core.checks import list_of, number
from core.progress import stepwise
from core.pulses.measures import is_silent, pulse_warnings
from core.pulses.radiated import polarisation_index, polarised_pulses
from core.pulses.waveform import Waveform
from core.scenario.driven import DrivenArray
from core.units import NS, Array, power_db
from layouts.figures.pulse import receiver_figure
from layouts.models import MODEL_WORDS
from layouts.scenario_controls import FIELDS
from layouts.tabs.pulse import PulseOptions
from layouts.view import KeyFigure, View

from ..scheduler import Scheduler
from ..subjects import Subject
from ..typed import typed_numbers
from .timeline import shown_times, signal_or_envelope

_PHI_DEG = np.arange(0, 361, 2.0)
_THETA_DEG = np.arange(10, 171, 2.5)  # the isolated element is silent along its axis


@dataclass(frozen=True, eq=False)
class _Reception:
    along: list[Array]  # the measure in azimuth, then in elevation
    largest_snrd: float  # in azimuth
    toward: dict[str, Waveform]  # radiated in the chosen direction
    is_silent: bool  # there


def render(subject: Subject, options: PulseOptions, scheduler: Scheduler) -> View:
    scenario, measure = subject.array, options.measure
    (model,) = subject.models([options.snrd_model])
    has_snrd = model != FULL_WAVE
    direction = options.theta_deg, options.phi_deg, options.polarisation

    def solved(scenario: DrivenArray) -> _Reception | None:
        key = ("receiver", scenario, model, measure, direction)
        receive = partial(_receive, scenario, model, measure, *direction)
        return replace(subject, array=scenario).exact(scheduler, None, key, receive)

    scenarios, warnings = _spacings(subject, options)
    found = {name: solved(scenario) for name, scenario in scenarios.items()}
    field = FIELDS[options.polarisation]
    view = View(
        note=f"SNRD is the error in a correlator’s SNR when {MODEL_WORDS[model]} stands in for "
        f"full-wave (equation 22). The other measures are the full-wave pulse’s, in {field}."
        if has_snrd
        else f"The measures are those of the pulse in {field}; gaps are where there is none.",
        warnings=warnings + pulse_warnings(scenario),
    )
    for name, each in found.items() if has_snrd else ():
        value = "…" if not each else f"{each.largest_snrd:.2f} dB".replace("nan dB", "no field")
        basis = f"{MODEL_WORDS[model]}, θ = {direction[0]:g}°, every 2°"
        view.key_figures[f"Largest azimuth |SNRD|, {name}"] = KeyFigure(value, basis)
    if (here := next(iter(found.values()))) is None:
        return view
    source = core.excitation(scenario)
    received = {name: core.received_pulse(pulse) for name, pulse in here.toward.items()}
    received["template"] = core.reference_pulse(source)
    snr = power_db(core.correlator_snr(received[FULL_WAVE], received["template"]))
    view.key_figures["SNR at 1 m, 290 K"] = KeyFigure(
        "no field" if here.is_silent else f"{snr:.1f} dB",
        "one pulse from an isotropic antenna, no back-off",
    )
    times, envelope = shown_times(scenario, source, 1500, envelope=False)
    view.figure = receiver_figure(
        measure,
        [
            (f"Azimuth φ at θ = {direction[0]:g}°", _PHI_DEG),
            (f"θ at φ = {direction[1]:g}°", _THETA_DEG),
        ],
        {name: each.along for name, each in found.items() if each},
        times,
        {name: signal_or_envelope(pulse, times, envelope) for name, pulse in received.items()},
    )
    return view


def _spacings(subject: Subject, options: PulseOptions) -> tuple[dict[str, DrivenArray], list[str]]:
    """Gives the arrays to compare, the design first, and a warning for each spacing left out."""
    array, warnings = subject.array, []
    if not (scenario := subject.scenario):
        return {"all ports" if array.fed == "all" else f"port {array.fed}": array}, []
    try:
        check = list_of(number(1, 10_000, "mm"), 0, 4, "numbers")
        sizes = check("More spacings", typed_numbers(options.spacings, "mm"))
    except InputError as error:
        raise InputError(str(error), "pulse-spacings") from None
    scenarios: dict[str, DrivenArray] = {f"{scenario.array.size_mm:.4g} mm": scenario}
    for size in sizes if scenario.has_spacing else ():
        try:
            scenarios.setdefault(f"{size:.4g} mm", scenario.resized(size))
        except InputError as error:
            warnings.append(f"{size:g} mm is left out: {error}.")
    return scenarios, warnings


def _receive(
    scenario: DrivenArray, model: str, measure: str, theta: float, phi: float, polarisation: str
) -> _Reception:
    source = core.excitation(scenario)
    grids = [(theta, _PHI_DEG), (_THETA_DEG, phi), (theta, phi)]
    both = stepwise(
        lambda grid: polarised_pulses(scenario, [FULL_WAVE, model, ALONE], *map(np.radians, grid)),
        grids,
    )
    shown = polarisation_index(polarisation)
    *cuts, toward = (
        {name: each[name][:, :, shown] for name in (FULL_WAVE, model)} for each in both
    )
    *silent, there = (
        is_silent(each[FULL_WAVE][:, :, shown], each.get(ALONE, each[FULL_WAVE])) for each in both
    )
    gaps = [np.where(each.ravel(), np.nan, 0) for each in silent]
    snrd = [core.snrd_db(cut[model], cut[FULL_WAVE], source).ravel() for cut in cuts]
    along = snrd
    if measure != "snrd":
        along = [_measure(measure, cut[FULL_WAVE], source).ravel() for cut in cuts]
    return _Reception(
        [values + gap for values, gap in zip(along, gaps, strict=True)],
        float(np.fmax.reduce(np.abs(snrd[0] + gaps[0]))),
        {name: pulse[0, 0] for name, pulse in toward.items()},
        bool(there.item()),
    )


def _measure(name: str, pulse: Waveform, source: Waveform) -> Array:
    match name:
        case "snr":
            template = core.reference_pulse(source)
            snr = core.correlator_snr(core.received_pulse(pulse), template)
            return power_db(snr / core.correlator_snr(template, template))
        case "fidelity":
            return core.fidelity(pulse, source)
        case "delay":
            return core.group_delay(pulse, source)[0] / NS
        case "width":
            return core.envelope_width(pulse) / NS
    return core.ringing(pulse) / NS
