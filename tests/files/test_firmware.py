"""The `calibration` command's files, read back by independent decoders and by a C compiler."""

import json
import re

import numpy as np
import pytest

import core
from tests.files.arrays import CARRIER, ffd, index, saved
from tests.firmware import DECODERS, compiled, from_csv, looked_up
from tests.support import C, table_of

# One dipole is turned, so that the pair is not its own mirror image and has an offset.
PAIR = {
    "element": {"kind": "flat-dipole"},
    "array": {"kind": "linear", "count": 2, "spacing_mm": 18.8},
    "turns_deg": [0, 40],
    "termination": 50,
}
ANGLES_DEG = np.arange(-55, 55.1, 0.5)
FLAGS = "--channel", 9, "--field-of-view", 55


def written(folder, design, name="design.json"):
    (path := folder / name).write_text(json.dumps(design))
    return path


def offset_in(text):
    return float(re.search(r"offset at broadside is (\S+)°", text)[1])


def turntable(folder, name="turntable.csv", heading="Angle (deg),PDoA (deg),Range error (cm)"):
    angle = np.arange(-70, 71.0, 10)
    sine = np.sin(np.radians(angle))
    rows = np.column_stack([angle, (160 * sine + 100 + 180) % 360 - 180, 30 + 4 * sine])
    np.savetxt(folder / name, rows, "%.4f", ",", header=heading, comments="")
    return folder / name


@pytest.fixture(scope="module")
def solved():
    return core.ranging(core.Scenario(**PAIR), channel=9, phi=np.radians(90 - ANGLES_DEG))


@pytest.mark.parametrize("form", DECODERS)
def test_a_decoded_table_returns_the_solved_angles(run, tmp_path, solved, form):
    code, text, said = run("calibration", written(tmp_path, PAIR), *FLAGS, "--format", form)
    pairs, offset = DECODERS[form](text), offset_in(said)
    assert (code, len(pairs)) == (0, 31)
    assert abs(offset) > 1
    read = [looked_up(pairs, each, offset) for each in np.degrees(solved.pdoa)]
    assert read == pytest.approx(ANGLES_DEG, abs=0.5)
    for words in ("A is port 1", "A’s phase less B’s", "ticks", "chip and the lines add theirs"):
        assert words in said


