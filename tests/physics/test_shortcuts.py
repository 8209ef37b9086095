"""Each short cut against the long way round, which the other tests tie to other solvers.

Expected values: the same plan without that short cut, the plain route with none, and LAPACK.
"""

from dataclasses import replace

import numpy as np
import pytest

import core
from core.array.extremes import crest_heights, highest_crest
from core.memory import forget
from core.pictures import Section, field_picture
from core.progress import watch_progress
from core.reviews import measuring
from core.reviews.measuring import sampled
from core.reviews.thinning import thinned
from core.solver import linear_solvers, system_layout
from core.solver.linear_solvers import BlockLDL, BlockLU
from core.solver.plan import for_sweep, plan_for
from core.solver.shortcuts import PLAIN, USUAL, Shortcut
from core.solver.system_layout import layout_of
from core.surfaces.system import SurfaceSystem
from tests.support import placed, relative_error, row

BAND = [6.1e9, 6.9e9, 7.8e9]
PHI = np.radians(np.arange(0, 360, 15))
UWB = np.r_[3.1, np.arange(3.125, 10.6, 0.125), 10.6] * 1e9
FLAT, WALL = {"kind": "flat-dipole"}, {"kind": "wall", "distance_mm": 30}


def ring(count, radius_mm, **more):
    return core.Scenario(array={"kind": "circular", "count": count, "radius_mm": radius_mm}, **more)


def fields(scenario, band=BAND, model="full-wave"):
    return core.pattern(scenario, model, band, [1.0, np.pi / 2], PHI).field


def laid_out(scenario, band=BAND):
    return str(layout_of(plan_for(scenario.scene, band)))


def without(scenario, shortcut):
    return replace(scenario, shortcuts=scenario.shortcuts & ~shortcut)


@pytest.mark.parametrize(
    ("shortcut", "scenario", "tolerance"),
    [
        (Shortcut.TABLES, row(2, 33.77), 2e-5),
        (Shortcut.TABLES, row(2, 39.3, termination=50), 2e-5),
        (Shortcut.TABLES, row(3, 61.7, termination="short"), 2e-5),
        (Shortcut.TABLES, row(2, 333.3), 2e-5),
        (Shortcut.TABLES, ring(3, 57.1), 2e-5),
        (Shortcut.TABLES, row(2, 61.7, plane=WALL), 2e-5),
        (Shortcut.TABLES, row(2, 53.3, element=FLAT), 2e-5),
        (Shortcut.ROTATION, row(2, 40), 1e-6),
        (Shortcut.ROTATION, row(4, 45, fed=2), 1e-6),
        (Shortcut.ROTATION, ring(3, 30, termination=50), 1e-6),
        (Shortcut.ROTATION, ring(6, 45), 1e-6),
        (Shortcut.MIRROR_Y, row(3, 40), 1e-6),
        (Shortcut.MIRROR_Z, row(2, 40), 1e-3),
        (Shortcut.CYLINDRICAL_WAVES, ring(3, 30), 1e-3),
        (Shortcut.NARROWING, row(2, 40, element=FLAT), 1e-3),
    ],
    ids=lambda each: getattr(each, "name", ""),
)
def test_a_short_cut_changes_the_plan_but_not_the_answer(shortcut, scenario, tolerance):
    longer = without(scenario, shortcut)
    assert laid_out(scenario) != laid_out(longer)
    assert relative_error(fields(scenario), fields(longer)) < tolerance


@pytest.mark.parametrize(
    "scenario",
    [
        row(2, 55),
        row(2, 33, frequency_ghz=14),
        row(2, 30, element={"kind": "dipole"}, frequency_ghz=3),
        placed([[0, 0], [45, 30]], plane={"kind": "wall", "distance_mm": 22}, frequency_ghz=2),
        row(1, 50, obstacles=[{"kind": "post", "position_mm": [10, 40]}]),
    ],
    ids=["pair", "close", "wires", "wall", "post"],
)
def test_a_picture_through_the_middle_of_a_level_scene_is_the_near_field(scenario):
    section = Section.through(scenario, "xy")
    points, axes = section.points[::6, ::6], scenario.scene.places
    picture = field_picture(scenario, section, scenario.frequency)[0, ::6, ::6]
    clear = (np.linalg.norm(points[..., None, :] - axes, axis=-1) > 0.018).all(axis=-1)
    clear &= ~np.isnan(picture[..., 2])  # behind the wall
    assert not picture[clear][:, :2].any()  # so it came by the short cut
    assert relative_error(picture[clear], core.near_field(scenario, points[clear])[0]) < 2e-3


