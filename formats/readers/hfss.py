"""HFSS far fields (.ffd): two angle ranges, then rows with phi turning fastest."""

import re

import numpy as np

from core.measured.far_field import MeasuredPattern, MeasuredPatterns
from core.scenario.arrays import Custom
from core.units import MM, Array

from .numbers import complex_pairs, count_from, numbers_in, plain_separators, rows_of
from .port_order import PositionTable
from .results import Answers, Imported, given_frequency, unreadable


def read_ffd(text: str, _: str, answers: Answers) -> Imported:
    lines = plain_separators(text).lower().split("\n")
    keyed = [index for index, line in enumerate(lines) if "freq" in line]
    starts = [index for index in keyed if re.match(r"\s*frequency\s", lines[index])]
    opening = numbers_in(lines[: keyed[0]] if keyed else lines)
    if len(opening) < 6 or (keyed and len(opening) > 6):
        raise unreadable("an .ffd file must open with start, stop and count for theta, then phi")
    counts = count_from(opening[2], "the theta count"), count_from(opening[5], "the phi count")

    def after_keyword(index: int) -> float:
        value = numbers_in(lines[index].split()[1:], index + 1)
        return float(rows_of(value, 1, 1, f"line {index + 1}").item())

    if keyed and keyed[0] not in starts and after_keyword(keyed[0]) != len(starts):
        raise unreadable(
            f"the file announces {after_keyword(keyed[0]):g} frequencies, but holds {len(starts)}"
        )
    blocks: list[tuple[float | None, Array]] = [
        (after_keyword(start), numbers_in(lines[start + 1 : end], start + 2))
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=False)
    ] or [(None, opening[6:])]

    patterns = []
    for index, (frequency, numbers) in enumerate(blocks, 1):
        field = complex_pairs(rows_of(numbers, counts[0] * counts[1], 4, f"block {index}"))
        theta = np.repeat(np.linspace(opening[0], opening[1], counts[0]), counts[1])
        phi = np.tile(np.linspace(opening[3], opening[4], counts[1]), counts[0])
        hertz = given_frequency(answers) if frequency is None else frequency
        patterns.append(MeasuredPattern.folded(hertz, theta, phi, field))
    return Imported(MeasuredPatterns.of(patterns))


def read_element_list(text: str, _: str, __: Answers) -> Imported:
    """The index beside HFSS's per-element exports: a name, a file, and x, y, z in metres."""
    lines = text.split("\n")
    top = next(
        n for n, line in enumerate(lines) if re.match(r"\W*source name", line, re.IGNORECASE)
    )
    places, files = [], []
    for number, line in enumerate(lines[top + 1 :], top + 2):
        spaced = line.replace(",", " ") if re.search(r"\d\.\d.*,", line) else line.replace(",", ".")
        if cells := re.sub('[;"]', " ", spaced).split():
            if len(cells) < 5:
                raise unreadable(f"line {number}: an element needs a name, a file, and x, y and z")
            files.append(cells[-4])
            places.append(numbers_in([" ".join(cells[-3:])], number) / MM)
    if not places:
        raise unreadable("the list of elements is empty")
    points = np.array(places)[:, : 3 if np.ptp(places, axis=0)[2] > 1e-6 else 2].round(9).tolist()
    notes = ("HFSS lists positions in metres",)
    return PositionTable(Custom(points), notes, files=tuple(files), from_hfss=True)