def test_the_compiled_header_returns_the_solved_angles_and_range_bias(run, tmp_path, solved):
    header = run("calibration", written(tmp_path, PAIR), *FLAGS, "--format", "c")[1]
    angle = "uwb_ch9_angle_q11((int32_t)phase, UWB_CH9_OFFSET_Q11)"
    phases = np.round(solved.pdoa * 2048)
    read = np.degrees(compiled(header, angle, phases, tmp_path)) / 2048
    assert read == pytest.approx(ANGLES_DEG, abs=0.5)

    # A unit whose lines add 170° wraps in the middle of the table.
    wrapped = (np.degrees(solved.pdoa) + 170 + 180) % 360 - 180
    offset = np.degrees(solved.pdoa[len(ANGLES_DEG) // 2]) + 170
    read = compiled(header, f"uwb_ch9_angle_deg(phase, {offset}f)", wrapped, tmp_path)
    assert read == pytest.approx(ANGLES_DEG, abs=0.5)

    late_mm = solved.response.arrival[1] * C * 1e3 - 9.4 * np.sin(solved.angle)
    bias = compiled(header, f"uwb_ch9_range_bias_b_mm({angle})", phases, tmp_path)
    assert bias == pytest.approx(late_mm - late_mm[len(late_mm) // 2], abs=1)


def test_a_wrap_is_named_and_the_widest_table_is_given(run):
    code, text, said = run("calibration", "--channel", 9, "--format", "qorvo")
    wraps_at = float(re.search(r"the phase wraps at \S+ and (\S+)°", said)[1])
    phase = core.ranging(core.Scenario(), 9, phi=np.radians(90 - wraps_at)).pdoa
    assert (code, abs(np.degrees(phase[0]))) == (0, pytest.approx(180, abs=0.5))
    assert DECODERS["qorvo"](text)[-1][1] == pytest.approx(wraps_at, abs=0.1)
    assert "# Warning: Inside the field of view" in text


def test_swapped_ports_still_face_the_field_of_view(run, tmp_path):
    design = written(tmp_path, PAIR)
    usual, swapped = (run("calibration", design, *FLAGS, "--ports", e) for e in ("1,2", "2,1"))
    assert "toward +y" in swapped[2]
    assert offset_in(swapped[2]) == -offset_in(usual[2])
    assert looked_up(from_csv(swapped[1]), 90) == pytest.approx(
        -looked_up(from_csv(usual[1]), -90), abs=0.1
    )


def test_imported_patterns_give_the_arcsine_and_their_delay_in_ticks(run, tmp_path):
    places = (10, 0, 0), (-10, 0, 0)
    files = saved(tmp_path, *(ffd(each, delay=lambda *_: 313e-12) for each in places))
    (positions := tmp_path / "index.txt").write_text(index(places))
    flags = "--positions", positions, "--phase-origin", "array"
    _, text, said = run("calibration", "--patterns", *files, *flags)
    phase, angle = np.radians(from_csv(text)).T
    assert phase == pytest.approx(2 * np.pi * CARRIER / C * 0.02 * np.sin(angle), abs=1e-3)
    assert "313 ps, or 20.0 ticks" in said


def test_readings_alone_give_a_table_and_a_range_bias(run, tmp_path):
    _, text, said = run("calibration", "--readings", turntable(tmp_path))
    phase, angle = np.array(from_csv(text)).T
    assert phase == pytest.approx(160 * np.sin(np.radians(angle)), abs=0.05)
    assert offset_in(said) == pytest.approx(100, abs=0.05)
    assert "300 mm too long, which is 1001 ps, or 63.9 ticks" in said
    bias = table_of(run("calibration", "--readings", turntable(tmp_path), "--format=range-csv")[1])
    assert bias.range_bias_mm.to_numpy() == pytest.approx(
        40 * np.sin(np.radians(bias.angle_deg.to_numpy())), abs=0.1
    )


def test_a_files_name_stays_text_in_the_header(run, tmp_path):
    path = turntable(tmp_path, "é*\n#error ???$name\\.csv")
    header = run("calibration", "--readings", path, "--format", "c")[1]
    assert compiled(header, "uwb_angle_deg(phase, 100)", [180], tmp_path) == [
        pytest.approx(30, 0.01)
    ]


def test_another_designs_table_errs_as_its_decoded_file_does(run, tmp_path, solved):
    other = written(tmp_path, PAIR | {"turns_deg": []}, "other.json")
    pairs = from_csv(run("calibration", other, *FLAGS)[1])
    table = table_of(run("calibration", written(tmp_path, PAIR), *FLAGS, "--table-from", other)[1])
    read = [looked_up(pairs, each) for each in np.degrees(solved.pdoa)]
    expected = np.interp(table.angle_deg, ANGLES_DEG, read - ANGLES_DEG)
    assert table.error_deg.to_numpy() == pytest.approx(expected, abs=0.2)
    assert table.error_new_offset_deg[len(table) // 2] == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize(
    ("heading", "flags", "cause"),
    [
        ("Angle (deg),note,Range error (cm)", (), "no phase difference"),
        ("Angle (deg),PDoA (deg),note", ("--format", "range-csv"), "range bias is not known"),
        ("phi_deg,PDoA (deg),note", (), "head the column Angle"),
        ("a,b,c", (), "--columns"),
        ("Angle (deg),PDoA (deg),note", ("design.json",), "only one of"),
        ("Angle (deg),PDoA (deg),note", ("--field-of-view", 0), "--field-of-view is 0"),
    ],
)
def test_bad_input_names_its_cause(run, tmp_path, heading, flags, cause):
    code, text, said = run(
        "calibration", "--readings", turntable(tmp_path, heading=heading), *flags
    )
    assert (code, text) == (2, "")
    assert cause in said.splitlines()[-1]


def test_missed_packets_are_left_out_with_a_note(run, tmp_path):
    whole = run("calibration", "--readings", path := turntable(tmp_path))[1]
    heading, *rows = path.read_text().splitlines()
    path.write_text("\n".join([heading, *rows[:3], "-45,,", "-44,,30", *rows[3:]]))
    _, text, said = run("calibration", "--readings", path)
    assert text == whole
    assert "left out: 2, the first on line 5" in said


def test_a_saved_file_gives_its_required_channel_and_not_the_side_last_looked_at(run, tmp_path):
    view = {"map-channels": "9", "field-of-view": 55, "ranging-side": "back"}
    saved_file = written(tmp_path, PAIR | {"view": view}, "saved.json")
    assert (
        run("calibration", saved_file)[1] == run("calibration", written(tmp_path, PAIR), *FLAGS)[1]
    )
