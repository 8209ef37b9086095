"""The fit of a board's εr and loss to an overlaid file, on the Ports tab."""

from functools import partial

import numpy as np

from core import InputError
from core.measured.ports import MeasuredPorts
from core.reviews.cables import LEAST_DELAY, MOST_DELAY
from core.reviews.substrate import USUAL_REACH, SubstrateFit, substrate_fit, why_no_fit
from core.units import GHZ, NS
from layouts.describe import sentence
from layouts.figures.common import as_text
from layouts.figures.ports import band_figure, entry_name, smith_figure
from layouts.theme import MODEL_LINES, imported_line
from layouts.view import KeyFigure, View

from ..scheduler import Scheduler
from ..subjects import Overlay, Subject

_POOR_RESIDUAL = 0.15
_USUAL_DELAY = 10 * NS  # at most: two metres of cable
_MOST_DRAWN = 2  # entries of S


def overlay_to_fit(subject: Subject) -> Overlay | None:
    """Gives the newest file of S-parameters, if the design has a substrate to fit to it."""
    files = [each for each in subject.overlays if isinstance(each.data, MeasuredPorts)]
    return files[-1] if files and subject.scenario and subject.scenario.has_substrate else None


def offer(view: View, subject: Subject) -> None:
    """Offers the fit's button if it can work, and otherwise says why not."""
    if not (scenario := subject.scenario) or not (overlay := overlay_to_fit(subject)):
        return
    assert isinstance(overlay.data, MeasuredPorts)
    if why := why_no_fit(scenario, overlay.data):
        view.hint = f"The substrate cannot be fitted to {overlay.name}: {why}."
    else:
        view.offers.append("fit")


def fit_of(subject: Subject, overlay: Overlay, scheduler: Scheduler) -> SubstrateFit | None:
    scenario = subject.scenario
    assert scenario
    assert isinstance(overlay.data, MeasuredPorts)
    key = "fit", overlay.id, scenario.scene, scenario.fed, scenario.frequency
    fit = partial(substrate_fit, scenario, overlay.data, file_name=overlay.name)
    return scheduler.get("Fitting", key, fit, slow=True)


def render(subject: Subject, overlay: Overlay, show: str, scheduler: Scheduler) -> View:
    view = View(
        note=f"Fitted to {overlay.name}, within {100 * USUAL_REACH:g} % of the chosen frequency. "
        "The fitted εr also takes up the mesh’s error and any solder mask, and the fitted loss "
        "the copper’s. A connector is taken as a plain delay.",
        offers=["close-fit"],
    )
    try:
        fit = fit_of(subject, overlay, scheduler)
    except InputError as error:
        return View(warnings=[f"{sentence(str(error))}."], offers=view.offers)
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
    view.offers.append("use-fit")
    return view


def key_figures(fit: SubstrateFit) -> dict[str, KeyFigure]:
    band = "{:.3g}–{:.3g} GHz".format(*fit.frequencies[[0, -1]] / GHZ)
    of = "complex S" if fit.has_phase else "|S|"
    return {
        "Fitted εr": KeyFigure(f"{fit.permittivity:g}", band),
        "Fitted loss tangent": KeyFigure(f"{fit.loss_tangent:g}", "with the copper’s loss"),
        "Connector’s delay": _delay_figure(fit),
        "Left by the fit": KeyFigure(
            f"{fit.residual:.3f}", f"RMS in {of}; {fit.residual_before:.3f} before"
        ),
    }


def _delay_figure(fit: SubstrateFit) -> KeyFigure:
    if not fit.has_phase:
        return KeyFigure("none", "the file has no phase")
    first, *others = map(_picoseconds, fit.delays)
    basis = ["one way"]
    if set(others) - {first}:
        basis = ["one way, to port 1", *(f"{e} to port {n}" for n, e in enumerate(others, 2))]
    if fit.aliases:
        basis.append(f"the file’s step also allows {_aliases(fit)}")
    return KeyFigure(first, "; ".join(basis))


def _aliases(fit: SubstrateFit) -> str:
    return " and ".join(
        _picoseconds(delay) + (f" to port {port}" if len(fit.delays) > 1 else "")
        for port, delay in fit.aliases.items()
    )


def _picoseconds(delay: float) -> str:
    return f"{round(1e3 * delay / NS)} ps"


def warnings_for(fit: SubstrateFit) -> list[str]:
    warnings = []
    if fit.residual >= _POOR_RESIDUAL:
        warnings.append(
            "The fit leaves much, so more than the substrate differs from what was measured: check "
            "the port, the thickness and the connector before you use these values."
        )
        if fit.has_phase:
            warnings[0] += (
                f" A cable is taken to have no loss, and a delay from {LEAST_DELAY / NS:g} to "
                f"{MOST_DELAY / NS:g} ns."
            )
    if any(abs(each) < _USUAL_DELAY for each in fit.aliases.values()):
        warnings.append(
            f"The file’s frequency step is too coarse to tell the delay: {_aliases(fit)} would fit "
            "about as well. If that may be right, measure with more points."
        )
    return warnings
