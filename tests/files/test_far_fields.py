import io
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import core
from core.measured.comparison import match_pattern
from formats.readers import read_file
from formats.readers.results import Answers, MissingError
from formats.writers.far_field import embedded_patterns_zip
from formats.writers.tables import pattern_columns, to_csv
from tests.files import samples
from tests.support import C, relative_error, row

AT_7_GHZ = Answers(freq_ghz=7)
NEGATIVE_THETA = {"thetas": range(-180, 180, 30), "phis": range(-90, 91, 45)}


def read(name, text, answers=AT_7_GHZ):
    return read_file(name, text.encode(), answers).content


@pytest.mark.parametrize(
    ("name", "text"),
    {
        "ffd, phi fastest": ("a.ffd", samples.ffd()),
        "ffd, no frequency": ("a.ffd", samples.ffd(())),
        "ffd, commas": (
            "a.ffd",
            samples.ffd().replace(" ", ", ").replace("ncy,", "ncy").replace("ies,", "ies"),
        ),
        "ffd, covered twice": (
            "a.ffd",
            samples.ffd(thetas=range(-180, 181, 30), phis=range(-180, 181, 45)),
        ),
        "ffs, theta fastest": ("a.ffs", samples.ffs()),
        "ffe": ("a.ffe", samples.ffe()),
        "nec": ("a.out", samples.nec()),
        "nec at a range": ("renamed.txt", samples.nec(range_m=8)),
        "csv": ("a.csv", samples.pattern_csv()),
        "cst": ("a.txt", samples.cst()),
        "cst, negative theta": ("a.txt", samples.cst(points=samples.grid(**NEGATIVE_THETA))),
        "cst, decibels": ("a.txt", samples.cst(quantity="Dir.", unit="dBi")),
        "cst, Ludwig 3": ("a.txt", samples.cst(("Horiz", "Verti"))),
        "cst, circular": ("a.txt", samples.cst(("Left ", "Right"))),
    }.values(),
    ids=lambda value: value[:7],
)
def test_every_format_gives_the_same_field(name, text):
    (pattern,) = read(name, text).patterns
    theta, phi = np.meshgrid(range(0, 181, 30), range(0, 360, 45), indexing="ij")
    assert pattern.frequency == 7e9
    np.testing.assert_array_equal(
        [pattern.theta_deg, pattern.phi_deg], [theta.ravel(), phi.ravel()]
    )
    np.testing.assert_allclose(
        pattern.field.T, samples.field(theta.ravel(), phi.ravel()), atol=2e-5
    )


@pytest.mark.parametrize(
    ("name", "quantity"),
    [
        ("a.ffs", "realised gain"),
        ("a.ffe", "gain"),
        ("a.out", "gain"),
        ("pattern.csv", "realised gain"),
    ],
)
def test_absolute_scale_is_recovered(name, quantity):
    assert read(name, samples.FILES[name]).patterns[0].gain == (
        quantity,
        pytest.approx(0.3, rel=1e-4),
    )


def test_nearest_frequency_and_request_are_chosen():
    assert read("a.ffd", samples.ffd((9e9, 3e9, 5e9))).nearest(6.9e9).frequency == 5e9
    text = samples.ffe([("One", 3e9), ("Two", 4e9), ("One", 5e9)])
    assert [each.frequency for each in read("a.ffe", text).patterns] == [3e9, 5e9]
    assert [each.frequency for each in read("a.ffe", text, Answers(channel=2)).patterns] == [4e9]


