"""Tables as solvers, analysers, chambers and scripts write them, with the right values."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import core
from core.measured.comparison import ports_difference
from formats.readers import read_file
from formats.readers.results import Answers, ColumnsError, MissingError
from formats.readers.tables.vocabulary import meaning_of
from formats.writers.imported import imported_text
from layouts.question import COLUMN_NAMES
from tests.files import samples
from tests.support import ROOT

FAULTS = ROOT / "tests/files/faults"
GAP = np.nan


def converted(data, name="a.csv", **answers):
    data = data if isinstance(data, bytes) else data.encode()
    return pd.read_csv(io.StringIO(imported_text(read_file(name, data, Answers(**answers)))))


def assert_holds(table, expected):
    for column, values in expected.items():
        np.testing.assert_allclose(table[column], values, atol=1e-3, err_msg=column)


RIGHT = {
    "cst-ludwig3-circular.txt": {"e_theta_re": [1, 0, 0], "e_phi_re": [0, -1, -1]},
    "s11-table.csv": {"freq_ghz": [6, 6.5, 7], "s_db": [-10, -12, -14], "s_re": GAP},
    "row-numbers.csv": {"time_ns": [0, 0.2, 0.4], "volts": [-0.1, 0.5, -0.2]},
    "spaced-header.txt": {"time_ns": [0, 0.1, 0.2], "volts": [0, 0.5, -0.5]},
    "header-line-break.csv": {"time_ns": [0, 0.1, 0.2], "volts": [0, 0.5, -0.5]},
    "prose-comment.s1p": {"s_re": [0.1], "s_im": [0]},
    "prose-comment-refused.s1p": {"s_re": [0.1, 0.2]},
    "total-row.csv": {"x_mm": [10, 40]},
    "blank-first-sample.csv": {"time_ns": [-0.1, 0, 0.1], "volts": [0.1, 0.2, -0.3]},
    "stated-unit.csv": {"time_ns": 4e6 * np.arange(12)},
    "cst-port-signal.txt": {"time_ns": [0, 0.01, 0.02], "volts": [0, 0.5, -0.5]},
    "cst-copol-cross.txt": {"gain_dbi": [2]},
    "hfss-element-list.txt": {"x_mm": [0, 0], "y_mm": [0, 25]},
    "thousands-points.csv": {"time_ns": [0, 0.025, 0.05], "volts": [0, 0.1205, 1.25025]},
    "hfss-s-report.csv": {"s_db": [-10, -22, -14], "s_im": GAP},
    "cst-s-table.txt": {"row": [2, 2], "col": [1, 1], "s_db": [-20, -26]},
    "vna-trace.csv": {"s_re": [0, 0.01, -0.5, 0], "s_im": [0.1, 0, 0, -0.1]},
    "hfss-gain-report.csv": {"phi_deg": [0, 90], "gain_dbi": [2, 1], "e_theta_re": GAP},
    "hfss-gain-cut.csv": {"phi_deg": [0, 180, 0, 180], "gain_dbi": [-20, -20, 3.0103, 0]},
    "chamber-cut.csv": {
        "phi_deg": [0, 90, 180, 270],
        "level_db": [-40, -43, -46, -43],
        "gain_dbi": GAP,
    },
}


@pytest.mark.parametrize("name", RIGHT)
def test_awkward_file_gives_its_right_values(name):
    assert_holds(
        converted((FAULTS / name).read_bytes(), name, freq_ghz=7, plane="azimuth"), RIGHT[name]
    )


@pytest.mark.parametrize(
    "header",
    [
        '"Freq [GHz]","dB(St(Port2_T1,Port1_T1)) []","cang_deg(St(Port2_T1,Port1_T1)) [deg]"',
        "Freq [GHz],dB(S(2,1)),ang_deg(S(2,1))",
        "f (GHz),|S[2][1]| (dB),arg(S[2][1]) (deg.)",
        "freq[GHz],db:Trc1_S21,ang:Trc1_S21",
        "Frequency / GHz,S2,1 [Magnitude / dB],S2,1 [Phase / °]",
        "Frequency (GHz),S21 Log Mag (dB),Phase (deg)",
        "Frequency,S21,\nGHz,dB,deg",
        "freq_ghz,s_db 21,s_deg 21",
    ],
)
def test_every_heading_of_s21_in_db_and_degrees(header):
    table = converted(f"{header}\n6,-20,90\n7,-40,180\n")
    assert_holds(
        table, {"freq_ghz": [6, 7], "row": 2, "col": 1, "s_re": [0, -0.01], "s_im": [0.1, 0]}
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("MHz;re(S11);im(S11)\n6000;0,1;0\n7000;0;0,5\n", {"s_re": [0.1, 0], "s_im": [0, 0.5]}),
        ("Frequency (Hz),Return Loss (dB)\n6e9,10\n7e9,20\n", {"s_db": [-10, -20]}),
        ("Freq [GHz],VSWR(2) []\n6,3\n7,1.5\n", {"row": 2, "s_db": [-6.0206, -13.9794]}),
        ("freq_ghz,row,col,s_re,s_im,s_db\n6,2,1,,,-20\n6,1,1,,,-9\n", {"s_db": [-9, -20]}),
        (
            '#"Frequency / GHz"\t"S1,1 [Magnitude / dB]"\n#--\n6\t-9\n7\t-8\n#Parameters = {a=1}\n'
            '#"Frequency / GHz"\t"S2,1 [Magnitude / dB]"\n#--\n6\t-20\n7\t-26\n',
            {"row": [1, 2, 1, 2], "s_db": [-9, -20, -8, -26]},
        ),
        ("  Frequency / GHz     S1,1/abs,dB\n------\n  6   -9\n  7   -8\n", {"s_db": [-9, -8]}),
        (
            "Theta [deg],dB(RealizedGainTotal) [] - Freq='7GHz' Phi='0deg',"
            "dB(RealizedGainTotal) [] - Freq='7GHz' Phi='90deg'\n30,1,2\n60,3,4\n",
            {"phi_deg": [0, 90, 0, 90], "gain_dbi": [1, 2, 3, 4], "freq_ghz": 7},
        ),
        (
            "Freq [MHz],Theta [rad],Phi [rad],dB(GainTheta) [],dB(GainPhi) []\n"
            "7000,1.5707963,0,0,0\n",
            {"theta_deg": 90, "gain_dbi": 3.0103},
        ),
        (
            "Freq (GHz),Azimuth (deg),S21 (dB)\n7,0,-40\n7,0,-40\n7,90,-46\n",
            {"theta_deg": 90, "level_db": [-40, -46]},
        ),
        (
            "Freq [GHz],Phi [deg],Theta [deg],re(rETheta) [mV],im(rETheta) [mV],mag(rEPhi) [V],"
            "ang_deg(rEPhi) [deg]\n7,0,90,500,0,2,90\n",
            {"e_theta_re": 0.5, "e_phi_im": 2},
        ),
        (
            "f (GHz),theta (deg.),phi (deg.),r*Re{E_x} (V),r*Im{E_x} (V),r*Re{E_y} (V),"
            "r*Im{E_y} (V),r*Re{E_z} (V),r*Im{E_z} (V)\n7,90,90,1,0,0,0,0,2\n",
            {"e_theta_im": -2, "e_phi_re": -1},
        ),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_layouts(text, expected):
    assert_holds(converted(text), expected)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Freq (GHz),S11\n6,-10\n7,-12\n", "whether it is in dB"),
        ("Freq (GHz),S11 [Magnitude]\n6,-10\n7,-12\n", "may be in dB"),
        ("Frequency,S11 (dB)\n6,-10\n7,-12\n", "needs a unit"),
        ("Freq (GHz),S11 (dB),S11 phase\n6,-10,1\n7,-12,2\n", "degrees or radians"),
        ("Freq (GHz),S21 group delay (ns)\n6,1\n7,2\n", "'delay' is not read"),
        ("Freq [GHz],re(Z(1,1)) []\n6,50\n7,60\n", "seems to hold impedances"),
        (
            "gap [mm],Freq [GHz],S11 (dB)\n1,6,-10\n2,6,-12\n3,6,-9\n",
            "'gap .mm.' is not understood",
        ),
        ("Elevation (deg),Gain (dBi)\n0,1\n30,2\n", "from the horizon or from the zenith"),
        ("Phi (deg),Gain\n0,1\n30,2\n", "whether it is in dB"),
        ("Phi (deg),Gain (dBi),Feed\n0,1,a\n30,2,a\n0,5,b\n", "'Feed' is not understood"),
        ("time_ns,temperature\n0,20\n1,21\n2,22\n", "'temperature' is not understood"),
    ],
)
def test_doubtful_column_is_asked_about_and_never_guessed(text, words):
    with pytest.raises(ColumnsError, match=words) as question:
        converted(text, freq_ghz=7, at_deg=90)
    assert len(question.value.rows[0]) == len(question.value.headings) == len(question.value.clear)


def test_answers_settle_columns_series_and_planes():
    text = "gap [mm],Freq [GHz],S11 (dB)\n1,6,-10\n2,6,-12\n3,6,-9\n"
    assert_holds(converted(text, columns="series", channel=2), {"s_db": [-12]})
    cut = (FAULTS / "chamber-cut.csv").read_bytes()
    for answers, asked in (
        ({}, "plane"),
        ({"plane": "azimuth"}, "freq_ghz"),
        ({"plane": "elevation"}, "at_deg"),
    ):
        with pytest.raises(MissingError) as question:
            converted(cut, **answers)
        assert question.value.field == asked


def test_circular_components_with_no_zenith_ask_for_their_basis():
    text = samples.cst(("Left ", "Right"), points=samples.grid(thetas=[90]))
    with pytest.raises(MissingError, match="basis"):
        converted(text, "a.txt", freq_ghz=7)
    table = converted(text, "a.txt", freq_ghz=7, basis="spherical")
    assert_holds(table, {"e_phi_re": samples.field(90, table.phi_deg)[1].to_numpy().real})


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("name", [name for name in samples.FILES if name.endswith(".csv")])
def test_workbook_reads_as_its_csv(name):
    frame = pd.read_csv(io.StringIO(samples.FILES[name]))
    rows = [["A title, with a comma"], [], list(frame), *frame.to_numpy().tolist()]
    read = converted(workbook(Data=rows, Notes=[["words only"]]), "a.xlsx")
    pd.testing.assert_frame_equal(read, converted(samples.FILES[name]))


def test_workbook_asks_which_sheet():
    data = workbook(one=[["x", "y"], [0, 0]], two=[["x", "y"], [5.5, 0]])
    with pytest.raises(MissingError) as question:
        converted(data)
    assert question.value.choices == ["one", "two"]
    assert_holds(converted(data, sheet="two"), {"x_mm": [5.5]})


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ((FAULTS / "time-sweep.s1p").read_bytes(), "sweep in time; export a sweep in frequency"),
        (b"%PDF-1.7\n\0", "a PDF.*export"),
        (b"\xd0\xcf\x11\xe0\0", "Office file.*xlsx"),
        (b"$begin 'AnsoftProject'\n1 2", "HFSS project.*Touchstone"),
        (b"CM dipole\nCE\nGW 1 21 0 0 -1 0 0 1 .01\n", "NEC input deck.*run it"),
        (workbook(one=[[1, 2]])[:-30], "damaged"),
        (b"f_ghz,s11_db\n6,-1\n7,-2\n6,-3\n", "6 GHz appears twice"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_refusal_says_what_the_file_seems_to_be(data, words):
    with pytest.raises(core.InputError, match=words):
        converted(data, "a.s1p" if data.startswith(b"# s") else "a")


def test_magnitude_of_one_entry_is_compared_with_that_entry_alone():
    three = core.Scenario(array={"count": 3})
    level = 20 * np.log10(abs(core.network(three).s[0, 1, 0]))
    measured = read_file("a.csv", f"f_ghz,s21_db\n7,{level}\n".encode()).content
    assert ports_difference(three, measured) == (pytest.approx(0, abs=1e-9), None)


def test_every_answer_that_the_page_offers_means_something_different():
    names = COLUMN_NAMES.keys() - {"keep", "port"}  # a port's number is a label, known by its name
    assert len({meaning_of(name) for name in names}) == len(names)
