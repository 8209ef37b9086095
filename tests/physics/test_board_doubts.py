"""Boards that are hard to solve give the right answer, or say that they may not."""

import numpy as np
import pytest

import core
from core.array.power import radiated_share
from core.reviews.doubts import solver_doubts
from tests.boards import alone, board, through
from tests.support import rectangle


def square_patch(slab_mm, patch_mm, feed_mm, thickness_mm, permittivity, loss_tangent):
    slab, front = (rectangle(-a / 2, -a / 2, a / 2, a / 2) for a in (slab_mm, patch_mm))
    laminate = {"permittivity": permittivity, "loss_tangent": loss_tangent}
    copper = {"front_mm": [front], "back_mm": [slab]}
    ports = [through(0, feed_mm, 0.6)]
    return alone(board(slab, ports, thickness_mm=thickness_mm, **laminate, **copper))


THIN = square_patch(16, 10, 1.5, 0.1, 4.3, 0.002)
SHARP = square_patch(19.84, 16, 2.4, 0.2, 20, 0)


@pytest.mark.parametrize("band", [[0.5e9], np.linspace(0.5e9, 1e9, 11)], ids=["alone", "swept"])
def test_a_thin_patch_is_a_lossy_capacitor(band):
    """Parallel plates give -8.4 ohms, which fringing and the feed's inductance lower a little. A
    capacitor's R is tan δ·|X|."""
    z = core.network(THIN, band).z[0].item()
    assert z.imag == pytest.approx(-8.0, rel=0.02)
    assert z.real == pytest.approx(0.002 * 8.0, rel=0.03)
    assert solver_doubts(THIN, np.array(band)) == []


def test_a_lossless_board_balances_or_says_by_how_much_it_does_not():
    """Conservation of energy."""
    band = np.array([2.0975e9])
    missing = 1 - (radiated_share(SHARP, band) / core.power_shares(SHARP, band).delivered).item()
    doubts = solver_doubts(SHARP, band)
    assert abs(missing) < 0.02 or f"{100 * missing:.0f}." in doubts[0]
