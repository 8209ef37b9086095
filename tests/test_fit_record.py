"""The record of a fit, which a scenario carries. Nothing is solved here."""

from dataclasses import replace

import numpy as np
import pytest

from core import InputError, Scenario
from core.measured.comparison import recorded_fit
from core.measured.ports import MeasuredPorts
from core.reviews.substrate import with_slab
from core.scenario.fit import recordable_name
from formats.readers import read_file
from formats.readers.link import read_link
from formats.readers.scenario import read_scenario
from formats.writers.link import write_link
from formats.writers.scenario import write_scenario
from tests.boards import alone, patch, shared

RECORD = {
    "file_name": "Built Nº 2.S1P",
    "digest": "0123456789abcdef",
    "low_ghz": 7.4,
    "high_ghz": 9.0,
    "delays_ns": [-0.2],
    "residual": 0.012,
    "has_phase": True,
    "permittivity": 4.4,
    "loss_tangent": 0.02,
}


def test_a_record_comes_back_from_a_dict_a_file_and_a_link():
    fitted = alone(patch(), fit=RECORD)
    assert (fitted.to_dict()["version"], fitted.to_dict()["fit"]) == (4, RECORD)
    for again in (
        Scenario.from_dict(fitted.to_dict()),
        read_scenario(write_scenario(fitted).encode()),
        read_link(write_link(fitted, {}))[0],
    ):
        assert {again.fit} == {fitted.fit}
    plain = replace(fitted, fit=None).to_dict()
    assert (plain["version"], "fit" in plain) == (3, False)


def test_a_record_is_no_part_of_a_key_to_solved_work():
    plain, fitted = alone(patch()), alone(patch(), fit=RECORD)
    solved = {plain: "by design", plain.scene: "by scene"}
    assert (solved[fitted], solved[fitted.scene]) == ("by design", "by scene")


def test_a_record_outlives_the_values_that_it_describes():
    fitted = alone(patch(), fit=RECORD)
    assert fitted.is_as_fitted
    assert with_slab(shared("printed-monopole", 20, fit=RECORD), 4.4, 0.02).is_as_fitted
    for changed in (with_slab(fitted, 4.5, 0.02), with_slab(fitted, 4.4, 0), Scenario(fit=RECORD)):
        assert (changed.fit, changed.is_as_fitted) == (fitted.fit, False)
    assert not alone(patch()).is_as_fitted


@pytest.mark.parametrize(
    ("record", "field", "words"),
    [
        ("built.s1p", "fit", "an object"),
        ({"file_name": "built.s1p"}, "fit.digest", "fit needs digest"),
        (RECORD | {"delay_ns": 1}, "fit", "did you mean delays_ns?"),
        (RECORD | {"file_name": "a" * 256}, "fit.file_name", "at most 255 characters"),
        (RECORD | {"file_name": "a\nb"}, "fit.file_name", "printable"),
        (RECORD | {"digest": "xyz"}, "fit.digest", "16 hexadecimal digits"),
        (RECORD | {"low_ghz": 7.4e9}, "fit.low_ghz", "in hertz?"),
        (RECORD | {"high_ghz": 7}, "fit.high_ghz", "above fit.low_ghz"),
        (RECORD | {"delays_ns": []}, "fit.delays_ns", "1 to 256 numbers"),
        (RECORD | {"residual": float("nan")}, "fit.residual", "a number from 0"),
        (RECORD | {"permittivity": 0.5}, "fit.permittivity", "from 1 to 20"),
    ],
)
def test_a_bad_record_is_refused_by_name(record, field, words):
    with pytest.raises(InputError) as refusal:
        Scenario.from_dict({"fit": record})
    assert (refusal.value.field, words in str(refusal.value)) == (field, True)


def test_any_file_s_name_can_be_recorded():
    name = recordable_name("a\tb\udcff" + "c" * 300)
    assert Scenario(fit=RECORD | {"file_name": name}).fit.file_name == "a b " + "c" * 251


def test_the_fitted_file_is_known_by_its_data_alone():
    def read(name, text):
        return read_file(name, text.encode()).content

    first = read("a.s1p", "# GHz S RI\n3 0 0.5\n4 -0.25 0")
    fitted = Scenario(fit=RECORD | {"digest": first.digest})
    assert recorded_fit(fitted, read("b.s1p", "! b\r\n# MHz MA\r\n3000 .5 90\r\n4000 .25 -180"))
    assert not recorded_fit(fitted, read("a.s1p", "# GHz S RI\n3 0 0.5\n4 -0.25001 0"))
    assert not recorded_fit(fitted, read("a.s1p", "# GHz S RI\n3 0 0.5\n5 -0.25 0"))
    assert not recorded_fit(Scenario(), first)


@pytest.mark.parametrize("points", [21, 201, 301, 20001])
def test_the_recorded_band_gives_the_fitted_frequencies_again(points):
    hertz = np.linspace(6.0001e9, 10e9, points)
    measured = MeasuredPorts.checked(hertz, np.full((points, 1, 1), 0.5j))
    chosen = measured.fitted_frequencies(6.56e9, 9.84e9)
    assert len(chosen) <= 120
    assert (np.diff(chosen) > 0).all()
    ends = {"low_ghz": hertz[chosen[0]] / 1e9, "high_ghz": hertz[chosen[-1]] / 1e9}
    again = measured.fitted_frequencies(*Scenario(fit=RECORD | ends).fit.band)
    assert again.tolist() == chosen.tolist()