@pytest.mark.parametrize(
    ("name", "text"), [("a.txt", samples.cst()), ("a.ffd", samples.ffd(()))], ids=["cst", "ffd"]
)
def test_pattern_without_a_frequency_asks_for_it(name, text):
    with pytest.raises(MissingError) as question:
        read(name, text, Answers())
    assert question.value.field == "freq_ghz"


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("a.ffd", "0 180 7", "0 180 900000000", "should have 7,200,000,000 rows"),
        ("a.ffd", "Frequencies 1", "Frequencies 2", "announces 2"),
        ("a.ffd", "e-01", "e-O1", "line 5"),
        ("a.ffs", "Farfield", "Multipoles", "multipoles"),
        ("a.ffs", "9 7", "9 6", "block 1 should have 54 rows"),
        ("a.txt", "Theta [deg.]", "Elev. [deg.]", "spherical"),
        ("a.txt", "(Theta)", "(Copol)", "Theta/Phi"),
        ("a.ffe", "Type: Gain", "Type: RCS", "not a radiated far field"),
        ("a.out", "RADIATION PATTERNS", "NEAR FIELDS", "RP card"),
        ("a.out", "-999.99-999.99", "*******-999.99", "11 numbers"),
        ("pattern.csv", "e_phi_im", "other", "'other' is not understood"),
        ("pattern.csv", "7.0,30,45,", "7.0,60,45,", "appears twice"),
    ],
)
def test_faults_are_named(name, old, new, words):
    with pytest.raises(core.InputError, match=words):
        read(name, samples.FILES[name].replace(old, new))


@pytest.mark.parametrize("suffix", ["ffd", "ffs"])
def test_exported_patterns_read_back_with_one_watt_incident(suffix):
    scenario = row(2, 40, frequency_ghz=4)
    with zipfile.ZipFile(
        io.BytesIO(embedded_patterns_zip(scenario, suffix, [4e9, 3e9]))
    ) as archive:
        _, pattern = read_file(f"a.{suffix}", archive.read(f"element_2.{suffix}")).content.patterns
        index = archive.read("elements.txt") if suffix == "ffd" else None
    theta, phi = np.radians(np.arange(0, 181, 5)), np.radians(np.arange(0, 360, 5))
    expected = core.pattern(replace(scenario, fed=2, termination=50), theta=theta, phi=phi)
    if suffix == "ffd":  # as pyaedt does, with the index's position
        x = read_file("a.txt", index).content.positions_mm[1][0] / 1000
        lead = x * np.sin(np.radians(pattern.theta_deg)) * np.cos(np.radians(pattern.phi_deg))
        pattern = replace(
            pattern, field=pattern.field * np.exp(2j * np.pi * 4e9 / C * lead)[:, None]
        )
    assert relative_error(pattern.field, 20 * expected.field) < 1e-5  # 1 W is 20 V behind 50 Ω


@pytest.mark.parametrize(("plane", "at_deg"), [("azimuth", 61), ("elevation", 210)])
def test_our_own_pattern_lies_on_full_wave_and_another_does_not(plane, at_deg):
    scenario, angles = row(2, 50, frequency_ghz=5), np.radians(np.arange(0, 360, 15))
    sent = core.pattern(scenario, theta=angles[:13], phi=angles)
    cut, along = read("ours.csv", to_csv(pattern_columns(sent))).patterns[0].on_cut(plane, at_deg)
    assert (np.diff(along) >= 0).all()
    match = match_pattern(replace(scenario, frequency_ghz=9), cut)  # solved at the file's frequency
    assert match.absolute
    assert match.difference < 1e-6
    assert match_pattern(row(2, 80), cut).difference > 0.05
    shape = match_pattern(scenario, replace(cut, field=7 * cut.field, gain=None))
    assert not shape.absolute
    assert shape.difference < 1e-6


def test_directivity_is_compared_without_our_losses():
    scenario = row(2, 35, frequency_ghz=2, termination=50)
    u, weights = np.polynomial.legendre.leggauss(20)
    sphere = core.pattern(scenario, theta=np.arccos(u), phi=np.arange(40) * np.pi / 20)
    efficiency = weights @ sphere.gain[0].mean(axis=1) / 2
    (cut,) = read("ours.csv", to_csv(pattern_columns(core.pattern(scenario)))).patterns
    as_directivity = replace(cut, gain=("directivity", cut.gain[1] / efficiency))
    assert efficiency < 0.7
    assert match_pattern(scenario, as_directivity).difference < 0.002
