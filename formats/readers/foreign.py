"""Files that people try and we do not read: what each seems to be, and what to export instead."""

import re

from .results import unreadable

_TABLE = "save the table as .xlsx or CSV"
_RESULTS = "export S-parameters as Touchstone, or a far field as {}"
_PLOT = "export the plot's data as CSV"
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
_BY_ENDING = {
    "cst": ("a CST project", _RESULTS.format(".ffs")),
    "aedtz": ("an HFSS project", _RESULTS.format(".ffd")),
    **dict.fromkeys(("cfx", "fek", "bof"), ("a FEKO model", _RESULTS.format(".ffe"))),
    **dict.fromkeys(("wfm", "isf", "trc"), ("an oscilloscope's own file", "save the trace as CSV")),
}


def refuse_foreign(ending: str, data: bytes) -> None:
    head = data[:2000].removeprefix(b"\xef\xbb\xbf")
    marked = [rest for mark, *rest in _KINDS if re.match(mark, head, re.IGNORECASE)]
    named = [_BY_ENDING[ending]] if ending in _BY_ENDING and b"\0" in head else []
    for kind, advice in (*named, *marked):
        raise unreadable(f"it seems to be {kind}, which is not read; {advice}")
