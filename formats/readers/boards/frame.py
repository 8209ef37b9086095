"""Between the files' frame and the element's.

The files show the front, which is to face +y. So their x is the element's -x, and their y its z.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np
from shapely.geometry.base import BaseGeometry

from core import InputError
from core.checks import list_of, part_of
from core.shapes.board.board import MAX_PORTS, GapPort, ThroughPort
from core.shapes.board.geometry import FACES, Gap
from core.units import MM

from ..drawings.feed_gaps import rings_of
from ..scenario import parse_json
from .artwork import as_point
from .faces import Faces
from .ports import Placed


class Frame(NamedTuple):
    origin: complex  # the element's, in the files

    @classmethod
    def of(cls, faces: Faces) -> Self:
        """The files' own origin, if it is on the board; and else the board's middle."""
        middle = complex(*np.round(faces.slab.envelope.centroid.coords[0], 2))
        return cls(0j if faces.slab.contains(as_point(0j)) else middle)

    def place(self, drawn: complex) -> list[float]:
        own = drawn - self.origin
        return [round(-own.real, 4) + 0.0, round(own.imag, 4) + 0.0]

    def outlines(self, area: BaseGeometry) -> list[list[list[float]]]:
        return [[*map(self.place, ring.tolist())] for ring in rings_of(area)]

    def port(self, port: Placed) -> dict[str, Any]:
        keys: dict[str, Any] = {"width_mm": port.width}
        keys |= {} if port.antenna is None else {"antenna_mm": self.place(port.antenna)}
        if not port.length:
            turn = round(-float(np.angle(port.way, deg=True)), 4) % 180
            return keys | {"kind": "through", "at_mm": self.place(port.centre), "turn_deg": turn}
        start, end = (self.place(port.centre + e * port.way * port.length) for e in (-0.5, 0.5))
        return keys | {"kind": "gap", "from_mm": start, "to_mm": end, "side": FACES[port.face]}

    def in_words(self, text: str) -> str:
        """A message of the solver's, with its places in the files' frame."""

        def drawn(found: re.Match[str]) -> str:
            place = self.origin + complex(-float(found[1]), float(found[2]))
            return f"at {place.real:.2f}, {place.imag:.2f} mm"

        return re.sub(r"at x = (\S+), z = (\S+) mm", drawn, text)


def stated_ports(text: str) -> Sequence[Placed]:
    """Those that our own export lists, as a scenario file has them."""
    check = list_of(part_of(ThroughPort, GapPort), 0, MAX_PORTS, "ports")
    try:
        ports = check("ports", parse_json(text)) if text.startswith("[") else ()
    except InputError as error:
        raise InputError(f"the files’ list of ports is damaged: {error}", "port") from None
    found = []
    for port in ports:
        feed, centre = port.feed, -(port.feed.centre / MM).conjugate()
        if isinstance(feed, Gap):
            way, length = -feed.feed.way.conjugate(), feed.feed.length / MM
            placed = Placed("gap", centre, way, port.width_mm, length, feed.face)
        else:
            placed = Placed("launch", centre, feed.way.conjugate(), port.width_mm)
        antenna = port.antenna_mm and complex(-port.antenna_mm[0], port.antenna_mm[1])
        found.append(replace(placed, antenna=antenna))
    return found
