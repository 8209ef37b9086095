"""The names of `uwbarray` itself. test_packaging.py runs them from an installed wheel."""

import sys
import types
from urllib.error import URLError
from urllib.request import urlopen

import numpy as np
import pytest

import api
import core
from formats.readers.link import read_link
from tests.support import row


def test_what_is_saved_is_read_back(tmp_path):
    scenario = row(3, 61.5, termination=50)
    api.save_scenario(scenario, tmp_path / "a.json")
    assert api.read(str(tmp_path / "a.json")) == scenario
    ports = core.network(scenario, [7e9, 3e9])
    api.save_touchstone(ports, tmp_path / "a.s3p")
    theirs = api.to_skrf(api.read(tmp_path / "a.s3p"))
    assert theirs.f.tolist() == [3e9, 7e9]
    np.testing.assert_allclose(theirs.z, ports.z[::-1], rtol=1e-6)  # scikit-rf's own S to Z
    np.testing.assert_allclose(api.to_skrf(ports).s, theirs.s, atol=1e-8)


def test_frame_of_a_pattern_has_a_row_for_each_direction():
    pattern = core.pattern(row(2, 50), "sc", [3e9, 7e9], [1, 2], [0, 1, 2])
    frame = api.to_frame(pattern).set_index(["freq_ghz", "theta_deg", "phi_deg"])
    assert frame.gain_dbi[7, np.degrees(1), np.degrees(2)] == pattern.gain_dbi[1, 0, 2]
    assert len(frame) == 12


def test_read_names_the_argument_it_needs_and_warns_of_what_it_assumed(tmp_path):
    (tmp_path / "a.csv").write_text("0.5\n-1\n")
    with pytest.raises(api.InputError, match="pass step_ns="):
        api.read(tmp_path / "a.csv")
    assert api.to_frame(api.read(tmp_path / "a.csv", step_ns=2)).time_ns.tolist() == [0, 2]
    (tmp_path / "b.csv").write_text("x,y\n0,0\n40,0\n")
    with pytest.warns(UserWarning, match="millimetres are assumed"):
        assert api.Scenario(array=api.read(tmp_path / "b.csv")).count == 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda path: api.save_touchstone(core.network(row(2, 50)), path / "a.s3p"), r"\.s2p"),
        (lambda path: api.save_scenario("a.json", path / "a"), "a Scenario"),
        (lambda path: api.save_far_fields(row(1, 50), path / "a", "txt"), "ffd, ffs"),
        (lambda path: api.save_scenario(row(1, 50), path / "no" / "a"), "cannot write"),
        (lambda path: api.to_frame(3), "a pattern"),
        (lambda path: api.serve(port=70000), "0 to 65535"),
    ],
)
def test_bad_arguments_are_named(call, words, tmp_path):
    with pytest.raises(api.InputError, match=words):
        call(tmp_path)


def test_serve_shows_the_scenario_under_a_cell_and_stops(monkeypatch):
    shown, kernel = [], types.SimpleNamespace(kernel=True)
    display = types.SimpleNamespace(display=lambda data, raw: shown.append(data["text/html"]))
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: kernel))
    monkeypatch.setitem(sys.modules, "IPython.display", display)
    with api.serve(row(3, 70)) as dashboard:
        assert read_link(dashboard.address)[0] == row(3, 70)
        assert f'<iframe src="{dashboard.address}"' in shown[0]
        again = api.serve(show=False)
        assert dashboard.address.startswith(again.address)
        with urlopen(again.address) as response:
            assert b"UWB Array Lab" in response.read()
    with pytest.raises(URLError):
        urlopen(again.address)
