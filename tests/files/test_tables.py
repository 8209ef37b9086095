import re

import numpy as np
import pytest

import core
from core.measured.waveform import MeasuredWaveform, match_waveform
from formats.readers import read_file
from formats.readers.results import Answers, MissingError
from formats.readers.text import MAX_FILE_BYTES
from formats.writers.imported import imported_text
from formats.writers.tables import to_csv
from tests.files.samples import FILES, TIMES_NS, VOLTS
from tests.support import relative_error

TABLES = [name for name in FILES if name.endswith(".csv")]


def understood(name, data):
    return imported_text(read_file(name, data, Answers(freq_ghz=7)))


def read(text, **answers):
    return read_file("a.csv", text.encode(), Answers(**answers)).content


SAVED_AS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian, unmarked": lambda text: text.encode("utf-16-be"),
    "Windows code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "upper case": lambda text: text.upper().encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "true minus signs": lambda text: re.sub(r"-(?=\d)", "\u2212", text).encode(),
}
TYPED_AS = {
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: text.replace(",", "  "),
    "spaces after commas": lambda text: text.replace(",", ", "),
    "quoted": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "quoted decimal commas": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text).replace(".", ","),
    "title and empty rows": lambda text: "Lab 3, run of 2026-03-01\n,,\n" + text + ",,\n",
    "trailing commas": lambda text: text.replace("\n", ",\n"),
    "Excel's separator hint": lambda text: "sep=;\n" + text.replace(",", ";"),
}


@pytest.mark.parametrize("way", SAVED_AS)
@pytest.mark.parametrize("name", FILES)
def test_every_file_survives_how_it_was_saved(name, way):
    assert understood(name, SAVED_AS[way](FILES[name])) == understood(name, FILES[name].encode())


@pytest.mark.parametrize("way", TYPED_AS)
@pytest.mark.parametrize("name", TABLES)
def test_every_table_survives_how_it_was_typed(name, way):
    assert understood(name, TYPED_AS[way](FILES[name]).encode()) == understood(
        name, FILES[name].encode()
    )


@pytest.mark.parametrize("name", ["a.ffd", "a.ffs", "a.ffe", "a.out", "a.txt", "a.s2p"])
def test_solver_files_survive_decimal_commas(name):
    commas = re.sub(r"(?<=\d)\.(?=\d)", ",", FILES[name])
    assert understood(name, commas.encode()) == understood(name, FILES[name].encode())


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("1e-9,0.5\n1.5e-9,-0.25\n2e-9,0\n", {}),
        ("x-axis,1,2\nsecond,Volt,Volt\n+1E-09,.5,9\n1.5E-09,-.25,9\n2E-09,+0.0E+00,9\n", {}),
        ("U [mV];t [µs]\n500;0,001\n-250;0,0015\n0;0,002\n", {}),
        ("time_ps,a_v,b_v\n1000,9,.5\n1500,9,-.25\n2000,9,0\n", {"channel": 2}),
        ("X,CH1,Start,Increment,\nSequence,Volt,1e-9,5e-10\n0,.5,\n1,-.25,\n2,0,\n", {}),
        ("Record Length,3,,1e-9,.5\n,,,1.5e-9,-.25\n,,,2e-9,0\n", {}),
        ("time,volts\n1,.5\n1.5,-.25\n2,0\n", {"time_unit": "ns"}),
        ("t (ns),v\n2,0\n1.5,-.25\n1,.5\n", {}),
    ],
)
def test_oscilloscope_layouts(text, answers):
    waveform = read(text, **answers)
    assert waveform.times * 1e9 == pytest.approx([1, 1.5, 2])
    assert waveform.volts.tolist() == [0.5, -0.25, 0]


@pytest.mark.parametrize(
    "text", ["0.5\n-0.25\n0\n", "0,5\n-0,25\n0\n", "sample,volts\n0,.5\n1,-.25\n2,0\n"]
)
def test_waveform_without_a_time_axis_asks_for_the_step(text):
    with pytest.raises(MissingError, match="step"):
        read(text)
    waveform = read(text, step_ns=2)
    assert waveform.times * 1e9 == pytest.approx([0, 2, 4])
    assert waveform.volts.tolist() == [0.5, -0.25, 0]


def test_rounded_time_stamps_are_evened_out():
    text = "".join(f"{n * 0.25e-10:.1e} {n}\n" for n in range(40, 400))
    assert read(text).times * 1e9 == pytest.approx(np.arange(40, 400) * 0.025, abs=0.02)


