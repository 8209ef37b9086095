"""The Scattering view."""

from dataclasses import replace
from functools import partial

import numpy as np

import core
from core.array.coefficients import equation_7_pair
from core.array.models import FULL_WAVE
from core.solver.shape import Cost
from core.units import GHZ, amplitude_db, power_db
from layouts.describe import body_label
from layouts.figures.scattering import coefficient_figure, section_figure, terms_figure
from layouts.tabs.scattering import ScatteringOptions
from layouts.view import KeyFigure, View

from ..band import sweep_band
from ..scheduler import Scheduler
from ..subjects import SolvedSubject

_THETA = np.radians(np.arange(0, 91, 2.5))
_PHI = np.radians(np.arange(361.0))


def render(subject: SolvedSubject, options: ScatteringOptions, scheduler: Scheduler) -> View:
    if options.show != "section" and (why := subject.array.why_no_models):
        return View(warnings=[f"SC has no meaning here: {why}. Ports shows how they couple."])
    views = {"coefficient": _coefficient, "section": _section, "terms": _terms}
    return views[options.show](subject, options, scheduler)


def _coefficient(subject: SolvedSubject, options: ScatteringOptions, scheduler: Scheduler) -> View:
    pair = replace(equation_7_pair(subject.array), illumination=options.illumination)
    band = sweep_band(pair)[:: 10 if pair.element.shape.cost is Cost.HIGH else 2]
    phi = np.radians(options.phi_deg) if options.azimuth == "one" else None
    found = SolvedSubject(pair).by_model(
        scheduler,
        band.tolist(),
        ["sc"],
        ("coefficient", pair.scene, pair.fed, pair.illumination, phi),
        lambda names, _: {
            name: core.scattering_coefficient(pair, name, band, _THETA, phi)[..., 0]
            for name in names
        },
    )
    is_bare = len(subject.array.origins) == subject.array.scene.elements
    apart = "" if is_bare else ", without the plane or obstacles"
    apart += "" if pair.scene.even_in_z else ", in Eθ, with φ from the line between them"
    view = View(
        note=f"For the fed element and one open neighbour {pair.array.size_mm:.4g} mm away"
        f"{apart}. "
        "The exact SC is equation 7 solved with the full-wave field. Grey marks directions where "
        "the isolated field vanishes, so that SC has no meaning.",
    )
    if "sc" not in found.results:
        return view
    approximate, exact = found.results["sc"], found.results.get(FULL_WAVE)
    columns = {"Exact (pending)": approximate * np.nan} if exact is None else {"Exact": exact}
    view.figure = coefficient_figure(
        band, _THETA, columns | {"Equation 8": approximate}, options.part
    )
    nearest = np.abs(band - pair.frequency).argmin()
    for name, sc in (("Exact", exact), ("Equation 8", approximate)):
        title = f"{name}, θ = 90°, {band[nearest] / GHZ:g} GHz"
        value = "…" if sc is None else _polar_form(sc[nearest, -1])
        basis = "complex mean over azimuth" if phi is None else f"at φ = {np.degrees(phi):g}°"
        view.key_figures[title] = KeyFigure(value, basis)
    return view


def _polar_form(value: complex) -> str:
    if abs(value) < 1e-10:
        return "none"
    if np.isnan(value):
        return "no field"
    return f"{amplitude_db(value):.1f} dB ∠ {np.angle(value, deg=True):.0f}°"


def _section(subject: SolvedSubject, options: ScatteringOptions, scheduler: Scheduler) -> View:
    scenario, theta = subject.array, np.radians(options.theta_deg)
    key = ("section", scenario.scene.bodies[scenario.lead_body].pose, scenario.frequency, theta)
    section = scheduler.get(
        "Solving the element", key, lambda: core.cross_section(scenario, theta, _PHI)[0]
    )
    view = View(
        note="One open-circuited element under a vertically polarised plane wave along the "
        "horizon. The more this curve varies, the more is lost by averaging SC over azimuth."
    )
    if scenario.lead_share < 1:
        view.note += " It is the whole dipole that the monopole and its image make."
    if section is not None:
        total = section.sum(axis=1)
        values = {"Forward": total[0], "Back": total[180], "Mean over azimuth": total[:-1].mean()}
        basis = f"Eθ and Eφ together, θ = {np.degrees(theta):g}°, {scenario.frequency_ghz:g} GHz"
        view.key_figures = {
            name: KeyFigure(f"{power_db(v):.1f} dBsm" if v > 1e-20 else "none", basis)
            for name, v in values.items()
        }
        view.figure = section_figure(_PHI, section)
    return view


def _terms(subject: SolvedSubject, _: ScatteringOptions, scheduler: Scheduler) -> View:
    scenario = subject.array
    terms = scheduler.get(
        "Solving the element", ("terms", scenario), lambda: core.scattering_terms(scenario)
    )
    view = View(
        note="The largest terms of equation 18, each as an RMS over azimuth. Double scattering "
        "needs three or more bodies."
    )
    if len(scenario.origins) > scenario.scene.elements:
        view.note += " M is an obstacle, and a prime marks an image."
    if terms is not None:
        view.figure = terms_figure(terms, partial(body_label, scenario))
        for name, length in (("Largest single term", 2), ("Largest double term", 3)):
            sizes = [size for path, size in terms.items() if len(path) == length]
            view.key_figures[name] = KeyFigure(
                f"{amplitude_db(max(sizes)):.1f} dB" if sizes else "none",
                f"over the direct wave, RMS in azimuth, {scenario.frequency_ghz:g} GHz",
            )
    return view
