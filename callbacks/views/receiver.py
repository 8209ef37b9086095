"""The Pulse view's receiver: SNR, SNRD and distortion against angle, at several spacings."""

from dataclasses import dataclass

import numpy as np

import core
from core import InputError, Scenario
from core.array.models import FULL_WAVE
from core.progress import stepwise
from core.pulses.measures import pulse_warnings
from core.pulses.radiated import radiated_pulses
from core.pulses.waveform import Waveform
from core.pulses.window import window_for
from core.scenario.checks import list_of, number
from core.units import NS, Array, power_db
from formats.typed import typed_numbers
from layouts.figures.pulse import receiver_figure
from layouts.views.tab import View

from ..state import Page
from ..work import Work
from .timeline import shown_times, signal_or_envelope

_PHI_DEG = np.arange(0, 361, 2.0)
_THETA_DEG = np.arange(10, 171, 2.5)  # the isolated element is silent along its axis


@dataclass(frozen=True, eq=False)
class _Reception:
    along: list[Array]  # the measure in azimuth, then in elevation
    largest_snrd: float  # in azimuth
    toward: dict[str, Waveform]  # radiated in the chosen direction


def render(page: Page, work: Work) -> View:
    scenario, model, measure = page.scenario, page["pulse-model"], page["pulse-measure"]
    direction = page["pulse-theta"], page["pulse-phi"]

    def solved(design: Scenario) -> _Reception | None:
        key = ("receiver", design, model, measure, direction)
        band = window_for(design).frequencies.tolist()
        return work.full_wave(
            design, band, key, lambda: _receive(design, model, measure, *direction)
        )

    designs, warnings = _spacings(page)
    found = {name: solved(design) for name, design in designs.items()}
    view = View(
        note=f"SNRD is the error in a correlator’s SNR when {model} stands in for full-wave "
        "(equation 22). The other measures are the full-wave pulse’s.",
        warnings=warnings + pulse_warnings(scenario),
    )
    for name, each in found.items():
        view.key_figures[f"Largest azimuth |SNRD|, {name}"] = (
            f"{each.largest_snrd:.2f} dB" if each else "…"
        )
    if (here := next(iter(found.values()))) is None:
        return view
    source = core.excitation(scenario)
    received = {name: core.received_pulse(pulse) for name, pulse in here.toward.items()}
    received["template"] = core.reference_pulse(source)
    snr = power_db(core.correlator_snr(received[FULL_WAVE], received["template"]))
    view.key_figures["SNR at 1 m, 290 K"] = f"{snr:.1f} dB"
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


def _spacings(page: Page) -> tuple[dict[str, Scenario], list[str]]:
    """The design itself first. A spacing that it cannot take is left out, with the reason."""
    scenario, warnings = page.scenario, []
    try:
        check = list_of(number(1, 10_000, "mm"), 0, 4, "numbers")
        sizes = check("More spacings", typed_numbers(page["pulse-spacings"]))
    except InputError as error:
        raise InputError(str(error), "pulse-spacings") from None
    designs = {f"{scenario.array.size_mm:.4g} mm": scenario}
    for size in sizes if scenario.count > 1 else ():
        try:
            designs.setdefault(f"{size:.4g} mm", scenario.resized(size))
        except InputError as error:
            warnings.append(f"{size:g} mm is left out: {error}.")
    return designs, warnings


def _receive(design: Scenario, model: str, measure: str, theta: float, phi: float) -> _Reception:
    source = core.excitation(design)
    grids = [(theta, _PHI_DEG), (_THETA_DEG, phi), (theta, phi)]
    *cuts, toward = stepwise(
        lambda grid: radiated_pulses(design, [FULL_WAVE, model], *map(np.radians, grid)), grids
    )
    snrd = [core.snrd_db(cut[model], cut[FULL_WAVE], source).ravel() for cut in cuts]
    along = (
        snrd
        if measure == "snrd"
        else [_measure(measure, cut[FULL_WAVE], source).ravel() for cut in cuts]
    )
    return _Reception(
        along, float(np.abs(snrd[0]).max()), {name: pulse[0, 0] for name, pulse in toward.items()}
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
