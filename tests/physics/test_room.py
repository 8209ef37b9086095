"""Links in a room, against NEC-2, Sionna RT, the full-wave solver, reciprocity and closed forms."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core import Scenario
from core.measured.array import ImportedArray
from core.measured.far_field import MeasuredPattern, MeasuredPatterns
from core.room.antenna import AntennaTable
from core.room.link import paths_between
from core.scenario.room import Room, Tag
from tests.files.arrays import BAND, CARRIER, dipole_field
from tests.support import ROOT, C, placed, relative_error, row

REFERENCES = ROOT / "tests/reference/rooms"
OPEN = {"walls": "none", "ceiling": "none", "floor": "none"}
DIPOLE = {"kind": "dipole", "length_mm": 21.7, "radius_mm": 0.1, "gap_mm": 1}
WAVELENGTH = C / CARRIER


def short_dipole(moment=(0, 0, 1), band=BAND, gain=("realised gain", 1.5), delay=0, **kind):
    """A lossless, matched short dipole, as one far-field file would give it."""
    theta, phi = (e.ravel() for e in np.meshgrid(np.arange(0, 181.0, 10), np.arange(0, 360.0, 10)))
    field = dipole_field(np.radians(theta), np.radians(phi), np.array(moment), np.zeros(3), CARRIER)
    late = {f: field * np.exp(-2j * np.pi * f * delay) for f in band}
    return MeasuredPatterns.of(
        [MeasuredPattern.folded(f, theta, phi, late[f], gain, **kind) for f in band]
    )


def ideal_anchor(room, tag):
    return replace(ImportedArray.of_one_port("anchor", short_dipole()), room=room, tag=tag)


def test_over_concrete_it_is_within_6_percent_of_nec():
    folder = REFERENCES / "over-concrete"
    table = pd.read_csv(folder / "link.csv")
    scenario = Scenario.from_dict(json.loads((folder / "scenario.json").read_text()))
    found = core.link(scenario, table.freq_ghz.unique() * 1e9).s
    expected = (table.s_re + 1j * table.s_im).to_numpy().reshape(found.shape)
    for port in range(2):
        assert relative_error(found[:, port], expected[:, port]) < 0.06


def test_an_empty_room_gives_friis():
    scenario = row(1, 50, room=OPEN | {"anchor_m": [1, 1, 1]}, tag={"position_m": [4, 5, 1]})
    gain = core.pattern(scenario, frequencies=[4e9, 8e9]).gain[:, 0, 0]
    friis = gain**2 * (C / np.array([4e9, 8e9]) / (4 * np.pi * 5)) ** 2
    assert np.abs(core.link(scenario, [4e9, 8e9]).s[:, 0]) ** 2 == pytest.approx(friis, rel=2e-3)


def test_a_metal_floor_gives_the_full_wave_solvers_own_s21():
    """The anchor faces +y and the tag is turned, so both patterns and polarisations count."""
    element, band = {"kind": "flat-dipole"}, np.linspace(6e9, 7e9, 5)
    ground = {"kind": "ground", "distance_mm": 400}
    both = placed([[0, 0], [300, 1200, -150]], element=element, turns_deg=[0, 40], plane=ground)
    room = OPEN | {"floor": "metal", "anchor_m": [1, 1, 0.4]}
    tag = {"element": element, "position_m": [1.3, 2.2, 0.25], "turn_deg": 40}
    found = core.link(row(1, 50, element=element, room=room, tag=tag), band).s[:, 0]
    assert relative_error(found, core.network(both, band).s[:, 1, 0]) < 0.03


def test_rays_of_up_to_three_bounces_match_sionna():
    """Sionna RT traced the same room between two tilted short dipoles; see with_sionna.py."""
    expected = pd.read_csv(REFERENCES / "sionna-rays.csv").set_index("bounces")
    room = Room((5, 4, 3), (1.3, 0.7, 2.2), 20, 25, "brick", "wood", "concrete")
    tag = Tag(position_m=(3.6, 2.9, 1.1), turn_deg=-70, tilt_deg=50)
    table = AntennaTable.of(ideal_anchor(room, tag), (1,), np.array([6.5e9]))
    rays, amplitude, _ = paths_between(
        table, table, room, tag.place_in(room)[None], tag.axes, CARRIER
    )
    ours = {rays.name(0, n): n for n in np.flatnonzero(rays.is_used[0])}
    theirs = (expected.s_re + 1j * expected.s_im).to_numpy()
    is_ours = expected.index.isin(ours)
    chosen = [ours[name] for name in expected.index[is_ours]]
    assert len(expected) == 63
    assert {name.count(",") for name in expected.index[is_ours]} == {0, 1, 2}
    assert np.abs(theirs[~is_ours]).max(initial=0) < 0.006 * 1.5 * WAVELENGTH / (4 * np.pi * 3.37)
    assert rays.length[0, chosen] / C * 1e9 == pytest.approx(
        expected.delay_ns[is_ours].tolist(), abs=1e-3
    )
    # The two differ by a constant phase, which is a convention of the antennas' feeds.
    found = amplitude[0, chosen, 0, 0] * np.exp(1j * np.angle(theirs[0] / amplitude[0, 0, 0, 0]))
    assert found == pytest.approx(theirs[is_ours], rel=0.01, abs=1e-4 * abs(theirs[0]))


def test_swapping_the_anchor_and_the_tag_changes_nothing():
    ends = [
        ({"kind": "discone"}, [1.3, 0.7, 2.2], {"turn_deg": 20, "tilt_deg": 25}),
        (DIPOLE, [3.6, 2.9, 1.1], {"turn_deg": -70, "tilt_deg": 50}),
    ]
    there, back = (
        row(
            1,
            50,
            element=ours,
            room={"anchor_m": at, **pose},
            tag={"element": theirs, "position_m": to, **turn},
        )
        for (ours, at, pose), (theirs, to, turn) in (ends, ends[::-1])
    )
    assert core.link(there, BAND[::5]).s == pytest.approx(core.link(back, BAND[::5]).s, rel=1e-4)
    one, other = (core.link_figures(each).readings for each in (there, back))
    assert one.margin_db == pytest.approx(other.margin_db, abs=0.01)
    assert one.range_error_mm == pytest.approx(other.range_error_mm, abs=0.5)


def test_a_designs_own_wall_does_not_reflect_twice():
    """By image theory, a metal wall is the same whether it is the design's or the room's. With
    both, the room's is hidden behind the design's."""
    tag, band = {"element": DIPOLE, "position_m": [4.5, 30, 1.2]}, BAND[::10]
    wall = {"kind": "wall", "distance_mm": 100}
    room = OPEN | {"size_m": [8, 40, 3], "anchor_m": [4, 0.1, 1]}
    own = core.link(row(1, 50, element=DIPOLE, plane=wall, room=room, tag=tag), band).s
    ours = row(1, 50, element=DIPOLE, plane=wall, room=room | {"walls": "metal"}, tag=tag)
    table = AntennaTable.of(ours, (1,), band)
    rays, amplitude, _ = paths_between(
        table, table, ours.room, np.array([tag["position_m"]]), np.eye(3), CARRIER
    )
    last_off_it = [n for n in range(len(amplitude[0])) if rays.name(0, n).endswith("near wall")]
    assert len(last_off_it) > 3
    assert not amplitude[0, last_off_it].any()

    floor = OPEN | {
        "size_m": [8, 6, 40],
        "floor": "metal",
        "anchor_m": [4, 1, 0.1],
        "tilt_deg": -90,
    }
    lying = tag | {"position_m": [4.5, 0.8, 30], "tilt_deg": -90}
    by_rays = core.link(row(1, 50, element=DIPOLE, room=floor, tag=lying), band).s
    assert relative_error(by_rays, own) < 0.05  # rays leave out the image's coupling to the port


@pytest.mark.parametrize("detector", ["peak", "edge", "threshold"])
def test_in_free_space_the_level_is_the_link_budget_and_the_range_is_true(detector):
    """−41.3 dBm/MHz over 499.2 MHz is radiated, and a short dipole's gain of 1.5 receives it."""
    anchor = ideal_anchor(OPEN | {"anchor_m": [1, 1, 1]}, {"position_m": [4, 5, 1]})
    read = core.link_figures(
        anchor, 5, detector=detector, sensitivity_dbm=-90, tag=short_dipole()
    ).readings
    budget = -41.3 + 10 * np.log10(499.2 * 1.5 * (WAVELENGTH / (4 * np.pi * 5)) ** 2)
    assert (read.first_path_dbm[0], read.margin_db[0]) == pytest.approx(
        [budget, budget + 90], abs=0.05
    )
    assert read.range_error_mm[0] == pytest.approx(0, abs=1)


