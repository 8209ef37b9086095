"""Scattering coefficients, cross-sections and terms: sections 4 and 5 of the paper."""

from typing import Any

import numpy as np

from ..geometry.frames import directions
from ..scenario.arrays import Custom, Linear
from ..scenario.scenario import Scenario, frequencies_for, with_lone_elements, with_shapes
from ..scenario.surroundings import Ground
from ..solver.full_order import scatter_plane_wave
from ..units import HORIZON, MM, Array, wavenumber
from . import scattering_paths as paths
from .models import FULL_WAVE, even_azimuths
from .patterns import AZIMUTH, check_angles, patterns
from .solved import SolvedArray
from .sweep import phases_along

_NULL_LEVEL = 0.03  # of the isolated pattern's peak: below it, dividing by the pattern says nothing
_SURVEY = np.radians(np.arange(181.0)), np.radians(np.arange(0, 360, 45.0))


def equation_7_pair(scenario: Scenario) -> Scenario:
    """Gives the two-element scenario for which equation 7 defines the scattering coefficient.

    It has the fed element and its nearest neighbour, which is open-circuited, and nothing else. The
    two are centred and turned together, so that the fed one is toward +x.
    """
    scene, fed = with_lone_elements(scenario).scene, scenario.lead_body
    other = int(np.argsort(scene.distances[fed, : scene.elements], kind="stable")[:2][-1])
    x, y, z = (scene.places[fed] - scene.places[other]) / MM
    elements = [scenario.every_element[each] for each in (fed, other)]
    if fed == other:
        x = max(Linear().spacing_mm, 2 * elements[0].across_mm)
    across, turned = round(np.hypot(x, y), 9), np.degrees(np.arctan2(y, x))
    poses = [scene.bodies[each].pose for each in (fed, other)]
    turns = [0 if p.shape.is_round else (np.degrees(p.turn) - turned) % 360 for p in poses]
    if not (monopoles := scene.halved[[fed, other]].all()):
        elements = [each.with_its_image() for each in elements]
    return Scenario(
        elements[0],
        Custom(((across / 2, 0, z / 2), (-across / 2, 0, -z / 2))) if z else Linear(2, across),
        fed=scenario.lead_local_port + 1,
        frequency_ghz=scenario.frequency_ghz,
        illumination=scenario.illumination,
        turns_deg=tuple(np.round(turns, 9).tolist()) if any(turns) else (),
        elements=((2, elements[1]),) if elements[0] != elements[1] else (),
        plane=Ground(0) if monopoles else None,
        shortcuts=scenario.shortcuts,
    )


def scattering_coefficient(
    scenario: Scenario,
    model: str = FULL_WAVE,
    frequencies: Any = None,
    theta: Any = np.pi / 2,
    phi: Any = None,
) -> Array:
    """Gives the scattering coefficient SC[frequency, theta, phi] of `equation_7_pair`.

    It is equation 7 solved for SC in E_theta, and is NaN where the isolated field vanishes. With
    `phi` None, the result is the mean over azimuth. The model `full-wave` gives the exact SC, and
    `sc` with as-printed illumination gives equation 8.
    """
    pair, hertz = equation_7_pair(scenario), frequencies_for(scenario, frequencies)
    scene, azimuths = pair.scene, phi
    if phi is None:  # SC has no harmonics past kd plus the element's own
        sweep = SolvedArray(pair).sweep(hertz)
        own = max(len(even_azimuths(sweep, shape)) for shape in scene.shapes) // 2
        count = int(sweep.k.max() * scene.places[0, 0]) + own
        azimuths = (np.arange(count * (1 if scene.even_in_y else 2)) + 0.5) * np.pi / count
    found = patterns(pair, [model, "isolated"], hertz, theta, azimuths)
    total, isolated = found[model].field[..., 0], found["isolated"].field[..., 0]
    grid = found[model].theta[:, None], found[model].phi
    lead = directions(*grid) @ (scene.places[0] - scene.places[1])
    shape = scene.bodies[0].shape
    around = (
        _SURVEY[0][: 91 if shape.mirrored else None],
        _SURVEY[1][: 1 if shape.is_round else None],
    )
    survey = patterns(pair, ["isolated"], hertz, *around)["isolated"]
    visible = (
        np.abs(isolated) > _NULL_LEVEL * np.abs(survey.field).max(axis=(1, 2, 3))[:, None, None]
    )
    sc = np.divide(total, isolated, out=np.full(total.shape, np.nan, complex), where=visible)
    sc -= 1
    sc *= phases_along(wavenumber(1.0) * hertz, lead)
    return np.asarray(sc.mean(axis=2, keepdims=True) if phi is None else sc)


def cross_section(scenario: Scenario, theta: Any = np.pi / 2, phi: Any = AZIMUTH) -> Array:
    """Gives the fed element's bistatic cross-section [theta, phi, (E_theta, E_phi)], in m².

    The element is open-circuited, alone in free space, and turned as in the scenario. A vertically
    polarised wave travels along +x, so phi = 0 is forward scatter and pi is backscatter.
    """
    theta, phi = check_angles("theta", theta), check_angles("phi", phi)
    shape, turn, _ = with_shapes(scenario).scene.bodies[scenario.lead_body].pose
    if (field := shape.horizon_wave_scattering(scenario.frequency, theta, phi)) is None:
        source = np.pi / 2, np.pi - turn
        field = scatter_plane_wave(shape, scenario.frequency, source, theta, phi - turn)[0]
    return np.asarray(4 * np.pi * np.abs(field) ** 2)


def scattering_terms(scenario: Scenario) -> dict[tuple[int, ...], float]:
    """Gives the size of each term of equation 18 over the direct wave's, as an RMS over azimuth.

    A key is the path by element number: (1, 2) is SC_21, and (1, 2, 3) is SC_32·SC_21. Obstacles
    are numbered on from the elements, and an image has minus its body's number.
    """
    sweep = SolvedArray(with_lone_elements(scenario)).sweep(scenario.frequency)
    scene, m = sweep.scene, scenario.lead_body
    fed = sweep.on_bodies(np.eye(scene.ports)[[scenario.lead_port - 1]])
    first = paths.first_waves(sweep, fed * (sweep.every == m)[:, None])  # without its image
    waves = first + paths.second_order(sweep, first)  # from m itself, or by way of p
    amplitudes = (waves[..., None] * sweep.caught(sweep.every)).sum(axis=3)[0]  # [n, p, channel]
    amplitudes[m, m, scenario.lead_local_port] = 1
    sizes = np.zeros(amplitudes.shape[:2])
    for pose, members in scene.poses.items():
        each = amplitudes[members].reshape(1, -1, amplitudes.shape[2])
        fields = sweep.isolated(pose.shape).on_grid(each, HORIZON, even_azimuths(sweep, pose.shape))
        power = (np.abs(fields) ** 2).sum(axis=0).mean(axis=-1)
        sizes[members] = np.sqrt(power).reshape(len(members), -1)
    sizes /= sizes[m, m]
    names = scene.numbers
    others = [n for n in range(len(names)) if n != m]
    routes = [(m, n) for n in others] + [(m, p, n) for p in others for n in others if n != p]
    return {tuple(names[n] for n in route): float(sizes[route[-1], route[-2]]) for route in routes}
