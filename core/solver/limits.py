"""Sizes past which the solver refuses, before it allocates anything large."""

from ..errors import ArrayTooLargeError, InputError
from ..memory import PREPARED, remembered
from .gaps import gaps_in
from .preparation import Clearance
from .scene import Scene
from .shape import Shape

MAX_UNKNOWNS = 15_000  # 1.8 GB in single precision


def check_sizes(scene: Scene, frequency: float) -> None:
    """Checks each shape of the scene. Where they differ, the error names the body."""
    for shape, preparation in gaps_in(scene).preparations.items():
        first = [body.shape for body in scene.bodies].index(shape)
        name = scene.name_of(first) if len(scene.shapes) > 1 else ""
        check_shape(shape, frequency, preparation.clearance, name)


def check_shape(shape: Shape, frequency: float, clearance: Clearance, name: str = "") -> None:
    """Raises InputError with the field "element", or "obstacles" for a shape with no port."""
    if fault := size_fault(shape, frequency, clearance):
        field = "element" if shape.ports else "obstacles"
        raise InputError(f"{name or field}: {fault}", field)


@remembered(PREPARED)
def size_fault(shape: Shape, frequency: float, clearance: Clearance) -> str | None:
    return shape.size_fault(frequency, clearance)


def check_unknowns(sizes: list[int]) -> None:
    if sum(sizes) > MAX_UNKNOWNS:
        raise ArrayTooLargeError(
            f"array: {len(sizes)} elements of this shape, this close, need {sum(sizes):,} "
            f"unknowns, but full-wave allows {MAX_UNKNOWNS:,}; use at most "
            f"{MAX_UNKNOWNS * len(sizes) // sum(sizes)} elements, a wider gap or a lower frequency",
            "array",
        )
