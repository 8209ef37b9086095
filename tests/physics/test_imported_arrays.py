"""Imported arrays. Expected values: patterns in closed form, and the solved scene that was
exported, whose own accuracy test_other_solvers.py shows."""

import warnings
import zipfile
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import api
import core
from core.array.patterns import Pattern
from core.reviews.bearing import bearing
from core.scenario.pulses import ChannelPulse
from formats.writers.far_field import write_ffd, write_ffs
from formats.writers.tables import pattern_columns, to_csv
from tests.files.arrays import BAND, CARRIER, ffd, index, saved, unit_vectors
from tests.support import C, placed, relative_error

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PAIR = [(10, 0, 0), (-10, 0, 0)]
SCENE = placed([[20, 5], [-16, -3]], termination=50)
FLAT = placed([[9.5, 0], [-9.5, 0]], element={"kind": "flat-dipole"}, termination=50)
OFF_GRID = {"theta": np.radians([47.0, 90]), "phi": np.radians(np.arange(0.5, 360, 7))}


def degrees_apart(one, other):
    return np.abs(np.angle(np.exp(1j * (one - other)), deg=True)).max()


def centred(bias):
    return bias - bias.mean(axis=1, keepdims=True)


@cache
def embedded(port, origin):
    theta, phi = np.radians(np.arange(0, 181, 5)), np.radians(np.arange(0, 361, 5))
    band = np.arange(6.0e9, 7.01e9, 0.125e9)
    sent = core.pattern(replace(SCENE, fed=port), "full-wave", band, theta, phi)
    ahead = unit_vectors(theta[:, None], phi) @ SCENE.places[port - 1] * (origin == "element")
    turned = sent.field * np.exp(-2j * np.pi * band[:, None, None] * ahead / C)[..., None]
    return Pattern(band, theta, phi, turned, sent.available_power)


def write_ffe(pattern):
    theta, phi = np.meshgrid(*map(np.degrees, (pattern.theta, pattern.phi)))
    blocks = ["##File Type: Far field"]
    for f, field in zip(pattern.frequencies, pattern.field, strict=True):
        rows = np.dstack([theta, phi, field.swapaxes(0, 1).copy().view(float)]).reshape(-1, 6)
        blocks += [
            f"#Frequency: {f}\n#No. of Theta Samples: 37\n#No. of Phi Samples: 73",
            '#"Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)"',
            *(" ".join(f"{x:.6e}" for x in row) for row in rows),
        ]
    return "\n".join(blocks)


WRITERS = {
    "ffd": write_ffd,
    "ffs": lambda pattern: write_ffs(pattern, *np.ones((2, len(pattern.frequencies)))),
    "ffe": write_ffe,
    "csv": lambda pattern: to_csv(pattern_columns(pattern)),
}


def assert_ranges_alike(array, scene, **how):
    got, solved = (core.ranging(each, **OFF_GRID, **how) for each in (array, scene))
    assert degrees_apart(got.pdoa, solved.pdoa) < 0.1
    assert np.abs(got.tdoa - solved.tdoa).max() * C < 0.3e-3
    # A lone bicone's own delay changes with elevation, so compare at one.
    got, solved = (core.ranging(each, **how).bias_mm for each in (array, scene))
    assert np.abs(got - centred(solved)).max() < 0.3


@pytest.mark.parametrize("origin", ["array", "element"])
@pytest.mark.parametrize("suffix", WRITERS)
def test_each_format_and_origin_gives_the_solved_curves(tmp_path, suffix, origin):
    texts = (WRITERS[suffix](embedded(port, origin)) for port in (1, 2))
    array = api.read_array(saved(tmp_path, *texts, suffix=suffix), SCENE.places * 1e3)
    assert array.phase_origin == origin
    assert_ranges_alike(array, SCENE)
    assert_ranges_alike(array, SCENE, detector="edge")


