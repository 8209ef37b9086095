"""The base of every element: an antenna's shape and ports, as a scenario file gives them."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self, TypeAlias, TypeVar

from ..checks import Part, list_of, number
from ..errors import InputError, invalid
from ..geometry.polygons import Outline
from ..memory import PREPARED, remembered
from ..solver.family import Family
from ..solver.shape import Shape
from ..units import MM, Array

Points: TypeAlias = tuple[tuple[float, ...], ...]

S = TypeVar("S", bound=Shape)

FINEST_MM = 0.005

check_turn = number(-3600, 3600, "degrees")
check_point = list_of(number(-1000, 1000, "mm"), 2, 2, "numbers")


check_permittivity = number(1, 20)
check_loss_tangent = number(0, 0.2)


class Substrate(NamedTuple):
    permittivity: float  # relative
    loss_tangent: float


@dataclass(frozen=True)
class Element(Part):
    """An antenna as the user describes it, in millimetres. Making one meshes nothing."""

    key = "element"
    since_version: ClassVar[int] = 2  # the first version of the scenario file that has it
    needs_ground: ClassVar[bool] = False  # it stands on a ground at 0, as half of its `shape`
    rings_briefly: ClassVar[bool] = False  # it has no sharp resonance, whatever its dimensions
    can_share_a_board: ClassVar[bool] = False  # it has `on_one_board`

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
        """The azimuth that the element faces before it is turned."""
        return 90.0

    @property
    def is_shared(self) -> bool:
        """Whether the element holds several antennas that cannot be taken apart."""
        return False

    @property
    def warnings(self) -> list[str]:
        """Warnings of likely mistakes in the element, which can be solved all the same."""
        return []

    @property
    def substrate(self) -> Substrate | None:
        """The dielectric that the element is printed on, if any."""
        return None

    def with_substrate(self, substrate: Substrate) -> Self:
        """Gives the same element on another dielectric, if it has a `substrate`."""
        raise NotImplementedError

    def with_its_image(self) -> "Element":
        """Gives the element that has its whole `shape`, and so needs no ground."""
        return self

    def on_one_board(self, places_mm: Array) -> "Element":
        """Gives one element that has this antenna at each of places_mm[antenna, (x, z)]."""
        raise NotImplementedError

    def closest_on_one_board_mm(self, is_a_row: bool) -> float:
        """Gives the least spacing for `on_one_board`. Raises InputError if it cannot share one."""
        raise InputError(
            f"shared_board needs a printed-dipole, -monopole or -patch, but the element is a "
            f"{self.kind}",
            "shared_board",
        )

    def family(
        self, frequency: float, count: int, spacings_mm: tuple[float, float]
    ) -> Family | None:
        """Gives the family of shapes that the sliders make of this element, or None.

        With a `count` over 1, the shapes are rows of it on one board. There is a family only if
        they can all share one mesh at that frequency.
        """
        return None

    def check_geometry(self, key: str) -> None:
        """Refuses outlines and ports that make no antenna. A scenario has the element at `key`."""

    def check_mesh(self, key: str) -> None:
        """Refuses an element that cannot be meshed, even at the lowest frequency."""

    def require_above(self, name: str, floor: float, reason: str) -> None:
        """Raises InputError unless the dimension `name` is clearly above `floor`, in
        millimetres."""
        if getattr(self, name) < floor + 4 * FINEST_MM:
            raise invalid(self.path(name), getattr(self, name), f"above {floor:g} mm, {reason}")


@remembered(PREPARED)
def shared(shape: S) -> S:
    """Gives one object for all equal shapes, so that they share its cached properties."""
    return shape


def in_metres(points: Points) -> Outline:
    return tuple((rho * MM, z * MM) for rho, z in points)


def outline_of(polygon: Points) -> Outline:
    """Converts a polygon to metres. A last point that repeats the first is dropped."""
    return in_metres(polygon[:-1] if polygon[0] == polygon[-1] and polygon[3:] else polygon)