def test_a_stack_gives_what_each_frequency_does():
    scenario = without(row(5, 50), Shortcut.TABLES)
    one_by_one = core.network(without(scenario, Shortcut.STACKS), BAND).z
    assert relative_error(core.network(scenario, BAND).z, one_by_one) < 1e-12


def test_band_of_a_plate_gives_what_solving_each_frequency_does():
    pair, band = row(2, 18, element=FLAT), np.array([0.5, 2.3, 5.2, 7.9, 13.1, 17]) * 1e9
    direct = without(pair, Shortcut.REDUCED_MODELS)
    assert 0 < np.abs(core.network(pair, band).s - core.network(direct, band).s).max() < 1e-3
    assert max(map(relative_error, fields(pair, band), fields(direct, band))) < 1e-3


@pytest.mark.parametrize(
    "scenario",
    [
        row(2, 35, termination=50),
        ring(4, 40),
        row(2, 24, element=FLAT, plane=WALL, termination=50),
        row(2, 50, elements={"2": FLAT}, obstacles=[{"kind": "post"}]),
    ],
    ids=["pair", "ring", "plates and wall", "mixed"],
)
@pytest.mark.parametrize("model", ["full-wave", "sc"])
def test_usual_route_gives_what_the_plain_one_does(scenario, model):
    plain = replace(scenario, shortcuts=PLAIN)
    assert relative_error(fields(scenario, model=model), fields(plain, model=model)) < 2e-3


def test_plans_can_be_read():
    assert laid_out(row(2, 50)).splitlines() == [
        "frequencies: 3, from 6.1 to 7.8 GHz",
        "prepare: Revolved for a gap of 16 mm, order by order, its upper half",
        "couple: 1 × cylindrical waves",
        "currents: those even in y",
        "tabulate: 1 × cylindrical waves",
        "solve: 2-fold rotation, in double precision",
    ]
    assert laid_out(row(2, 50, element=FLAT, shortcuts=PLAIN), [7e9]).splitlines()[1:] == [
        "prepare: Flat for a gap of 16 mm, on its mesh",
        "couple: 1 × point sources",
        "currents: all",
        "solve: 1-fold rotation, in double precision",
    ]


@pytest.mark.parametrize(
    ("kind", "frequencies", "route"),
    [
        ("bicone", 40, "order by order"),
        ("flat-dipole", 1, "by its reduced-order model"),
        ("printed-patch", 3, "on its mesh"),
        ("printed-patch", 4, "by its reduced-order model"),
    ],
)
def test_the_plan_chooses_a_route_and_solves_nothing(kind, frequencies, route, monkeypatch):
    band, scenario = np.linspace(6e9, 7e9, frequencies), row(2, 47, element={"kind": kind})
    forget()
    monkeypatch.setattr(type(scenario.element.shape), "prepare", None)
    monkeypatch.setattr(SurfaceSystem, "filled", None)
    assert f"mm, {route}" in str(plan_for(for_sweep(scenario.scene, band), band))


@pytest.mark.parametrize(
    "design", [row(2, 50), row(3, 50, element=FLAT, plane=WALL)], ids=["pair", "plates"]
)
def test_same_call_gives_the_same_digits_whatever_came_before(design):
    forget()
    first = fields(design.resized(61.7))
    forget()
    for size in (36, 52, 70, 90):
        fields(design.resized(size))
        fields(replace(design, shortcuts=USUAL | Shortcut.THINNING).resized(size + 1), BAND[1:])
    np.testing.assert_array_equal(fields(design.resized(61.7)), first)


