"""The Pulse view's waveform and echo map."""

from collections.abc import Sequence

import numpy as np

import core
from core import Scenario
from core.array.models import FULL_WAVE
from core.pulses.echoes import arrival_times
from core.pulses.measures import pulse_warnings
from core.pulses.radiated import radiated_pulses
from core.pulses.waveform import Waveform
from core.pulses.window import window_for
from core.units import NS, Array
from layouts.figures.pulse import echo_figure, waveform_figure
from layouts.tabs.tab import KeyFigure, View

from ..scheduler import ByModel, Scheduler
from ..settings import Settings
from . import receiver
from .overlays import add_waveforms
from .timeline import shown_times, signal_or_envelope

_MAP_PHI = np.radians(np.arange(0, 361, 4.0))
_MOST_GUIDES = 3
_SCALED = "excitation, scaled"


def render(settings: Settings, scheduler: Scheduler) -> View:
    views = {
        "waveform": _waveform,
        "source": _excitation,
        "map": _echo_map,
        "receiver": receiver.render,
    }
    return views[settings["pulse-show"]](settings, scheduler)


def _waveform(settings: Settings, scheduler: Scheduler) -> View:
    scenario = settings.scenario
    found = _pulses(settings, scheduler, settings["models"], np.radians([settings["pulse-phi"]]))
    pulses = {name: each[0, 0] for name, each in found.results.items()}
    source, exact = core.excitation(scenario), pulses.get(FULL_WAVE)
    echoes = scenario.count > 1
    view = View(
        key_figures=_distortion(exact, source),
        note="A neighbour’s echo trails the main pulse by as long as its detour takes. "
        * echoes
        + "Each spectrum is scaled to peak at the FCC limit. The figures are the full-wave "
        "pulse’s, in this direction.",
        hint="Drag the spacing and watch the echo slide." * echoes,
        warnings=found.warnings + pulse_warnings(scenario, exact),
    )
    if pulses:
        times, envelope = shown_times(scenario, source, 1500, settings["pulse-trace"] == "envelope")
        order = sorted(settings["models"], key=lambda name: name != FULL_WAVE)
        shown = {name: pulses[name] for name in order if name in pulses}
        signals = {name: signal_or_envelope(each, times, envelope) for name, each in shown.items()}
        size = _size(pulses["isolated"])
        behind = signal_or_envelope(source, times, envelope) * size / _size(source)
        # More than one model's spectrum would crowd the small panel.
        spectra = {_SCALED: source} | dict(list(shown.items())[:1])
        view.figure = waveform_figure(
            times, {_SCALED: behind} | signals, spectra, size, envelope, found.pending
        )
    add_waveforms(view, settings, exact)
    return view


def _excitation(settings: Settings, _: Scheduler) -> View:
    source = core.excitation(settings.scenario)
    times = np.linspace(-1, 1, 1500) * min(
        settings.scenario.pulse.duration, source.window.length / 2
    )
    cycles = np.ptp(times) * source.window.frequencies.mean()
    envelope = settings["pulse-trace"] == "envelope" or cycles > len(times) / 10
    signals = {"excitation": signal_or_envelope(source, times, envelope)}
    outside = 100 * core.energy_outside_band(settings.scenario)
    quantity = ("Source w(t), V", "source_volts")
    return View(
        waveform_figure(
            times, signals, {"excitation": source}, 0.75 * _size(source), envelope, (), quantity
        ),
        {
            "Envelope width": KeyFigure(
                f"{core.envelope_width(source) / NS:.2f} ns", "at half its peak"
            ),
            "Energy outside 0.5–18 GHz": KeyFigure(f"{outside:.2f} %", "left out of every result"),
            "Back-off for FCC mask": KeyFigure(
                f"{core.fcc_back_off_db(source):.1f} dB", "indoor; before the antenna"
            ),
        },
        "The source voltage, and its spectrum scaled to peak at the FCC limit.",
        pulse_warnings(settings.scenario),
    )


def _echo_map(settings: Settings, scheduler: Scheduler) -> View:
    scenario, model = settings.scenario, settings["pulse-map-model"]
    found = _pulses(settings, scheduler, [model], _MAP_PHI)
    view = View(
        note="The strong band is the direct pulse. Each neighbour’s echo follows the dotted line "
        "that geometry predicts: latest on the side away from it, and merged in its shadow.",
        warnings=found.warnings + pulse_warnings(scenario),
    )
    if model not in found.results:
        return view
    whole, alone = found.results[model][0], found.results["isolated"][0]
    echo = Waveform(whole.window, whole.spectrum - alone.spectrum)
    share = 100 * echo.energy.sum() / alone.energy.sum()
    view.key_figures = {
        "Echo energy ÷ direct": KeyFigure(f"{share:.1f} %", f"{model}, all azimuths together"),
        "Time window": KeyFigure(
            f"{whole.window.length / NS:g} ns", "later echoes would wrap round"
        ),
    }
    times, envelope = shown_times(scenario, whole, 400, settings["pulse-trace"] == "envelope")
    signal = (echo if settings["pulse-part"] == "echo" else whole).analytic(times)
    guides = _guides(scenario, np.radians(settings["pulse-theta"]), alone[0])
    view.figure = echo_figure(times, _MAP_PHI, signal, _size(alone[::15]), envelope, guides)
    return view


def _guides(scenario: Scenario, theta: float, alone_at_first_phi: Waveform) -> dict[str, Array]:
    if scenario.fed == "all":
        return {}
    fed = scenario.lead_port
    arrivals = arrival_times(scenario, fed, theta, _MAP_PHI)
    own_delay = alone_at_first_phi.peak(of_envelope=True)[0] - arrivals[fed - 1, 0]
    return {
        f"predicted echo from {n}": arrivals[n - 1] + own_delay
        for n in scenario.neighbours[:_MOST_GUIDES]
    }


def _pulses(
    settings: Settings, scheduler: Scheduler, models: Sequence[str], phi: Array
) -> ByModel[Waveform]:
    scenario, theta = settings.scenario, np.radians(settings["pulse-theta"])
    # Its peak scales the axes, whatever the spacing.
    with_isolated = tuple(dict.fromkeys([*models, "isolated"]))
    return scheduler.by_model(
        scenario,
        window_for(scenario).frequencies.tolist(),
        with_isolated,
        ("pulse", scenario, theta, phi.tobytes()),
        lambda names, estimate: radiated_pulses(
            scenario, names, theta, phi, estimate_coupling=estimate
        ),
    )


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
