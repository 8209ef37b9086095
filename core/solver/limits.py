"""Sizes past which the solver refuses, before it allocates anything large."""

from ..errors import ArrayTooLargeError, InputError
from ..geometry.clearance import Clearance
from ..memory import PREPARED, remembered
from .plan import preparations_of
from .scene import Scene
from .shape import Shape

MAX_UNKNOWNS = 15_000  # 1.8 GB in single precision


def check_sizes(scene: Scene, frequency: float, by_estimate: bool = False) -> None:
    """Refuses a scene that has a shape which is too large. Where shapes differ, it names the body.

    `by_estimate` meshes nothing, and so lets a shape pass that is only a little too large.
    """
    fault_of = _evident_size_fault if by_estimate else size_fault
    for shape, preparation in preparations_of(scene).items():
        if fault := fault_of(shape, frequency, preparation.clearance):
            first = [body.shape for body in scene.bodies].index(shape)
            raise _refusal(shape, fault, scene.name_of(first) if len(scene.shapes) > 1 else "")


def check_shape(shape: Shape, frequency: float, clearance: Clearance) -> None:
    """Refuses one shape if it is too large to solve at that frequency and clearance."""
    if fault := size_fault(shape, frequency, clearance):
        raise _refusal(shape, fault)


def _refusal(shape: Shape, fault: str, name: str = "") -> InputError:
    field = "element" if shape.ports else "obstacles"
    return InputError(f"{name or field}: {fault}", field)


@remembered(PREPARED)
def _evident_size_fault(shape: Shape, frequency: float, clearance: Clearance) -> str | None:
    return shape.evident_size_fault(frequency, clearance)


@remembered(PREPARED)
def size_fault(shape: Shape, frequency: float, clearance: Clearance) -> str | None:
    """Gives the shape's own `size_fault`, which is remembered since it may need a mesh."""
    return shape.size_fault(frequency, clearance)


def check_unknowns(sizes: list[int]) -> None:
    """Refuses an array whose bodies have too many basis functions together."""
    if sum(sizes) > MAX_UNKNOWNS:
        raise ArrayTooLargeError(
            f"array: {len(sizes)} elements of this shape, this close, need {sum(sizes):,} "
            f"unknowns, but full-wave allows {MAX_UNKNOWNS:,}; use at most "
            f"{MAX_UNKNOWNS * len(sizes) // sum(sizes)} elements, a wider gap or a lower frequency",
            "array",
        )
