"""The base of every element: a shape with ports, by the keys of a scenario file."""

from dataclasses import dataclass
from typing import ClassVar, TypeAlias, TypeVar

from ..errors import InputError, invalid
from ..memory import PREPARED, remembered
from ..solver.polygons import Outline
from ..solver.shape import Shape
from ..units import MM, Array
from .checks import Part, list_of, number

Points: TypeAlias = tuple[tuple[float, ...], ...]

S = TypeVar("S", bound=Shape)

FINEST_MM = 0.005

check_point = list_of(number(-1000, 1000, "mm"), 2, 2, "numbers")


@dataclass(frozen=True)
class Element(Part):
    key = "element"
    since_version: ClassVar[int] = 2  # the first version of the scenario file that has it
    needs_ground: ClassVar[bool] = False  # it stands on a ground at 0, as half of its `shape`
    rings_briefly: ClassVar[bool] = False  # it has no sharp resonance, whatever its dimensions

    @property
    def shape(self) -> Shape:
        raise NotImplementedError

    @property
    def across_mm(self) -> float:
        return round(2 * self.shape.radius / MM, 9)

    @property
    def tallness_mm(self) -> float:
        return round((self.shape.top - self.shape.bottom) / MM, 9)

    @property
    def front_deg(self) -> float:
        """The azimuth that it faces before it is turned."""
        return 90.0

    @property
    def is_shared(self) -> bool:
        """Whether it holds several antennas that cannot be taken apart."""
        return False

    @property
    def warnings(self) -> list[str]:
        """What may be a slip in it, although it can be solved."""
        return []

    def with_its_image(self) -> "Element":
        """The element that has its whole `shape`, and so needs no ground."""
        return self

    def on_one_board(self, places_mm: Array) -> "Element":
        """One element that has this antenna at each of places_mm[antenna, (x, z)]."""
        raise NotImplementedError

    def closest_on_one_board_mm(self, is_a_row: bool) -> float:
        """The least spacing for `on_one_board`. Raises InputError if it cannot share one."""
        raise InputError(
            f"shared_board needs a printed-dipole, -monopole or -patch, but the element is a "
            f"{self.kind}",
            "shared_board",
        )

    def check_solvable(self, key: str) -> None:
        """Checks that need its mesh, so they wait for a scenario. It has the element at `key`."""

    def require_above(self, name: str, floor: float, reason: str) -> None:
        if getattr(self, name) < floor + 4 * FINEST_MM:
            raise invalid(self.path(name), getattr(self, name), f"above {floor:g} mm, {reason}")


@remembered(PREPARED)
def shared(shape: S) -> S:
    """One object for equal shapes, so that what is worked out about it is worked out once."""
    return shape


def in_metres(points: Points) -> Outline:
    return tuple((rho * MM, z * MM) for rho, z in points)


def outline_of(polygon: Points) -> Outline:
    """In metres. Many programs close a polygon by repeating its first point, which is dropped."""
    return in_metres(polygon[:-1] if polygon[0] == polygon[-1] and polygon[3:] else polygon)
