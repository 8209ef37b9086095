"""An analyser saves zeros for the S-parameters that it did not measure."""

import numpy as np
import pytest

import api
import core
from core.measured.comparison import ports_difference
from core.reviews.substrate import why_no_fit
from formats.readers import read_file
from formats.readers.array import is_whole
from tests.boards import alone, patch
from tests.files.arrays import ffd, saved
from tests.support import row

NOTE = "S12 and S22 are zero at every frequency, and so taken as not measured"
PAIR = [(10, 0, 0), (-10, 0, 0)]


def file_of(heading, *cells):
    return heading + "\n" + "".join(" ".join([ghz, *cells]) + "\n" for ghz in ("6", "6.5", "7"))


def read(text, name="a.s2p"):
    return read_file(name, text.encode())


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.s2p", file_of("# GHz S RI", ".5 0 .1 0", "0 0 -0.000 0")),
        ("a.s2p", file_of("# GHz S MA", ".5 0 .1 0", "0 0 0 0")),
        ("a.s2p", file_of("# GHz S RI R 75", ".5 0 .1 0", "0 0 0 0")),
        *(
            ("a.s2p", file_of("# GHz S DB", "-6 0 -20 0", f"{floor} 0 {floor} 45"))
            for floor in ("-99.99", "-200", "-6000", "-inf")
        ),
        ("a.csv", file_of("freq_ghz s11_db s21_db s12_db s22_db", "-6 -20 -200 -200")),
    ],
)
def test_every_spelling_of_zero_is_not_measured(name, text):
    imported = read(text, name)
    assert imported.content.entries == [(0, 0), (1, 0)]
    assert NOTE in imported.notes
    assert not is_whole(imported.content, 2)


@pytest.mark.parametrize(
    "text",
    [
        "# GHz S DB\n6 -6 0 -120 0 -120 0 -6 0\n7 -6 0 -123 0 -123 0 -6 0",
        "# GHz S DB\n6 -6 0 -120 0 -120 0 -6 0",
        "# GHz S RI\n6 0 0 .1 0 .1 0 0 0\n7 .2 0 .1 0 .1 0 .2 0",
    ],
)
def test_a_faint_reading_or_a_zero_at_one_frequency_is_data(text):
    imported = read(text)
    assert is_whole(imported.content, 2)
    assert not imported.notes


@pytest.mark.parametrize("count", [1, 2])
def test_zeros_are_left_out_of_a_comparison(count):
    """The file has the design's own S11, and S21 if it has one. Else that is an analyser's leak."""
    design = row(count, 50)
    s = core.network(design, [6e9]).s[0, :, 0].tolist()
    cells = " ".join(f"{each.real} {each.imag}" for each in [*s, 0.02, 0, 0][:2])
    measured = read(f"# GHz S RI\n6 {cells} 0 0 0 0").content
    assert ports_difference(design, measured) == pytest.approx((0, 0), abs=1e-9)


def test_a_file_of_nothing_but_zeros_is_neither_compared_nor_fitted():
    measured = read(file_of("# GHz S RI", "0 0"), "a.s1p").content
    with pytest.raises(core.InputError, match="all zero"):
        ports_difference(row(1, 50), measured)
    assert "all zero" in why_no_fit(alone(patch()), measured)


def test_an_imported_array_has_no_ports_from_a_nanovna_s_file(tmp_path):
    (path := tmp_path / "a.s2p").write_text(file_of("# GHz S RI", ".1 0 .1 0 0 0 0 0"))
    with pytest.warns(UserWarning) as told:
        array = api.read_array(saved(tmp_path, ffd(), ffd()), PAIR, touchstone=path)
    assert "'a.s2p' is left out, as port 2 was not measured" in [str(e.message) for e in told]
    with pytest.raises(core.InputError, match="say nothing of match"):
        core.network(array)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("s", [[[0.2, 0], [0, 0.3]], [[0, 0.1], [0.1, 0]], [[0, 0], [0, 0]]])
def test_an_ideal_network_keeps_its_zeros_for_a_program(tmp_path, s):
    (path := tmp_path / "a.s2p").write_text(file_of("# GHz S RI", *(f"{e} 0" for e in np.ravel(s))))
    assert api.to_skrf(api.read(path)).s.tolist() == [s] * 3
    assert len(api.to_frame(api.read(path))) == 12
    array = api.read_array(saved(tmp_path, ffd(), ffd()), PAIR, touchstone=path)
    np.testing.assert_allclose(core.network(array).s, [s], atol=1e-9)
