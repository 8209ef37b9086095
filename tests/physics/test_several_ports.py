"""One plate with two ports.

Expected values: the same metal as two plates, which the other tests tie to bempp-cl; and the
conservation of power. The two are meshed differently, so they agree as two solvers would.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pytest

import core
from core.array.patterns import patterns
from core.array.solved import SolvedArray
from core.shapes.flat.elements import FlatDipole
from core.shapes.flat.geometry import Feed
from core.shapes.flat.shape import Flat
from tests.support import placed, relative_error

FEEDS_MM = np.array([10 + 3j, -9 - 2j])  # x + j·z, with no symmetry to hide a mix-up
THETA, PHI = np.radians([50, 90]), np.radians(np.arange(5, 180, 10))


@dataclass(frozen=True)
class TwoDipoles(FlatDipole):
    @cached_property
    def shape(self):
        one, centres = FlatDipole().shape, FEEDS_MM / 1e3
        moved = (
            ((x + at.real, z + at.imag) for x, z in each) for at in centres for each in one.outlines
        )
        return Flat(tuple(map(tuple, moved)), tuple(Feed(*one.feeds[0][:2], at) for at in centres))


def both_ways(places_mm, turn_deg=0, **more):
    """Plates with two ports at these places, and the same metal as twice as many plates."""
    way = np.exp(1j * np.radians(turn_deg))
    feeds = [
        [x + (f.real * way).real, y + (f.real * way).imag, f.imag]
        for x, y in places_mm
        for f in FEEDS_MM
    ]
    # At 12 GHz the wavelength gives both about the same cells. Lower down, their sizes would.
    more = {"termination": 50, "frequency_ghz": 12} | more
    return (
        placed(places_mm, element=TwoDipoles(), turns_deg=[turn_deg] * len(places_mm), **more),
        placed(feeds, element=FlatDipole(), turns_deg=[turn_deg] * len(feeds), **more),
    )


CASES = {
    "alone": both_ways([[0, 0]], fed=2),
    "beamed": both_ways([[0, 0]], fed="all", beam={"steer_deg": 60}),
    "two, turned, before a wall, by a post": both_ways(
        [[30, 0], [-30, 5]], 20, fed=3, plane={"kind": "wall"}, obstacles=[{"kind": "post"}]
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize(("joined", "apart"), CASES.values(), ids=CASES)
def test_one_plate_with_two_ports_is_the_same_metal_as_two_plates(joined, apart):
    # On the usual meshes, each is itself over 0.5 % from the true near field.
    joined, apart = (replace(each, refinement=1.25) for each in (joined, apart))
    np.testing.assert_allclose(joined.places, apart.places, atol=1e-12)
    assert np.abs(core.network(joined).s - core.network(apart).s).max() < 0.01
    ours, theirs = (core.pattern(each, theta=THETA, phi=PHI).field for each in (joined, apart))
    assert relative_error(ours, theirs) < 0.01
    points = [[0, 0.012, 0], [0.02, -0.01, 0.01]]
    assert relative_error(core.near_field(joined, points), core.near_field(apart, points)) < 0.01


def test_ports_are_counted_through_the_elements():
    scene = CASES["two, turned, before a wall, by a post"][0].scene
    assert (scene.port_bodies.tolist(), scene.local_ports.tolist()) == ([0, 0, 1, 1], [0, 1, 0, 1])
    with pytest.raises(core.InputError, match="fed is 3"):
        both_ways([[0, 0]], fed=3)


def test_accepted_power_is_radiated():
    board = CASES["alone"][0]
    u, weights = np.polynomial.legendre.leggauss(20)
    gain = core.pattern(board, theta=np.arccos(u), phi=np.arange(40) * np.pi / 20).gain[0]
    accepted = 1 - (np.abs(core.network(board).s[0, :, 1]) ** 2).sum()
    assert weights @ gain.mean(axis=1) / 2 == pytest.approx(accepted, rel=3e-3)


@pytest.mark.parametrize("model", core.MODELS)
@pytest.mark.parametrize("illumination", ["neighbour", "as-printed"])
def test_every_model_is_exact_for_one_body(model, illumination):
    board = replace(CASES["alone"][0], illumination=illumination)
    assert relative_error(core.pattern(board, model).field, core.pattern(board).field) < 1e-5


def test_far_apart_the_papers_models_meet_full_wave():
    boards = both_ways([[0, 300], [0, -300]], 10, fed=2, frequency_ghz=7)[0]
    found = patterns(boards, ["isolated", "sc", "full-wave"], estimate_coupling=True)
    alone, single, exact = (each.field for each in found.values())
    assert relative_error(single, exact) < 0.1 * relative_error(alone, exact)


def test_far_field_estimate_of_z_closes_on_full_wave_as_one_over_the_distance():
    def error(y_mm):
        sweep = SolvedArray(both_ways([[0, y_mm], [0, -y_mm]], 10)[0]).sweep(7e9)
        return relative_error(
            *(sweep.impedance(way)[0, :2, 2:] for way in ("estimate", "full-wave"))
        )

    assert error(300) / error(2400) == pytest.approx(8, rel=0.05)


def test_phase_difference_between_the_two_ports():
    joined, apart = (core.ranging(each, 9, phi=PHI) for each in CASES["alone"])
    np.testing.assert_allclose(joined.ideal_pdoa, apart.ideal_pdoa, atol=1e-9)
    assert np.abs(np.angle(np.exp(1j * (joined.pdoa - apart.pdoa)), deg=True)).max() < 1
