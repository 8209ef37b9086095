"""The Ports view."""

import core
from core.array.network import Network
from core.units import GHZ, amplitude_db
from layouts.figures.ports import band_figure, entry_name, matrices_figure, smith_figure
from layouts.tabs.tab import View
from layouts.theme import MODEL_LINES, series_line

from ..band import isolated_sweep, sweep_band
from ..scheduler import Scheduler
from ..settings import Settings
from .overlays import port_curves

_MOST_COUPLINGS = 5
_NOTES = {
    "band": "A neighbour ripples the match and takes some of the power. The dashed line is the "
    "usual −10 dB limit; the dotted one is the chosen frequency.",
    "smith": "Impedance over 50 Ω across the band. The in-array curve winds round the isolated "
    "one with the neighbour’s echo, and closes on it as the spacing grows.",
    "matrices": "Z is equation 2’s matrix: volts at a row’s port for 1 A at a column’s, all "
    "others open.",
}


def render(settings: Settings, scheduler: Scheduler) -> View:
    scenario, show = settings.scenario, settings["ports-show"]
    geometry, port = (scenario.element, scenario.array), scenario.lead_port - 1
    here = scheduler.full_wave(
        scenario,
        [scenario.frequency],
        ("network", geometry, scenario.frequency),
        lambda: core.network(scenario),
    )
    view = View(key_figures=_key_figures(here, port, scenario.frequency), note=_NOTES[show])
    if show == "matrices":
        view.figure = matrices_figure(here) if here else None
        return view

    band = sweep_band(scenario)
    alone = isolated_sweep(scenario, scheduler)
    column = scheduler.full_wave(
        scenario,
        band.tolist(),
        ("column", geometry, port),
        lambda: core.network(scenario, band).s[..., port].copy(),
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
    curves["S11 isolated"] = band, alone.s.ravel(), MODEL_LINES["isolated"]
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


def _key_figures(here: Network | None, port: int, frequency: float) -> dict[str, str]:
    names = (f"Return loss, {frequency / GHZ:g} GHz", "Self-impedance", "Strongest coupling")
    if here is None:
        return dict.fromkeys(names, "…")
    z, coupling = here.z[0, port, port], core.coupling_db(here)[0]
    values = (
        f"{-amplitude_db(here.s[0, port, port]):.1f} dB",
        f"{z.real:.1f} {'−' if z.imag < 0 else '+'} {abs(z.imag):.1f}j Ω",
        f"{coupling:.1f} dB" if here.z.shape[1] > 1 else "none",
    )
    return dict(zip(names, values, strict=True))
