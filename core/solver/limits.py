"""Sizes past which the solver refuses, before it allocates anything large."""

from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..units import GHZ, LIGHT_SPEED, MM, wavenumber
from .clearance import ALONE, Clearance, gaps_in
from .flat import mesh as plates
from .flat.checks import metal_area
from .revolved.element import top_order
from .revolved.mesh import mesh_for
from .scene import Scene
from .shapes import Flat, Revolved, Shape, tier_of

MAX_RADIUS_WAVELENGTHS = 4
MAX_OUTLINE_WAVELENGTHS = 12
MAX_PLATE_UNKNOWNS = 4_000  # 256 MB for its matrix
MAX_UNKNOWNS = 15_000  # 1.8 GB in single precision
_MAX_KERNEL_ENTRIES = 2_000_000  # segments² × orders, for a mirrored half


def check_sizes(scene: Scene, frequency: float) -> None:
    """As `check_shape`, for each of them, and naming the body if they differ."""
    for shape, clearance in gaps_in(scene).clearances.items():
        if fault := size_fault(shape, frequency, clearance):
            field = "element" if shape.has_port else "obstacles"
            first = [body.shape for body in scene.bodies].index(shape)
            raise InputError(
                f"{scene.name_of(first) if len(scene.shapes) > 1 else field}: {fault}", field
            )


def check_shape(shape: Shape, frequency: float, clearance: Clearance) -> None:
    """Raises InputError with the field "element", or "obstacles" for a shape with no port."""
    if fault := size_fault(shape, frequency, clearance):
        name = "element" if shape.has_port else "obstacles"
        raise InputError(f"{name}: {fault}", name)


@lru_cache(maxsize=1024)
def size_fault(shape: Shape, frequency: float, clearance: Clearance) -> str | None:
    if isinstance(shape, Flat):
        return _plate_fault(shape, frequency, clearance)
    return _revolved_fault(shape, frequency, clearance)


def _revolved_fault(shape: Revolved, frequency: float, clearance: Clearance) -> str | None:
    wavelength, where = LIGHT_SPEED / frequency, f"at {frequency / GHZ:g} GHz"
    for name, size, limit in (
        ("radius", shape.radius / wavelength, MAX_RADIUS_WAVELENGTHS),
        ("half outline", shape.current_path / wavelength, MAX_OUTLINE_WAVELENGTHS),
    ):
        if size > limit:
            return (
                f"its {name} is {size:.3g} wavelengths {where}, but must be at most {limit}; use a "
                f"smaller {'element' if shape.has_port else 'obstacle'} or a lower frequency"
            )
    orders = top_order(shape, wavenumber(frequency), clearance) + 2
    mesh = mesh_for(shape, frequency, clearance)
    allowed = int(np.sqrt(_MAX_KERNEL_ENTRIES * (1 if mesh.parity else 2) / max(orders, 12)))
    if mesh.count > allowed:
        return (
            f"its outline needs {mesh.count} segments {where}, but at most {allowed} fit at this "
            "width; use fewer corners, a wider gap or a lower frequency"
        )
    return None


def _plate_fault(shape: Flat, frequency: float, clearance: Clearance) -> str | None:
    needed = plate_unknowns(shape, tier_of(frequency), clearance)
    if needed <= MAX_PLATE_UNKNOWNS:
        return None
    size = f"{2 * shape.radius / MM:.4g} × {(shape.top - shape.bottom) / MM:.4g} mm"
    if plate_unknowns(shape, 0, ALONE) > MAX_PLATE_UNKNOWNS:
        cause, cure = "too detailed", "use fewer points, holes and narrow slots"
    elif plate_unknowns(shape, tier_of(frequency), ALONE) > MAX_PLATE_UNKNOWNS:
        cause, cure = f"too large at {frequency / GHZ:g} GHz", "use a lower frequency or less metal"
    else:
        cause, cure = "too large to stand so near other metal", "use a wider gap"
    return (
        f"the plate, {size}, is {cause}: it needs about {needed:,} unknowns, but may have "
        f"{MAX_PLATE_UNKNOWNS:,}; {cure}"
    )


@lru_cache(maxsize=256)
def plate_unknowns(shape: Flat, frequency: float, clearance: Clearance) -> int:
    """Counted on the mesh, unless a low estimate shows that making it would be a waste."""
    cell = min(plates.longest_cell(shape, frequency), plates.CELL_OVER_GAP * clearance.anywhere)
    rim = np.maximum(np.abs(np.diff(shape.sides)) / cell, 1).sum()
    fewest = int(2.6 * metal_area(shape) / cell**2 + 5 * rim)
    if fewest > MAX_PLATE_UNKNOWNS:
        return fewest
    return plates.mesh_for(shape, frequency, clearance).count


def check_unknowns(sizes: list[int]) -> None:
    if sum(sizes) > MAX_UNKNOWNS:
        raise InputError(
            f"array: {len(sizes)} elements of this shape, this close, need {sum(sizes):,} "
            f"unknowns, but full-wave allows {MAX_UNKNOWNS:,}; use at most "
            f"{MAX_UNKNOWNS * len(sizes) // sum(sizes)} elements, a wider gap or a lower frequency",
            "array",
        )
