"""What each step of a tour says, held to the numbers of the view that it opens."""

import re
from functools import cache

import numpy as np
import pytest
from scipy.signal import find_peaks

import core
from core import Scenario
from layouts.tours import SHORT_TOUR, STEPS
from tests.server.test_answers import view_of
from tests.support import C, row
from views.settings import values_of


@cache
def shown(figure, **changes):
    step = STEPS[figure]
    values = values_of(Scenario.from_dict(step.scenario), step.view | {"tour": figure})
    return view_of(values | changes)


def card(figure, name, **changes):
    (value,) = [e.value for key, e in shown(figure, **changes).key_figures.items() if name in key]
    return float(value.split()[0])


def drawn(figure, name, axis, **changes):
    traces = shown(figure, **changes).figure["data"]
    found = next(e for e in traces if name in (e["name"], e.get("meta", {}).get("id")))
    return np.array(found[axis], float)


def gain(figure, model, degrees):
    return np.interp(degrees, drawn(figure, model, "theta"), drawn(figure, model, "r"))


def pulses(figure):
    """The lone element's pulse, and what the neighbour adds to it: truly, and by SC."""
    view = STEPS[figure].view
    angles = np.radians([view["pulse-theta"], view["pulse-phi"]])
    alone, exact, sc = (
        core.radiated_pulse(Scenario(), model, *angles)[0, 0]
        for model in ("isolated", "full-wave", "sc")
    )
    times = np.linspace(-0.5e-9, 1.5e-9, 2001)
    lone = alone.analytic(times)
    return times, lone, exact.analytic(times) - lone, sc.analytic(times) - lone


def echo_lag(figure):
    """How far the echo's envelope peaks behind the direct pulse's, in spacings."""
    times, lone, echo, _ = pulses(figure)
    return (times[np.abs(echo).argmax()] - times[np.abs(lone).argmax()]) * C / 0.05


def marker(figure):
    (rule,) = [e for e in shown(figure).figure["layout"]["shapes"] if e["xref"] == "x"]
    return rule["x0"]


def sent_ns(figure):
    times, lone, _, _ = pulses(figure)
    return 1e9 * times[np.abs(lone).argmax()]


def echo_miss(figure):
    _, _, echo, by_sc = pulses(figure)
    return np.linalg.norm(by_sc - echo) / np.linalg.norm(echo)


def near(figure, panel, x_mm, reach_mm=20):
    """A picture's values within reach of a point on the x axis."""
    x, y, z = (drawn(figure, panel, axis) for axis in "xyz")
    return z[np.hypot(x - x_mm, y[:, None]) < reach_mm]


def ring_and_echo():
    """The marked ring's radius in the still frame, and the echo's own there: along +y, where its
    field is strongest outside the neighbour."""
    film, (x, y, z) = (
        shown("echo").figure["layout"]["meta"],
        (drawn("echo", "full-wave", e) for e in "xyz"),
    )
    line = np.where(y > 18, np.abs(z[:, np.abs(x - film["echo"]["centre"][0]).argmin()]), 0)
    return film["echo"]["radii"][film["still"]], y[np.nanargmax(line)]


def sc_gap_db(**changes):
    return card("7", "Exact", **changes) - card("7", "Equation 8", **changes)


def stripes(spacing):
    phase = np.unwrap(drawn("8", "Exact", "z", spacing=spacing)[-1], period=360)
    return np.ptp(phase) / 360


def averaging_adds(spacing):
    return card("9", "averaged", spacing=spacing) - card("9", "single", spacing=spacing)


def spectrum_db(ghz):
    power = np.abs(Scenario().pulse.spectrum(np.array([ghz, 6.5]) * 1e9)) ** 2
    return 10 * np.log10(power[0] / power[1])


def matched_ghz():
    ghz, s11 = (drawn("4", "S11 isolated", axis) for axis in "xy")
    return ghz[s11 < -10]


def worst_sc_error(spacing):
    pair, band = row(2, spacing), np.array([3, 5, 7, 10]) * 1e9
    return core.pattern_error(*(core.pattern(pair, m, band) for m in ("sc", "full-wave"))).max()


def scattered_share(figure):
    parts = core.field_parts(Scenario.from_dict(STEPS[figure].scenario))
    return np.linalg.norm(parts["scattered"].field) / np.linalg.norm(parts["coupled"].field)