@pytest.mark.parametrize("detector", ["peak", "edge", "threshold"])
def test_in_free_space_the_errors_are_those_of_ranging(detector):
    """Ranging takes a plane wave from an ideal source, and the tag is nearly that."""
    angle = np.radians(20)
    place = [100 + 90 * np.sin(angle), 1 + 90 * np.cos(angle), 1]
    room = OPEN | {"size_m": [200, 100, 3], "anchor_m": [100, 1, 1]}
    pair = row(2, 20, element=DIPOLE, termination=50, room=room, tag={"position_m": place})
    read = core.link_figures(pair, detector=detector, tag=short_dipole()).readings
    bias = core.ranging(pair, phi=[np.pi / 2 - angle, np.pi / 2], detector=detector).bias_mm[0]
    assert read.range_error_mm[0] == pytest.approx(bias[0] - bias[1], abs=0.5)
    assert np.degrees([read.angle[0], read.angle_error[0]]) == pytest.approx([20, 0], abs=0.1)


def test_an_echo_that_outweighs_the_direct_ray_takes_the_peak_detector():
    """The tag's null points at the anchor, so the floor's ray is all that is left."""
    room = OPEN | {"floor": "metal", "anchor_m": [1, 1, 1.5]}
    anchor = ideal_anchor(room, {"position_m": [1, 5, 1.5], "tilt_deg": 89})
    read = core.link_figures(anchor, tag=short_dipole()).readings
    assert read.is_lost[0]
    assert read.range_error_mm[0] == pytest.approx(1000 * (np.hypot(4, 3) - 4), abs=20)


