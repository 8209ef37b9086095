"""A family of shapes that the product has never heard of. It borrows the plates' solver."""

from dataclasses import dataclass
from functools import cached_property

from ...checks import checked, number
from ...solver.shape import Shape
from ...solver.store import body_at
from ..element import Element, shared
from ..flat.geometry import Feed
from ..flat.shape import Flat


def _of_its_plate(name):
    return property(lambda self: getattr(self.plate, name))


@dataclass(frozen=True)
class Strips(Shape):
    plate: Flat

    polygons, feed_places, mirrored = map(_of_its_plate, ("polygons", "feed_places", "mirrored"))
    current_path, rod_radius = map(_of_its_plate, ("current_path", "rod_radius"))
    furthest, distance_to = map(_of_its_plate, ("furthest", "distance_to"))
    unknowns, size_fault = map(_of_its_plate, ("unknowns", "size_fault"))
    solve_full_order = _of_its_plate("solve_full_order")
    lone_current, bare_surface = map(_of_its_plate, ("lone_current", "bare_surface"))

    def prepare(self, preparation, frequency, route):
        return body_at(preparation._replace(shape=self.plate), frequency)


@dataclass(frozen=True)
class TwoStrips(Element):
    kind = "two-strips"
    apart_mm: float = checked(6.0, number(3, 20, "mm"))

    @cached_property
    def shape(self):
        middles = self.apart_mm / 2e3, -self.apart_mm / 2e3
        corners = (-1e-3, 5e-4), (1e-3, 5e-4), (1e-3, 4e-3), (-1e-3, 4e-3)
        arms = [tuple((at + x, up * z) for x, z in corners) for at in middles for up in (1, -1)]
        return shared(Strips(Flat(tuple(arms), tuple(Feed(2e-3, 1e-3, at + 0j) for at in middles))))


ELEMENTS = (TwoStrips,)
