"""The Pulse view's waveform and echo map."""

from collections.abc import Sequence

import numpy as np

import core
from core import Scenario
from core.array.models import ALONE, FULL_WAVE
from core.array.solved import source_of
from core.pulses.echoes import arrival_times
from core.pulses.measures import is_silent, polarisation_warnings, pulse_warnings
from core.pulses.radiated import polarisation_index, polarised_pulses
from core.pulses.waveform import Waveform
from core.pulses.window import known_band
from core.units import GHZ, NS, Array
from layouts.describe import body_label
from layouts.figures.pulse import echo_figure, waveform_figure
from layouts.models import MODEL_WORDS
from layouts.tabs.pulse import PulseOptions
from layouts.view import KeyFigure, View

from ..scheduler import Scheduler
from ..subjects import Subject
from ..subjects.subject import ByModel
from . import receiver
from .overlays import add_waveforms
from .timeline import shown_times, signal_or_envelope

_MAP_PHI = np.radians(np.arange(0, 361, 4.0))
_MOST_GUIDES = 3
_SCALE = "scale"  # the lone element’s pulse, whose peak scales the axes whatever the spacing
SCALED_SOURCE = "excitation, scaled"


def render(subject: Subject, options: PulseOptions, scheduler: Scheduler) -> View:
    views = {"waveform": _waveform, "source": _excitation, "map": _echo_map}
    return views.get(options.show, receiver.render)(subject, options, scheduler)


def _waveform(subject: Subject, options: PulseOptions, scheduler: Scheduler) -> View:
    scenario, models = subject.array, subject.models(options.models)
    found = _pulses(subject, options, scheduler, models, np.radians([options.phi_deg]))
    if isinstance(found, View):
        return found
    pulses = {name: each[0, 0] for name, each in found.results.items()}
    source, exact = core.excitation(scenario), pulses.get(FULL_WAVE)
    view = View(
        key_figures=_distortion(exact, source),
        note="Time counts from a wave that leaves the origin, so an element nearer to you is heard "
        f"before 0. Spectra peak at the FCC limit; the figures are {subject.exact_name}, in this "
        "direction.",
        warnings=found.warnings + pulse_warnings(scenario, exact),
    )
    if subject.scenario and len(scenario.origins) > 1:
        view.note = f"Each echo is late by its detour. {view.note}"
        view.hint = (
            "Drag the spacing and watch the echo slide." if subject.scenario.has_spacing else ""
        )
    if pulses:
        times, envelope = shown_times(scenario, source, 1500, options.trace == "envelope")
        order = sorted(models, key=lambda name: name != FULL_WAVE)
        shown = {name: pulses[name] for name in order if name in pulses}
        signals = {name: signal_or_envelope(each, times, envelope) for name, each in shown.items()}
        size = _size(pulses[_SCALE])
        behind = signal_or_envelope(source, times, envelope) * size / _size(source)
        # More than one model's spectrum would crowd the small panel.
        spectra = {SCALED_SOURCE: source} | dict(list(shown.items())[:1])
        toward = np.radians([options.theta_deg, options.phi_deg])
        guides = _guides(subject.scenario, toward[0], toward[1:], found.results[_SCALE][0])
        marks = {name.removeprefix("predicted "): float(when[0]) for name, when in guides.items()}
        curves = {SCALED_SOURCE: behind} | signals
        view.figure = waveform_figure(
            times, curves, spectra, size, envelope, found.pending, echoes=marks
        )
    add_waveforms(view, subject, exact)
    return view


def _excitation(subject: Subject, options: PulseOptions, _: Scheduler) -> View:
    array = subject.array
    source, (low, high) = core.excitation(array), known_band(array)
    times = np.linspace(-1, 1, 1500) * min(array.pulse.duration, source.window.length / 2)
    cycles = np.ptp(times) * source.window.frequencies.mean()
    envelope = options.trace == "envelope" or cycles > len(times) / 10
    signals = {"excitation": signal_or_envelope(source, times, envelope)}
    view = View(note="The source voltage, and its spectrum scaled to peak at the FCC limit.")
    view.warnings = pulse_warnings(array)
    quantity, size = ("Source w(t), V", "source_volts"), 0.75 * _size(source)
    view.figure = waveform_figure(
        times, signals, {"excitation": source}, size, envelope, (), quantity
    )
    width, back_off = core.envelope_width(source) / NS, core.fcc_back_off_db(source)
    outside, band = core.energy_outside_band(array), f"{low / GHZ:.4g}–{high / GHZ:.4g} GHz"
    view.key_figures = {
        "Envelope width": KeyFigure(f"{width:.2f} ns", "at half its peak"),
        f"Energy outside {band}": KeyFigure(f"{100 * outside:.2f} %", "left out of every result"),
        "Back-off for FCC mask": KeyFigure(f"{back_off:.1f} dB", "indoor; before the antenna"),
    }
    return view


