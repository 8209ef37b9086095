"""Zips and workbooks: told apart, and refused before they unpack to too much."""

import io
import struct
import zipfile

import pytest

import api
from core import InputError
from formats.readers import read_file
from formats.readers.array import read_bundle
from formats.readers.results import Answers
from tests.files.arrays import CARRIER, ffd
from tests.files.test_engineers_tables import workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SHEET = "xl/worksheets/sheet2.xml"
POSITIONS = workbook(Places=[["x_mm", "y_mm"], [10, 0], [-10, 0]])
MB = 2**20


def zipped(members, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def stating(data, name, size):
    """The archive, with its directory giving another size for one member."""
    entry = data.rindex(name.encode()) - 46
    return data[: entry + 24] + struct.pack("<I", size) + data[entry + 28 :]


def with_rows(xml):
    with zipfile.ZipFile(io.BytesIO(POSITIONS)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[SHEET] = members[SHEET].replace(b"</sheetData>", xml.encode() + b"</sheetData>")
    return zipped(members)


def drop(*files):
    return read_bundle([(f"{n}.zip", data) for n, data in enumerate(files)], Answers())


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_LZMA])
def test_zip_that_holds_a_workbook_is_still_a_zip(tmp_path, method):
    pattern = ffd(band=[CARRIER], step=30)
    members = {"positions.xlsx": POSITIONS, "1.ffd": pattern, "2.ffd": pattern}
    (tmp_path / "a.zip").write_bytes(zipped(members, method))
    assert api.read_array(tmp_path / "a.zip").positions_mm == ((10, 0), (-10, 0))


def test_zip_cut_short_is_not_taken_for_the_workbook_inside_it():
    whole = zipped({"positions.xlsx": POSITIONS}, zipfile.ZIP_STORED)
    with pytest.raises(InputError, match="is damaged or has a password"):
        drop(whole[:-30])


def test_one_limit_holds_for_the_whole_drop():
    large = stating(zipped({"a.ffd": "0"}), "a.ffd", 49 * MB)
    assert len(drop(*[large] * 6).faults) == 6
    with pytest.raises(InputError, match="together unpack to over 300 MB"):
        drop(*[large] * 7)
    with pytest.raises(InputError, match="or 200 files"):
        drop(*[zipped({f"{n}.ffd": "0" for n in range(101)})] * 2)


def test_workbooks_count_toward_it_inside_zips_and_beside_them():
    book = stating(POSITIONS, SHEET, 160 * MB)
    for files in ([zipped({"a.xlsx": book, "b.xlsx": book})], [zipped({"a.xlsx": book}), book]):
        with pytest.raises(InputError, match="over 300 MB"):
            drop(*files)


def test_member_that_understates_its_size_is_refused():
    with pytest.raises(InputError, match=r"'a\.ffd' unpacks to more than the 100 bytes"):
        drop(stating(zipped({"a.ffd": bytes(MB)}), "a.ffd", 100))
    with pytest.raises(InputError, match="more than the 100 bytes"):
        read_file("a.xlsx", stating(POSITIONS, SHEET, 100))


def test_packing_that_cannot_be_bounded_is_refused():
    with pytest.raises(InputError, match="bzip2"):
        drop(zipped({"a.ffd": "0"}, zipfile.ZIP_BZIP2))


@pytest.mark.parametrize(
    ("xml", "times", "words"),
    [
        ("<row>" + "<c><v>1</v></c>" * 300 + "</row>", 1, "over 256 columns"),
        ("<row>" + '<c t="inlineStr"><is><t>1</t></is></c>' * 300 + "</row>", 1, "256 columns"),
        ("<row>" + "<c/>" * 200 + "</row>", 28_000, "too many cells"),
        ('<row r="1000000"><c><v>1</v></c></row>', 1, "row 1,000,000 holds a number, after"),
        ('<row r="2000000000"><c><v>1</v></c></row>', 1, "a row past 1,048,576"),
    ],
    ids=["wide", "wide text", "many cells", "distant row", "impossible row"],
)
def test_workbook_that_would_take_minutes_is_refused(xml, times, words):
    with pytest.raises(InputError, match=words):
        read_file("a.xlsx", with_rows(xml * times))


def test_distant_cell_with_only_a_style_is_passed_over():
    data = with_rows('<row r="1048576"><c r="XFD1048576" s="0"/></row>')
    assert read_file("a.xlsx", data).content.positions_mm == ((10, 0), (-10, 0))


def test_damaged_cell_is_named_by_its_row_after_a_gap():
    xml = '<row r="9"><c t="inlineStr"><is><t>5x</t></is></c><c><v>1</v></c></row>'
    with pytest.raises(InputError, match="line 9: '5x'"):
        read_file("a.xlsx", with_rows(xml))