def test_block_elimination_agrees_with_lapack(monkeypatch):
    monkeypatch.setattr(linear_solvers, "_TILE", 20)
    noise = np.random.default_rng(1).normal(size=(90, 90))
    matrix, right = noise @ noise.T + 30j * (noise + noise.T), noise[:, :3].astype(complex)
    expected = np.linalg.solve(matrix, right)
    assert BlockLDL(matrix, range(0, 90, 7)).solve(right) == pytest.approx(expected)


def test_large_solve_stops_midway_and_can_be_done_again(monkeypatch):
    scenario = placed([[0, 0], [36, 7], [-12, 41], [70, -55], [5, -40]], frequency_ghz=6.1)
    expected = core.network(scenario).z
    monkeypatch.setattr(system_layout, "_LARGE", 10)
    monkeypatch.setattr(linear_solvers, "_TILE", 20)
    forget()
    factored, factor = [], linear_solvers.lu_factor
    monkeypatch.setattr(linear_solvers, "lu_factor", lambda m, **_: factored.append(1) or factor(m))

    def give_up(_fraction):
        if len(factored) == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), watch_progress(give_up):
        core.network(scenario)
    assert len(factored) == 2
    assert relative_error(core.network(scenario).z, expected) < 1e-4  # in single precision
    assert len(factored) == 2 + 5


def test_highest_crest_is_the_highest_of_them_all():
    turn = np.linspace(0, 2 * np.pi, 256, endpoint=False)
    waves = np.random.default_rng(2).normal(size=(300, 6)) @ np.cos(np.outer(range(6), turn + 0.3))
    np.testing.assert_array_equal(highest_crest(waves)[1], crest_heights(waves).max(axis=1))


def test_map_of_the_pair_is_the_direct_one_from_a_third_of_the_frequencies(monkeypatch):
    asked, patterns = set(), measuring.patterns
    monkeypatch.setattr(
        measuring, "patterns", lambda *a, **k: asked.add(len(a[2])) or patterns(*a, **k)
    )
    chart = core.spacing_map(core.Scenario(), 3.1e9, 10.6e9)
    assert (asked, len(chart.frequencies)) == ({23}, 62)
    most = {"ripple_db": 0.05, "coupling_db": 0.05, "correlation": 1e-3}
    most |= {"error_percent": 0.2, "reflection_db": 0.1, "gain_dbi": 0.05}
    for spacing in (33, 36, 42, 47, 80, 141, 200):
        direct = sampled(row(2, spacing), chart.conditions, False, chart.frequencies).measures
        for name, values in chart.values.items():
            ours = values[chart.spacings_mm == spacing][0]
            assert ours == pytest.approx(direct[name][0], abs=most[name])


@pytest.mark.parametrize(
    ("scenario", "echo_ns", "solved"),
    [
        (row(2, 50), 1.0, 23),
        (row(2, 50), 2.0, 62),  # too late for the coarser step
        (row(3, 50), 2.0, 33),
        (row(2, 50, element={"kind": "dipole"}), 1.0, 62),
    ],
)
def test_thinning_finds_a_closed_form_echo_or_solves_every_frequency(scenario, echo_ns, solved):
    asked = []

    def echo(band):
        asked.extend(band)
        spectrum = 1 + 0.2 * np.exp(-2j * np.pi * band * echo_ns * 1e-9)
        return spectrum.reshape(-1, 1, 1, 1, 1), 0.3 * spectrum.reshape(-1, 1, 1)

    found = thinned(echo, replace(scenario, shortcuts=Shortcut.THINNING), UWB)
    assert len(asked) == len(set(asked)) == solved
    for got, expected in zip(found, echo(UWB), strict=True):
        assert got == pytest.approx(expected, abs=1e-3)


def test_pivoted_elimination_takes_a_singular_leading_block():
    """numpy's solver. A thin board's matrix comes close to this."""
    rng = np.random.default_rng(1)
    matrix = rng.normal(size=(1300, 2600)).view(complex)
    matrix += matrix.T
    matrix[:300, :300] = 0
    right = rng.normal(size=(1300, 3))
    expected = np.linalg.solve(matrix, right)
    assert BlockLU(matrix).solve(right) == pytest.approx(expected)
