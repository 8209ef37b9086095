import io
import json
import signal
import socket
import sys
import time

import numpy as np
import pandas as pd
import pytest
import skrf

import core
from benchmarks.client import Client
from tests.support import dashboard, relative_error, row, table_of


def test_field_prints_the_documented_columns_and_leaves_metal_empty(run):
    code, out, _ = run("field", "--freq", "3,7", "--x", "-25:25:25", "--y", "0,40", "--z", "10")
    table = table_of(out)
    assert code == 0
    assert ",".join(table) == "freq_ghz,x_mm,y_mm,z_mm,ex_re,ex_im,ey_re,ey_im,ez_re,ez_im"
    assert table.ez_im.isna().tolist() == [True, False, False, False, True, False] * 2
    last = table.iloc[-1]
    expected = core.near_field(core.Scenario(), [0.025, 0.04, 0.01], 7e9)[0, 2]
    assert last.ez_re + 1j * last.ez_im == pytest.approx(expected, rel=1e-6)
    assert "at most 2,000,000" in run("field", *(f"--{axis}=0:999:1" for axis in "xyz"))[2]


def test_spacing_can_sweep_the_wall(run, tmp_path):
    """Image theory: half a wavelength from a wall, a dipole has a null straight out from it."""
    scenario = row(1, 50, element={"kind": "dipole"}, plane={"kind": "wall"})
    (path := tmp_path / "wall.json").write_text(json.dumps(scenario.to_dict()))
    out = run("spacing", path, "--sweep", "plane", "--band", "2.99:3.01", "--max-ripple", "6")[1]
    table = pd.read_csv(io.StringIO(out), index_col="distance_mm")
    assert table.ripple_db[50] > 30
    assert table.meets[[25, 50]].tolist() == [True, False]
    assert "no wall" in run("spacing", "--sweep", "plane")[2]


def test_pattern_prints_the_documented_columns(run):
    code, out, _ = run(
        "pattern", "--model", "sc", "--freq", "3,7", "--theta", "30", "--phi", "-90:90:45"
    )
    table = table_of(out)
    assert code == 0
    assert out.startswith(
        "freq_ghz,theta_deg,phi_deg,e_theta_re,e_theta_im,e_phi_re,e_phi_im,gain_dbi\n"
    )
    assert table.phi_deg.tolist() == [-90, -45, 0, 45, 90] * 2
    expected = core.pattern(
        core.Scenario(), "sc", [3e9, 7e9], np.pi / 6, np.radians(table.phi_deg[:5])
    )
    assert relative_error(table.e_theta_re + 1j * table.e_theta_im, expected.field[..., 0]) < 1e-8


