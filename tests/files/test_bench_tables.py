"""Tables from the bench: units in cells, overloads, distances, and a chamber's phase."""

import numpy as np
import pytest

import api
import core
from core import InputError
from formats.readers.results import MissingError
from tests.files.arrays import saved
from tests.files.test_engineers_tables import FAULTS, assert_holds, converted

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PLACED = {"x_mm": [37.88, -2.59], "y_mm": [32.7, 32.7]}


def short(value):
    return value[:28] if isinstance(value, str) else ""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ((FAULTS / "pick-and-place.csv").read_text(), PLACED),
        ("Ref;PosX;PosY;Rot\nA2;-2,59 mm;32,7 mm;180\nA1;37,88 mm;32,7 mm;0\n", PLACED),
        ('x,y\n"37,88mm","32,7mm"\n"-2,59mm","32,7mm"\n', PLACED),
        (
            "x,y\n1000mil,0\n2 inches,1.5CM\n0,20µm\n",
            {"x_mm": [25.4, 50.8, 0], "y_mm": [0, 15, 0.02]},
        ),
        (
            "Designator,Val,Footprint,Mid X,Mid Y,Pad X,Pad Y\n"
            "E1,6GHz,1206,37.88mm,32.7mm,36mm,32mm\nE2,6GHz,1206,-2.59mm,32.7mm,-4mm,32mm\n",
            PLACED,
        ),
        ("x,y\n1cm,2\n5cm,3\n", {"x_mm": [10, 50], "y_mm": [20, 30]}),
        ("x (cm),y (cm)\n5,0\n20mm,1\n", {"x_mm": [50, 20], "y_mm": [0, 10]}),
        ("0ps,5mV\n500ps,-0.2V\n1ns,0V\n", {"time_ns": [0, 0.5, 1], "volts": [0.005, -0.2, 0]}),
        ("Freq,S11\n900MHz,-3dB\n1.2GHz,-9 dB\n", {"freq_ghz": [0.9, 1.2], "s_db": [-3, -9]}),
        ("f,Azimuth,Gain\n7GHz,0°,1dBi\n7GHz,5°,2dBi\n", {"phi_deg": [0, 5], "gain_dbi": [1, 2]}),
    ],
    ids=short,
)
def test_units_in_cells(text, expected):
    assert_holds(converted(text), expected)


@pytest.mark.parametrize("text", ["1cm,2cm\n5cm,0\n", "1 cm 2 cm\n5 cm 0 cm\n"], ids=short)
def test_units_count_in_a_table_with_no_headings(text):
    assert_holds(converted(text, holds="positions"), {"x_mm": [10, 50], "y_mm": [20, 0]})


def test_a_cells_own_unit_outranks_an_answer():
    assert_holds(converted("a,b\n1in,0\n2in,5\n", columns="x_mm,y_mm"), {"x_mm": [25.4, 50.8]})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y\n1cm,0\n20,0\n3cm,0\n", "line 3: '20' has no unit"),
        ("x,y\nleft,0\n20,0\n30,0\n", "line 2: 'left' is not a number"),
        ("Time,Voltage\nstart,5mV\n1ns,0V\n2ns,1V\n", "line 2: 'start' is not a number"),
        ("x,y\n1cm,0\n2ns,0\n3cm,0\n", "line 3: the unit of '2ns'"),
        ("x,y\n1cm,0\n2ft,0\n3cm,0\n", "line 3: '2ft' is not a number"),
        ("Phi (deg),Gain (dBi)\n0,5m\n9,6m\n", "line 2: the unit of '5m'"),
        ((FAULTS / "overload.csv").read_text(), r"line 4 holds 9\.9E\+37, the .* overload mark"),
        ("f_ghz,s11_db\n6,-3\n7,-9.9e37\n", "line 3 .* overload mark"),
        ("time_ns,volts\n0,1\n1,OVLD\n2,0\n", "line 3 .* overload mark"),
        ("time_ns,volts\n0,1\n1,9.91E37\n2,0\n", "line 3 .* mark for no reading"),
    ],
    ids=short,
)
def test_doubtful_cell_is_refused_by_its_line(text, words):
    with pytest.raises(InputError, match=words):
        converted(text, freq_ghz=7, at_deg=90)


