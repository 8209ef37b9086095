"""Sizes past which the solver refuses, before it allocates anything large."""

from functools import lru_cache

import numpy as np

from ..errors import InputError
from ..units import GHZ, LIGHT_SPEED, wavenumber
from .element import top_order
from .mesh import Outline, mesh_for, outline_length

MAX_RADIUS_WAVELENGTHS = 4
MAX_OUTLINE_WAVELENGTHS = 12
MAX_UNKNOWNS = 15_000  # 1.8 GB in single precision
_MAX_KERNEL_ENTRIES = 2_000_000  # segments² × orders


@lru_cache(maxsize=1024)
def check_element(outline: Outline, frequency: float, gap: float) -> None:
    wavelength = LIGHT_SPEED / frequency
    radius = max(rho for rho, _ in outline)
    where = f"at {frequency / GHZ:g} GHz"
    for name, size, limit in (
        ("radius", radius / wavelength, MAX_RADIUS_WAVELENGTHS),
        ("half outline", outline_length(outline) / wavelength, MAX_OUTLINE_WAVELENGTHS),
    ):
        if size > limit:
            raise InputError(
                f"element: its {name} is {size:.3g} wavelengths {where}, but must be at most "
                f"{limit}; use a smaller element or a lower frequency",
                "element",
            )
    orders = top_order(wavenumber(frequency), radius, gap) + 2
    allowed = int(np.sqrt(_MAX_KERNEL_ENTRIES / max(orders, 12)))
    if (needed := mesh_for(outline, frequency, gap).count) > allowed:
        raise InputError(
            f"element: its outline needs {needed} segments {where}, but at most {allowed} fit "
            "at this width; use fewer corners or a lower frequency",
            "element",
        )


def check_unknowns(elements: int, each: int) -> None:
    if elements * each > MAX_UNKNOWNS:
        raise InputError(
            f"array: {elements} elements of this shape, this close, need {elements * each:,} "
            f"unknowns, but full-wave allows {MAX_UNKNOWNS:,}; use at most "
            f"{MAX_UNKNOWNS // each} elements, a wider gap or a lower frequency",
            "array",
        )
