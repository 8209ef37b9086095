"""Scenario files, and the guarded JSON reader that links use too."""

import json
import re
from typing import Any

import numpy as np

from core import InputError, Scenario
from core.array.solvable import solvable
from core.errors import brief

from .text import decode

MAX_NESTING = 20
_OWN_WORDS = ("pin-name-", "file_name")  # the keys whose text is the user's, and keeps its case


def read_scenario_file(data: bytes) -> tuple[Scenario, Any]:
    """A file's scenario and its view, if there is one. The view is still to be checked."""
    # Every key and every choice is in lower case, so case carries no meaning.
    stored = parse_json(decode(data), fold_case=True)
    return solvable(Scenario.from_dict(stored)), stored.get("view")


def read_scenario(data: bytes) -> Scenario:
    return read_scenario_file(data)[0]


def parse_json(text: str, fold_case: bool = False) -> Any:
    _check_nesting(text)

    def folded(value: Any) -> Any:
        return value.strip().lower() if fold_case and isinstance(value, str) else value

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = {}
        for key, value in pairs:
            if folded(key) in found:
                raise InputError(f"the key {brief(key)} appears twice; keep one", key)
            found[folded(key)] = value if folded(key).startswith(_OWN_WORDS) else folded(value)
        return found

    try:
        return json.loads(text, object_pairs_hook=without_repeats, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise InputError(
            f"not valid JSON at line {error.lineno}, column {error.colno}: {_cause(error)}", "file"
        ) from None


def _integer(digits: str) -> float:
    return int(digits) if len(digits) < 19 else float(digits)


def _cause(error: json.JSONDecodeError) -> str:
    around = error.doc[max(error.pos - 3, 0) : error.pos + 2]
    if re.search("[\u201c\u201d\u2018\u2019']", around):
        return 'use straight double quotes (")'
    if re.search(r"\d,\d", around):
        return "write numbers with a decimal point, not a comma"
    if re.search(r",\s*[}\]]$", error.doc[max(error.pos - 80, 0) : error.pos + 1]):
        return "remove the comma before the closing bracket"
    return error.msg.lower()


def _check_nesting(text: str) -> None:
    """Refuse brackets that nest too deep, before the parser recurses."""
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    codes = np.frombuffer(unescaped.encode(errors="replace"), np.uint8)
    marks = codes[np.isin(codes, np.frombuffer(b'"[]{}', np.uint8), kind="table")]
    outside = marks[~np.logical_xor.accumulate(marks == ord('"')) & (marks != ord('"'))]
    opening = (outside == ord("[")) | (outside == ord("{"))
    depth = np.cumsum(2 * opening.astype(np.int8) - 1, dtype=np.int32).max(initial=0)
    if depth > MAX_NESTING:
        raise InputError(f"brackets nest {depth} deep, but at most {MAX_NESTING} may", "file")
