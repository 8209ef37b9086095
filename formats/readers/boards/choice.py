"""Which two layers, and which board of a panel, the user means."""

import re
from collections.abc import Sequence

import numpy as np
import shapely

from core import InputError
from core.errors import brief

from ..results import MissingError
from .artwork import NO_COPPER, SOLID, Artwork, as_point
from .faces import Box, rectangle
from .inventory import one_named

_ALIASES = {"top": 0, "front": 0, "bottom": -1, "bot": -1, "back": -1}


def chosen_layers(artwork: Artwork, asked: Sequence[str] | None) -> tuple[str, str]:
    """The names of the front and the back."""
    if asked is None and artwork.usual:
        return artwork.usual
    if asked is None:
        message = f"{artwork.doubt}; choose the front and the back, as FRONT,BACK"
        raise MissingError(message, "layers", [*artwork.layers, SOLID, NO_COPPER])
    front, back = (_layer_named(artwork, each) for each in (*asked, NO_COPPER)[:2])
    if front == back or not {front, back} & {*artwork.layers}:
        raise InputError("the front and the back must be two different layers", "layers")
    return front, back


def _layer_named(artwork: Artwork, wanted: str) -> str:
    """By its name in any case; by a part of that; or as top, bottom, L1, L2…"""
    folded, names = wanted.strip().casefold(), [*artwork.layers, SOLID, NO_COPPER]
    aliases = {f"{start}{n}": name for name, n in artwork.stack.items() for start in ("", "l") if n}
    if len(artwork.stack) > 1:
        aliases |= {alias: [*artwork.stack][index] for alias, index in _ALIASES.items()}
    exact = {each.casefold(): each for each in names}
    if re.fullmatch(r"l\d+", folded) and folded not in aliases | exact and artwork.has_inner_layers:
        cause = f"the files do not say which layer is {wanted}, so name its file"
    elif found := (aliases | exact).get(folded) or one_named(wanted, [*artwork.layers]):
        return found
    else:
        cause = f"no one layer is called {brief(wanted)}"
    raise InputError(f"{cause}; there are {', '.join(names[:40])}", "layers")


def board_at(artwork: Artwork, crop: Box | None, port: Sequence[float] | None) -> int:
    """Which board of a panel: the one that is cropped to or fed, or else the largest."""
    boards = [*artwork.outline.geoms] if artwork.outline else []
    if crop:
        merits = shapely.area(shapely.intersection(boards, rectangle(crop)))
    elif port:
        merits = -shapely.distance(boards, as_point(complex(*port[:2])))
    else:
        merits = shapely.area(boards).round(1)
    return int(np.argmax(merits)) if boards else 0