@pytest.mark.parametrize("count", [1, 2, 5])
def test_network_is_read_back_by_scikit_rf(run, tmp_path, count):
    scenario, output = tmp_path / "row.json", tmp_path / f"row.s{count}p"
    scenario.write_text(json.dumps({"array": {"count": count}}))
    assert run("network", scenario, "--freq", "7,3", "-o", output) == (0, "", "")
    read = skrf.Network(str(output))
    assert read.f.tolist() == [3e9, 7e9]
    np.testing.assert_allclose(read.s, core.network(row(count, 50), read.f).s, atol=1e-8)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["pattern", "missing.json"], "cannot read missing.json"),
        (["pattern", "--freq", "7e9"], "hertz"),
        (["pattern", "--freq", "3:7"], "start:stop:step"),
        (["pattern", "--phi", "0:360:0"], "step"),
        (["pattern", "--phi", "0:360:1e-9"], "over 100,000"),
        (["pattern", "--model", "exact"], "full-wave"),
        (["network", "-o", "no/such/folder.s2p"], "cannot write"),
        (["patern"], "pattern"),
        (["spacing", "--band", "7"], "LOW:HIGH"),
        (["spacing", "--band", "7:6"], "above its bottom"),
        (["spacing", "--max-coupling", "18"], "-200 to 0"),
        (["--port", "70000"], "0 to 65535"),
    ],
)
def test_bad_input_exits_2_with_one_line(run, arguments, words):
    code, out, err = run(*arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert words in err


def test_pulse_prints_the_waveform(run):
    code, out, err = run("pulse", "--model", "sc", "--theta", "30", "--phi", "-90")
    table = table_of(out)
    expected = core.radiated_pulse(core.Scenario(), "sc", np.pi / 6, -np.pi / 2)
    assert (code, err, list(table)) == (0, "", ["time_ns", "e_volts"])
    assert (
        relative_error(table.e_volts, expected.analytic(table.time_ns.to_numpy() * 1e-9).real)
        < 1e-6
    )


def test_pulse_says_when_energy_is_left_out(run, tmp_path):
    path = tmp_path / "wide.json"
    path.write_text('{"pulse": {"kind": "derivative", "order": 1, "peak_ghz": 12}}')
    assert "outside the solved band" in run("pulse", path, "--model", "isolated")[2]


def test_paper_reports_failing_claims_as_failing(run):
    """A separately written solver gives 17 % for SC at 50 mm and 7 GHz, and 2 dB at theta = 30°."""
    holds = pd.read_csv(io.StringIO(run("paper")[1])).set_index("claim").holds
    assert holds["Point sources fail for bicones"] == "yes"
    assert holds["SC improves with distance"] == "yes"
    assert holds["SC is satisfactory even at 50 mm"] == "no"
    assert holds["SNRD is small at 5 cm, in elevation"] == "no"


def test_busy_port_is_named(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, _, err = run("--no-browser", "--port", port)
    assert code == 2
    assert f"port {port} is already in use" in err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_the_server_in_the_middle_of_background_work():
    values = {
        "tab": "pattern",
        "layout": "grid",
        "rows": 8,
        "columns": 8,
        "frequency": 18,
        "spacing": 33,
    }
    # A test runner started in the background passes on an ignored SIGINT.
    with dashboard(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as (
        address,
        process,
    ):
        assert address.startswith("http://127.0.0.1:")
        client = Client.over_http(address)
        for _ in range(20):  # long enough to be inside the factorisation
            reply = client.draw({"values": values})["reply"]["data"]
            time.sleep(0.15)
        assert reply["status"] == "busy"
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 0
        assert "Traceback" not in process.stderr.read()


def test_convert_prints_what_was_understood_or_the_flag_it_needs(run, tmp_path):
    (tmp_path / "a.s1p").write_text("# MHz Z RI R 75\n3000 2 0\n")
    assert run("convert", tmp_path / "a.s1p")[:2] == (
        0,
        "freq_ghz,row,col,s_re,s_im,s_db\n3,1,1,0.5,0,-6.020599913\n",
    )
    (tmp_path / "a.csv").write_text("0.5\n-1\n")
    code, _, err = run("convert", tmp_path / "a.csv")
    assert (code, "--step-ns" in err) == (2, True)
    assert run("convert", tmp_path / "a.csv", "--step-ns", 2)[1] == "time_ns,volts\n0,0.5\n2,-1\n"


def test_report_is_one_file_with_the_scenario_in_it(run, tmp_path):
    assert run("report", "-o", tmp_path / "review.html")[0] == 0
    report = (tmp_path / "review.html").read_text(encoding="utf-8")
    assert report.count('<script class="figure"') == 4
    assert "&quot;spacing_mm&quot;: 50.0" in report
    assert "<script src" not in report


def test_spacing_judges_every_element_and_says_that_ports_are_open(run, tmp_path):
    (tmp_path / "three.json").write_text('{"array": {"count": 3}}')
    limits = ["--max-ripple", 4, "--max-coupling", -18]
    code, out, err = run("spacing", tmp_path / "three.json", "--band", "6.24:6.74", *limits)
    table = table_of(out).set_index("spacing_mm")
    assert (code, "other ports open" in err) == (0, True)
    assert table.meets.equals((table.ripple_db <= 4) & (table.coupling_db <= -18))
    assert set(table.meets) == {True, False}
    band = np.linspace(6.24e9, 6.74e9, 9)
    ripples = [
        core.ripple_db(core.pattern(row(3, 50, fed=n), frequencies=band)).max() for n in (1, 2)
    ]
    assert table.ripple_db[50] == pytest.approx(max(ripples), abs=0.02)
    assert table.ripple_element[50] == 1 + np.argmax(ripples)
    assert set(table.ripple_element) == {1, 2}


def test_convert_names_the_columns_it_needs(run, tmp_path):
    (tmp_path / "a.csv").write_text("f (GHz),Pegel\n6,-10\n7,-12\n8,-9\n")
    assert "--columns keep,NAME" in run("convert", tmp_path / "a.csv")[2]
    assert "\n6,2,1,,,-10\n" in run("convert", tmp_path / "a.csv", "--columns", "keep,s21_db")[1]