@pytest.fixture(scope="module", params=["ffd", "ffs"])
def exported(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    api.save_far_fields(SCENE, folder / "all.zip", request.param, np.arange(6e9, 7.01e9, 0.1e9))
    api.save_touchstone(core.network(SCENE, np.arange(6e9, 7.01e9, 0.125e9)), folder / "a.s2p")
    return api.read_array(folder / "all.zip", touchstone=folder / "a.s2p")


def test_own_export_gives_every_view_of_the_solved_scene(exported):
    assert_ranges_alike(exported, SCENE)
    how = {"fed": "all", "frequency_ghz": 6.63, "pulse": ChannelPulse(5)}
    array, scene = (replace(each, **how) for each in (exported, SCENE))
    got, solved = (core.pattern(each, **OFF_GRID) for each in (array, scene))
    assert relative_error(got.field, solved.field) < 1e-3
    assert np.abs(core.network(array).s - core.network(scene).s).max() < 1e-3
    got, solved = core.beam_figures(array), core.beam_figures(scene)
    for name in ("gain_dbi", "width", "efficiency"):
        assert getattr(got, name) == pytest.approx(getattr(solved, name), abs=0.01)
    times = np.linspace(-3e-9, 3e-9, 200)
    got, solved = (core.radiated_pulse(each, phi=1.0).analytic(times) for each in (array, scene))
    assert relative_error(got, solved) < 2e-3


def test_flat_dipoles_at_half_a_wavelength_show_their_phase_origin(tmp_path):
    """Their coupling moves the phase centres, which must not be taken for position phase."""
    for suffix, origin in (("ffd", "element"), ("ffs", "array")):
        api.save_far_fields(FLAT, tmp_path / "a.zip", suffix, 7.9872e9)
        array = api.read_array(tmp_path / "a.zip")
        assert (array.phase_origin, array.origin_basis) == (origin, "as the data show")


@pytest.mark.parametrize("origin", ["array", "element"])
@pytest.mark.parametrize("cable", [0, 13e-9])
def test_known_phase_and_delay_errors_come_back(tmp_path, origin, cable):
    """13 ns of cable turns the phase by 234° from one frequency to the next."""

    def phase(theta, phi):
        return np.radians(20 * np.sin(theta) * np.sin(2 * phi) + 5)

    def late(theta, phi):
        return 60e-12 * np.sin(theta) * np.cos(3 * phi)

    a, b = PAIR if origin == "array" else [(0, 0, 0)] * 2
    texts = ffd(a, phase, lambda *at: late(*at) + cable), ffd(b, delay=lambda *_: cable)
    array = api.read_array(saved(tmp_path, *texts), PAIR)
    got = core.ranging(array, **OFF_GRID)
    errors = phase(got.theta, got.phi), late(got.theta, got.phi)
    assert array.phase_origin == origin
    assert degrees_apart(got.pdoa_error, errors[0]) < 0.02
    assert got.tdoa - got.ideal_tdoa == pytest.approx(-errors[1], abs=0.1e-12)
    assert got.bias_mm == pytest.approx(centred(np.outer([1e3 * C, 0], errors[1])), abs=0.03)


def test_unwrapped_phase_has_no_jump_even_where_the_error_passes_half_a_turn(tmp_path):
    wide = [(60, 0, 0), (-60, 0, 0)]
    texts = ffd(phase=lambda _, phi: 3 + 0.5 * np.cos(phi)), ffd()
    got = core.ranging(api.read_array(saved(tmp_path, *texts), wide, "element"))
    expected = (2 * np.pi * CARRIER * 0.12 / C + 0.5) * np.cos(got.phi) + 3
    assert got.unwrapped_pdoa == pytest.approx(expected, abs=1e-3)


def test_either_polarisation_is_its_own(tmp_path):
    array = api.read_array(saved(tmp_path, ffd(e_phi=1), ffd(e_phi=-1)), PAIR)
    assert degrees_apart(core.ranging(array).pdoa_error, 0) < 0.01
    assert degrees_apart(core.ranging(array, polarisation="phi").pdoa_error, np.pi) < 0.01


def test_three_ports_give_the_array_factors_peak_and_sidelobe(tmp_path):
    """With phase errors, the angle is where scipy finds the array factor to peak. Without, the
    false direction is its highest other lobe."""
    ring = np.array([(0, 14, 0), (-12, -7, 0), (12, -7, 0)], float)
    error, k = np.radians([2, 0, -1.0]), 2 * np.pi * CARRIER / C * 1e-3
    texts = [ffd(phase=lambda *_, e=e: e, band=[CARRIER]) for e in error]
    phi = np.radians([10.0, 77, 200])
    got = bearing(core.array_response(api.read_array(saved(tmp_path, *texts), ring), phi=phi))
    for truth, found in zip(phi, got.error, strict=True):
        heard = error + k * ring @ unit_vectors(np.pi / 2, truth)

        def misfit(angle, heard=heard):
            return -abs(np.exp(1j * (heard - k * ring @ unit_vectors(np.pi / 2, angle))).sum())

        best = minimize_scalar(misfit, bounds=(truth - 0.3, truth + 0.3), options={"xatol": 1e-8})
        assert found == pytest.approx(best.x - truth, abs=2e-5)

    ideal = api.read_array(saved(tmp_path, *[ffd(band=[CARRIER])] * 3), ring)
    got = bearing(core.array_response(ideal, phi=phi))
    for truth, level, offset in zip(phi, got.false_db, got.false_offset, strict=True):
        away = np.radians(np.arange(50, 310, 0.02))
        moved = unit_vectors(np.pi / 2, truth + away) - unit_vectors(np.pi / 2, truth)
        factor = np.abs(np.exp(1j * k * moved @ ring.T).mean(axis=1)) ** 2
        crests = np.flatnonzero((factor > np.roll(factor, 1)) & (factor > np.roll(factor, -1)))
        best = max((each for each in crests if 0 < each < len(away) - 1), key=factor.__getitem__)
        assert level == pytest.approx(10 * np.log10(factor[best]), abs=0.01)
        assert degrees_apart(offset, away[best]) < 0.1


def test_a_row_is_not_blamed_for_its_mirror_image_but_is_for_a_grating_lobe():
    """At a spacing d, sin(alpha) - lambda/d gives the same phases as alpha."""
    close, wide = (
        core.array_response(
            placed([[-d, 0], [0, 0], [d, 0]], element={"kind": "dipole"}),
            phi=np.radians(60),
            model="isolated",
        )
        for d in (20, 46)
    )
    assert bearing(close).false_db < -3
    alias = np.arccos(0.5 - C / CARRIER / 0.046)
    assert bearing(wide).false_db == pytest.approx(0, abs=1e-3)
    assert bearing(wide).false_offset == pytest.approx(alias - np.radians(60), abs=1e-3)


def test_solved_ranging_at_an_elevation_without_interaction_is_pure_geometry():
    scene = placed([[20, 0, 10], [-20, 0, -10]])
    got = core.ranging(scene, model="isolated", **OFF_GRID)
    lead = unit_vectors(got.theta, got.phi) @ [0.04, 0, 0.02]
    assert got.tdoa * C == pytest.approx(lead, abs=1e-6)
    assert degrees_apart(got.pdoa, 2 * np.pi * CARRIER * lead / C) < 0.01
    assert np.sin(got.angle) == pytest.approx(lead / np.hypot(0.04, 0.02))


def test_hfss_index_with_files_missing_gives_the_ports_that_are_there(tmp_path):
    places = [(0, 0, 0), (0, 20, 0), (0, 40, 0), (0, 60, 0)]
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("run/index.txt", index(places))
        archive.writestr("__MACOSX/run/._port_1.ffd", b"\0\5")
        for n in (4, 2):
            archive.writestr(f"run/port_{n}.ffd", ffd(band=BAND[:1]))
    with warnings.catch_warnings(record=True, action="always") as said:
        array = api.read_array(tmp_path / "a.zip")
    assert array.places == pytest.approx(np.array(places)[[1, 3]] * 1e-3)
    assert any("2 of the index's 4 files are missing" in str(each.message) for each in said)