@pytest.mark.parametrize(
    ("text", "answers", "expected"),
    [
        ("Element,Y (cm),X (cm)\n1,0,2.5\n2,1,-2.5\n", {}, ((25, 0), (-25, 10))),
        ("name,x [m],y [m],z [m]\nleft,0.025,0,1\nright,-0.025,0.01,1\n", {}, ((25, 0), (-25, 10))),
        ("25,0\n-25,10\n", {"holds": "positions"}, ((25, 0), (-25, 10))),
        ("x,y\n25,0\n", {}, ((25, 0),)),
        ("x (cm),y,z\n0,0,0\n5,0,0.5\n", {}, ((0, 0, 0), (50, 0, 5))),
    ],
)
def test_positions(text, answers, expected):
    assert read(text, **answers).positions_mm == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("hello\n", "no numbers"),
        ("PK\x03\x04\x00\x00\x08 1 2 3 4 5 6 7 8 9", "binary"),
        ("25,0\n-25,10\n", "do not say what the table holds"),
        ("time,volts\n1,.5\n2,0\n", "no unit"),
        ("time (min),volts\n1,.5\n2,0\n", "must be one of s, ms"),
        ("time_ns,level_dbm\n1,-3\n2,-9\n", "decibels"),
        ("time_ns,volts\n1,.5\n2,oops\n3,0\n4,0\n", "line 3: 'oops'"),
        ("time_ns,volts\n1x,.5\n2,1\n3,0\n4,0\n", "line 2: '1x'"),
        ("time_ns,volts\n1,.5\n2,\n3,0\n4,0\n", "line 3: a value is missing"),
        ("time_ns,volts\n1,.5\n2,NaN\n3,0\n4,0\n", "line 3"),
        ("time_ns,volts\n1,.5\n3,1\n2,0\n", "line 4: the time does not increase"),
        ("x,y\n25,5,0\n-25,5,10,5\n", "cells|header"),
        ("x\ty\n1,250\t0\n40\t0\n", "decimal or a thousands"),
        ("x,y\nabout 40,0\n-20,5\n90,0\n", "line 2: 'about 40'"),
        ("x,y\nn/a,0\n-20,5\n90,0\n", "line 2: 'n/a'"),
        ("x,y\n40,0 pc\n-20,5 pc\n", "line 2: '0 pc'"),
        ("x,y\n40,\n-20,\n", "do not say"),
        ("about -0.03\n0.5\n0.25\n", "line 1: 'about'"),
        ("NaN\n0.5\n0.25\n", "line 1: 'NaN'"),
        ("x,y\n40,0\n#DIV/0!,5\n90,0\n# done\n", "line 3: '#DIV/0!'"),
        ("rho,z\n1,1\n9,9\n9,2\n0,9\n", "must not cross"),
        ('{"fed": 1, "fed": 2}', "appears twice"),
        ('{"frequency_ghz": 6,5}', "decimal point"),
        ("{“fed”: 1}", "straight double quotes"),
        ('{"fed": 1,}', "comma"),
        ('{"fed": ' + "[" * 10**5, "nest 100001 deep"),
        ('{"fed": ' + "9" * 5000 + "}", "whole number"),
    ],
    ids=lambda value: value[:20],
)
def test_ambiguous_or_bad_files_are_refused_with_the_cause(text, words):
    with pytest.raises(core.InputError, match=words):
        read(text)


def test_oversized_file_is_refused():
    with pytest.raises(core.InputError, match="at most 50 MB"):
        read_file("a.csv", bytes(MAX_FILE_BYTES + 1))


def test_uneven_steps_and_an_offset_give_the_same_excitation():
    kept = np.arange(len(TIMES_NS)) % 5 != 2
    even = MeasuredWaveform(TIMES_NS * 1e-9, VOLTS).as_excitation()
    uneven = MeasuredWaveform(TIMES_NS[kept] * 1e-9 + 3e-6, VOLTS[kept] + 0.2).as_excitation()
    band = np.linspace(1e9, 12e9, 23)
    assert relative_error(np.abs(uneven.spectrum(band)), np.abs(even.spectrum(band))) < 0.005


def test_a_delayed_inverted_copy_lands_on_our_pulse():
    ours = core.radiated_pulse(core.Scenario())[0, 0]
    times = np.arange(-0.7, 5, 0.02) * 1e-9
    match = match_waveform(MeasuredWaveform(times + 31e-9, -0.01 * ours.analytic(times).real), ours)
    assert match.fidelity == pytest.approx(1, abs=1e-3)
    assert relative_error(match.volts, ours.analytic(match.times).real) < 0.01


def test_text_that_looks_like_a_formula_stays_text():
    assert (
        to_csv({"curve": ["=1+1", "@x", "plain"], "y": [-1, 2, 3]})
        == "curve,y\n'=1+1,-1\n'@x,2\nplain,3\n"
    )
