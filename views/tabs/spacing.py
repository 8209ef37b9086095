"""The Spacing view."""

import numpy as np

from core import InputError
from core.errors import invalid
from core.reviews.spacing import MEASURES, SpacingMap, refine_spacing_map, spacing_range_mm
from core.units import GHZ
from layouts.describe import size_name
from layouts.figures.spacing import map_figure
from layouts.tabs.tab import View

from ..scheduler import Scheduler
from ..settings import Settings


def render(settings: Settings, scheduler: Scheduler) -> View:
    scenario, model = settings.scenario, settings["map-model"]
    low, high = settings["map-low"], settings["map-high"]
    if high <= low:
        raise InputError(str(invalid("To", high, f"above From, which is {low:g} GHz")), "map-high")
    if scenario.count < 2:
        return View(warnings=["A spacing needs at least two elements."])
    limits = {
        name: settings[f"limit-{name}"] for name in MEASURES if settings[f"limit-{name}"] != ""
    }
    # The map covers every spacing and frequency, so moving those sliders must not restart it.
    shape = (scenario.positions / scenario.array.size_mm).round(9).tobytes()
    feed = (
        (scenario.beam, scenario.frequency)
        if scenario.fed == "all"
        else (scenario.fed, scenario.termination)
    )
    key = (
        "map",
        scenario.element,
        shape,
        spacing_range_mm(scenario),
        feed,
        scenario.illumination,
        model,
        low,
        high,
    )
    chart = scheduler.refined(
        "Mapping",
        key,
        lambda start: refine_spacing_map(scenario, low * GHZ, high * GHZ, model, start),
        lambda partial: float(partial.solved.mean()),
        stopped=settings["map-stopped"],
    )
    view = View(
        note="Green marks the spacings that meet every limit over the whole band; a blank limit is "
        "ignored. Ripple and error are in azimuth, with the termination set on the left."
    )
    if chart:
        here = scenario.array.size_mm, scenario.frequency_ghz
        view.figure = map_figure(chart, settings["map-measure"], limits, here, size_name(scenario))
        view.key_figures = _verdict(chart, limits, size_name(scenario).lower())
        view.hint = "Click the map to move the sliders there."
    if settings["map-stopped"] and not (chart and chart.solved.all()):
        view.warnings.append(
            "Stopped: the map is still coarse, and a smaller spacing may yet pass."
        )
    return view


def _verdict(chart: SpacingMap, limits: dict[str, float], name: str) -> dict[str, str]:
    sizes, finished = chart.spacings_mm, chart.solved.all()
    smallest, passing = chart.smallest_mm(limits), chart.meets(limits)
    if smallest is None:
        answer = f"none from {sizes[0]:g} to {sizes[-1]:g} mm" if finished else "none so far"
    else:
        answer = f"{smallest:g} mm" + ("" if finished else " so far")
    figures = {f"Smallest {name} that meets the limits": answer}
    if smallest is not None:
        row = int(np.argmax(passing))
        worst = {measure: values[row].max() for measure, values in chart.values.items()}
        figures["Worst coupling there"] = f"{worst['coupling_db']:.1f} dB"
        figures["Worst ripple there"] = f"{worst['ripple_db']:.1f} dB"
        figures["Worst correlation there"] = f"{worst['correlation']:.4f}"
    return figures
