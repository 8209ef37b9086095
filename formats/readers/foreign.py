"""Files that people try and we do not read: what each seems to be, and what to export instead."""

import re
import zlib
from contextlib import suppress

from .results import unreadable

_TABLE = "save the table as .xlsx or CSV"
_RESULTS = "export S-parameters as Touchstone, or a far field as {}"
_PLOT = "export the plot's data as CSV"
_BOARD = "export the board’s Gerber and drill files, and open them together"
_SOLID = "export the flat metal as a DXF or SVG drawing"
_HEAD_BYTES = 2000
_LIST_BYTES = 2**16

# What it is, its advice, a mark in its first bytes or its archive's list, and its endings.
_DESIGNS = (
    ("an Eagle design", _BOARD, rb"\A\s*<.*<eagle\b|\A\x10[\x00\x80]..\x00\x00", ""),
    ("a KiCad design", _BOARD, rb"\A\s*\(kicad_|\APCBNEW-BOARD", "kicad_pcb kicad_pro kicad_mod"),
    ("an Altium design", _BOARD, rb"\A\|RECORD=Board\|", "pcbdoc cspcbdoc cmpcbdoc prjpcb"),
    ("an EasyEDA design", _BOARD, rb'\A\s*[{\[].*"(docType|editorVersion)"', "epro eprj epcb"),
    ("an IPC-2581 file", _BOARD, rb"\A\s*<(.*<)?IPC-2581\b", "cvg"),
    ("an ODB++ job", _BOARD, rb"\A(PK|\x1f\x8b).*(matrix/matrix|fonts/standard|/stephdr)", "odb"),
    ("an Allegro or Eagle board", _BOARD, rb"\A...\x00.{244}all", "brd"),
    ("a board’s design file", _BOARD, rb"\A[!*]PADS-", "pcb dip fzz lay6 pdsprj"),
    ("a STEP model", _SOLID, rb"\A\s*ISO-10303-21;", "step stp"),
    ("an IGES model", _SOLID, rb"\A[^\n]{72}S[ 0]{6}1\s", "iges igs"),
    ("an STL model", _SOLID, rb"\A\s*solid\b[^\n]*\s+facet\s", "stl"),
    ("an OBJ model", _SOLID, rb"(?m)^(mtllib|o|g) [^\n]+\nv +[-\d]", "obj"),
    ("a 3MF model", _SOLID, rb"\APK.*3D/\w+\.model", "3mf"),
    ("a 3D model", _SOLID, rb"\A(ply\s+format|glTF|#VRML)", "sat x_t sldprt ipt f3d fcstd 3dm"),
)
# These marks are mostly of containers, which say less than a known ending does.
_KINDS = (
    (rb"%PDF", "a PDF", _PLOT),
    (rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\x00", "a picture", _PLOT),
    (rb"\xd0\xcf\x11\xe0", "an old or password-protected Office file", _TABLE),
    (rb"PK\x03\x04.{26}mimetype", "an OpenDocument file", _TABLE),
    (rb"PK\x03\x04", "a binary archive", "unpack it, or open it as an array's patterns"),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!", "a binary archive", "unpack it, and open its files"),
    (rb"MATLAB \d|\x89HDF|\x93NUMPY", "a MATLAB, HDF5 or numpy file", "write the table as CSV"),
    (rb"\s*\$begin '", "an HFSS project", _RESULTS.format(".ffd")),
    (rb"\s*CITIFILE", "a CITIfile", "save it from the analyser as Touchstone"),
    (rb"\s*(C[ME]\b.*\n)+\s*(SY|GW)\b", "a NEC input deck", "run it, and open the output"),
    (rb"AC10\d\d", "a DWG drawing", "save it as DXF"),
    (rb"\s*<(\?xml|!doctype|html)", "XML or a web page", _TABLE),
)
_BINARY_BY_ENDING = {
    "cst": ("a CST project", _RESULTS.format(".ffs")),
    "aedtz": ("an HFSS project", _RESULTS.format(".ffd")),
    **dict.fromkeys(("cfx", "fek", "bof"), ("a FEKO model", _RESULTS.format(".ffe"))),
    **dict.fromkeys(("wfm", "isf", "trc"), ("an oscilloscope's own file", "save the trace as CSV")),
}


def foreign_kind(ending: str, data: bytes) -> tuple[str, str] | None:
    """What a file that we do not read seems to be, and what to export instead.

    `ending` has no dot. Ask only once the file is known to be no drawing, as some programs give
    their Gerber files endings such as .brd and .stp.
    """
    head = _head(data)
    if b"\0" in head and ending.lower() in _BINARY_BY_ENDING:
        return _BINARY_BY_ENDING[ending.lower()]
    marked = ((kind, advice) for mark, kind, advice in _KINDS if re.match(mark, head, re.I))
    return design_kind(ending, data) or next(marked, None)


def design_kind(ending: str, data: bytes) -> tuple[str, str] | None:
    """As `foreign_kind`, but only for the files of programs that design boards or solids."""
    text = _head(data) + _listed_names(data)
    marked = [row for row in _DESIGNS if re.search(row[2], text, re.IGNORECASE | re.DOTALL)]
    named = [row for row in _DESIGNS if ending.lower() in row[3].split()]
    if not (marked or named) and _is_binary_stl(data):
        return design_kind("stl", data)
    return next((row[:2] for row in (*marked, *named)), None)


def refuse_foreign(ending: str, data: bytes) -> None:
    if found := foreign_kind(ending, data):
        raise unreadable("it seems to be {}, which is not read; {}".format(*found))


def _head(data: bytes) -> bytes:
    return data[:_HEAD_BYTES].removeprefix(b"\xef\xbb\xbf")


def _listed_names(data: bytes) -> bytes:
    """The part of an archive that names its members: a zip's end, or a packed tar's start."""
    if data.startswith(b"PK\x03\x04"):
        return data[-_LIST_BYTES:]
    with suppress(zlib.error):
        return zlib.decompressobj(16 + zlib.MAX_WBITS).decompress(data[:_LIST_BYTES], _LIST_BYTES)
    return b""


def _is_binary_stl(data: bytes) -> bool:
    """A binary STL file has no mark, but it counts its triangles, and each takes 50 bytes."""
    count = int.from_bytes(data[80:84], "little")
    return count > 0 and len(data) == 84 + 50 * count
