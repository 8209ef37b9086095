"""The layouts of an array, which give the positions of its elements."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from ..checks import Part, checked, list_of, number, whole
from ..errors import InputError
from ..shapes.element import Points
from ..units import Array
from .surroundings import check_position

MAX_ELEMENTS = 256
MIN_GAP_MM = 2.0
MAX_EXTENT_MM = 20_000.0

_distance = number(1, 10_000, "mm")


@dataclass(frozen=True)
class Layout(Part):
    """The base of every layout. One field, named by `size_key`, sets its scale."""

    key = "array"
    size_key: ClassVar[str] = "spacing_mm"  # the field that sets the distances
    since_version: ClassVar[int] = 1  # of the scenario file
    fits_a_board: ClassVar[bool] = False  # it lies in the x-z plane

    def xy_mm(self) -> Array:
        """Gives the positions seen from above, as [element, (x, y)]."""
        raise NotImplementedError

    def xyz_mm(self) -> Array:
        """Gives the positions as [element, (x, y, z)]."""
        return self.xy_mm() @ np.eye(2, 3)

    @property
    def size_mm(self) -> float:
        """The spacing, or a circle's radius."""
        return float(getattr(self, self.size_key))

    def resized(self, size_mm: float) -> Self:
        return replace(self, **{self.size_key: size_mm})

    def normalised(self) -> Self:
        """Gives the layout at unit size, which is the same for all of its sizes."""
        return self.resized(1)

    def smallest_size_mm(self, width_mm: float) -> float:
        """Gives the size at which elements this wide leave the smallest allowed gap."""
        return width_mm + MIN_GAP_MM


@dataclass(frozen=True)
class Linear(Layout):
    """A row along x, centred on the origin, with element 1 at +x."""

    kind = "linear"
    fits_a_board = True
    count: int = checked(2, whole(1, MAX_ELEMENTS))
    spacing_mm: float = checked(50.0, _distance)

    def xy_mm(self) -> Array:
        return np.column_stack([_descending(self.count, self.spacing_mm), np.zeros(self.count)])


@dataclass(frozen=True)
class Circular(Layout):
    """A ring with element 1 on +y, numbered anticlockwise."""

    kind = "circular"
    size_key = "radius_mm"
    count: int = checked(3, whole(1, MAX_ELEMENTS))
    radius_mm: float = checked(50.0, _distance)

    def xy_mm(self) -> Array:
        turn = 2 * np.pi * np.arange(self.count) / self.count
        return np.asarray(self.radius_mm * np.column_stack([-np.sin(turn), np.cos(turn)]))

    def smallest_size_mm(self, width_mm: float) -> float:
        return float((width_mm + MIN_GAP_MM) / (2 * np.sin(np.pi / max(self.count, 2))))


@dataclass(frozen=True)
class Grid(Layout):
    """A grid centred on the origin. Element 1 is at the +x, +y corner, and rows run toward -x."""

    kind = "grid"
    rows: int = checked(2, whole(1, MAX_ELEMENTS))
    columns: int = checked(2, whole(1, MAX_ELEMENTS))
    spacing_mm: float = checked(50.0, _distance)

    def check_together(self) -> None:
        if self.rows * self.columns > MAX_ELEMENTS:
            raise InputError(
                f"array.rows × array.columns is {self.rows} × {self.columns}, but must be at "
                f"most {MAX_ELEMENTS} elements",
                self.path("rows"),
            )

    def xy_mm(self) -> Array:
        x, y = np.meshgrid(
            _descending(self.columns, self.spacing_mm), _descending(self.rows, self.spacing_mm)
        )
        return np.column_stack([x.ravel(), y.ravel()])


@dataclass(frozen=True)
class LShape(Layout):
    """Three elements in an upright L, to find both angles: 1 is at +x from 2, and 3 is above 2."""

    kind = "l-shape"
    since_version = 3
    fits_a_board = True
    spacing_mm: float = checked(50.0, _distance)

    def xy_mm(self) -> Array:
        return self.xyz_mm()[:, :2]

    def xyz_mm(self) -> Array:
        half = self.spacing_mm / 2
        return np.array([[half, 0, -half], [-half, 0, -half], [-half, 0, half]])


@dataclass(frozen=True)
class Custom(Layout):
    """A layout of any positions, each (x, y) or (x, y, z)."""

    kind = "custom"
    size_key = "positions_mm"
    positions_mm: Points = checked(
        ((25.0, 0.0), (-25.0, 0.0)),
        list_of(check_position, 1, MAX_ELEMENTS, "positions"),
    )

    def xy_mm(self) -> Array:
        return self.xyz_mm()[:, :2]

    def xyz_mm(self) -> Array:
        return np.array([(*each, 0.0)[:3] for each in self.positions_mm])

    @property
    def size_mm(self) -> float:
        """The distance between the closest two elements."""
        apart = distances(self.xyz_mm())
        return float(apart[apart > 0].min()) if apart.any() else Linear().spacing_mm

    def resized(self, size_mm: float) -> Self:
        """Gives the layout scaled about the origin, so that its closest pair is `size_mm` apart."""
        now = self.size_mm
        scaled = tuple(tuple(mm * size_mm / now for mm in each) for each in self.positions_mm)
        return replace(self, positions_mm=scaled)

    def normalised(self) -> Self:
        return replace(self, positions_mm=(self.xyz_mm() / self.size_mm).round(9).tolist())


def distances(positions: Array) -> Array:
    """Gives the distance between every two of positions[element, axis], as [element, element]."""
    return np.asarray(np.linalg.norm(positions[:, None] - positions, axis=2))


def distinct_elements(positions: Array) -> list[int]:
    """Gives the number of one element from each set that the array's symmetry makes alike.

    An element is left out if a rotation or reflection of the whole array maps an earlier one to it.
    """
    places = (positions - positions.mean(axis=0)) @ np.array([1, 1j])

    def maps(one: complex, other: complex) -> bool:
        if abs(abs(one) - abs(other)) > 1e-9:
            return False
        images = places * (other / one), places.conj() * (other / one.conjugate())
        return any(np.abs(each[:, None] - places).min(axis=1).max() < 1e-9 for each in images)

    kept: list[int] = []
    for element, place in enumerate(places, 1):
        if not any(maps(places[earlier - 1], place) for earlier in kept):
            kept.append(element)
    return kept


def _descending(count: int, spacing: float) -> Array:
    return spacing * ((count - 1) / 2 - np.arange(count))


LAYOUTS = (Linear, Circular, Grid, LShape, Custom)
