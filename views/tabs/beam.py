"""The Beam view."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

import core
from core import Scenario
from core.array.models import FULL_WAVE
from core.pulses.measures import polarisation_warnings, pulse_warnings
from core.pulses.radiated import polarised_pulses
from core.pulses.window import window_for
from core.reviews.beam import BeamFigures
from core.reviews.correlation import worst_correlation
from core.units import amplitude_db
from layouts.figures.beam import beam_figure, reflection_figure, steered_pulse_figure
from layouts.tabs.tab import KeyFigure, View

from ..scheduler import Scheduler
from ..settings import Settings
from .timeline import shown_times, signal_or_envelope

_NOTES = {
    "beam": "Every port is fed. Past a wavelength of spacing, grating lobes rival the main one.",
    "pulse": "True time delays add the pulses at every frequency; phase shifts do so at the chosen "
    "one only, and smear the rest. The excitation is the Pulse tab’s.",
    "reflection": "What returns to each source when all are on, its neighbours’ power included.",
}
_FIGURES: dict[str, tuple[Callable[[BeamFigures], float], str]] = {
    "Gain": (lambda beam: beam.gain_dbi, " dBi"),
    "Beamwidth": (lambda beam: np.degrees(beam.width), "°"),
    "Sidelobe level": (lambda beam: beam.sidelobe_db, " dB"),
    "Efficiency": (lambda beam: 100 * beam.efficiency, " %"),
    "Worst reflection": (lambda beam: np.nanmax(amplitude_db(beam.active_reflection)), " dB"),
}
_BASES = {
    "Gain": "realised, main lobe",
    "Beamwidth": "half power, in azimuth",
    "Sidelobe level": "azimuth, any other lobe",
    "Efficiency": "radiated ÷ available",
    "Worst reflection": "active, on 50 Ω",
}


def render(settings: Settings, scheduler: Scheduler) -> View:
    scenario, show = replace(settings.scenario, fed="all"), settings["beam-show"]
    found = scheduler.by_model(
        scenario,
        [scenario.frequency],
        [FULL_WAVE, "isolated"],
        ("beam", scenario),
        lambda names, _: {name: core.beam_figures(scenario, name == FULL_WAVE) for name in names},
    )
    view = View(
        note=f"{_NOTES[show]} The figures are full-wave at {scenario.frequency_ghz:g} GHz. "
        "“No interaction” is the same feed with each element as if alone"
        + ", but with the plane’s image." * bool(scenario.plane)
        + "." * (not scenario.plane),
        warnings=found.warnings,
    )
    beams = found.results
    if not beams:
        return view
    if np.isnan(beams["isolated"].gain_dbi):
        view.warnings.append(
            "There is no field in the steered direction: steer away from the wall."
        )
    view.key_figures = {
        name: KeyFigure(_spelled(beams.get(FULL_WAVE), *how), _BASES[name])
        for name, how in _FIGURES.items()
    }
    view.table = [
        ["", *_FIGURES],
        ["Without interaction", *(_spelled(beams["isolated"], *how) for how in _FIGURES.values())],
    ]
    view.key_figures["Envelope correlation"] = KeyFigure(
        _correlation(scenario, scheduler) if FULL_WAVE in beams else "…",
        "worst pair, even multipath",
    )
    if show == "beam":
        view.figure = beam_figure(beams, scenario.count, found.pending)
    elif show == "reflection":
        view.figure = reflection_figure(beams, found.pending)
    else:
        _add_pulse(view, scenario, scheduler)
    return view


def _spelled(beam: BeamFigures | None, read: Callable[[BeamFigures], float], unit: str) -> str:
    if beam is None:
        return "…"
    return "none" if np.isnan(read(beam)) else f"{read(beam):z.1f}{unit}"


def _correlation(scenario: Scenario, scheduler: Scheduler) -> str:
    key = ("correlation", scenario.scene, scenario.frequency)
    worst = scheduler.get(
        "Solving full-wave", key, lambda: worst_correlation(core.network(scenario))
    )
    return "…" if worst is None else f"{worst[0]:.4f}" if scenario.count > 1 else "none"


def _add_pulse(view: View, scenario: Scenario, scheduler: Scheduler) -> None:
    toward = np.radians(scenario.beam.steer_deg)
    found = scheduler.by_model(
        scenario,
        window_for(scenario).frequencies.tolist(),
        [FULL_WAVE, "isolated"],
        ("steered pulse", scenario),
        lambda names, _: polarised_pulses(scenario, names, np.pi / 2, toward),
    )
    view.warnings = found.warnings + pulse_warnings(scenario)
    if found.results:
        view.warnings += polarisation_warnings(
            found.results.get(FULL_WAVE, found.results["isolated"]), 0
        )
        times, envelope = shown_times(scenario, found.results["isolated"], 1500, envelope=False)
        volts = {
            name: signal_or_envelope(each[0, 0, 0], times, envelope)
            for name, each in found.results.items()
        }
        view.figure = steered_pulse_figure(times, volts, scenario.count, found.pending)
