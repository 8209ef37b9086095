"""The Ports view."""

import numpy as np

import core
from core.array.network import Network
from core.units import GHZ, amplitude_db
from layouts.figures.ports import band_figure, entry_name, matrices_figure, smith_figure
from layouts.tabs.tab import KeyFigure, View
from layouts.theme import MODEL_LINES, series_line

from ..band import isolated_band, isolated_sweep, sweep_band
from ..scheduler import Scheduler
from ..settings import Settings
from .overlays import port_curves

_MOST_COUPLINGS = 5
_NEIGHBOURS = {
    "band": "A neighbour ripples the match and takes some of the power.",
    "smith": "The in-array curve winds round the isolated one with the neighbour’s echo, and "
    "closes on it as the spacing grows.",
}
_NOTES = {
    "band": "The dashed line is the usual −10 dB limit; the dotted one is the chosen frequency.",
    "smith": "Impedance is over 50 Ω, across the band.",
    "matrices": "Z is equation 2’s matrix: volts at a row’s port for 1 A at a column’s, all "
    "others open.",
}


def render(settings: Settings, scheduler: Scheduler) -> View:
    scenario, show = settings.scenario, settings["ports-show"]
    geometry, port = scenario.scene, scenario.lead_port - 1
    here = scheduler.full_wave(
        scenario,
        [scenario.frequency],
        ("network", geometry, scenario.frequency),
        lambda: core.network(scenario),
    )
    figures = _key_figures(here, port, scenario.frequency, any_pair=show == "matrices")
    lead = _NEIGHBOURS.get(show, "") if scenario.count > 1 else ""
    if len(scenario.scene.places) > scenario.count and show != "matrices":
        lead += " The isolated curve has no wall, raised ground or obstacle."
    view = View(key_figures=figures, note=f"{lead} {_NOTES[show]}".strip())
    if show == "matrices":
        view.figure = matrices_figure(here) if here else None
        return view

    band = sweep_band(scenario)
    alone = isolated_sweep(scenario, scheduler)
    drafting = alone is None or len(alone.frequencies) < len(isolated_band(scenario))
    column = (
        None
        if drafting
        else scheduler.full_wave(
            scenario,
            band.tolist(),
            ("column", geometry, port),
            lambda: core.network(scenario, band).s[..., port].copy(),
        )
    )
    if alone is None:
        return view
    curves = {}
    if column is not None:
        curves[f"{entry_name(port + 1, port + 1)} in the array"] = (
            band,
            column[:, port],
            MODEL_LINES["full-wave"],
        )
    curves[f"{entry_name(port + 1, port + 1) if scenario.elements else 'S11'} isolated"] = (
        alone.frequencies,
        alone.s.ravel(),
        MODEL_LINES["isolated"],
    )
    curves |= port_curves(view, settings, scheduler, reflection_only=show == "smith")
    if show == "smith":
        view.figure = smith_figure(
            curves, scenario.frequency, here.s[0, port, port] if here else None
        )
        return view
    if column is not None:
        for index, other in enumerate(scenario.neighbours[:_MOST_COUPLINGS]):
            curves[entry_name(other, port + 1)] = band, column[:, other - 1], series_line(index)
    view.figure = band_figure(curves, scenario.frequency)
    return view


def _key_figures(
    here: Network | None, port: int, frequency: float, any_pair: bool
) -> dict[str, KeyFigure]:
    """The coupling is to the fed port, whose column the plot shows; or of `any_pair`."""
    loss = impedance = coupling = "…"
    entry = ""
    if here is not None:
        z, s = here.z[0, port, port], here.s[0]
        loss = f"{-amplitude_db(s[port, port]):.1f} dB"
        impedance = f"{z.real:.1f} {'−' if z.imag < 0 else '+'} {abs(z.imag):.1f}j Ω"
        sizes = np.abs(s) * (1 - np.eye(len(s))) * (any_pair | (np.arange(len(s)) == port))
        column, row = np.unravel_index(sizes.T.round(6).argmax(), sizes.shape)
        coupling = f"{amplitude_db(sizes.max()):.1f} dB" if len(s) > 1 else "none"
        entry = f"{entry_name(int(row) + 1, int(column) + 1)}, " * (len(s) > 1)
    at = f"port {port + 1}, {frequency / GHZ:g} GHz"
    return {
        "Return loss": KeyFigure(loss, f"{at}, all ports on 50 Ω"),
        "Self-impedance": KeyFigure(impedance, f"{at}, other ports open"),
        "Strongest coupling": KeyFigure(
            coupling, f"{entry}{frequency / GHZ:g} GHz, all ports on 50 Ω"
        ),
    }
