"""The Wave view."""

from collections.abc import Sequence

import numpy as np

from core import Scenario
from core.array.models import FULL_WAVE
from core.array.wave import Section, field_picture, film_window, pulse_picture, surface_currents
from core.pulses.measures import pulse_warnings
from core.pulses.waveform import Waveform
from core.units import LIGHT_SPEED, MM, NS, Array, amplitude_db
from layouts.figures.common import Trace, curve
from layouts.figures.solid import currents_figure
from layouts.figures.wave import Film, film_figure, magnitude_figure
from layouts.models import MODEL_NAMES
from layouts.tabs.tab import KeyFigure, View
from layouts.theme import MODEL_LINES

from ..scheduler import Scheduler
from ..settings import Settings

_FRAMES_PER_PERIOD = 24
_PULSE_FRAMES = 96
_PART_NOTES = {
    "total": "",
    "alone": "This is the fed element with nothing near it. ",
    "added": "This is the total less the fed element alone: the echoes, and the wave that makes a "
    "shadow by cancelling the source’s. ",
}
_SC_NOTE = (
    " In the SC model a plane wave lights each neighbour, once. Close in the real wave is "
    "curved, and one body shades the next."
)


def render(settings: Settings, scheduler: Scheduler) -> View:
    if settings["wave-show"] == "currents":
        return _currents(settings.scenario, scheduler)
    scenario, section = settings.scenario, section_of(settings)
    if (
        scenario.scene.mirror
        and (section.points[..., scenario.scene.mirror.axis] < scenario.scene.mirror.at).all()
    ):
        return View(warnings=["This plane lies behind the wall or ground; change its offset."])
    view = (
        _pulse(settings, scheduler)
        if settings["wave-show"] == "pulse"
        else _steady(settings, scheduler)
    )
    normal = ({*"xyz"} - {*section.name}).pop()
    view.note = (
        f"{_PART_NOTES[settings['wave-part']]}{view.note} The plane is {normal} = "
        f"{section.at / MM + 0.0:g} mm.{_SC_NOTE * _beside(settings)}"
    )
    return view


def section_of(settings: Settings) -> Section:
    return Section.through(settings.scenario, settings["wave-plane"], settings["wave-offset"] * MM)


def film_of(settings: Settings, scheduler: Scheduler) -> Film | None:
    if settings["wave-show"] == "pulse":
        pulses = _pulses(settings, scheduler)
        return _pulse_film(settings, pulses) if pulses else None
    if (field := _field(settings, scheduler)) is None:
        return None
    turns = np.arange(_FRAMES_PER_PERIOD) / _FRAMES_PER_PERIOD
    frames = (field[..., 2][:, None] * np.exp(2j * np.pi * turns)[:, None, None]).real
    clock = [f"{1e3 * each / settings.scenario.frequency_ghz:.0f} ps" for each in turns]
    return Film(_panels(settings, frames), _limit(settings, np.abs(field[1, ..., 2])), clock, 0)


def _steady(settings: Settings, scheduler: Scheduler) -> View:
    scenario, section = settings.scenario, section_of(settings)
    view = View(
        note=f"At {scenario.frequency_ghz:g} GHz, for 1 V behind 50 Ω. Bodies are to scale, "
        "and seen straight on.",
        warnings=_coarseness(section, scenario.frequency),
    )
    if (field := _field(settings, scheduler)) is None:
        return view
    view.key_figures = _key_figures(field, f"RMS over this picture, {scenario.frequency_ghz:g} GHz")
    if settings["wave-show"] == "magnitude":
        sizes = {
            name: np.linalg.norm(each, axis=-1) for name, each in _panels(settings, field).items()
        }
        top = 5 * np.ceil(
            amplitude_db(_limit(settings, np.linalg.norm(field[1], axis=-1))) / 5 + 0.5
        )
        levels = {name: amplitude_db(each) for name, each in sizes.items()}
        view.figure = magnitude_figure(levels, float(top), scenario.scene, section)
    elif film := film_of(settings, scheduler):
        view.figure = film_figure(film, scenario.scene, section, None)
    return view


def _pulse(settings: Settings, scheduler: Scheduler) -> View:
    scenario, section = settings.scenario, section_of(settings)
    band = film_window(scenario, section).frequencies
    view = View(
        note="The Pulse tab’s excitation spreads from the feed, strikes what is near, and returns.",
        hint="Click a point for its waveform.",
        warnings=pulse_warnings(scenario) + _coarseness(section, float(band.mean())),
    )
    if (pulses := _pulses(settings, scheduler)) is None:
        return view
    if _too_many_cycles(scenario, section):
        view.note += " It has too many cycles to film, so this is its envelope."
    view.key_figures = _key_figures(
        pulses.spectrum, "RMS of Ez over this picture and the whole pulse"
    )
    probe = None
    if "" not in (point := (settings["wave-across"], settings["wave-up"])):
        if curves := _probe(settings, pulses, point):
            probe = point, curves
        else:
            view.warnings.append("The probe is in metal or outside the picture; click elsewhere.")
    view.figure = film_figure(_pulse_film(settings, pulses), scenario.scene, section, probe)
    return view


