"""Which copper layers a drill file's holes join. Layers are counted from 1, at the front."""

import re
from collections.abc import Sequence

from ..text import decode
from .inventory import LAYER_PAIRS, File

UNKNOWN_SPAN = (0, 0)

_LAYER = r"(front|back|top|bot(?:tom)?|in\d{1,2}|l?\d{1,2})"


def layer_pairs(files: Sequence[File]) -> dict[str, list[str]]:
    """From Altium's report: by each drill file, the endings of the layers that it passes."""
    text = "\n".join(decode(each.data) for each in files if each.language == LAYER_PAIRS).lower()
    pairs = re.findall(r"drillfile=([^|\n]{1,200})\|drilllayers=([\w,]{1,400})", text)
    return {name: layers.split(",") for name, layers in pairs}


def span_of(drill: File, count: int, pairs: dict[str, list[str]]) -> tuple[int, int] | None:
    """None for holes right through. The board has `count` layers."""
    stated = re.match(r"\w+,(\d{1,2}),(\d{1,2}),(Blind|Buried)", drill.function, re.IGNORECASE)
    name, every = drill.name.lower(), max(pairs.values(), key=len, default=[])
    passed = next(
        (each for key, each in pairs.items() if name.endswith(key) or key.endswith(name)), None
    )
    if stated:
        ends = [int(stated[1]), int(stated[2])]
    elif drill.function or count <= 2:
        return None
    elif passed and {*passed} <= {*every}:
        ends = [every.index(passed[n]) + 1 for n in (0, -1)]
    elif named := re.search(
        rf"(?<![a-z\d.]){_LAYER}[-_]{_LAYER}(?:[-_ ]\w*plated|-n?pth)?\.\w+$", name
    ):
        ends = [_number(each, count) for each in named.groups()]
        if ends[0] == ends[1] or not all(1 <= each <= count for each in ends):
            return None  # it is a date or a revision
    else:
        is_partial = re.search(r"\.tx\d+$", name) or re.search("(?i)blind|buried", drill.own_name)
        return UNKNOWN_SPAN if is_partial else None
    return None if sorted(ends) == [1, count] else (min(ends), max(ends))


def _number(layer: str, count: int) -> int:
    if not (digits := re.search(r"\d+", layer)):
        return 1 if layer in ("front", "top") else count
    number = int(digits[0]) + layer.startswith("in")
    is_from_the_back = count < number <= 16 and layer.isdigit()  # Eagle's back is layer 16
    return count - (16 - number) if is_from_the_back else number
