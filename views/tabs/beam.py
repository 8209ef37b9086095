"""The Beam view."""

from collections.abc import Callable

import numpy as np

import core
from core import InputError, Scenario
from core.array.models import FULL_WAVE
from core.pulses.measures import polarisation_warnings, pulse_warnings
from core.pulses.radiated import polarised_pulses
from core.reviews.beam import BeamFigures
from core.reviews.correlation import worst_correlation
from core.units import amplitude_db
from layouts.figures.beam import beam_figure, reflection_figure, steered_pulse_figure
from layouts.tabs.beam import BeamOptions
from layouts.view import KeyFigure, View

from ..scheduler import Scheduler
from ..settings import DEFAULTS, refusal
from ..subjects import Subject
from .timeline import shown_times, signal_or_envelope

_MODELS = (FULL_WAVE, "isolated")
_NOTES = {
    "beam": "Every port is fed. Past a wavelength of spacing, grating lobes rival the main one.",
    "pulse": "True time delays add the pulses at every frequency; phase shifts do so at the chosen "
    "one only, and smear the rest. The excitation is the Pulse tab’s.",
    "reflection": "What returns to each source when all are on, its neighbours’ power included.",
}


def _figures(beam: BeamFigures | None) -> dict[str, KeyFigure]:
    def figure(read: Callable[[BeamFigures], float], unit: str, basis: str) -> KeyFigure:
        value = (
            "…" if beam is None else "none" if np.isnan(read(beam)) else f"{read(beam):z.1f}{unit}"
        )
        return KeyFigure(value, basis)

    return {
        "Gain": figure(lambda b: b.gain_dbi, " dBi", "realised, main lobe"),
        "Beamwidth": figure(lambda b: np.degrees(b.width), "°", "half power, in azimuth"),
        "Sidelobe level": figure(lambda b: b.sidelobe_db, " dB", "azimuth, any other lobe"),
        "Total efficiency": figure(lambda b: 100 * b.efficiency, " %", "radiated ÷ available"),
        "Worst reflection": figure(
            lambda b: np.fmax.reduce(amplitude_db(b.active_reflection)), " dB", "active, on 50 Ω"
        ),
    }


def render(subject: Subject, options: BeamOptions, scheduler: Scheduler) -> View:
    try:
        subject = subject.replaced(fed="all")
    except InputError as error:
        raise refusal(error, DEFAULTS) from None
    array = subject.array
    found = subject.by_model(
        scheduler,
        [array.frequency],
        subject.models(_MODELS),
        ("beam", array),
        lambda names, _: {name: core.beam_figures(array, name == FULL_WAVE) for name in names},
    )
    view, beams = View(note=_NOTES[options.show], warnings=found.warnings), found.results
    if beams and all(np.isnan(each.gain_dbi) for each in beams.values()):
        advice = ": steer away from the wall" if array.plane else ""
        view.warnings.append(f"There is no field in the steered direction{advice}.")
    view.key_figures = _figures(beams.get(FULL_WAVE)) if beams else {}
    subject.describe_beam(view, beams.get(FULL_WAVE))
    if not beams:
        return view
    if scenario := subject.scenario:
        if "isolated" in beams:
            alone = _figures(beams["isolated"])
            view.table = [["", *alone], ["Without interaction", *(e.value for e in alone.values())]]
        correlation = _correlation(scenario, scheduler) if FULL_WAVE in beams else "…"
        view.key_figures["Envelope correlation"] = KeyFigure(
            correlation, "worst pair, even multipath"
        )
    if options.show == "beam":
        view.figure = beam_figure(beams, array.count, found.pending, subject.gain_kind)
    elif options.show == "pulse":
        _add_pulse(view, subject, scheduler)
    else:
        if any(np.isnan(each.efficiency) for each in beams.values()):
            core.network(array)  # it says why there is none
        view.figure = reflection_figure(beams, found.pending)
    return view


def _correlation(scenario: Scenario, scheduler: Scheduler) -> str:
    key = ("correlation", scenario.scene, scenario.frequency)
    worst = scheduler.get(
        "Solving full-wave", key, lambda: worst_correlation(core.network(scenario))
    )
    return "…" if worst is None else f"{worst[0]:.4f}" if scenario.count > 1 else "none"


def _add_pulse(view: View, subject: Subject, scheduler: Scheduler) -> None:
    scenario, toward = subject.array, np.radians(subject.array.beam.steer_deg)
    found = subject.by_model(
        scheduler,
        None,
        subject.models(_MODELS),
        ("steered pulse", scenario),
        lambda names, _: polarised_pulses(scenario, names, np.pi / 2, toward),
    )
    view.warnings += [each for each in found.warnings if each not in view.warnings]
    view.warnings += pulse_warnings(scenario)
    if found.results:
        lead = found.results.get(FULL_WAVE) or found.results["isolated"]
        view.warnings += polarisation_warnings(lead, 0)
        times, envelope = shown_times(scenario, lead, 1500, envelope=False)
        volts = {
            name: signal_or_envelope(each[0, 0, 0], times, envelope)
            for name, each in found.results.items()
        }
        view.figure = steered_pulse_figure(times, volts, scenario.count, found.pending)
