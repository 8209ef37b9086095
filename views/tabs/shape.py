"""The Shape view."""

import core
from core.units import GHZ
from layouts.figures.shape import shape_figure
from layouts.tabs.tab import KeyFigure, View

from ..band import isolated_sweep
from ..scheduler import Scheduler
from ..settings import Settings

_WHAT_MATTERS = {
    "bicone": "The cone’s angle sets the impedance, and the overall size the lowest matched "
    "frequency.",
    "dipole": "The length sets the resonance, and a thicker wire widens its band.",
    "profile": "The flare at the feed sets the impedance, and the overall size the lowest matched "
    "frequency.",
}


def render(settings: Settings, scheduler: Scheduler) -> View:
    scenario, element = settings.scenario, settings.scenario.element
    current = scheduler.get(
        "Solving the element",
        ("surface", element, scenario.frequency),
        lambda: core.surface_current(scenario),
    )
    sweep = isolated_sweep(scenario, scheduler)
    matched = "…"
    if sweep:
        band = core.matched_band(sweep)
        matched = "nowhere"
        if band:
            beyond = " and up" if band[1] == sweep.frequencies[-1] else ""
            matched = f"{band[0] / GHZ:.3g}–{band[1] / GHZ:.3g} GHz{beyond}"
    return View(
        shape_figure(current, sweep, scenario.frequency) if current else None,
        {
            "Width × height": KeyFigure(
                f"{element.width_mm:g} × {element.tallness_mm:g} mm", "overall"
            ),
            "Widest band below −10 dB": KeyFigure(matched, "alone, on 50 Ω, with no cable or loss"),
        },
        f"The element alone, fed with 1 V behind 50 Ω. {_WHAT_MATTERS[element.kind]}",
        hint="Change a dimension on the left; it is solved again on release.",
    )
