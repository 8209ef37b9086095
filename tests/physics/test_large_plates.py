"""Symmetric, facing and large plates.

Expected values: the same triangles as one matrix with no symmetry; the plain route, which the other
tests tie to bempp-cl; and a sheet's own size.
"""

from dataclasses import replace

import numpy as np
import pytest

import core
from core.geometry.clearance import UNCROWDED
from core.memory import forget
from core.pulses.window import window_for
from core.shapes.flat import model, prepared
from core.shapes.flat.mesh import plate_system
from core.solver import archive, store
from core.solver.limits import check_sizes
from core.solver.linear_solvers import BySector
from core.solver.plan import for_sweep, preparations_of
from core.solver.ports import OpenCircuitResponse
from core.solver.shortcuts import PLAIN
from core.surfaces.prepared import PreparedSurface
from core.surfaces.symmetry import NO_SYMMETRY
from tests.support import rectangle, relative_error, row

pytestmark = pytest.mark.usefixtures("every_core")

CHANNEL_9 = np.linspace(7.7e9, 8.3e9, 13)
AHEAD = np.radians(np.arange(30, 151, 10))
SHIFTED_SLOT = [rectangle(-9, -9, 16, 9), rectangle(-7, -0.25, 14, 0.25)]


def before_a_sheet(distance_mm, width_mm=70, height_mm=60):
    sheet = {"kind": "sheet", "width_mm": width_mm, "height_mm": height_mm}
    obstacles = [sheet | {"position_mm": [0, -distance_mm]}]
    return row(2, 18.8, element={"kind": "flat-dipole"}, termination=50, obstacles=obstacles)


def phase_difference_deg(scenario, band):
    one, other = (
        core.pattern(replace(scenario, fed=port), frequencies=band, phi=AHEAD).field[..., 0]
        for port in (1, 2)
    )
    return np.degrees(np.unwrap(np.angle(one / other)))


@pytest.mark.parametrize(
    ("element", "copies"),
    [
        ({"kind": "flat-dipole"}, 4),
        ({"kind": "disc-monopole"}, 2),
        ({"kind": "vivaldi"}, 2),
        (
            {"kind": "plate", "outlines_mm": SHIFTED_SLOT, "gap_mm": 0.5},
            2,
        ),  # its feed is off the other mirror
    ],
    ids=lambda each: each["kind"] if isinstance(each, dict) else "",
)
def test_sectors_give_what_the_whole_matrix_does(element, copies):
    shape, k = core.Scenario(element, {"count": 1}).element.shape, 150.0
    split = plate_system(shape, 7e9, UNCROWDED)
    whole = replace(split, mesh=replace(split.mesh, symmetry=NO_SYMMETRY))

    def impedance_and_echo(mesh):
        response = OpenCircuitResponse(BySector.of(mesh.matrices(k)), mesh.ports)
        slanted = np.exp(1j * k * mesh.facets.points @ [0.6, 0.64, 0.48])  # it lights every sector
        volts = (0.8 * mesh.samples[0] - mesh.samples[1]) @ slanted
        return [response.impedance.item(), volts @ response(volts[:, None])[:, 0]]

    assert split.sectors == copies
    assert impedance_and_echo(split) == pytest.approx(impedance_and_echo(whole), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["usual", "large", "close"])
def test_a_sweep_before_a_sheet_agrees_with_the_plain_route(case, monkeypatch):
    scenario = before_a_sheet(6, 52, 48) if case == "close" else before_a_sheet(9.4, 50, 40)
    some, is_large = slice(1, None, 5), case != "usual"
    monkeypatch.setattr(archive, "_archive", None)
    if case == "large":
        for module in (store, model):
            monkeypatch.setattr(module, "LARGE_BODY", 720)
    forget()
    swept = core.network(scenario, CHANNEL_9).s, phase_difference_deg(scenario, CHANNEL_9)
    sheet = store.bodies_at(for_sweep(scenario.scene, CHANNEL_9), 8.3e9)[scenario.scene.shapes[1]]
    assert type(sheet) is (prepared.LargePlate if is_large else PreparedSurface)
    plain = replace(scenario, shortcuts=PLAIN)
    assert 0 < np.abs(swept[0][some] - core.network(plain, CHANNEL_9[some]).s).max() < 1e-3
    assert swept[1][some] == pytest.approx(phase_difference_deg(plain, CHANNEL_9[some]), abs=0.3)
    forget()


def test_a_sweep_of_facing_vivaldis_agrees_with_solving_one_frequency():
    scenario = row(2, 20, element={"kind": "vivaldi"}, turns_deg=[90, 90], termination=50)
    band = np.linspace(5.7e9, 8e9, 12)
    swept, direct = (core.pattern(scenario, frequencies=each).field for each in (band, band[5]))
    assert 0 < relative_error(swept[5], direct[0]) < 1e-3


def test_a_sheet_is_prepared_once_for_its_usual_distances():
    scenes = [before_a_sheet(each).scene for each in (9.4, 17, 50)]
    assert len({preparations_of(each)[each.shapes[1]] for each in scenes}) == 1


def test_symmetry_admits_a_larger_sheet():
    for scenario, top in (
        (before_a_sheet(9.4), window_for(before_a_sheet(9.4)).frequencies[-1]),
        (before_a_sheet(9.4, 120, 100), 8.4e9),
    ):
        check_sizes(scenario.scene, top)
    with pytest.raises(core.InputError, match=r"120 × 100 mm, is too large .* may have 11,000"):
        check_sizes(before_a_sheet(9.4, 120, 100).scene, 18e9)
