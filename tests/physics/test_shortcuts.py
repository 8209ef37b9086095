"""Each shortcut to speed against the long way round, which the other tests tie to other solvers.

Expected values: one frequency at a time, with no table, symmetry or interpolation; and LAPACK.
"""

import numpy as np
import pytest

import core
from core.array.extremes import crest_heights, highest_crest
from core.progress import watch_progress
from core.reviews import spacing_measures
from core.reviews.spacing_measures import field_measures
from core.reviews.thinning import thinned
from core.solver import array, elimination, tables
from core.solver.placement import rotation_of
from core.solver.store import forget
from tests.support import placed, relative_error, row

BAND = np.array([6.1e9, 6.9e9, 7.8e9])
PHI = np.radians(np.arange(0, 360, 15))
UWB = np.r_[3.1, np.arange(3.125, 10.6, 0.125), 10.6] * 1e9


def ring(count, radius_mm, **more):
    return core.Scenario(array={"kind": "circular", "count": count, "radius_mm": radius_mm}, **more)


def fields(scenario, band=BAND):
    return core.pattern(scenario, "full-wave", band, [1.0, np.pi / 2], PHI).field


@pytest.mark.parametrize(
    ("design", "sizes_mm"),
    [
        (row(2, 50), (33.1, 33.4, 34.9, 33.77)),
        (row(2, 50, termination=50), (40, 44, 46.9, 39.3)),
        (row(3, 50, termination="short"), (47, 90, 130, 61.7)),
        (row(2, 50), (400, 900, 2000, 333.3)),
        (ring(3, 40), (30, 40, 90, 57.1)),
        (row(2, 50, plane={"kind": "wall", "distance_mm": 30}), (50, 70, 90, 61.7)),
        (row(2, 50, element={"kind": "flat-dipole"}), (40, 70, 90, 53.3)),
    ],
    ids=["2 mm gap", "8 mm gap", "three", "far", "ring", "wall", "plates"],
)
def test_tables_and_stacks_give_the_direct_solution(design, sizes_mm, monkeypatch):
    looked_up, evaluated = [], tables._evaluated
    for size in sizes_mm[:-1]:
        fields(design.resized(size))
    monkeypatch.setattr(tables, "_evaluated", lambda *a: looked_up.append(1) or evaluated(*a))
    last = design.resized(sizes_mm[-1])
    direct = np.concatenate([fields(last, [each]) for each in BAND])
    assert not looked_up
    assert relative_error(fields(last), direct) < 2e-5
    assert looked_up


def test_single_answer_builds_no_table():
    forget()
    together = core.network(row(5, 50), BAND).z
    assert relative_error(together[1], core.network(row(5, 50), BAND[1:2]).z[0]) < 1e-12


@pytest.mark.parametrize(
    ("scenario", "fold"),
    [(row(2, 40), 2), (row(4, 45, fed=2), 2), (ring(3, 30, termination=50), 3), (ring(6, 45), 6)],
)
def test_one_sector_gives_the_whole_array(scenario, fold, monkeypatch):
    assert rotation_of(scenario.scene, 64).fold == fold
    from_sector = fields(scenario, BAND[:1])
    forget()
    monkeypatch.setattr(array, "rotation_of", lambda scene, _: rotation_of(scene, 1))
    assert relative_error(from_sector, fields(scenario, BAND[:1])) < 1e-6


def test_block_elimination_agrees_with_lapack(monkeypatch):
    monkeypatch.setattr(elimination, "_TILE", 20)
    noise = np.random.default_rng(1).normal(size=(90, 90))
    matrix, right = noise @ noise.T + 30j * (noise + noise.T), noise[:, :3].astype(complex)
    expected = np.linalg.solve(matrix, right)
    assert elimination.solve_symmetric(matrix, right, range(0, 90, 7)) == pytest.approx(expected)


def test_large_solve_stops_midway_and_can_be_done_again(monkeypatch):
    scenario = placed([[0, 0], [36, 7], [-12, 41], [70, -55], [5, -40]], frequency_ghz=6.1)
    expected = core.network(scenario).z
    monkeypatch.setattr(array, "_LARGE", 10)
    monkeypatch.setattr(elimination, "_TILE", 20)
    forget()
    factored, factor = [], elimination.lu_factor
    monkeypatch.setattr(elimination, "lu_factor", lambda m, **_: factored.append(1) or factor(m))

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
    asked, patterns = set(), spacing_measures.patterns
    monkeypatch.setattr(
        spacing_measures, "patterns", lambda *a, **k: asked.add(len(a[2])) or patterns(*a, **k)
    )
    chart = core.spacing_map(core.Scenario(), 3.1e9, 10.6e9)
    assert (asked, len(chart.frequencies)) == ({23}, 62)
    most = {"ripple_db": 0.05, "coupling_db": 0.05, "correlation": 1e-3}
    most |= {"error_percent": 0.2, "reflection_db": 0.1}
    for spacing in (33, 36, 42, 47, 80, 141, 200):
        direct = field_measures(row(2, spacing), chart.frequencies, "sc", False)[0]
        for (name, values), expected in zip(chart.values.items(), direct, strict=True):
            assert values[chart.spacings_mm == spacing][0] == pytest.approx(
                expected, abs=most[name]
            )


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

    found = thinned(echo, scenario, UWB)
    assert len(asked) == len(set(asked)) == solved
    for got, expected in zip(found, echo(UWB), strict=True):
        assert got == pytest.approx(expected, abs=1e-3)