def test_a_dipole_in_every_attitude_has_its_closed_form_spread():
    """The field goes as the cosine between two dipoles, which over all attitudes is uniform. So
    95 % of them keep 0.05 of the best, and the median keeps a half."""
    anchor = ideal_anchor(OPEN | {"anchor_m": [1, 1, 1], "tilt_deg": 33}, {"position_m": [4, 1, 1]})
    found = core.link_figures(anchor, over="attitudes", tag=short_dipole())
    margins = found.readings.margin_db
    assert np.median(margins) - margins.max() == pytest.approx(20 * np.log10(0.5), abs=0.5)
    assert found.percentiles["room_margin_db"] - margins.max() == pytest.approx(-26, abs=1.5)


def test_a_floor_map_has_each_places_own_figures():
    pair = row(2, 20, element=DIPOLE, termination=50, tag={"element": DIPOLE})
    floor = core.link_figures(pair, over="floor", step_m=2)
    assert [each.tolist() for each in floor.grid] == [[1, 3, 5, 7], [1, 3, 5]]
    alone = core.link_figures(replace(pair, tag=Tag(DIPOLE, (5, 3, 1)))).readings
    for name in ("margin_db", "range_error_mm", "angle_error"):
        assert getattr(floor.readings, name)[6] == pytest.approx(getattr(alone, name)[0], abs=1e-2)


