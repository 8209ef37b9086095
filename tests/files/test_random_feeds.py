"""Any click along a gap gives a sound feed, on random outlines.

The expected value is from circuit theory: two separate arms, far smaller than a wavelength, are a
capacitor. For more seeds than the test keeps: `python -m tests.files.test_random_feeds 0 200`.
"""

import re
import sys

import numpy as np
import pytest
from shapely import Point, Polygon, affinity, box
from shapely.ops import nearest_points

from core.solver.full_order import full_order_body
from core.solver.shape import Preparation
from formats.readers import read_file
from formats.readers.drawings import read_drawing
from formats.readers.drawings.feed import feed_near
from formats.readers.results import Answers, MissingError
from tests.files.drawings import gerber, region

ALONG_MM = 6  # clicks fall this far to either side of the narrowest place


def random_arm(rng):
    """It stands on y = 0, with an edge that is stepped, notched, pointed, round or ragged."""
    side, height = rng.uniform(5, 12), rng.uniform(8, 16)
    x, small = rng.uniform(-3, 3), rng.uniform(0.1, 3, 2)
    kind = rng.integers(6)
    if kind == 0:
        return box(-side, 0, side, height) - box(x, -1, side + 1, small[0] / 3)
    if kind == 1:
        return box(-side, 0, side, height) - box(x, -1, x + small[0], 2 * small[1])
    if kind == 2:
        return Polygon([(x, 0), (side, height), (-side, height)])
    if kind == 3:
        return Point(x, side).buffer(side, quad_segs=int(rng.integers(3, 12)))
    if kind == 4:
        return box(-side, small[0], side, height) | box(x, 0, x + 0.2 + small[1], height)
    along = np.linspace(-side, side, rng.integers(3, 12))
    edge = np.column_stack([along, rng.uniform(0, small[0], len(along))])
    return Polygon([*(edge - [0, edge[:, 1].min()]), (side, height), (-side, height)])


def random_dipole(seed):
    """A Gerber file of two arms at any angle, and some places midway between them."""
    rng = np.random.default_rng(seed)
    gap = rng.uniform(0.15, 2.5)
    upper = affinity.translate(random_arm(rng), 0, gap / 2)
    lower = affinity.translate(affinity.scale(random_arm(rng), 1, -1, origin=(0, 0)), 0, -gap / 2)
    narrowest = np.mean([each.x for each in nearest_points(upper, lower)])
    along, across = rng.uniform(-1, 1, (2, 3))
    left, right = max(upper.bounds[0], lower.bounds[0]), min(upper.bounds[2], lower.bounds[2])
    clicks = np.clip(narrowest + along * ALONG_MM, left, right) + 1j * across * gap / 2
    spin = np.exp(1j * np.radians(rng.choice([0, 0, 90, rng.uniform(0, 360)])))
    shift = rng.uniform(-50, 50, 2) @ [1, 1j]
    rings = [np.array(arm.exterior.coords)[:-1] @ [1, 1j] * spin + shift for arm in (upper, lower)]
    data = gerber("".join(region(np.column_stack([e.real, e.imag]).tolist()) for e in rings))
    return data, clicks * spin + shift


def check_seed(seed):
    data, clicks = random_dipole(seed)
    with pytest.raises(MissingError) as question:
        read_file("a.gbr", data)
    printed = complex(*Answers(feed=re.search(r"is at (\S+)", str(question.value))[1]).feed)
    metal, capacitances = read_drawing("gerber", data, Answers()).metal, []
    for point in (printed, *clicks):
        shape = feed_near(metal, complex(point), False).fed.plate.shape
        impedance = full_order_body(Preparation.alone(shape), 0.3e9).impedance.item()
        assert impedance.imag < 0 < impedance.real + 0.01 < -impedance.imag / 20, point
        capacitances.append(-1 / impedance.imag)
    # It is the arms' capacitance, so the strip's place matters little.
    assert max(capacitances) < 1.5 * min(capacitances)


@pytest.mark.parametrize("seed", range(6))
def test_two_separate_arms_are_a_capacitor_wherever_they_are_fed(seed):
    check_seed(seed)


if __name__ == "__main__":
    for each in range(*map(int, sys.argv[1:])):
        try:
            check_seed(each)
        except (Exception, pytest.fail.Exception) as error:
            print(f"seed {each}: {error!r}", flush=True)
