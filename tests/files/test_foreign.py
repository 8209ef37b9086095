"""CAD files that we do not read are told what they are, and what to export."""

import base64
import io
import struct
import tarfile

import pytest

import api
from callbacks.imports import _opened
from core import InputError
from formats.readers import read_file
from formats.readers.foreign import foreign_kind
from tests.files.arrays import CARRIER, ffd
from tests.files.test_archives import drop, zipped

BOARD, SOLID = "Gerber and drill files", "flat metal as a DXF or SVG"
XML = b'<?xml version="1.0" encoding="utf-8"?>\n'
STEP = b"ISO-10303-21;\nHEADER;\n"


def packed_tar(name):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo(name))
    return packed.getvalue()


MARKED = [
    ("a.brd", XML + b'<!DOCTYPE eagle SYSTEM "eagle.dtd">\n<eagle version="9">', "Eagle", BOARD),
    ("a.brd", b"\x10\x80\x00\x00\x00\x00" + bytes(42), "an Eagle design", BOARD),
    ("a.brd", b"\x02\x15\x13\x00".ljust(248, b"\0") + b"allv16-6", "Allegro", BOARD),
    ("a.kicad_pcb", b"(kicad_pcb (version 20221018)\n", "KiCad", BOARD),
    ("a.PcbDoc", b"|RECORD=Board|FILENAME=a", "Altium", BOARD),
    ("a.json", b'{\n "head": {"docType": "3", "editorVersion": "6.5"}}', "EasyEDA", BOARD),
    ("a.xml", XML + b'<IPC-2581 revision="C">', "IPC-2581", BOARD),
    ("a.tgz", packed_tar("odb/matrix/matrix"), "ODB", BOARD),
    ("a.zip", zipped({"odb/matrix/matrix": "STEP {\n}"}), "ODB", BOARD),
    ("a.stl", b"solid horn\r\n  facet normal 0 0 1\r\n", "STL", SOLID),
    ("a.stl", b"solid".ljust(80) + struct.pack("<I", 2) + bytes(100), "STL", SOLID),
    ("a.stp", STEP, "STEP", SOLID),
    ("a.igs", b"A horn".ljust(72) + b"S      1\n", "IGES", SOLID),
    ("a.obj", b"# Blender\no Horn\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "OBJ", SOLID),
    ("a.3mf", zipped({"[Content_Types].xml": XML, "3D/3dmodel.model": XML}), "3MF", SOLID),
]
NAMED = [
    ("a.PcbDoc", b"\xd0\xcf\x11\xe0" + bytes(60), "Altium", BOARD),
    ("a.SLDPRT", b"\xd0\xcf\x11\xe0" + bytes(60), "3D model", SOLID),
    ("a.epro", zipped({"project.json": "{}", "PCB/1.epcb": "[]"}), "EasyEDA", BOARD),
    ("a.brd", bytes(range(256)), "Allegro or Eagle", BOARD),
    ("a.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "OBJ", SOLID),
]


def named_by_kind(value):
    return value if isinstance(value, str) and value not in (BOARD, SOLID) else ""


@pytest.mark.parametrize(("name", "data", "kind", "advice"), MARKED + NAMED, ids=named_by_kind)
def test_advice_reaches_python_the_command_and_the_page(run, tmp_path, name, data, kind, advice):
    (tmp_path / name).write_bytes(data)
    words = f"seems to be .*{kind}.*{advice}"
    with pytest.raises(InputError, match=words) as refusal:
        api.read(tmp_path / name)
    code, _, said = run("convert", tmp_path / name)
    assert (code, str(refusal.value) in said) == (2, True)
    contents = f"data:;base64,{base64.b64encode(data).decode()}"
    with pytest.raises(InputError, match=words):
        _opened({"name": name, "contents": contents, "answers": {}}, None)


@pytest.mark.parametrize(("name", "data", "kind", "advice"), MARKED, ids=named_by_kind)
def test_content_tells_a_design_whatever_its_ending(name, data, kind, advice):
    assert foreign_kind("txt", data) == foreign_kind(name.rpartition(".")[2], data)


def test_content_overrules_the_ending():
    assert foreign_kind("brd", STEP)[0] == "a STEP model"


def test_a_table_is_not_taken_for_a_design():
    table = b"# solid ground, all ports\nf_ghz,s11_db\n6,-1\n7,-2\n"
    assert foreign_kind("csv", table) is None
    assert read_file("a.csv", table).content


def test_an_array_opens_with_a_design_beside_it():
    pattern = ffd(band=[CARRIER], step=30)
    bundle = drop(zipped({"1.ffd": pattern, "2.ffd": pattern, "odb/matrix/matrix": "STEP {"}))
    assert len(bundle.patterns) == 2
