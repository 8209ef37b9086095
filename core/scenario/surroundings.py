"""Metal with no port: obstacles, and an infinite wall or ground."""

from dataclasses import dataclass
from typing import ClassVar

from ..checks import Part, checked, list_of, number
from ..geometry.frames import Y, Z
from ..shapes.element import check_turn
from ..shapes.flat.shape import Flat
from ..shapes.revolved.shape import Revolved
from ..solver.scene import Mirror
from ..solver.shape import Shape
from ..units import MM

MAX_OBSTACLES = 16

check_position = list_of(number(-10_000, 10_000, "mm"), 2, 3, "numbers")


@dataclass(frozen=True)
class Obstacle(Part):
    key = "obstacles"
    position_mm: tuple[float, ...] = checked((0.0, 40.0), check_position)  # of its centre
    height_mm: float = checked(60.0, number(1, 2000, "mm"))

    @property
    def shape(self) -> Shape:
        raise NotImplementedError


@dataclass(frozen=True)
class Post(Obstacle):
    """A closed upright cylinder."""

    kind = "post"
    diameter_mm: float = checked(10.0, number(0.1, 1000, "mm"))

    @property
    def shape(self) -> Shape:
        top = self.height_mm / 2 * MM
        return Revolved(((self.diameter_mm / 2 * MM, top), (0.0, top)), has_port=False)


@dataclass(frozen=True)
class Sheet(Obstacle):
    """A rectangle of no thickness, in the x–z plane until it is turned."""

    kind = "sheet"
    width_mm: float = checked(40.0, number(1, 2000, "mm"))
    turn_deg: float = checked(0.0, check_turn)

    @property
    def shape(self) -> Shape:
        x, z = self.width_mm / 2 * MM, self.height_mm / 2 * MM
        return Flat((((-x, -z), (x, -z), (x, z), (-x, z)),))


@dataclass(frozen=True)
class Plane(Part):
    """An infinite, perfectly conducting plane, `distance_mm` from the origin."""

    key = "plane"
    axis: ClassVar[int]
    distance_mm: float = checked(30.0, number(0, 10_000, "mm"))

    @property
    def mirror(self) -> Mirror:
        return Mirror(self.axis, 0.0 - self.distance_mm * MM)


@dataclass(frozen=True)
class Wall(Plane):
    """A plane at y = -distance."""

    kind = "wall"
    axis = Y


@dataclass(frozen=True)
class Ground(Plane):
    """A plane at z = -distance. At 0 it cuts mirrored elements in two, into monopoles."""

    kind = "ground"
    axis = Z


OBSTACLES = (Post, Sheet)
PLANES = (Wall, Ground)
