"""The Beam view."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

import core
from core import InputError, Scenario
from core.array.models import FULL_WAVE
from core.measured.array import AnyArray, ImportedArray
from core.measured.port_patterns import FACING
from core.pulses.measures import polarisation_warnings, pulse_warnings
from core.pulses.radiated import polarised_pulses
from core.pulses.window import window_for
from core.reviews.beam import BeamFigures
from core.reviews.correlation import worst_correlation
from core.units import amplitude_db
from layouts.figures.beam import beam_figure, reflection_figure, steered_pulse_figure
from layouts.tabs.tab import KeyFigure, View

from ..imported import gain_kind
from ..scheduler import Scheduler
from ..settings import DEFAULTS, Settings, refusal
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
    "Worst reflection": (lambda beam: np.fmax.reduce(amplitude_db(beam.active_reflection)), " dB"),
}
_BASES = {
    "Gain": "realised, main lobe",
    "Beamwidth": "half power, in azimuth",
    "Sidelobe level": "azimuth, any other lobe",
    "Efficiency": "radiated ÷ available",
    "Worst reflection": "active, on 50 Ω",
}


def render(settings: Settings, scheduler: Scheduler) -> View:
    try:
        array, show = replace(settings.array, fed="all"), settings["beam-show"]
    except InputError as error:
        raise refusal(error, DEFAULTS) from None
    found = scheduler.by_model(
        array,
        [array.frequency],
        _models(array),
        ("beam", array),
        lambda names, _: {name: core.beam_figures(array, name == FULL_WAVE) for name in names},
    )
    view = View(note=f"{_NOTES[show]} {_basis(array)}", warnings=found.warnings)
    beams = found.results
    if not beams:
        return view
    if all(np.isnan(each.gain_dbi) for each in beams.values()):
        advice = ": steer away from the wall" * bool(array.plane)
        view.warnings.append(f"There is no field in the steered direction{advice}.")
    view.key_figures = {
        name: KeyFigure(_spelled(beams.get(FULL_WAVE), *how), _BASES[name])
        for name, how in _FIGURES.items()
    }
    if isinstance(array, ImportedArray):
        _qualify_for_import(view, array, beams[FULL_WAVE])
    else:
        alone = (_spelled(beams["isolated"], *how) for how in _FIGURES.values())
        view.table = [["", *_FIGURES], ["Without interaction", *alone]]
        view.key_figures["Envelope correlation"] = KeyFigure(
            _correlation(array, scheduler) if FULL_WAVE in beams else "…",
            "worst pair, even multipath",
        )
    if show == "beam":
        view.figure = beam_figure(beams, array.count, found.pending, gain_kind(array))
    elif show == "pulse":
        _add_pulse(view, array, scheduler)
    else:
        if isinstance(array, ImportedArray):
            array.scattering(np.array([array.frequency]))  # it says why, if there is none
        view.figure = reflection_figure(beams, found.pending)
    return view


def _models(array: AnyArray) -> list[str]:
    return [FULL_WAVE] if isinstance(array, ImportedArray) else [FULL_WAVE, "isolated"]


def _basis(array: AnyArray) -> str:
    if isinstance(array, ImportedArray):
        return f"The figures are at the files’ {array.frequency_ghz:.5g} GHz, on the horizon."
    return (
        f"The figures are full-wave at {array.frequency_ghz:g} GHz. “No interaction” is the same "
        f"feed with each element as if alone{', but with the plane’s image' * bool(array.plane)}."
    )


def _qualify_for_import(view: View, array: ImportedArray, beam: BeamFigures) -> None:
    """A real board loses power as heat, which S cannot tell from power radiated."""
    figures = view.key_figures
    figures["Gain"] = figures["Gain"]._replace(basis=f"{gain_kind(array)}, main lobe")
    figures["Sidelobe level"] = figures["Sidelobe level"]._replace(basis="any other lobe, back too")
    figures["Power accepted"] = figures.pop("Efficiency")._replace(basis="radiated or lost as heat")
    if np.isnan(beam.efficiency):
        for name in ("Worst reflection", "Power accepted"):
            figures[name] = KeyFigure("not known", "needs a Touchstone file")
    if np.isnan(beam.pattern.field).any():
        view.warnings.append(f"The files hold {array.patterns.coverage}; the rest is left out.")
    if not array.patterns.cut and abs(array.patterns.strongest_direction[2]) > FACING:
        view.warnings.append(
            "This array faces along z, away from the horizon that this tab cuts and steers on. "
            "For its main beam, feed all ports on the Pattern tab and cut in elevation."
        )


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


def _add_pulse(view: View, scenario: AnyArray, scheduler: Scheduler) -> None:
    toward = np.radians(scenario.beam.steer_deg)
    found = scheduler.by_model(
        scenario,
        window_for(scenario).frequencies.tolist(),
        _models(scenario),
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
