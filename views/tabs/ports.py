"""The Ports view."""

from contextlib import suppress
from functools import partial

import numpy as np

import core
from core import InputError, Scenario
from core.array.network import Network
from core.reviews.measuring import resolved_network
from core.reviews.requirement import Requirement
from core.scenario.driven import DrivenArray
from core.solver.shape import Cost
from core.units import GHZ, Array, amplitude_db
from layouts.figures.ports import band_figure, entry_name, matrices_figure, smith_figure
from layouts.tabs.ports import PortsOptions
from layouts.theme import MODEL_LINES, series_line
from layouts.view import KeyFigure, View

from ..band import match_warnings
from ..scheduler import Scheduler
from ..subjects import Subject
from . import fit
from .overlays import port_curves

_MOST_COUPLINGS = 5
_NOTES = {
    "band": "The dashed line is the usual −10 dB limit; the dotted one is the chosen frequency.",
    "smith": "Impedance is over 50 Ω, across the band.",
    "matrices": "Z is equation 2’s matrix: volts at a row’s port for 1 A at a column’s, all "
    "others open.",
}


def figures_only(subject: Subject, options: PortsOptions, scheduler: Scheduler) -> View:
    """Gives a view with only the key figures, which need no sweep of the band."""
    here, array = _here(subject, scheduler), subject.array
    any_pair = options.show == "matrices"
    return View(key_figures=_key_figures(here, array.lead_port - 1, array.frequency, any_pair))


def _here(subject: Subject, scheduler: Scheduler) -> Network | None:
    array = subject.array
    return subject.exact(
        scheduler, [array.frequency], ("network", array), lambda: core.network(array)
    )


def render(subject: Subject, options: PortsOptions, scheduler: Scheduler) -> View:
    array, show, port = subject.array, options.show, subject.array.lead_port - 1
    if options.is_fitting and (overlay := fit.overlay_to_fit(subject)):
        return fit.render(subject, overlay, show, scheduler)
    here = _here(subject, scheduler)
    figures = _key_figures(here, port, array.frequency, any_pair=show == "matrices")
    view = View(key_figures=figures, note=f"{subject.ports_note(show)} {_NOTES[show]}".strip())
    view.warnings += subject.port_warnings
    fit.offer(view, subject)
    if show == "matrices":
        view.figure = matrices_figure(here) if here else None
        return view

    if here is None and subject.scenario and subject.scenario.scene.cost is Cost.HIGH:
        return view  # its sweep would only hold that up
    band, column, alone = subject.port_sweep(scheduler, options.sweep_stopped)
    own_band = None if alone or len(band) < 2 else band
    if alone is None and column is None:
        if here is None or not subject.scenario or subject.scenario.scene.cost < Cost.HIGH:
            return view
        band, column = np.array([array.frequency]), here.s[..., port]  # the sweep's first point
    requirement, curves = options.requirement.for_array(array), {}
    if options.sweep_stopped and column is not None and len(band) > 1:
        view.warnings += subject.solver_warnings(iter([band[np.isfinite(column[:, 0])]]), scheduler)
    is_swept = not (scheduler.pending or options.sweep_stopped)
    if column is not None and subject.scenario and requirement.is_set and is_swept:
        band, column = _with_resonances(subject.scenario, requirement, band, column, scheduler)
    if column is not None:
        name = f"{entry_name(port + 1, port + 1)} in the array"
        curves[name] = band, column[:, port], MODEL_LINES["full-wave"]
    if alone and (scenario := subject.scenario):
        name = f"{entry_name(port + 1, port + 1) if scenario.elements else 'S11'} isolated"
        slot = scenario.lead_local_port
        curves[name] = alone.frequencies, alone.s[:, slot, slot], MODEL_LINES["isolated"]
        view.warnings += match_warnings(scenario, alone)
    curves |= port_curves(view, subject, scheduler, reflection_only=show == "smith")
    if show == "smith":
        view.figure = smith_figure(curves, array.frequency, here.s[0, port, port] if here else None)
        return view
    if column is not None:
        for index, other in enumerate(array.neighbours[:_MOST_COUPLINGS]):
            curves[entry_name(other, port + 1)] = band, column[:, other - 1], series_line(index)
    required = requirement.conditions.spans if requirement.is_set else []
    view.figure = band_figure(curves, array.frequency, own_band, required)
    strongest = _strongest_coupling(array, column) if column is not None else ""
    for trace in view.figure["data"]:
        trace["meta"]["with_pin"] = trace["name"] == strongest
    if required:
        view.note += f" The required band, {requirement.conditions.band_text}, is shaded."
    return view


def _with_resonances(
    scenario: Scenario, requirement: Requirement, band: Array, column: Array, scheduler: Scheduler
) -> tuple[Array, Array]:
    """Adds the samples that the review takes in the required band, so that both show its peaks."""
    port = scenario.lead_port - 1
    for span in requirement.conditions.by_span:
        key = "resolved", scenario.scene, scenario.termination, span.spans[0]
        resolve = partial(resolved_network, scenario, span.frequencies)
        with suppress(InputError):  # it is too large there, as the review says
            if found := scheduler.get("Looking for resonances", key, resolve, slow=True):
                band, first = np.unique(np.r_[band, found.frequencies], return_index=True)
                column = np.vstack([column, found.s[..., port]])[first]
    return band, column


def _strongest_coupling(array: DrivenArray, column: Array) -> str:
    """Names the curve of the strongest coupling, among those that are drawn."""
    drawn = array.neighbours[:_MOST_COUPLINGS]
    peaks = {other: np.fmax.reduce(np.abs(column[:, other - 1])) for other in drawn}
    return entry_name(max(drawn, key=peaks.__getitem__), array.lead_port) if drawn else ""


def _key_figures(
    here: Network | None, port: int, frequency: float, any_pair: bool
) -> dict[str, KeyFigure]:
    """Gives the fed port's key figures.

    The coupling is to that port, as in the plot, or with `any_pair` between any two ports.
    """
    loss = impedance = coupling = "…"
    entry = ""
    if here is not None:
        z, s = here.z[0, port, port], here.s[0]
        loss = f"{-amplitude_db(s[port, port]):.1f} dB"
        impedance = f"{z.real:.1f} {'−' if z.imag < 0 else '+'} {abs(z.imag):.1f}j Ω"
        sizes = np.abs(s) * (1 - np.eye(len(s))) * (any_pair | (np.arange(len(s)) == port))
        column, row = np.unravel_index(sizes.T.round(6).argmax(), sizes.shape)
        coupling = f"{amplitude_db(sizes.max()):.1f} dB" if len(s) > 1 else "none"
        entry = f"{entry_name(int(row) + 1, int(column) + 1)}, " if len(s) > 1 else ""
    at = f"port {port + 1}, {frequency / GHZ:g} GHz"
    return {
        "Return loss": KeyFigure(loss, f"{at}, all ports on 50 Ω"),
        "Self-impedance": KeyFigure(impedance, f"{at}, other ports open"),
        "Strongest coupling": KeyFigure(
            coupling, f"{entry}{frequency / GHZ:g} GHz, all ports on 50 Ω"
        ),
    }