def _currents(scenario: Scenario, scheduler: Scheduler) -> View:
    key = "currents", scenario
    found = scheduler.get("Solving the currents", key, lambda: surface_currents(scenario))
    view = View(
        note=f"Full-wave at {scenario.frequency_ghz:g} GHz, for 1 V behind 50 Ω. A body whose port "
        "is open still carries current, and that is what scatters. A plate’s is that of "
        "both faces together.",
        hint="Drag to turn the scene.",
    )
    if found:
        view.figure = currents_figure(found, scenario.scene.mirror)
        fed = scenario.lead_port - 1
        others = [each.mean_density for n, each in enumerate(found) if n != fed]
        share = (
            f"{amplitude_db(max(others) / found[fed].mean_density):.1f} dB" if others else "none"
        )
        basis = f"RMS density on its surface, over element {fed + 1}’s"
        view.key_figures = {"Most current on another body": KeyFigure(share, basis)}
    return view


def _field(settings: Settings, scheduler: Scheduler) -> Array | None:
    scenario, section = settings.scenario, section_of(settings)
    return scheduler.get(
        "Solving the field",
        ("field", scenario, section),
        lambda: field_picture(scenario, section, scenario.frequency),
        slow=len(scenario.scene.places) > 6,
    )


def _pulses(settings: Settings, scheduler: Scheduler) -> Waveform | None:
    scenario, section = settings.scenario, section_of(settings)
    key = "film", scenario, section
    return scheduler.get(
        "Filming the pulse", key, lambda: pulse_picture(scenario, section), slow=True
    )


def _beside(settings: Settings) -> bool:
    return bool(settings["wave-beside"] == "yes" and settings["wave-part"] != "alone")


def _panels(settings: Settings, by_case: Array) -> dict[str, Array]:
    exact, alone, shortcut = by_case
    if settings["wave-part"] == "alone":
        return {FULL_WAVE: alone}
    less = alone if settings["wave-part"] == "added" else 0
    return {FULL_WAVE: exact - less} | (
        {MODEL_NAMES["sc"]: shortcut - less} if _beside(settings) else {}
    )


def _limit(settings: Settings, alone: Array) -> float:
    """From the lone element's field, so that it keeps still while the neighbours move."""
    strong = np.nanpercentile(alone, 97) * (0.5 if settings["wave-part"] == "added" else 1)
    return float(2 ** np.round(np.log2(max(strong, 1e-9))))


def _span(scenario: Scenario, section: Section) -> tuple[float, float]:
    """From before the pulse leaves, until its echoes have crossed the picture."""
    across = np.subtract(section.high, section.low).max()
    half, delays = 0.3 * scenario.pulse.duration, scenario.source_delays
    return delays.min() - half, delays.max() + half + (
        0.7 * across + scenario.scene.distances.max()
    ) / LIGHT_SPEED


def _too_many_cycles(scenario: Scenario, section: Section) -> bool:
    cycles = np.ptp(_span(scenario, section)) * film_window(scenario, section).frequencies.mean()
    return bool(cycles > _PULSE_FRAMES / 3)


def _pulse_film(settings: Settings, pulses: Waveform) -> Film:
    scenario, section = settings.scenario, section_of(settings)
    times = np.linspace(*_span(scenario, section), _PULSE_FRAMES)
    analytic = np.moveaxis(pulses.analytic(times), -1, 1)
    part = np.abs if _too_many_cycles(scenario, section) else np.real
    panels = {name: part(each) for name, each in _panels(settings, analytic).items()}
    nearest = np.sort(scenario.scene.distances[scenario.lead_port - 1])[:2].max()
    still = int(np.abs(times - (1.5 * nearest + 10 * MM) / LIGHT_SPEED).argmin())
    limit = _limit(settings, np.abs(analytic[1]).max(axis=0))
    return Film(panels, limit, [f"{each / NS:z.2f} ns" for each in times], still)


def _probe(settings: Settings, pulses: Waveform, point: Sequence[float]) -> list[Trace]:
    section = section_of(settings)
    column, row = np.round(
        (np.array(point) * MM - [each[0] for each in section.lines]) / section.cell
    ).astype(int)
    if not (0 <= row < pulses.spectrum.shape[1] and 0 <= column < pulses.spectrum.shape[2]):
        return []
    times = np.linspace(*_span(settings.scenario, section), 500)
    analytic = pulses[:, row, column].analytic(times)
    if np.isnan(analytic).any():
        return []
    part = np.abs if _too_many_cycles(settings.scenario, section) else np.real
    styles = MODEL_LINES[FULL_WAVE], MODEL_LINES["sc"]
    shown = [*zip(_panels(settings, analytic).items(), styles, strict=False)]
    if settings["wave-part"] != "alone":
        shown.append((("fed element alone", analytic[1]), MODEL_LINES["isolated"]))
    columns = "time_ns", "ez_v_per_m"
    return [curve(name, times / NS, part(each), columns, style, 3) for (name, each), style in shown]


def _key_figures(by_case: Array, basis: str) -> dict[str, KeyFigure]:
    # Over its own size at each point, or the few points beside the feed would be all that counts.
    exact, alone, shortcut = by_case
    power = (np.abs(exact) ** 2 + np.abs(alone) ** 2).sum(axis=-1) / 2 + 1e-300

    def share(part: Array) -> str:
        return f"{100 * np.sqrt(np.nanmean((np.abs(part) ** 2).sum(axis=-1) / power)):.0f} %"

    return {
        "Neighbours’ part ÷ local field": KeyFigure(share(exact - alone), basis),
        "SC model’s error ÷ local field": KeyFigure(share(shortcut - exact), basis),
    }


def _coarseness(section: Section, frequency: float) -> list[str]:
    if (per_wavelength := LIGHT_SPEED / frequency / section.cell) > 4:
        return []
    return [
        f"The scene is so wide that the picture has only {per_wavelength:.1f} points to a "
        "wavelength. Each is right, but the ripples that they seem to form may be false."
    ]
