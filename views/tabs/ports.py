"""The Ports view."""

import numpy as np

import core
from core import Scenario
from core.array.network import Network
from core.measured.array import AnyArray, ImportedArray
from core.units import GHZ, Array, amplitude_db
from layouts.figures.ports import band_figure, entry_name, matrices_figure, smith_figure
from layouts.tabs.tab import KeyFigure, View
from layouts.theme import MODEL_LINES, series_line

from ..band import isolated_band, isolated_sweep, sweep_band
from ..scheduler import Scheduler
from ..settings import Settings
from .overlays import port_curves

_MOST_COUPLINGS = 5
_MOST_POINTS = 2000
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
    array, show = settings.array, settings["ports-show"]
    port, geometry = array.lead_port - 1, array.scene if isinstance(array, Scenario) else array
    here = scheduler.full_wave(
        array,
        [array.frequency],
        ("network", geometry, array.frequency),
        lambda: core.network(array),
    )
    figures = _key_figures(here, port, array.frequency, any_pair=show == "matrices")
    view = View(key_figures=figures, note=f"{_lead(array, show)} {_NOTES[show]}".strip())
    if show == "matrices":
        view.figure = matrices_figure(here) if here else None
        return view

    band, column, alone = (
        _solved(array, scheduler) if isinstance(array, Scenario) else (*_listed(array), None)
    )
    if alone is None and column is None:
        return view
    curves = {}
    if column is not None:
        name = f"{entry_name(port + 1, port + 1)} in the array"
        curves[name] = band, column[:, port], MODEL_LINES["full-wave"]
    if alone and isinstance(array, Scenario):
        name = f"{entry_name(port + 1, port + 1) if array.elements else 'S11'} isolated"
        curves[name] = alone.frequencies, alone.s.ravel(), MODEL_LINES["isolated"]
    curves |= port_curves(view, settings, scheduler, reflection_only=show == "smith")
    if show == "smith":
        view.figure = smith_figure(curves, array.frequency, here.s[0, port, port] if here else None)
        return view
    if column is not None:
        for index, other in enumerate(array.neighbours[:_MOST_COUPLINGS]):
            curves[entry_name(other, port + 1)] = band, column[:, other - 1], series_line(index)
    view.figure = band_figure(curves, array.frequency, None if alone or len(band) < 2 else band)
    return view


def _lead(array: AnyArray, show: str) -> str:
    if isinstance(array, ImportedArray):
        return "These are its Touchstone file’s, on 50 Ω."
    lead = _NEIGHBOURS.get(show, "") if array.count > 1 else ""
    if len(array.scene.places) > array.count and show != "matrices":
        lead += " The isolated curve has no wall, raised ground or obstacle."
    return lead


def _solved(scenario: Scenario, scheduler: Scheduler) -> tuple[Array, Array | None, Network | None]:
    """The band, the fed port's column of S, and the element alone, which comes first."""
    band, port = sweep_band(scenario), scenario.lead_port - 1
    alone = isolated_sweep(scenario, scheduler)
    if alone is None or len(alone.frequencies) < len(isolated_band(scenario)):
        return band, None, alone
    column = scheduler.full_wave(
        scenario,
        band.tolist(),
        ("column", scenario.scene, port),
        lambda: core.network(scenario, band).s[..., port].copy(),
    )
    return band, column, alone


def _listed(array: ImportedArray) -> tuple[Array, Array | None]:
    if array.ports is None:
        return np.zeros(0), None
    thinned = slice(None, None, 1 + len(array.ports.frequencies) // _MOST_POINTS)
    return array.ports.frequencies[thinned], array.ports.s[thinned, :, array.lead_port - 1]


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
