"""A click on a hole, or on broad copper over a ground, is a probe through the board."""

from dataclasses import replace
from typing import NamedTuple

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from ..drawings.areas import polygons_in
from .artwork import Hole, as_point, round_hole
from .faces import Faces

USUAL_PIN_MM = 1.25  # an SMA connector's

_REACH_MM = 0.5  # past a hole's rim, for a click
_WIDEST_PIN_MM = 2.5
_WIDEST_CLEARANCE_MM = 7


class Pin(NamedTuple):
    centre: complex
    diameter: float


def pin_at(faces: Faces, place: complex) -> Pin | None:
    """The drilled hole there; or else the smallest round opening or pad that is drawn there."""
    if any(each.is_empty for each in faces.copper):
        return None
    drawn = [
        round_hole(each) for face in faces.copper for each in _openings(face, place, pads=True)
    ]
    for holes in (faces.holes, [each for each in drawn if each]):
        near = [each for each in holes if abs(each.centre - place) < each.diameter / 2 + _REACH_MM]
        if pins := [each for each in near if _takes_a_pin(faces, each)]:
            hole = min(pins, key=lambda each: (round(abs(each.centre - place), 1), each.diameter))
            pin = Pin(
                hole.centre, hole.diameter if hole.diameter <= _WIDEST_PIN_MM else USUAL_PIN_MM
            )
            if all(each.contains(as_point(pin.centre)) for each in closed_round(faces, pin).copper):
                return pin
    return None


def _takes_a_pin(faces: Faces, hole: Hole) -> bool:
    """A pin has room round it on one face. With none, the hole is a via."""
    return any(_openings(each, hole.centre) for each in faces.copper)


def _openings(copper: BaseGeometry, place: complex, pads: bool = False) -> list[Polygon]:
    """The small holes in the copper that go round a place, and with `pads` its small pieces."""
    point, pieces = as_point(place), polygons_in(copper)
    rings = [
        ring for each in pieces for ring in (*each.interiors, *([each.exterior] if pads else []))
    ]
    small = (Polygon(each) for each in rings if each.length < 4 * _WIDEST_CLEARANCE_MM)
    return [each for each in small if each.distance(point) < (_REACH_MM if pads else 1e-9)]


def closed_round(faces: Faces, pin: Pin) -> Faces:
    """Without the pin's hole and its clearance: a port's strip joins the faces in their place."""
    copper = tuple(shapely.union_all([e, *_openings(e, pin.centre)]) for e in faces.copper)
    is_another = abs(faces.places - pin.centre) > pin.diameter / 2
    return replace(faces, copper=copper).keeping(is_another, "taken by a probe")
