"""Expected values: a known impedance's reflection, (Z - 50)/(Z + 50), and the specification."""

import pickle

import numpy as np
import pytest

import core
from core.measured.comparison import ports_difference
from formats.readers import read_file
from formats.writers.touchstone import write_touchstone
from tests.support import row

V2 = "[Version] 2.0\n# GHz {}\n[Number of Ports] {}\n{}\n[Network Data]\n{}\n"


def read(name, text):
    return read_file(name, text.encode()).content


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.s1p", "# GHz S RI R 50\n3 0.5 0"),
        ("a.s1p", "#\n3 0.5 0"),
        ("A.S1P", "  #mhz db\n3000 -6.0206 0"),
        ("a.s1p", "# R 75 RI Hz S\n# GHz\n3e9 0.333333 0"),
        ("a.s1p", "# GHz Z RI R 75\n3 2 0"),
        ("a.s1p", "# GHz Y RI R 75\n3 0.5 0"),
        ("a.s1p", "# GHz S RI R 50\n3,0\t0,5\t0,0"),
        ("a.s1p", "# GHz S RI R 50\n3 0.2 0\n! Gamma 0 60\n!Port Impedance100 0"),
        ("a.ts", V2.format("Z RI", 1, "[Reference] 20", "3 150 0")),
        (
            "a.ts",
            V2.format("Y RI", 1, "[Begin Information]\nnotes\n[End Information]", "3 0.00666667 0"),
        ),
    ],
)
def test_every_spelling_of_150_ohms(name, text):
    ports = read(name, text)
    assert ports.frequencies.tolist() == [3e9]
    assert ports.s.item() == pytest.approx(0.5, abs=1e-5)


def test_port_impedances_in_comments_apply_at_each_frequency():
    text = "# GHz S RI\n3 0 0\n! Port Impedance 100 0\n4 0 0\n! Port Impedance 25 10\n"
    assert read("a.s1p", text).s.ravel() == pytest.approx([1 / 3, (-25 + 10j) / (75 + 10j)])


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.s2p", "# RI\n3 .1 0 .2 0 .3 0 .4 0", [[0.1, 0.3], [0.2, 0.4]]),
        ("a.s2p", "# RI\n3 .1 0 .2 0 .3 0 .4 0\n2 .7 .6 69 .4", [[0.1, 0.3], [0.2, 0.4]]),
        ("a.s2p", "# RI\n3 .1 0 .2 0 .3 0 .4 0\n3 .7 .6 69 .4", [[0.1, 0.3], [0.2, 0.4]]),
        (
            "a.ts",
            V2.format("S RI", 2, "[Two-Port Data Order] 12_21", "3 .1 0 .2 0 .3 0 .4 0"),
            [[0.1, 0.2], [0.3, 0.4]],
        ),
        (
            "a.ts",
            V2.format("S RI", 2, "[Matrix Format] Lower", "3 .1 0 .2 0 .4 0"),
            [[0.1, 0.2], [0.2, 0.4]],
        ),
        ("a.s2p", "# RI R 100 25\n3 0 0 0 0 0 0 0 0", [[1 / 3, 0], [0, -1 / 3]]),
        (
            "a.ts",
            V2.format("S RI", 2, "[Reference] 100\n25", "3 0 0 0 0 0 0 0 0"),
            [[1 / 3, 0], [0, -1 / 3]],
        ),
    ],
)
def test_two_port_order_noise_and_references(name, text, expected):
    np.testing.assert_allclose(read(name, text).s, [expected], atol=1e-9)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.s2p", "# RI\n3 .1 0 .2 0", "2-port"),
        ("a.s1p", "# RI\n3 .1 0 .2 0 .3 0 .4 0", "1-port"),
        ("a.s2p", "# RI\n3 .1 0\n4 .1 0\n5 .1 0", "2-port"),
        ("a.s2p", "# RI\n4 .1 0 .2 0 .3 0 .4 0\n3 .1 0 .2 0 .3 0 .4 0", "do not rise"),
        ("a.s1p", "# RI\n3 nan 0", "line 2"),
        ("a.s1p", "# THz S RI\n3 0 0", "'thz' is not a Touchstone option"),
        ("a.s1p", "# RI R 0\n3 0 0", "reference impedance"),
        ("a.s1p", "3 0.5 0", "option line"),
        ("a.txt", "# GHz S RI\n3 0 0", "port count is unknown"),
        ("a.s99999p", "# RI\n3 0 0", "too short"),
        ("a.ts", V2.format("S RI", 1, "[Number of Frequencies] 2", "3 0 0"), "announces 2"),
        (
            "a.ts",
            V2.format("S RI", 2, "[Mixed-Mode Order] D1,2 C1,2", "3 0 0 0 0 0 0 0 0"),
            "mixed-mode",
        ),
    ],
)
def test_faults_are_named(name, text, words):
    with pytest.raises(core.InputError, match=words):
        read(name, text)


def test_a_pickle_is_never_loaded(tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").touch, ()

    with pytest.raises(core.InputError):
        read_file("a.s2p", pickle.dumps(Trap(), protocol=0))
    assert not (tmp_path / "sprung").exists()


def test_fast_turning_phase_is_compared_exactly():
    """At 600 mm, S21 turns by 173° between these points: interpolated parts would nearly cancel."""
    far = row(2, 600)
    measured = read("a.s2p", write_touchstone(core.network(far, 3.03e9 + 0.24e9 * np.arange(6))))
    assert ports_difference(far, measured) == pytest.approx((0, 0), abs=1e-8)
    in_size, in_all = ports_difference(row(2, 640), measured)
    assert in_all > 10 * in_size > 0
    with pytest.raises(core.InputError, match="2 ports and the array 3"):
        ports_difference(row(3, 50), measured)
