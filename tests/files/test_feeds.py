"""From a drawing and a point, to a plate with its feed."""

import numpy as np
import pytest

import core
from core import InputError
from formats.readers import read_file
from formats.readers.results import Answers, MissingError
from tests.files.drawings import (
    BOW_TIE_GERBER,
    BOW_TIE_SVG,
    LOWER,
    UPPER,
    board,
    dxf,
    gerber,
    region,
)
from tests.support import row


def test_each_format_gives_the_same_plate():
    plates = [
        read_file("drawing", data, Answers(feed=(10, y), layer=layer)).content.shape
        for data, y, layer in (
            (dxf(board), 20, "TopLayer"),
            (BOW_TIE_SVG, -20, None),
            (BOW_TIE_GERBER, 20, None),
        )
    ]
    for each in plates:
        assert sorted(map(len, each.outlines)) == [4, 4, 4]
        np.testing.assert_allclose(
            [each.radius, each.top, each.bottom], [0.01, 0.0155, -0.0155], atol=2e-6
        )


def test_metal_with_no_gap_is_refused_and_a_speck_is_doubted():
    with pytest.raises(InputError, match="no gap"):
        read_file("a.gbr", gerber(region(UPPER)))
    pads = gerber(region(UPPER, 10) + region(LOWER, 10))
    assert "pads alone" in read_file("a.gbr", pads, Answers(feed=(1, 2), unit="mm")).notes[0]


def test_feed_is_asked_for_and_snaps_to_the_gap():
    with pytest.raises(MissingError, match=r"narrowest gap is at 10\.00,20\.00"):
        read_file("a.gbr", BOW_TIE_GERBER)
    with pytest.raises(InputError, match=r"no gap .* near 60, 60"):
        read_file("a.gbr", BOW_TIE_GERBER, Answers(feed="60,60"))
    imported = read_file("a.gbr", BOW_TIE_GERBER, Answers(feed="10.02, 20.3"))
    assert (imported.content.feed_width_mm, imported.content.gap_mm) == (2, 1)  # as the neck is
    assert "no substrate" in imported.notes[-1]


@pytest.mark.parametrize("turn_deg", [0, 90, 40])
def test_drawing_at_any_angle_is_the_antenna_that_was_typed(turn_deg):
    spin = np.exp(1j * np.radians(turn_deg))
    rings = [(np.array(each) @ [1, 1j] - (10 + 20j)) for each in (UPPER, LOWER)]
    turned = [np.column_stack([(each * spin).real, (each * spin).imag]) for each in rings]
    data = dxf(lambda _, space: [space.add_lwpolyline(each, close=True) for each in turned])
    typed = {
        "kind": "plate",
        "outlines_mm": [np.subtract(each, (10, 20)) for each in (UPPER, LOWER)],
    }
    got, expected = (
        core.network(row(1, 50, element=each)).s.item()
        for each in (read_file("a.dxf", data, Answers(feed=(0, 0))).content, typed)
    )
    assert abs(got - expected) < 0.02


def test_discs_that_meet_the_feed_on_a_curve_are_joined_to_it():
    data = dxf(lambda _, space: [space.add_circle((0, y), 8) for y in (8.25, -8.25)])
    plate = read_file("a.dxf", data, Answers(feed=(0, 0))).content
    assert 0.5 <= plate.gap_mm <= 0.53  # the rims curve away, and are read to 0.01 mm
    assert sum(map(len, plate.outlines_mm)) < 100
    assert abs(core.network(row(1, 50, element=plate), 4e9).s.item()) < 0.5