def _echo_map(subject: Subject, options: PulseOptions, scheduler: Scheduler) -> View:
    scenario, (model,) = subject.array, subject.models([options.map_model])
    has_lone_element = ALONE in source_of(scenario).models
    found = _pulses(subject, options, scheduler, [model], _MAP_PHI)
    if isinstance(found, View):
        return found
    view = View(
        note="The strong band is the direct pulse. Each neighbour’s echo follows the dotted line "
        "that geometry predicts: latest on the side away from it, and merged in its shadow."
        if has_lone_element
        else "The strong band is the direct pulse, and anything after it is ringing or an echo.",
        warnings=found.warnings + pulse_warnings(scenario),
    )
    if model not in found.results:
        return view
    whole, alone = found.results[model][0], found.results.get(ALONE, found.results[model])[0]
    heard = whole.energy > 0  # not behind a plane
    echo = Waveform(whole.window, (whole.spectrum - alone.spectrum) * heard[:, None])
    if has_lone_element:  # without one, there is no telling an echo from the direct pulse
        direct, echoed = alone.energy[heard].sum(), echo.energy.sum()
        share = f"{100 * echoed / direct:.1f} %" if direct > 1e-3 * echoed else "all echo"
        basis = f"{MODEL_WORDS[model]}, all azimuths together"
        view.key_figures["Echo energy ÷ direct"] = KeyFigure(share, basis)
    length = f"{whole.window.length / NS:g} ns"
    view.key_figures["Time window"] = KeyFigure(length, "later echoes would wrap round")
    times, envelope = shown_times(scenario, whole, 400, options.trace == "envelope")
    signal = (echo if options.part == "echo" else whole).analytic(times)
    guides = _guides(subject.scenario, np.radians(options.theta_deg), _MAP_PHI, alone)
    view.figure = echo_figure(
        times, _MAP_PHI, signal, _size(found.results[_SCALE][0, ::15]), envelope, guides
    )
    return view


def _guides(
    scenario: Scenario | None, theta: float, phi: Array, alone: Waveform
) -> dict[str, Array]:
    if not scenario or scenario.fed == "all":
        return {}
    fed, scene, toward = scenario.lead_body, scenario.scene, int(alone.energy.round(30).argmax())
    arrivals = arrival_times(scenario, fed, theta, phi)
    own_delay = alone[toward].peak(of_envelope=True)[0] - arrivals[fed, toward]
    if scene.mirror:
        arrivals[:, scene.mirror.hides(np.array([theta]), phi)[0]] = np.nan
    apart = scene.distances[fed]
    return {
        f"predicted echo from {body_label(scenario, scene.numbers[n])}": arrivals[n] + own_delay
        for n in np.argsort(apart, kind="stable")[1 : 1 + _MOST_GUIDES]
    }


def _pulses(
    subject: Subject, options: PulseOptions, scheduler: Scheduler, models: Sequence[str], phi: Array
) -> ByModel[Waveform] | View:
    """Gives each model's pulses in the chosen polarisation, or a view that says why it has none."""
    scenario, theta = subject.array, np.radians(options.theta_deg)
    if scenario.plane and scenario.plane.mirror.hides(np.array([theta]), phi).all():
        return View(warnings=[f"There is no field behind the {scenario.plane.kind}; turn θ or φ."])
    found = subject.by_model(
        scheduler,
        None,
        (*models, ALONE),
        ("pulse", scenario, theta, phi.tobytes()),
        lambda names, estimate: polarised_pulses(
            scenario, names, theta, phi, estimate_coupling=estimate
        ),
    )
    shown, warnings = polarisation_index(options.polarisation), list(found.warnings)
    pulses = {name: each[:, :, shown] for name, each in found.results.items()}
    if lone := found.results.get(ALONE, found.results.get(FULL_WAVE)):
        pulses[_SCALE] = lone[:, :, int(lone.energy.sum(axis=(0, 1)).argmax())]
    if lone and FULL_WAVE in pulses:
        warnings += polarisation_warnings(found.results[FULL_WAVE], shown)
        if is_silent(pulses[FULL_WAVE], lone).all():
            absent = f"There is no {('Eθ', 'Eφ')[shown]} this way, so no pulse to show."
            if scenario.plane and not warnings:
                absent += f" Along the {scenario.plane.kind} it cancels; turn θ or φ."
            return View(warnings=[absent, *warnings])
    return ByModel(pulses, [name for name in found.pending if name != ALONE], warnings)


def _size(pulse: Waveform) -> float:
    return max(float(f"{np.abs(pulse.analytic()).max():.2g}"), 1e-9)


def _distortion(pulse: Waveform | None, source: Waveform) -> dict[str, KeyFigure]:
    bases = {
        "Fidelity": "to the excitation",
        "Group delay ± spread": "from the origin; RMS",
        "Envelope width": "at half its peak",
        "Ringing": "to a tenth of the peak",
        "Back-off for FCC mask": "indoor; this direction only",
    }
    if pulse is None:
        return {name: KeyFigure("…", basis) for name, basis in bases.items()}
    delay, spread = core.group_delay(pulse, source)
    values = (
        f"{core.fidelity(pulse, source):.3f}",
        f"{delay / NS:.2f} ± {spread / NS:.2f} ns",
        f"{core.envelope_width(pulse) / NS:.2f} ns",
        f"{core.ringing(pulse) / NS:.2f} ns",
        f"{core.fcc_back_off_db(pulse):.1f} dB",
    )
    return {name: KeyFigure(value, bases[name]) for name, value in zip(bases, values, strict=True)}