ROUND = np.arange(0, 181, 5)


# A step, some of its words, and what they claim.
def peaks_in_the_room(name):
    level = drawn("room", name, "y")
    return len(find_peaks(level, height=level.max() - 12)[0])


def range_errors_mm():
    """Of the wide band, and of the narrow one."""
    return [abs(float(each.value.split()[0])) for each in shown("room").key_figures.values()]


CLAIMS = [
    ("room", "the two stand apart", lambda: peaks_in_the_room("499 MHz") == 2),
    ("room", "the first gives the range", lambda: range_errors_mm()[0] < 30),
    ("room", "they merge", lambda: peaks_in_the_room("20 MHz") == 1),
    ("room", "in the wrong place", lambda: range_errors_mm()[1] > 300),
    ("wave", "weaker wave", lambda: card("wave", "Neighbours", **{"tour-controls": True}) < 50),
    ("wave", "ring follows that echo", lambda: abs(np.subtract(*ring_and_echo())) < 15),
    (
        "echo",
        "starts at the neighbour",
        lambda: (
            np.nanmean(near("echo", "full-wave", -25, 30) ** 2)
            > 10 * np.nanmean(near("echo", "full-wave", 70, 30) ** 2)
        ),
    ),
    (
        "echo",
        "as a shadow",
        lambda: gain("ripple", "full-wave", 180) < gain("ripple", "point-source", 180),
    ),
    ("ripple", "draws a circle", lambda: np.ptp(drawn("ripple", "point-source", "r")) < 0.01),
    ("ripple", "adds to the direct wave in some", lambda: card("ripple", "Ripple") > 5),
    (
        "sc",
        "lobes come back",
        lambda: np.corrcoef([gain("sc", m, ROUND) for m in ("sc", "full-wave")])[0, 1] > 0.75,
    ),
    ("sc", "the error falls", lambda: card("sc", "Error", spacing=100) < card("sc", "Error") / 3),
    ("close", "grow alike", lambda: card("close", "SC", spacing=150) < card("close", "SC") / 3),
    (
        "shade",
        "too strong round the left one",
        lambda: (
            np.nanmean(near("shade", "single scattering", -50) - near("shade", "full-wave", -50))
            > 1
        ),
    ),
    ("claims", "from about 100 mm", lambda: worst_sc_error(100) < 0.05 < 0.1 < worst_sc_error(50)),
    (
        "3",
        "makes nearly all this ripple",
        lambda: card("3", "Ripple", termination="open") < card("3", "Ripple") / 10,
    ),
    ("3", "curves coincide", lambda: card("3", "Error") < 3),
    ("4", "from 2.75 to 16 GHz", lambda: set(np.arange(2.75, 16.1, 0.125)) <= set(matched_ghz())),
    ("5", "misses the bicone’s lobes", lambda: card("5", "Error") > 20),
    ("5", "Its metal scatters", lambda: scattered_share("5") > 1),
    ("6", "gives the lobes", lambda: card("6", "single") < card("6", "no interaction") / 3),
    (
        "6",
        "7 GHz the fit is worse",
        lambda: card("6", "single", frequency=7) > 2 * card("6", "single"),
    ),
    ("6", "it improves", lambda: card("6", "single", spacing=100) < card("6", "single") / 3),
    ("7", "over 5 dB too weak", lambda: 5 < sc_gap_db() < 6),
    ("7", "that gap narrows", lambda: abs(sc_gap_db(spacing=200)) < sc_gap_db() / 3),
    ("8", "crowd together", lambda: stripes(100) > 1.5 * stripes(50)),
    (
        "9",
        "loses the shadow",
        lambda: gain("9", "sc-averaged", 180) > gain("9", "full-wave", 180) + 1,
    ),
    ("9", "the loss fades", lambda: averaging_adds(200) < averaging_adds(50) / 2),
    ("10", "too strong", lambda: gain("10", "sc-averaged", -90) > gain("10", "full-wave", -90) + 1),
    (
        "10",
        "dip near −20°",
        lambda: gain("10", "full-wave", -20) < gain("10", "sc-averaged", -20) - 4,
    ),
    (
        "11",
        "symmetric",
        lambda: np.allclose(
            gain("11", "full-wave", ROUND), gain("11", "full-wave", -ROUND), atol=0.01
        ),
    ),
    ("12", "changes little", lambda: abs(card("12", "single") - card("12", "double")) < 2),
    ("13", "what that costs", lambda: card("13", "nearest") > card("13", "double") + 3),
    (
        "14",
        "both forms come closer",
        lambda: all(card("14", m) < card("13", m) / 2 for m in ("nearest", "double")),
    ),
    (
        "15",
        "symmetric pattern",
        lambda: np.allclose(
            gain("15", "full-wave", ROUND), gain("15", "full-wave", 180 - ROUND), atol=0.01
        ),
    ),
    ("15", "finds its lobes", lambda: card("15", "Error") < 10),
    (
        "16",
        "10 dB down at 3 and 10 GHz",
        lambda: np.allclose([spectrum_db(3), spectrum_db(10)], -10, atol=0.05),
    ),
    (
        "16",
        "longer pulse",
        lambda: card("16", "width", **{"gaussian-high_ghz": 6}) > 2 * card("16", "width"),
    ),
    ("17a", "crossed the gap twice", lambda: 1.5 < echo_lag("17a") < 2.5),
    (
        "17a",
        "25 mm nearer",
        lambda: abs(pulses("17a")[0][np.abs(pulses("17a")[1]).argmax()] * C + 0.025) < 0.005,
    ),
    (
        "17b",
        "the small echo",
        lambda: np.abs(pulses("17b")[2]).max() < np.abs(pulses("17b")[1]).max() / 5,
    ),
    ("17b", "echo wrong", lambda: echo_miss("17b") > 0.9 > 2 * echo_miss("17a")),
    ("18a", "late by one spacing", lambda: 0.7 < echo_lag("18a") < 1.3),
    ("18b", "still one spacing", lambda: abs(echo_lag("18b") - echo_lag("18a")) < 0.3),
    ("18b", "marker is 0.04 ns later", lambda: round(marker("18b") - marker("18a"), 2) == 0.04),
    ("18b", "that much later too", lambda: round(sent_ns("18b") - sent_ns("18a"), 2) == 0.04),
    ("19a", "no separate echo", lambda: abs(echo_lag("19a")) < 0.4),
    ("19b", "just behind it", lambda: 0 < echo_lag("19b") < 1),
    ("20", "under 0.7 dB", lambda: card("20", "|, 50 mm") < 0.7),
    ("20", "hardly at all further out", lambda: card("20", "|, 100 mm") < 0.2),
    (
        "20",
        "exceeds that bound",
        lambda: max(max(e["y"]) for e in shown("20").figure["data"] if e["name"] == "50 mm") > 1,
    ),
]


