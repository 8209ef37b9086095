"""The fit of a board's εr and loss to an overlaid file, on the Ports tab."""

from functools import partial

import numpy as np

from core import InputError
from core.measured.ports import MeasuredPorts
from core.reviews.substrate import USUAL_REACH, SubstrateFit, substrate_fit
from core.units import GHZ, NS
from layouts.describe import sentence
from layouts.figures.common import as_text
from layouts.figures.ports import band_figure, entry_name, smith_figure
from layouts.theme import MODEL_LINES, imported_line
from layouts.view import KeyFigure, View

from ..scheduler import Scheduler
from ..subjects import Overlay, Subject

_POOR_RESIDUAL = 0.15
_MOST_DRAWN = 2  # entries of S


def overlay_to_fit(subject: Subject) -> Overlay | None:
    """The newest file of S-parameters, if there is a board to fit to it."""
    files = [each for each in subject.overlays if isinstance(each.data, MeasuredPorts)]
    return files[-1] if files and subject.scenario and subject.scenario.has_board else None


def fit_of(subject: Subject, overlay: Overlay, scheduler: Scheduler) -> SubstrateFit | None:
    scenario = subject.scenario
    assert scenario
    assert isinstance(overlay.data, MeasuredPorts)
    key = "fit", overlay.id, scenario.scene, scenario.fed, scenario.frequency
    return scheduler.get("Fitting", key, partial(substrate_fit, scenario, overlay.data), slow=True)


def render(subject: Subject, overlay: Overlay, show: str, scheduler: Scheduler) -> View:
    view = View(
        note=f"Fitted to {overlay.name}, within {100 * USUAL_REACH:g} % of the chosen frequency. "
        "The fitted εr also takes up the mesh’s error and any solder mask, and the fitted loss "
        "the copper’s. A connector is taken as a plain delay."
    )
    try:
        fit = fit_of(subject, overlay, scheduler)
    except InputError as error:
        return View(warnings=[f"{sentence(str(error))}."])
    if fit is None:
        view.note += " It solves the board about five times."
        return view
    curves = {}
    entries = np.argwhere(~np.isnan(fit.measured[0])).tolist()
    entries = [each for each in entries if show != "smith" or each[0] == each[1]]
    for (row, column), dash in zip(entries[:_MOST_DRAWN], ("solid", "dash"), strict=False):
        name = entry_name(row + 1, column + 1) if fit.measured.shape[1] > 1 else "Reflection"
        for words, s, style in (
            (
                f"{as_text(overlay.name)}, less the delay",
                fit.measured,
                imported_line(0) | {"dash": dash},
            ),
            ("fitted", fit.after, MODEL_LINES["full-wave"] | {"dash": dash}),
            ("before", fit.before, MODEL_LINES["isolated"]),
        ):
            curves[f"{name}, {words}"] = fit.frequencies, s[:, row, column], style
    frequency = subject.array.frequency
    is_smith = show == "smith" and fit.has_phase
    view.figure = (
        smith_figure(curves, frequency, None)
        if is_smith
        else band_figure(curves, frequency, fit.frequencies, [])
    )
    view.key_figures, view.warnings = key_figures(fit), warnings_for(fit)
    return view


def key_figures(fit: SubstrateFit) -> dict[str, KeyFigure]:
    band = "{:.3g}–{:.3g} GHz".format(*fit.frequencies[[0, -1]] / GHZ)
    delay = f"{1e3 * fit.delay / NS:.0f} ps" if fit.has_phase else "none"
    of = "complex S" if fit.has_phase else "|S|"
    return {
        "Fitted εr": KeyFigure(f"{fit.permittivity:g}", band),
        "Fitted loss tangent": KeyFigure(f"{fit.loss_tangent:g}", "with the copper’s loss"),
        "Connector’s delay": KeyFigure(
            delay, "one way" if fit.has_phase else "the file has no phase"
        ),
        "Left by the fit": KeyFigure(
            f"{fit.residual:.3f}", f"RMS in {of}; {fit.residual_before:.3f} before"
        ),
    }


def warnings_for(fit: SubstrateFit) -> list[str]:
    if fit.residual < _POOR_RESIDUAL:
        return []
    return [
        "The fit leaves much, so more than the substrate differs from what was measured: check the "
        "port, the thickness and the connector before you use these values."
    ]
