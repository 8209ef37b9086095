"""Whether a drawing's layers look like the two sides of a board, which one feed cannot join."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import combinations

from core import InputError

from ..results import MissingError
from .metal import Drawing
from .questions import ALL_LAYERS

_FRONT = re.compile(r"top|front|(?<![a-z])f[._ ]cu", re.I)
_BACK = re.compile(r"bot|back(?!ground)|ground|gnd|(?<![a-z])b[._ ]cu", re.I)
_NOT_METAL = re.compile(r"silk|mask|paste|overlay|solder|background|edge|outline|frame|dim", re.I)
_MOST_COMPARED = 3  # each is a reading of the whole file


def two_sides(read_layer: Callable[[str | None], Drawing], by_shape: bool) -> str | None:
    """A clause that says so, if they do: by their names, or `by_shape` if two partly overlap."""
    names = [name for name in _layer_names(read_layer) if not _NOT_METAL.search(name)]
    fronts = [name for name in names if _FRONT.search(name)]
    backs = [name for name in names if _BACK.search(name) and name not in fronts]
    pairs = [(fronts[0], backs[0])] if fronts and backs else []
    if by_shape and not pairs:
        for one, other in combinations(names[:_MOST_COMPARED], 2):
            with suppress(InputError):
                if read_layer(one).metal.overlaps(read_layer(other).metal):
                    pairs.append((one, other))
    if not pairs:
        return None
    return (
        f"it looks like a two-layer board, with {pairs[0][0]} and {pairs[0][1]} as its sides, and "
        "a plate has only one; open it as a printed board, with its thickness and εr"
    )


def _layer_names(read_layer: Callable[[str | None], Drawing]) -> list[str]:
    try:
        read_layer(None)
    except InputError as error:
        if isinstance(error, MissingError) and error.field == "layer":
            return [name for name in error.choices if name != ALL_LAYERS]
    return []
