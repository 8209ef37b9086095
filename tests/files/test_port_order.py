"""Each far field meets its own position, or the user is told. The arrays are of ideal points."""

import warnings
import zipfile

import numpy as np
import pytest

import api
import core
from core import InputError
from formats.readers import read_file
from formats.readers.results import Answers
from tests.files.arrays import CARRIER, ffd, saved
from tests.support import ROOT, placed, row

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TWELVE = [(110 - 20 * n, 0, 0) for n in range(12)]
THREE = [(20, 0, 0), (-20, 5, 0), (0, 30, 0)]


def files_at(folder, places, step=5):
    texts = (ffd(each, band=[CARRIER], step=step, theta_deg=[80, 90]) for each in places)
    return saved(folder, *texts)


def read_with_notes(*arguments):
    with warnings.catch_warnings(record=True, action="always") as said:
        array = api.read_array(*arguments)
    return array, " ".join(str(each.message) for each in said)


def test_twelve_files_in_a_shells_order_are_not_taken_as_the_data_show(tmp_path):
    paths = files_at(tmp_path, TWELVE)
    array, notes = read_with_notes(paths, TWELVE)
    assert (array.origin_basis, notes) == ("as the data show", "")
    with pytest.raises(InputError, match=r"port 2 is 'port_10\.ffd'.*port 2 at position 10"):
        api.read_array(sorted(paths), TWELVE)
    array, notes = read_with_notes(sorted(paths), TWELVE, "array")
    assert array.patterns.names[1] == "port_10.ffd"
    assert "out of order" in notes
    assert "in another order" in notes


def test_files_with_no_position_phase_are_warned_of_by_their_names_alone(tmp_path):
    paths = files_at(tmp_path, [(0, 0, 0)] * 12, step=30)
    array, notes = read_with_notes(sorted(paths), TWELVE)
    assert array.phase_origin == "element"
    assert "out of order (port_1.ffd, port_10.ffd" in notes


def test_two_positions_swapped_among_twelve_are_found(tmp_path):
    """The slope is still 0.91, so only the residual can tell."""
    swapped = [*TWELVE[:6], TWELVE[7], TWELVE[6], *TWELVE[8:]]
    with pytest.raises(InputError, match="port 7 at position 8"):
        api.read_array(files_at(tmp_path, TWELVE), swapped)


def test_positions_along_the_wrong_axis_are_not_taken_for_the_elements_origin(tmp_path):
    with pytest.raises(InputError, match="does not fit its position"):
        api.read_array(files_at(tmp_path, TWELVE), [(y, x, z) for x, y, z in TWELVE])


@pytest.mark.parametrize(
    "scene",
    [
        row(4, 33.5),
        core.Scenario(array={"kind": "circular", "count": 8, "radius_mm": 45}),
        placed([[90, 0], [-90, 0]], element={"kind": "vivaldi"}, turns_deg=[0, 180]),
    ],
    ids=["close bicones", "ring", "outward Vivaldis"],
)
def test_coupling_and_long_elements_raise_no_doubt(tmp_path, scene):
    api.save_far_fields(scene, tmp_path / "a.zip", "ffs", 4e9)
    array, notes = read_with_notes(tmp_path / "a.zip")
    assert (array.phase_origin, array.origin_basis, notes) == ("array", "as the data show", "")


def test_own_export_is_matched_by_its_ports_numbers_in_any_order(tmp_path):
    scene = core.Scenario({"kind": "dipole"}, {"kind": "linear", "count": 11, "spacing_mm": 20})
    api.save_far_fields(scene, tmp_path / "a.zip", "ffs", 3e9)
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        archive.extractall(tmp_path)
    array, notes = read_with_notes(sorted(tmp_path.glob("*.ffs")), tmp_path / "positions.csv")
    assert array.patterns.names == tuple(f"element_{n}.ffs" for n in range(1, 12))
    assert array.places == pytest.approx(scene.places)
    assert array.origin_basis == "as the data show"
    assert "put in the order of the ports" in notes


@pytest.mark.parametrize(
    ("heading", "labels", "first"),
    [
        ("port", ("2", "3", "1"), 1),
        ("Designator", ("ANT2", "ANT3", "ANT1"), 1),
        ("file", ("port_2.ffd", "run/PORT_3.ffd", "port_1"), 3),
    ],
)
def test_table_that_names_ports_or_files_is_matched_by_that(tmp_path, heading, labels, first):
    one, two, three = files_at(tmp_path, THREE)
    places = THREE[1], THREE[2], THREE[0]
    rows = (f"{label},{x},{y}\n" for label, (x, y, _) in zip(labels, places, strict=True))
    (tmp_path / "p.csv").write_text(f"{heading},x_mm,y_mm\n" + "".join(rows))
    array = api.read_array([three, one, two], tmp_path / "p.csv")
    assert array.patterns.names[0] == f"port_{first}.ffd"
    for name, place in zip(array.patterns.names, array.places, strict=True):
        assert place * 1e3 == pytest.approx(THREE[int(name[5]) - 1])


def positions(text, **answers):
    return read_file("a.csv", text.encode(), Answers(**answers)).content.positions_mm


def test_rows_go_to_the_ports_that_they_name():
    text = (ROOT / "tests/files/faults/ports-out-of-order.csv").read_text()
    assert positions(text) == ((37.88, 32.7), (-2.59, 32.7), (-32.7, 32.7))
    assert positions(text, columns="skip")[0] == (-2.59, 32.7)


@pytest.mark.parametrize(
    ("heading", "labels", "order"),
    [
        ("Port No.", "2 0 1", [1, 2, 0]),
        ("Port", "P10 P2 P1", [2, 1, 0]),
        ("Channel", "2 1 3", [1, 0, 2]),
        ("file", "a_10.ffs a_9.ffs a_1.ffs", [2, 1, 0]),
        ("RF port", "3 2 1", [2, 1, 0]),
        ("Element length", "30 20 10", [0, 1, 2]),
        ("Element", "7 3 5", [1, 2, 0]),
        ("#", "3 1 2", [1, 2, 0]),
        ("id", "907 311 500", [0, 1, 2]),
        ("port", "left mid right", [0, 1, 2]),
    ],
)
def test_every_way_of_numbering_rows(heading, labels, order):
    rows = (f"{50 * n},0,{label}\n" for n, label in enumerate(labels.split()))
    got = positions(f"x_mm,y_mm,{heading}\n" + "".join(rows))
    assert (np.array(got)[:, 0] / 50).tolist() == order


@pytest.mark.parametrize(
    ("port", "words"),
    [
        ("1", "line 3: port 1 is listed twice"),
        ("1.5", "line 3: .* whole"),
        ("", "line 3: .* whole"),
    ],
)
def test_damaged_port_numbers_are_refused_by_line(port, words):
    with pytest.raises(InputError, match=words):
        positions(f"port,x_mm,y_mm\n1,0,0\n{port},50,0\n3,100,0\n")