@pytest.mark.parametrize(
    ("figure", "words", "holds"), CLAIMS, ids=[f"{e[0]}: {e[1]}" for e in CLAIMS]
)
def test_claim(figure, words, holds):
    assert words in STEPS[figure].text
    assert holds()


def test_every_step_has_a_claim_tested_and_states_its_load():
    assert {figure for figure, _, _ in CLAIMS} == set(STEPS)
    loads = {name: e.load_in(Scenario.from_dict(e.scenario)) for name, e in STEPS.items()}
    loaded = [name for name, words in loads.items() if "on 50 Ω" in words]
    assert loaded == ["3", "4", "5", "room"]
    assert all("open" in words for name, words in loads.items() if name not in (*loaded, "16"))


@pytest.mark.parametrize("figure", [name for name in STEPS if name != "claims"])
def test_a_curve_bears_no_number_but_that_of_the_printed_equation(figure):
    picture = shown(figure).figure
    names = [e["name"] for e in picture["data"]] + [
        e["text"] for e in picture["layout"].get("annotations", ())
    ]
    numbers = {int(each) for each in re.findall(r"\((\d+)\)", " ".join(names))}
    assert numbers == ({STEPS[figure].equation_number} if STEPS[figure].model else set())


def test_short_tour_shows_nothing_of_sc_before_it_is_explained():
    before = SHORT_TOUR[: SHORT_TOUR.index(STEPS["sc"])]
    assert not any("SC" in step.text + str(shown(step.figure).key_figures) for step in before)


def test_another_view_opened_during_a_step_is_left_whole():
    assert "yaxis2" not in shown("17a").figure["layout"]
    assert "yaxis2" in shown("17a", tab="ranging").figure["layout"]
    assert "yaxis2" in shown("17a", **{"pulse-show": "source"}).figure["layout"]