def test_a_pattern_gives_what_it_can_and_says_what_it_cannot():
    anchor = ideal_anchor(OPEN | {"anchor_m": [1, 1, 1]}, {"position_m": [4, 5, 1]})
    whole = core.link_figures(anchor, tag=short_dipole()).readings.margin_db[0]
    lacking = {
        "no phase": short_dipole(holds="magnitudes"),
        "no absolute gain": short_dipole(gain=None),
        "not realised gain": short_dipole(gain=("directivity", 1.5)),
        "one frequency": short_dipole(band=[CARRIER]),
    }
    for words, tag in lacking.items():
        found = core.link_figures(anchor, tag=tag)
        assert words in " ".join(found.notes)
        assert found.readings.margin_db[0] == pytest.approx(whole, abs=0.05)
        assert np.isnan(found.readings.range_error_mm[0]) == (words == "no phase")
    with pytest.raises(core.InputError, match="no phase"):
        core.link(anchor, [6.5e9], lacking["no phase"])
    with pytest.raises(core.InputError, match="outside channel 5"):
        core.link_figures(anchor, tag=short_dipole(band=[2.4e9]))


def test_a_metal_room_says_that_it_rings_on():
    metal = dict.fromkeys(OPEN, "metal")
    assert "rings on" in core.link_figures(ideal_anchor(metal, None), tag=short_dipole()).notes[0]
    assert core.link_figures(ideal_anchor(None, None), tag=short_dipole()).notes == ()


@pytest.mark.parametrize(
    ("parts", "field", "words"),
    [
        ({"tag": {"position_m": [9, 1, 1]}}, "tag.position_m", "inside the room of 8 × 6 × 3 m"),
        ({"room": {"anchor_m": [4, 0, 2]}}, "room.anchor_m", "inside the room"),
        ({"tag": {"position_m": [4, 0.2, 2.2]}}, "tag.position_m", "near field"),
        ({"room": {"floor": "concret"}}, "room.floor", "did you mean concrete"),
        ({"room": {"walls": {"permittivity": 0.5}}}, "room.walls.permittivity", "from 1 to 100"),
        ({"room": {"size_m": [8000, 6000, 3000]}}, "room.size_m[1]", "1000 m"),
    ],
)
def test_a_bad_room_or_tag_is_refused_with_its_cause(parts, field, words):
    with pytest.raises(core.InputError, match=words) as refusal:
        core.link(Scenario(**parts))
    assert refusal.value.field == field


def test_a_cable_in_the_tags_file_changes_no_figure():
    """A matched, lossless line only delays, and the delay is calibrated away."""
    band = np.arange(6e9, 7.001e9, 0.01e9)
    anchor = ideal_anchor(None, None)
    bare, cabled = (
        core.link_figures(anchor, tag=short_dipole(band=band, delay=delay)).readings
        for delay in (0, 30e-9)
    )
    assert cabled.margin_db == pytest.approx(bare.margin_db, abs=0.01)
    assert cabled.range_error_mm == pytest.approx(bare.range_error_mm, abs=0.5)


def test_a_plane_excuses_only_the_surface_behind_it():
    def notes(anchor_m, tag=DIPOLE):
        wall = {"kind": "wall", "distance_mm": 12}
        parts = {"plane": wall, "room": {"anchor_m": anchor_m}, "tag": {"element": tag}}
        return " ".join(core.link(row(1, 50, element=DIPOLE, **parts), [6.5e9]).notes)

    assert notes([4, 0.012, 2]) == ""
    assert "2 cm from the ceiling" in notes([4, 0.012, 2.98])
    assert "The anchor’s own wall is infinite" in notes([4, 5, 2])
    assert "The tag’s own ground is infinite" in notes([4, 0.012, 2], {"kind": "monocone"})
