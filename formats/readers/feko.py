"""FEKO far fields (.ffe): blocks of rows, each under its own `#` keys."""

import re
from collections.abc import Iterator
from itertools import groupby

from core.errors import brief
from core.measured.far_field import MeasuredPattern, MeasuredPatterns, gain_from_column

from .numbers import complex_pairs, count_from, numbers_in, plain_separators, rows_of
from .results import Answers, Imported, chosen_channel, unreadable

_COLUMNS = ["theta", "phi", "re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)"]
_QUANTITIES = {
    "directivity": "directivity",
    "gain": "gain",
    "realised gain": "realised gain",
    "realized gain": "realised gain",
}


def read_ffe(text: str, _: str, answers: Answers) -> Imported:
    requests: dict[tuple[str, str], list[MeasuredPattern]] = {}
    for keys, lines, first_line in _blocks(text):
        name = keys.get("configuration name", ""), keys.get("request name", "")
        requests.setdefault(name, []).append(_pattern(keys, lines, first_line))
    if not requests:
        raise unreadable("the .ffe file holds no far-field rows")
    index = chosen_channel(answers, len(requests))
    notes = (f"request {index + 1} of {len(requests)} is read",) if len(requests) > 1 else ()
    names = tuple(" ".join(name).strip() for name in requests)
    return Imported(MeasuredPatterns.of(list(requests.values())[index]), notes, names)


def _blocks(text: str) -> Iterator[tuple[dict[str, str], list[str], int]]:
    """Each block's keys, its rows and the line that they start on."""
    lines = (
        "" if line.lstrip().startswith("**") else line.strip() for line in text.lower().split("\n")
    )
    keys: dict[str, str] = {}
    number = 1
    for is_heading, group in groupby(lines, lambda line: line.startswith("#")):
        run = list(group)
        if is_heading:
            for line in run:
                key, _, value = ("columns", "", line) if '"theta' in line else line.partition(":")
                keys[key.strip("# ")] = value.strip()
        elif any(run):
            yield keys, run, number
            keys = {}
        number += len(run)
    if "frequency" in keys:
        raise unreadable("the last block has no rows; the file may be cut short")


def _pattern(keys: dict[str, str], lines: list[str], first_line: int) -> MeasuredPattern:
    where = f"the block at line {first_line}"
    columns = [name.strip("' ") for name in re.findall(r'"([^"]*)"', keys.get("columns", ""))]
    result = keys.get("result type", "gain")
    if columns[:6] != _COLUMNS or result == "rcs":
        raise unreadable(f"{where} is not a radiated far field in spherical coordinates")

    def value(key: str) -> float:
        words = keys.get(key, "").replace(",", ".").split()
        if len(words) != 1:
            raise unreadable(f"{where} needs one number for {brief(key)}")
        return float(numbers_in(words, first_line).item())

    thetas, phis = (
        count_from(value(key), key) for key in ("no. of theta samples", "no. of phi samples")
    )
    numbers = numbers_in(plain_separators("\n".join(lines)).split("\n"), first_line)
    rows = rows_of(numbers, thetas * phis, len(columns), where)
    field, gain = complex_pairs(rows[:, 2:6]), None
    if result in _QUANTITIES and columns[-1].endswith("(total)"):
        gain = gain_from_column(_QUANTITIES[result], field, rows[:, -1])
    return MeasuredPattern.folded(value("frequency"), rows[:, 0], rows[:, 1], field, gain)
