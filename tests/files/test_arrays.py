"""An imported array says what its files cannot give, and refuses what would mislead."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import api
import core
from commands.cli import main
from core import InputError
from formats.readers import read_file
from formats.readers.results import MissingError
from tests.files.arrays import BAND, CARRIER, ffd, index, saved

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PAIR = [(10, 0, 0), (-10, 0, 0)]
GAIN = "freq_ghz,theta_deg,phi_deg,gain_dbi\n" + "".join(
    f"6.5,90,{p},1\n" for p in range(0, 360, 10)
)


def echoing(band):
    """With an echo as strong as a third of the pulse, 3 ns after it."""
    blocks = ffd(band=band, step=30).split("Frequency ")
    gains = 1 + np.exp(-2j * np.pi * band * 3e-9) / 3
    rows = (
        f"{f:.9e}\n" + f"{g.real} {g.imag} 0 0\n" * 91 for f, g in zip(band, gains, strict=True)
    )
    return "Frequency ".join([blocks[0], *rows])


@pytest.mark.parametrize(
    ("text", "words", "carrier"),
    [
        (ffd(band=[6.5e9]), "one frequency gives phase and angle but no delay", 6.5e9),
        (ffd(band=[3.5e9]), "3.5 GHz, outside channel 5", 3.5e9),
        (ffd(band=BAND[7:14]), "too narrow for channel 5: the files cover 6.35–6.65 GHz", CARRIER),
        (ffd(band=BAND[::10]), "step of 500 MHz is too coarse for channel 5", CARRIER),
        (echoing(BAND[::4]), "step of 200 MHz is too coarse", 6.4e9),
    ],
    ids=["one", "elsewhere", "narrow", "coarse", "coarse for its echo"],
)
def test_band_that_gives_no_delay_still_gives_the_phase(tmp_path, text, words, carrier):
    result = core.ranging(api.read_array(saved(tmp_path, text, text), PAIR))
    assert words in " ".join(result.notes)
    assert result.carrier == carrier
    assert np.isnan(result.bias_mm).all()
    assert np.isnan(result.tdoa).all()
    assert result.pdoa_error == pytest.approx(0, abs=1e-5)


def test_the_same_echo_is_served_by_a_finer_step(tmp_path):
    array = api.read_array(saved(tmp_path, *[echoing(BAND)] * 2), PAIR)
    assert core.ranging(array).notes == ()


def test_two_channels_in_one_file_leave_the_gap_between_them_empty(tmp_path):
    text = ffd(band=np.r_[BAND, BAND + 1.5e9], step=30)
    array = api.read_array(saved(tmp_path, text, text), PAIR)
    assert core.ranging(array, 5).notes == core.ranging(array, 9).notes == ()
    with pytest.raises(InputError, match=r"no data at 7\.25 GHz: they cover 6–7 and 7\.5–8\.5"):
        core.pattern(array, frequencies=7.25e9)
    with pytest.raises(InputError, match="no frequency in channel 2"):
        core.ranging(array, 2)


def test_one_cut_serves_its_own_directions_and_no_others(tmp_path):
    text = ffd(theta_deg=[90])
    array = api.read_array(saved(tmp_path, text, text), PAIR)
    assert np.isfinite(core.ranging(array).bias_mm).all()
    with pytest.raises(InputError, match="one cut only, in azimuth at θ = 90°"):
        core.ranging(array, theta=1.0)


def test_half_a_sphere_has_gaps_behind(tmp_path):
    text = ffd(theta_deg=range(0, 91, 10))
    array = api.read_array(saved(tmp_path, text, text), PAIR)
    result = core.ranging(array, theta=np.radians([45, 135]), phi=0.3)
    assert np.isfinite(result.pdoa).tolist() == [True, False]


def test_chambers_complex_s21_is_one_polarisation(tmp_path):
    def table(offset):
        rows = (f"6.5,{p},-40,{offset + 10 * np.cos(np.radians(p))}" for p in range(-180, 180, 5))
        return "Freq (GHz),Azimuth (deg),S21 (dB),S21 phase (deg)\n" + "\n".join(rows)

    result = core.ranging(api.read_array(saved(tmp_path, table(25), table(0), suffix="csv"), PAIR))
    assert np.degrees(result.pdoa_error) == pytest.approx(25, abs=1e-3)


@pytest.mark.parametrize(
    ("texts", "positions", "words"),
    [
        ((ffd(), GAIN), PAIR, "'port_2.txt' has no phase"),
        ((ffd(), ffd(step=15)), PAIR, "angle grids differ between ports: 'port_2.txt' has 13 val"),
        ((ffd(), ffd(band=BAND[1:])), PAIR, "frequency grids differ between ports"),
        ((ffd(),), PAIR, "2 to 256 ports, but 1 was given"),
        ((ffd(), ffd()), None, "do not say where the 2 ports are"),
        ((ffd(), ffd()), [*PAIR, (0, 9, 0)], "2 ports, but 3 positions"),
        ((ffd(), ffd()), [(0, "x"), (1, 2)], r"positions\[1\]\[2\] is 'x'"),
        ((ffd((5, 0, 0)), ffd((-5, 0, 0))), PAIR, "do not show where the phase is referred"),
        ((ffd(PAIR[1]), ffd(PAIR[0])), PAIR, "the phase runs against the positions"),
    ],
    ids=range(9),
)
def test_files_that_make_no_array_are_refused_with_the_cause(tmp_path, texts, positions, words):
    with pytest.raises(InputError, match=words):
        api.read_array(saved(tmp_path, *texts, suffix="txt"), positions)


def test_the_user_may_overrule_the_data_and_is_told_so(tmp_path):
    array = api.read_array(saved(tmp_path, ffd(), ffd()), PAIR, "array")
    assert "the data suggest the other" in array.origin_basis
    assert core.ranging(array).pdoa == pytest.approx(0, abs=0.01)


def test_damaged_archive_and_a_broken_member_are_named(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../one.ffd", ffd())
        archive.writestr("two.ffd", ffd()[:-900])
    with pytest.raises(InputError, match=r"'two\.ffd': block 21"):
        api.read_array(tmp_path / "a.zip", PAIR)
    (tmp_path / "b.zip").write_bytes((tmp_path / "a.zip").read_bytes()[:5000])
    with pytest.raises(InputError, match="damaged"):
        api.read_array(tmp_path / "b.zip", PAIR)


def test_what_needs_a_shape_or_a_touchstone_file_says_so(tmp_path):
    array = api.read_array(saved(tmp_path, ffd(), ffd()), PAIR)
    with pytest.raises(InputError, match="shape is not known"):
        core.pattern(array, "sc")
    with pytest.raises(InputError, match=r"add the array's \.s2p"):
        core.network(array)
    with pytest.raises(InputError, match="too narrow for this pulse"):
        core.radiated_pulse(array)


def run(capsys, *arguments):
    assert main(["ranging", *map(str, arguments)]) == 0
    out, err = capsys.readouterr()
    return pd.read_csv(io.StringIO(out)), err


def test_command_gives_both_tables_for_three_imported_ports(tmp_path, capsys):
    places = [(0, 12, 0), (-10, -6, 0), (10, -6, 0)]
    (tmp_path / "index.txt").write_text(index(places))
    files = "--patterns", *saved(tmp_path, *[ffd()] * 3), "--positions", tmp_path / "index.txt"
    pair, said = run(capsys, *files, "--ports", "3,2", "--theta", "60,90", "--phi", "0:350:10")
    assert "referred to each element, as the data show" in said
    ideal = 360 * CARRIER / 299_792_458 * 0.02 * np.sin(np.radians(pair.theta_deg))
    assert pair.pdoa_unwrapped_deg.to_numpy() == pytest.approx(
        ideal * np.cos(np.radians(pair.phi_deg)), abs=0.01
    )
    assert pair.azimuth_error_by_all_ports_deg.abs().max() < 0.01
    assert set(pair.bias_reference) == {"mean"}
    every, _ = run(capsys, *files, "--table", "response", "--phi", "0")
    assert every.delay_2_ps[0] == pytest.approx(1e12 * 0.01 / 299_792_458, abs=0.01)
    assert every.phase_1_deg[0] == 0


def test_command_keeps_the_released_columns_first(capsys):
    table, _ = run(capsys, "--channel", 9, "--theta", 70, "--detector", "edge", "--phi", "0,45")
    expected = core.ranging(
        core.Scenario(), 9, phi=np.radians([0, 45]), detector="edge", theta=np.radians(70)
    )
    assert list(table)[:4] == [
        "phi_deg",
        "angle_from_broadside_deg",
        *(f"range_bias_{p}_mm" for p in "ab"),
    ]
    assert table.range_bias_b_mm.to_numpy() == pytest.approx(expected.bias_mm[1])


def test_report_of_an_imported_array_names_its_files_as_text(tmp_path):
    one, two = saved(tmp_path, ffd(), ffd())
    api.save_report(
        api.read_array([one, two.rename(tmp_path / "<b>.ffd")], PAIR), tmp_path / "r.html"
    )
    html = (tmp_path / "r.html").read_text().partition("<script>")[0]
    for words in ("&lt;b&gt;.ffd", "Ranging: range bias", "from its mean", "Touchstone file"):
        assert words in html
    assert "<b>.ffd" not in html
    assert "full-wave" not in html.replace('"legendgroup": "full-wave"', "")


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        ("Angle (deg),PDoA (deg)", (True, [20, 30], None)),
        ("True AoA [°];Phase difference [rad]", (True, np.degrees([20, 30]), None)),
        ("phi_deg,range_error_cm", (False, None, [200, 300])),
        ("Azimuth,Distance error (m)", (True, None, [20e3, 30e3])),
    ],
)
def test_measured_readings_are_read_in_their_units(headings, expected):
    text = f"{headings}\n-10,20\n10,30\n"
    text = text.replace(",", ";") if ";" in headings else text
    got = read_file("readings.csv", text.encode()).content
    assert got.angle_deg.tolist() == [-10, 10]
    assert got.from_broadside == expected[0]
    for values, wanted in zip((got.pdoa_deg, got.range_error_mm), expected[1:], strict=True):
        assert values is None if wanted is None else values == pytest.approx(wanted)


@pytest.mark.parametrize("text", ["angle,range error\n0,1\n5,2", "angle,pdoa\n0,0.1\n50,2.2"])
def test_readings_with_an_unclear_unit_are_asked_about(text):
    with pytest.raises(MissingError, match="unit"):
        read_file("readings.csv", text.encode())
