"""FEKO far fields (.ffe): blocks of rows, each under its own `#` keys."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from core import InputError
from core.errors import brief
from core.measured.far_field import MeasuredPattern, MeasuredPatterns, gain_from_column
from core.measured.frames import moved, turned
from core.units import MM, Array

from .numbers import complex_pairs, count_from, is_number, numbers_in, plain_separators, rows_of
from .results import Answers, Imported, chosen_channel, unreadable
from .text import decode

_COLUMNS = ["theta", "phi", "re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)"]
_QUANTITIES = {
    "directivity": "directivity",
    "gain": "gain",
    "realised gain": "realised gain",
    "realized gain": "realised gain",
}
_CONFIGURATION = re.compile(r"^[ \t]*#[ \t]*configuration name[ \t]*:(.*)", re.I | re.M)
_MOST_SKEW = 0.01  # the cosine between U and V, which are printed with few digits
_FURTHEST_ORIGIN = 1e4  # metres


@dataclass(frozen=True, eq=False)
class Request:
    """One far-field request of one configuration, in the model's global axes."""

    configuration: str
    name: str
    patterns: MeasuredPatterns
    origin_mm: tuple[float, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True)
class FekoFile(Imported):
    """The chosen request, and beside it all of them, which may be an array's ports."""

    requests: tuple[Request, ...] = ()

    @property
    def chosen(self) -> Request:
        return next(each for each in self.requests if each.patterns is self.content)

    @property
    def is_array(self) -> bool:
        return len({each.configuration for each in self.requests}) > 1

    def configurations(self, answers: Answers) -> list[Request]:
        """One request of each configuration: its first, or the one that `channel` counts to."""
        grouped: dict[str, list[Request]] = {}
        for each in self.requests:
            grouped.setdefault(each.configuration, []).append(each)
        ports = []
        for own in grouped.values():
            request = own[chosen_channel(answers, len(own))]
            if len(own) > 1:
                note = f"of a configuration's {len(own)} requests, {brief(request.name)} is read"
                request = replace(request, notes=(*request.notes, note))
            ports.append(request)
        return ports


def has_configurations(data: bytes) -> bool:
    """Whether it is an .ffe file with several configurations, told without reading its rows."""
    if b"##" not in data[:6000].replace(b"\0", b""):
        return False
    try:
        names = _CONFIGURATION.findall(decode(data))
    except InputError:
        return False
    return len({each.strip() for each in names}) > 1


def read_ffe(text: str, _: str, answers: Answers) -> Imported:
    blocks: dict[tuple[str, str], list[tuple[MeasuredPattern, Array]]] = {}
    for keys, lines, first_line in _blocks(text):
        name = keys.get("configuration name", ""), keys.get("request name", "")
        block = _pattern(keys, lines, first_line), _frame(keys, first_line)
        blocks.setdefault(name, []).append(block)
    if not blocks:
        raise unreadable("the .ffe file holds no far-field rows")
    requests = tuple(_request(*name, own) for name, own in blocks.items())
    index = chosen_channel(answers, len(requests))
    notes = requests[index].notes
    if len(requests) > 1:
        notes = (f"request {index + 1} of {len(requests)} is read", *notes)
    names = tuple(" ".join(name).strip() for name in blocks)
    return FekoFile(requests[index].patterns, notes, names, requests=requests)


def _request(configuration: str, name: str, blocks: list[tuple[MeasuredPattern, Array]]) -> Request:
    """`blocks` has each frequency's pattern, and its `_frame`."""
    MeasuredPatterns.check_count(len(blocks))
    patterns, notes = [], []
    for pattern, frame in blocks:
        origin, axes, ours = frame[0], frame[1:], pattern
        if not np.allclose(axes, np.eye(3), rtol=0, atol=1e-7):
            ours = turned(ours, axes)
            notes.append("the field is turned from the request's U and V into the global axes")
        if origin.any():
            ours = moved(ours, origin)
            notes.append("the phase is referred to the global origin, and not the request's")
        patterns.append(ours)
    origin_mm = tuple((blocks[0][1][0] / MM).round(9).tolist())
    said = tuple(dict.fromkeys(notes))
    return Request(configuration, name, MeasuredPatterns.of(patterns), origin_mm, said)


def _frame(keys: dict[str, str], first_line: int) -> Array:
    """A block's origin in metres, then its unit vectors U, V and U × V, as rows."""
    where = f"the block at line {first_line}"

    def vector(key: str, usual: str) -> Array:
        text = keys.get(key) or keys.get(key.replace("-", "")) or keys.get(key.replace("-", " "))
        parts = plain_separators(re.sub(r'[()"]', " ", text or usual)).split()
        if len(parts) != 3 or not all(map(is_number, parts)):
            raise unreadable(f"{where} has {brief(text)} for its {key}, which needs (x, y, z)")
        return np.array(parts, float)

    origin = vector("origin", "0 0 0")
    if np.abs(origin).max() > _FURTHEST_ORIGIN:
        raise unreadable(f"{where} has its origin over 10 km away")
    given = vector("u-vector", "1 0 0"), vector("v-vector", "0 1 0")
    u, v = (each / np.linalg.norm(each) for each in given)
    if not abs(u @ v) < _MOST_SKEW or not np.cross(u, v).any():
        raise unreadable(f"{where} needs a U-Vector and a V-Vector at right angles")
    normal = np.cross(u, v) / np.linalg.norm(np.cross(u, v))
    return np.array([origin, u, np.cross(normal, u), normal])


def _blocks(text: str) -> Iterator[tuple[dict[str, str], list[str], int]]:
    """Each block's keys, its rows and the line that they start on. Only names keep their case."""
    lines = ("" if line.lstrip().startswith("**") else line.strip() for line in text.split("\n"))
    keys: dict[str, str] = {}
    number = 1
    for is_heading, group in groupby(lines, lambda line: line.startswith("#")):
        run = list(group)
        if is_heading:
            for line in run:
                key, _, value = line.partition(":")
                if '"theta' in line.lower():
                    key, value = "columns", line
                key = key.strip("# \t").lower()
                keys[key] = value.strip() if key.endswith(" name") else value.strip().lower()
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
