"""FEKO's origin and axes. Expected values: a short dipole's far field in closed form."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import api
import core
from commands.cli import main
from formats.readers import read_file
from tests.files.arrays import CARRIER, dipole_field, ffe, ffe_block, unit_vectors
from tests.support import ROOT, C

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SLANTED = Rotation.from_euler("zyx", [33, 51, -17], degrees=True).as_matrix()
UPRIGHT = Rotation.from_euler("z", 17, degrees=True).as_matrix()
PLACES = [(12, 0, 0), (-12, 0, 0), (0, 20, 0)]


def read(text):
    return read_file("a.ffe", text.encode()).content.patterns[0]


def error_of(pattern, moment, place_mm):
    theta, phi = np.radians([pattern.theta_deg, pattern.phi_deg])
    expected = dipole_field(theta, phi, moment, place_mm, pattern.frequency)
    return np.abs(pattern.field - expected).max()


def test_dipole_along_a_frames_own_z_lies_along_our_x():
    pattern = read((ROOT / "tests/files/faults/turned-frame.ffe").read_text())
    assert len(pattern.field) == 7 * 12
    # Its E_theta is +sin(theta), so its moment points along -N. Between its 30° steps lie splines.
    assert error_of(pattern, (-1, 0, 0), (10, 0, 0)) < 1e-3


@pytest.mark.parametrize("axes", [SLANTED, UPRIGHT, np.diag([1, -1, -1])], ids=range(3))
@pytest.mark.parametrize(
    ("grid", "fewest"),
    [
        ({}, 19 * 36),
        ({"thetas": range(-180, 181, 10), "phis": range(0, 181, 10)}, 19 * 36),
        ({"thetas": range(0, 91, 10)}, 300),
        ({"thetas": range(30, 151, 10), "phis": range(-60, 61, 10)}, 100),
        ({"thetas": [90]}, 36),
    ],
    ids=["sphere", "negative theta", "half", "sector through 0", "cut"],
)
def test_any_frame_gives_the_same_dipole(axes, grid, fewest):
    moment, place = (0.6, 0, 0.8), (14, -3, 6)
    pattern = read(ffe(ffe_block("A", place, (10, -5, 8), axes, moment, **grid)))
    assert len(pattern.field) >= fewest
    assert error_of(pattern, moment, place) < 1e-4


@pytest.mark.parametrize(
    ("line", "words"),
    [("#V-Vector: (1, 1, 0)", "at right angles"), ("#Origin: (1, 2)", r"needs \(x, y, z\)")],
)
def test_frame_that_is_no_frame_is_refused(line, words):
    text = ffe(ffe_block("A", (0, 0, 0), thetas=[90])).replace(
        "#No. of Phi", f"{line}\n#No. of Phi"
    )
    with pytest.raises(core.InputError, match=words):
        read(text)


def assert_ideal_phase_difference(array):
    got = core.ranging(array, theta=np.radians(70), phi=np.radians([10, 77, 200]))
    lead = unit_vectors(got.theta, got.phi) @ np.subtract(*PLACES[:2]) * 1e-3
    assert np.exp(1j * got.pdoa) == pytest.approx(np.exp(2j * np.pi * CARRIER / C * lead), abs=1e-3)


def test_configurations_are_ports_and_the_first_request_of_each_is_read(tmp_path):
    blocks = [
        block
        for n, place in enumerate(PLACES, 1)
        for block in (
            ffe_block(f"Port{n}", place),
            ffe_block(f"Port{n}", place, request="Cut", thetas=[90]),
        )
    ]
    (tmp_path / "a.ffe").write_text(ffe(*blocks))
    with pytest.warns(UserWarning, match="2 requests, 'Sphere' is read"):
        array = api.read_array(tmp_path / "a.ffe", PLACES)
    assert (array.patterns.names, array.phase_origin) == (("Port1", "Port2", "Port3"), "array")
    assert_ideal_phase_difference(array)
    assert api.read_array(tmp_path / "a.ffe", PLACES, channel=2).patterns.cut == ("azimuth", 90)
    with pytest.raises(core.InputError, match="do not say where the 3 ports are"):
        api.read_array(tmp_path / "a.ffe")


def test_configurations_in_their_own_frames_bring_their_positions(tmp_path, capsys):
    frames = zip(PLACES, (None, SLANTED, UPRIGHT), strict=True)
    blocks = (ffe_block(f"P{n}", at, at, axes) for n, (at, axes) in enumerate(frames, 1))
    (tmp_path / "a.ffe").write_text(ffe(*blocks))
    array = api.read_array(tmp_path / "a.ffe")
    assert array.places * 1e3 == pytest.approx(np.array(PLACES))
    assert_ideal_phase_difference(array)
    assert main(["ranging", "--patterns", str(tmp_path / "a.ffe"), "--phi", "0"]) == 0
    assert "taken to be at the origin that its far field states" in capsys.readouterr().err
