"""The Shape view."""

import numpy as np

import core
from core.scenario.plates import Plate
from core.scenario.scenario import HIGHEST_GHZ
from core.units import GHZ, MM
from layouts.figures.shape import shape_figure
from layouts.gallery import GALLERY
from layouts.tabs.tab import KeyFigure, View

from ..band import isolated_band, isolated_sweep
from ..scheduler import Scheduler
from ..settings import Settings


def render(settings: Settings, scheduler: Scheduler) -> View:
    scenario, element = settings.scenario, settings.scenario.lead_element
    monopole = bool(scenario.scene.halved[scenario.lead_port - 1])
    current = scheduler.get(
        "Solving the element",
        ("surface", element, monopole, scenario.frequency),
        lambda: core.surface_current(scenario),
    )
    sweep = isolated_sweep(scenario, scheduler, slow=True)  # not for each shape that a drag passes
    matched = "…"
    if sweep and len(sweep.frequencies) == len(isolated_band(scenario)):
        band = core.matched_band(sweep)
        matched = "nowhere"
        if band:
            beyond = " and up" if band[1] == sweep.frequencies[-1] else ""
            matched = f"{band[0] / GHZ:.3g}–{band[1] / GHZ:.3g} GHz{beyond}"
    tall = element.shape.top / MM if monopole else element.tallness_mm
    name = f"Element {scenario.lead_port}" if scenario.elements else "The element"
    view = View(
        key_figures={
            "Width × height": KeyFigure(f"{element.across_mm:.4g} × {tall:.4g} mm", "overall"),
            "Widest band below −10 dB": KeyFigure(matched, "alone, on 50 Ω, with no cable or loss"),
        },
        note=f"{name} alone{' on the ground' * monopole}, fed with 1 V behind 50 Ω. "
        f"{GALLERY[element.kind].what_matters}",
        hint="Drag a dimension on the left." * (element == scenario.element),
    )
    if current:
        view.figure = shape_figure(element.shape, monopole, current, sweep, scenario.frequency)
    if (top := isolated_band(scenario)[-1] / GHZ) < HIGHEST_GHZ:
        view.note += f" Above {top:g} GHz it is too large to solve."
    if isinstance(element, Plate) and np.isfinite(loop := element.feed_loop_mm):
        view.warnings.append(
            f"Metal joins the two sides of the feed by a loop {loop:.3g} mm round. That is right "
            "for a slot or a Vivaldi; in a dipole or monopole it is a slip in the drawing."
        )
    return view
