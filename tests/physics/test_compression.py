"""The compressed solver gives what the dense one gives on the same mesh, or says that it cannot."""

from dataclasses import replace

import numpy as np
import pytest

import core
from benchmarks.board_designs import large_vivaldi
from core.array.power import radiated_share
from core.geometry.clearance import LONE
from core.memory import forget
from core.reviews.doubts import solver_doubts
from core.solver import tiles
from core.solver.compressed_ldl import CompressedLDL
from core.solver.low_rank import approximated
from core.solver.ports import s_difference
from core.solver.refinement import NoConvergenceError, RefinedFactors
from core.solver.tiles import DenseTiles, clusters
from core.surfaces import assembly
from core.surfaces.assembly import Assembly, assembly_of
from core.surfaces.projection import ProjectedOperators
from core.surfaces.residual import checked_response
from core.surfaces.tiling import Accuracy
from core.units import wavenumber
from tests.boards import COARSE, alone, dipole, patch, twin_dipoles
from tests.physics.test_board_doubts import SHARP, THIN
from tests.support import placed


@pytest.fixture
def small_tiles(monkeypatch):
    """Puts even a small body in many tiles, most of which are distant from each other."""
    monkeypatch.setattr(assembly, "is_tiled", lambda _: True)
    monkeypatch.setattr(tiles, "_TILE_OVER_ROOT", 0)
    monkeypatch.setattr(tiles, "_FEWEST_IN_A_TILE", 100)
    monkeypatch.setattr("core.solver.archive._archive", None)
    forget()
    yield
    forget()


def waves_between_points(count=900):
    """Gives a complex symmetric matrix with the look of an integral operator, and its tiles."""
    places = np.random.default_rng(0).random((count, 3)) * [3, 2, 0]
    apart = np.linalg.norm(places[:, None] - places, axis=2)
    return np.exp(-4j * apart) / (apart + 0.01), clusters(places, 9)


@pytest.mark.parametrize("rank", [0, 5, 70])
def test_a_low_rank_matrix_is_found_from_its_products(rank):
    """Its singular values are set by construction."""
    random = np.random.default_rng(1)
    left, right = (np.linalg.qr(random.normal(size=(n, 200)).view(complex))[0] for n in (150, 120))
    values = np.r_[np.geomspace(1, 1e-3, rank), np.full(100 - rank, 1e-7)]
    matrix = (left * values @ right.T).astype(np.complex64)
    found = approximated(matrix, 1e-4, np.complex64)
    assert found.rank == rank
    assert np.linalg.norm(found @ np.eye(120) - matrix, 2) < 1e-4


def test_compressed_factors_agree_with_lapack_in_less_memory():
    matrix, by_tile = waves_between_points()
    right = np.random.default_rng(2).normal(size=(len(matrix), 3))
    expected, tiled = np.linalg.solve(matrix, right), DenseTiles(matrix, by_tile)
    rough = CompressedLDL(tiled, 1e-3)
    assert rough.nbytes < 0.4 * matrix.nbytes
    assert np.linalg.norm(rough.solve(right) - expected) < 0.05 * np.linalg.norm(expected)
    assert RefinedFactors(tiled).solve(right) == pytest.approx(
        expected, abs=1e-4 * expected.max().real
    )


def useless(_, right):
    """Stands in for factors that have failed."""
    return np.roll(right, 1, axis=0)


def test_a_solution_that_does_not_converge_is_refused(monkeypatch):
    matrix, by_tile = waves_between_points()
    monkeypatch.setattr(CompressedLDL, "solve", useless)
    with pytest.raises(NoConvergenceError, match="does not converge"):
        RefinedFactors(DenseTiles(matrix, by_tile)).solve(np.ones((len(matrix), 1)))


BODIES = {
    "a via, off the mirror": (alone(patch(vias=[{"at_mm": [2, 3], "diameter_mm": 0.5}])), 8e9),
    "two apertures and a mirror": (alone(twin_dipoles()), 7e9),
    "a Q of 3,000, at its resonance": (SHARP, 2.0975e9),
    "loops of current, at a low frequency": (THIN, 0.5e9),
    "a plate with two mirrors": (placed([[0, 0]], element={"kind": "flat-dipole"}), 7e9),
}


@pytest.mark.parametrize("name", BODIES)
def test_tiles_give_the_dense_solution(name, small_tiles):
    """LAPACK's LU of the whole matrix, in double precision."""
    scenario, frequency = BODIES[name]
    refinement = 1.5 if "plate" in name else COARSE
    system, k = scenario.element.shape.system(frequency, LONE, refinement), wavenumber(frequency)
    tiled = assembly_of(system)
    assert any(tiled.tiling.distant)
    found = checked_response(tiled, k)
    whole = Assembly(system, None)
    expected = checked_response(whole, k, whole.at(k, dtype=np.complex128)).response
    assert s_difference(found.response.impedance, expected.impedance) < 0.002
    assert found.rounding.is_small


@pytest.mark.parametrize("frequency", [1e9, 8e9], ids=["with loops cancelled", "without"])
def test_products_and_projections_are_those_of_the_whole_matrix(frequency, small_tiles):
    system = alone(dipole()).element.shape.system(frequency, LONE, COARSE)
    k, random = wavenumber(frequency), np.random.default_rng(3)
    whole = system.matrices(k, dtype=np.complex128)
    tiled = assembly_of(system).at(k, dtype=np.complex128)
    # Currents that the body can carry are mostly loops, in which large terms cancel.
    currents = np.linalg.solve(whole, random.normal(size=(*whole.shape[:2], 4)))
    basis = np.linalg.qr(currents.real * ~system.is_idle[..., None])[0]
    for found, expected in (
        (tiled @ currents, whole @ currents),
        (tiled.projected(basis), basis.mT @ whole @ basis),
    ):
        assert np.linalg.norm(found - expected) < 2e-3 * np.linalg.norm(expected)


