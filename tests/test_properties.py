"""Seeded random scenarios, files and requests. Expected: passivity, reciprocity, round trips."""

import json
from contextlib import suppress

import numpy as np
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

import core
from formats.readers import read_file
from formats.readers.link import read_link
from formats.readers.results import Answers
from formats.readers.scenario import read_scenario
from formats.writers.imported import imported_text
from formats.writers.link import write_link
from formats.writers.scenario import write_scenario
from tests.files.samples import FILES
from tests.support import in_process
from views.settings import DEFAULTS, checked_options, settings_from, values_of


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def kind(name, **fields):
    return st.fixed_dictionaries({"kind": st.just(name), **fields})


between = st.floats
ELEMENTS = st.one_of(
    kind(
        "bicone",
        diameter_mm=between(14, 40),
        height_mm=between(30, 50),
        cone_height_mm=between(3, 11),
        gap_mm=between(0.3, 2),
    ),
    kind("dipole", length_mm=between(10, 80), radius_mm=between(0.02, 2), gap_mm=between(0.3, 3)),
    kind(
        "profile",
        points_mm=st.tuples(
            st.tuples(between(0.3, 2), between(0.2, 1)),
            st.tuples(between(3, 20), between(1, 12)),
            st.tuples(st.just(0), between(13, 25)),
        ),
    ),
)
ARRAYS = st.one_of(
    kind("linear", count=st.integers(1, 4), spacing_mm=between(20, 400)),
    kind("circular", count=st.integers(2, 5), radius_mm=between(20, 200)),
    kind("grid", rows=st.integers(1, 2), columns=st.integers(1, 3), spacing_mm=between(20, 200)),
    kind(
        "custom",
        positions_mm=st.lists(
            st.tuples(between(-150, 150), between(-150, 150)), min_size=1, max_size=4
        ),
    ),
)
PULSES = st.one_of(
    kind("gaussian", low_ghz=between(1, 6), high_ghz=between(7, 15)),
    kind("derivative", order=st.integers(1, 10), peak_ghz=between(2, 9)),
    kind("hrp", channel=st.integers(1, 15)),
    kind(
        "samples",
        step_ns=between(0.01, 0.1),
        volts=st.lists(between(0.1, 1), min_size=2, max_size=5),
    ),
)


@st.composite
def scenarios(draw):
    data = {
        "element": draw(ELEMENTS),
        "array": draw(ARRAYS),
        "pulse": draw(PULSES),
        "fed": draw(st.sampled_from([1, 2, "all"])),
        "termination": draw(
            st.sampled_from(["open", "short", 50, 0])
            | between(0, 1e4)
            | st.tuples(between(0, 200), between(-500, 500))
        ),
        "frequency_ghz": draw(between(0.5, 18)),
        "illumination": draw(st.sampled_from(["neighbour", "as-printed"])),
        "beam": {
            "steer_deg": draw(between(0, 360)),
            "phases_deg": draw(st.lists(between(-180, 180), max_size=1)),
        },
    }
    with suppress(core.InputError):
        return core.Scenario.from_dict(data)
    assume(False)


@seeded(60)
@given(scenarios())
def test_valid_scenarios_are_finite_passive_and_reciprocal(scenario):
    s = core.network(scenario).s[0]
    assert np.linalg.norm(s, 2) <= 1 + 1e-4
    np.testing.assert_allclose(s, s.T, atol=1e-6)
    for model in core.MODELS:
        assert np.isfinite(core.pattern(scenario, model, theta=[0, 1], phi=[0, 2]).gain_dbi).all()


@seeded(100)
@given(scenarios())
def test_scenarios_survive_the_file_the_link_and_the_controls(scenario):
    assert read_scenario(write_scenario(scenario).encode()) == scenario
    view = checked_options({"tab": "ports", "pins": [scenario.to_dict()]})
    assert read_link("http://localhost/#" + write_link(scenario, view)) == (scenario, view)
    page = settings_from(json.loads(json.dumps(values_of(scenario, view))))
    assert (page.scenario, page.options) == (scenario, view)


JUNK = st.binary(max_size=4) | st.sampled_from(
    [
        b"nan",
        b"1e999",
        b"-1",
        b"0",
        b"999999999",
        b",",
        b";",
        b'"',
        b"\n",
        b" ",
        b"#",
        b"[",
        b"!",
        b"e",
        b"\t",
        b"1e300",
    ]
)


@seeded(1500)
@given(
    st.sampled_from(list(FILES)),
    st.lists(
        st.tuples(
            st.integers(0, 400) | st.integers(0, 6000), st.sampled_from([0, 1, 3, 20, 10**4]), JUNK
        ),
        min_size=1,
        max_size=4,
    ),
)
def test_mutated_files_raise_only_our_own_error(name, edits):
    data = FILES[name].encode()
    for place, cut, junk in edits:
        at = place % (len(data) + 1)
        data = data[:at] + junk + data[at + cut :]
    try:
        text = imported_text(read_file(name, data, Answers(freq_ghz=7, step_ns=0.1)))
    except core.InputError as error:
        assert 0 < len(str(error)) < 400
    else:
        assert "inf" not in text
        assert text.count("\n") >= 2


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=2)
    ),
    max_leaves=4,
)


@seeded(400)
@given(st.dictionaries(st.sampled_from(list(DEFAULTS)), ANY_JSON, min_size=1, max_size=2))
def test_hand_made_requests_get_a_view_or_a_named_error(values):
    response = in_process(raw=True).draw({"values": values})
    assert response.status_code == 200
    drawn = json.loads(response.text, parse_constant=lambda word: 1 / 0)  # browsers refuse NaN
    reply = drawn["response"]["reply"]["data"]
    assert reply["link"] or (
        reply["status"] == "refused" and drawn["sideUpdate"]["alert"]["children"]
    )
