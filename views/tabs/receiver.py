"""The Pulse view's receiver: SNR, SNRD and distortion against angle, at several spacings."""

from dataclasses import dataclass

import numpy as np

import core
from core import InputError, Scenario
from core.array.models import ALONE, FULL_WAVE
from core.measured.array import AnyArray, ImportedArray
from core.progress import stepwise
from core.pulses.measures import is_silent, pulse_warnings
from core.pulses.radiated import polarisation_index, polarised_pulses
from core.pulses.waveform import Waveform
from core.pulses.window import window_for
from core.scenario.checks import list_of, number
from core.units import NS, Array, power_db
from layouts.figures.pulse import receiver_figure
from layouts.models import MODEL_WORDS
from layouts.tabs.tab import KeyFigure, View

from ..scheduler import Scheduler
from ..settings import Settings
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


def render(settings: Settings, scheduler: Scheduler) -> View:
    scenario, measure = settings.array, settings["pulse-measure"]
    is_solved = isinstance(scenario, Scenario)
    model = settings["pulse-model"] if is_solved else FULL_WAVE
    direction = settings["pulse-theta"], settings["pulse-phi"], settings["pulse-field"]

    def solved(scenario: AnyArray) -> _Reception | None:
        key = ("receiver", scenario, model, measure, direction)
        band = window_for(scenario).frequencies.tolist()
        return scheduler.full_wave(
            scenario, band, key, lambda: _receive(scenario, model, measure, *direction)
        )

    scenarios, warnings = _spacings(settings)
    found = {name: solved(scenario) for name, scenario in scenarios.items()}
    field = "Eθ" if direction[2] == "theta" else "Eφ"
    view = View(
        note=f"SNRD is the error in a correlator’s SNR when {MODEL_WORDS[model]} stands in for "
        f"full-wave (equation 22). The other measures are the full-wave pulse’s, in {field}."
        if is_solved
        else f"The measures are those of the pulse in {field}; gaps are where there is none.",
        warnings=warnings + pulse_warnings(scenario),
    )
    for name, each in found.items() if is_solved else ():
        view.key_figures[f"Largest azimuth |SNRD|, {name}"] = KeyFigure(
            "…"
            if not each
            else "no field"
            if np.isnan(each.largest_snrd)
            else f"{each.largest_snrd:.2f} dB",
            f"{MODEL_WORDS[model]}, θ = {direction[0]:g}°, every 2°",
        )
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


def _spacings(settings: Settings) -> tuple[dict[str, AnyArray], list[str]]:
    """The design itself first. A spacing that it cannot take is left out, with the reason."""
    scenario, warnings = settings.array, []
    if isinstance(scenario, ImportedArray):
        return {"all ports" if scenario.fed == "all" else f"port {scenario.fed}": scenario}, []
    try:
        check = list_of(number(1, 10_000, "mm"), 0, 4, "numbers")
        sizes = check("More spacings", typed_numbers(settings["pulse-spacings"], "mm"))
    except InputError as error:
        raise InputError(str(error), "pulse-spacings") from None
    scenarios: dict[str, AnyArray] = {f"{scenario.array.size_mm:.4g} mm": scenario}
    for size in sizes if scenario.count > 1 else ():
        try:
            scenarios.setdefault(f"{size:.4g} mm", scenario.resized(size))
        except InputError as error:
            warnings.append(f"{size:g} mm is left out: {error}.")
    return scenarios, warnings


def _receive(
    scenario: AnyArray, model: str, measure: str, theta: float, phi: float, polarisation: str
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
    along = (
        snrd
        if measure == "snrd"
        else [_measure(measure, cut[FULL_WAVE], source).ravel() for cut in cuts]
    )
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
