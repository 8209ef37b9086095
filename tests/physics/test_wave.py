"""Pictures of the field. Expected values: geometry, causality, and the paper's stated band."""

from functools import cache

import numpy as np
import pytest

import core
from core.claims import AGREES_PERCENT, OTHER_OUTLINES, sc_errors_of_other_outlines
from core.pictures import Section, field_picture, pulse_picture, surface_currents
from tests.physics.random_scenes import random_scene
from tests.support import C, relative_error, row

# So small that each is nearly a point, and so far apart that pulse and echo do not overlap.
SHORT = {"kind": "dipole", "length_mm": 6, "radius_mm": 0.5, "gap_mm": 1}
PAIR = row(2, 110, element=SHORT, termination="short")


@cache
def film():
    section = Section.through(PAIR, "xy")
    return section.points, pulse_picture(PAIR, section)


@pytest.mark.parametrize(
    ("scenario", "plane"),
    [(row(2, 50), "xy"), (row(3, 40), "xz"), (random_scene(1), "xy"), (random_scene(2), "yz")],
    ids=["mirrored in y", "mirrored in z", "wall", "ground"],
)
def test_picture_is_the_near_field(scenario, plane):
    """Which is itself checked against bempp-cl, and against the far field at a distance."""
    section = Section.through(scenario, plane)
    got = field_picture(scenario, section, scenario.frequency)[0, ::5, ::5]
    expected = core.near_field(scenario, section.points[::5, ::5])[0]
    errors = np.linalg.norm(got - expected, axis=-1) / np.linalg.norm(expected, axis=-1)
    assert np.nanpercentile(errors, 95) < 0.01
    assert np.isnan(got[np.isnan(expected)]).all()


@pytest.mark.parametrize(("case", "model"), [(0, "full-wave"), (1, "isolated"), (2, "sc")])
def test_each_picture_meets_its_models_far_field(case, model):
    far = Section("xy", 0, (20, 20), (20.001, 20.001))
    got = field_picture(row(3, 60), far, 7e9)[case, 0, 0, 2]
    distance = np.linalg.norm(far.points[0, 0])
    pattern = core.pattern(row(3, 60), model, phi=np.pi / 4).field.ravel()[0]
    assert (
        relative_error(got, -pattern * np.exp(-2j * np.pi * 7e9 * distance / C) / distance) < 0.02
    )


def test_echo_arrives_when_geometry_says():
    points, pulses = film()
    exact, alone = pulses.spectrum[:2, ::10, ::10]
    source, neighbour = (np.linalg.norm(points[::10, ::10] - each, axis=-1) for each in PAIR.places)
    clear = (source > 0.03) & (neighbour > 0.03)
    direct, echo = (
        type(pulses)(pulses.window, each[clear]).peak(of_envelope=True)[0]
        for each in (alone, exact - alone)
    )
    np.testing.assert_allclose((echo - direct) * C, (0.11 + neighbour - source)[clear], atol=0.005)


def test_nothing_precedes_the_front():
    points, pulses = film()
    begins = -PAIR.pulse.duration / 2
    times, total = np.linspace(-0.8e-9, 1e-9, 300), pulses[0, ::4, ::4]
    front = begins + (np.linalg.norm(points[::4, ::4] - PAIR.places[0], axis=-1) - 0.003) / C
    size = np.abs(total.analytic(times).real)
    early = np.where(times < front[..., None], size, 0).max(axis=-1)
    assert (times[0] < front).all()
    assert np.nanmax(early / size.max(axis=-1)) < 0.02


def test_current_on_a_wire_is_its_port_current_over_its_girth():
    pair = row(2, 50, element={"kind": "dipole"}, frequency_ghz=3)
    fed, open_one = surface_currents(pair)
    middle = np.abs(fed.vertices[:, 2]) < 5e-4
    amperes = abs(1 / (core.network(pair).z[0, 0, 0] + 50))
    assert fed.density[middle].mean() == pytest.approx(amperes / (2 * np.pi * 1e-4), rel=0.03)
    assert 0 < open_one.mean_density < 0.1 * fed.mean_density


def test_other_outlines_have_the_papers_size_and_band_and_its_error():
    for outline in OTHER_OUTLINES:
        assert (outline.across_mm, outline.tallness_mm) == (31, 37)
        s11 = core.isolated_network(core.Scenario(outline), np.linspace(2.75, 16, 36) * 1e9).s
        assert 20 * np.log10(np.abs(s11).max()) < -10
    assert sc_errors_of_other_outlines().min() > AGREES_PERCENT
