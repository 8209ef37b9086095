"""Scenes of every kind of body, drawn at random until they fit."""

from functools import cache

import numpy as np

from core import InputError
from tests.support import placed, rectangle


def _element(rng):
    def between(low, high):
        return round(rng.uniform(low, high), 1)

    wing = [[0.5, 0.5], [between(5, 10), between(1, 5)], [between(2, 7), between(11, 15)], [-6, 9]]
    hole = [[0, 4], [2, 7], [-2, 7]]
    ground = rectangle(-between(3, 9), -between(5, 12), 7, -0.5)
    choices = [
        {"kind": "plate", "outlines_mm": [[*wing, [-0.5, 0.5]], hole, ground]},
        {"kind": "flat-dipole", "width_mm": between(8, 16)},
        {"kind": "discone", "cone_diameter_mm": between(10, 20), "cone_height_mm": between(8, 16)},
        {"kind": "bicone", "diameter_mm": between(12, 20), "height_mm": between(24, 30)},
        {"kind": "dipole", "length_mm": between(15, 40), "radius_mm": 0.4, "gap_mm": 1},
    ]
    return choices[rng.integers(len(choices))]


def _obstacle(rng):
    sheet = {"kind": "sheet", "width_mm": rng.uniform(8, 30), "turn_deg": rng.uniform(0, 180)}
    own = sheet if rng.random() < 0.5 else {"kind": "post", "diameter_mm": rng.uniform(2, 10)}
    return own | {"height_mm": rng.uniform(10, 40), "position_mm": rng.uniform(-25, 25, 3)}


@cache
def random_scene(seed):
    rng = np.random.default_rng(seed)
    plane = [None, "wall", "ground"][seed % 3]
    while True:
        count = rng.integers(2, 4)
        try:
            return placed(
                rng.uniform(-20, 20, (count, 3)),
                element=_element(rng),
                elements={"2": _element(rng)},
                turns_deg=rng.uniform(0, 360, count),
                obstacles=[_obstacle(rng) for _ in range(rng.integers(2))],
                plane=plane and {"kind": plane, "distance_mm": rng.uniform(12, 35)},
                frequency_ghz=rng.uniform(3, 10),
                termination=50,
            )
        except InputError:
            continue