@pytest.mark.parametrize(
    "text",
    [
        "Angle (deg),True distance (m),Measured distance (m)\n-10,2,2.03\n10,3,2.98\n",
        "measured_cm,angle_deg,true_m\n203,-10,2\n298,10,3\n",
        "Azimuth,Distance [m],Reported range [mm],RSSI (dBm)\n-10,2,2030,-80\n10,3,2980,-82\n",
        "AoA,Ground truth (m),Range (m)\n-10,2,2.03\n10,3,2.98\n",
        "Angle,Actual,Measured\n-10°,2m,203cm\n10°,3m,2.98m\n",
    ],
    ids=short,
)
def test_range_error_is_the_measured_distance_less_the_true(text):
    expected = {"angle_from_broadside_deg": [-10, 10], "range_error_mm": [30, -20]}
    assert_holds(converted(text), expected)


def test_distances_ask_for_a_missing_unit_or_angle():
    with pytest.raises(MissingError, match="'true distance' needs a unit"):
        converted("angle,true distance,measured distance (m)\n0,2,2.1\n9,2,2.2\n")
    text = "true_m,measured_m\n1,1.03\n2,1.98\n"
    with pytest.raises(MissingError, match="do not state their angle"):
        converted(text)
    expected = {"angle_from_broadside_deg": 20, "range_error_mm": [30, -20]}
    assert_holds(converted(text, at_deg=20), expected)


ONE = {"gain_dbi": [0, 20], "phase_deg": [90, -45]}
BOTH = {"e_theta_im": [1, 0], "e_phi_re": [-10, 1]}


@pytest.mark.parametrize(
    ("headings", "rows", "expected"),
    [
        ("Gain (dBi),Phase (deg)", ("0,90", "20,315"), ONE),
        ("Phase [rad],Realised gain [dBi]", ("1.570796,0", "-0.785398,20"), ONE),
        ("Gain (dBi),S21 phase (°)", ("0,90", "20,-45"), ONE),
        ("Gain H (dBi),Gain V (dBi),Phase V (deg),Phase H (deg)", ("0,3,1,90", "20,3,2,-45"), ONE),
        ("Amplitude (dB),Phase (deg)", ("0,90", "20,-45"), {"phase_deg": [90, -45]}),
        ("Gain θ (dBi),Phase (°),Gain φ (dBi),Phase (°)", ("0,90,20,180", "0,0,0,0"), BOTH),
        (
            "gain_theta_dbi,gain_phi_dbi,phase_phi_deg,phase_theta_deg",
            ("0,20,180,90", "0,0,0,0"),
            BOTH,
        ),
    ],
    ids=short,
)
def test_phase_beside_a_gain_is_its_phase(headings, rows, expected):
    text = f"Azimuth (deg),{headings}\n0,{rows[0]}\n10,{rows[1]}\n"
    assert_holds(converted(text, freq_ghz=7), expected)


@pytest.mark.parametrize(
    "headings",
    [
        "Gain H (dBi),Gain V (dBi),Phase (deg)",
        "Gain (dBi),Phase (deg),Phase (deg)",
        "Gain (dBi),skip,Phase error (deg)",
        "Gain (dBi),skip,Phase",
    ],
)
def test_phase_of_no_clear_gain_or_unit_is_asked_about(headings):
    with pytest.raises(MissingError, match="Phase"):
        converted(f"Azimuth (deg),{headings}\n0,1,2,3\n10,4,5,6\n20,7,8,9\n", freq_ghz=7)


def test_chambers_gain_and_phase_make_an_array(tmp_path):
    def table(offset):
        rows = (f"6.5,{p},3,{offset + 10 * np.cos(np.radians(p))}" for p in range(0, 360, 5))
        return "Freq (GHz),Azimuth (deg),Realised gain (dBi),Phase (deg)\n" + "\n".join(rows)

    paths = saved(tmp_path, table(25), table(0), suffix="csv")
    array = api.read_array(paths, [(10, 0), (-10, 0)])
    assert np.degrees(core.ranging(array).pdoa_error) == pytest.approx(25, abs=1e-3)
    assert api.to_frame(core.pattern(array)).gain_dbi.to_numpy() == pytest.approx(3, abs=1e-3)