def test_poor_dipoles_are_caught_by_the_residual_and_mended(small_tiles):
    """The dense solution. The dipoles of single precision are made far too few here."""
    system, k = alone(patch()).element.shape.system(8e9, LONE, COARSE), wavenumber(8e9)
    tiled = assembly_of(system)
    usual = tiled.tiling.dipoles[Accuracy.USUAL]
    tiled.tiling.dipoles[Accuracy.USUAL] = tuple(
        replace(e, moments=0.97 * e.moments) for e in usual
    )
    found, expected = (checked_response(each, k) for each in (tiled, Assembly(system, None)))
    assert found.matrices.dtype is np.complex128
    assert s_difference(found.response.impedance, expected.response.impedance) < 0.002


@pytest.mark.slow
@pytest.mark.parametrize("has_room", [True, False], ids=["corrected", "from snapshots alone"])
def test_a_sweep_in_tiles_agrees_with_the_dense_route(has_room, small_tiles, monkeypatch):
    scenario, band = replace(alone(patch()), refinement=COARSE), np.linspace(6e9, 9e9, 13)
    if not has_room:
        monkeypatch.setattr("core.surfaces.frequency_model._MOST_BYTES_TO_CORRECT", 0)
    swept = core.network(scenario, band).s[::4]
    monkeypatch.setattr(assembly, "is_tiled", lambda _: False)
    expected = np.concatenate([core.network(scenario, [each]).s for each in band[::4]])
    assert np.abs(swept - expected).max() < 0.002


def test_three_fillings_give_the_operators_at_any_wavenumber():
    """The matrix, filled at that wavenumber and permittivity, and then projected."""
    system = alone(patch()).element.shape.system(8e9, LONE, COARSE)
    k, index = wavenumber(7.7e9), np.sqrt(4.7 - 0.09j)
    whole = system.matrices(k, (1, index), np.complex128)
    currents = np.linalg.solve(whole, system.ports.reshape(system.sectors, system.size, 1))[:1]
    basis = np.linalg.qr(currents.view(float))[0].repeat(system.sectors, axis=0)
    basis *= ~system.is_idle[..., None]
    operators = ProjectedOperators.of(system, basis, wavenumber(5.4e9), wavenumber(9e9) * 2.24)
    found = operators.share(0, k, np.ones(1)) + operators.share(1, k * index, np.array([index]))
    expected = basis.mT @ whole @ basis
    assert np.linalg.norm(found[0, 0] - expected[0]) < 2e-3 * np.linalg.norm(expected[0])


JITTERED = (
    55 * np.argwhere(np.ones((7, 7))) + np.random.default_rng(4).integers(-6, 6, (49, 2))
).tolist()


def test_a_compressed_array_agrees_with_block_elimination(monkeypatch):
    scenario = placed(JITTERED, termination=50)
    forget()  # another test may have solved it by the other route
    expected = core.network(scenario).s
    forget()
    monkeypatch.setattr("core.solver.array._WORTH_COMPRESSING", 0)
    monkeypatch.setattr("core.solver.array.BlockLDL", None)
    assert np.abs(core.network(scenario).s - expected).max() < 1e-3


def test_an_array_that_does_not_converge_is_solved_without_compression(monkeypatch):
    scenario = placed(JITTERED, termination=50)
    forget()  # another test may have solved it by the other route
    expected = core.network(scenario).s
    forget()
    monkeypatch.setattr("core.solver.array._WORTH_COMPRESSING", 0)
    monkeypatch.setattr(CompressedLDL, "solve", useless)
    np.testing.assert_array_equal(core.network(scenario).s, expected)


@pytest.mark.slow
def test_a_model_that_outgrows_its_room_as_it_is_enriched_keeps_its_corrections(monkeypatch):
    """The same mesh, solved at each frequency."""
    scenario, band = replace(alone(patch()), refinement=COARSE), np.linspace(6e9, 9e9, 13)
    monkeypatch.setattr("core.solver.archive._archive", None)
    monkeypatch.setattr("core.surfaces.frequency_model._TARGET", 0)
    monkeypatch.setattr("core.surfaces.frequency_model._MOST_SNAPSHOTS_A_ROUND", 0)
    has_room = property(lambda maker: maker.node_count == maker.recipe.nodes)
    monkeypatch.setattr("core.surfaces.frequency_model._Maker._corrects", has_room)
    forget()
    swept = core.network(scenario, band).s[::4]
    forget()
    expected = np.concatenate([core.network(scenario, [each]).s for each in band[::4]])
    assert np.abs(swept - expected).max() < 2e-4


@pytest.mark.slow
def test_a_large_board_without_loss_radiates_what_it_accepts():
    """Conservation of energy, on a Vivaldi of 47 × 64 mm with about 10,000 unknowns."""
    scenario = large_vivaldi(0.3, loss_tangent=0)
    band = np.array([scenario.frequency])
    assert assembly.is_tiled(scenario.element.shape.system(band[0], LONE).size)
    accepted = core.power_shares(scenario, band).delivered
    assert radiated_share(scenario, band) == pytest.approx(accepted, rel=0.01)
    assert solver_doubts(scenario, band) == []
