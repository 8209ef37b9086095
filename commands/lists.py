"""Lists of numbers, as flags take them."""

import numpy as np

from core.errors import InputError, brief, invalid
from core.units import Array

MAX_LIST_LENGTH = 100_000


def number_list(name: str, text: str) -> Array:
    """`3,5,7` or `start:stop:step` with both ends included."""
    try:
        numbers = np.array([float(part) for part in text.split(":" if ":" in text else ",")])
    except ValueError:
        numbers = np.array([np.nan])
    if not np.isfinite(numbers).all() or (":" in text and len(numbers) != 3):
        raise invalid(name, text, "a list such as 3,5,7 or start:stop:step")
    if ":" not in text:
        return numbers
    start, stop, step = numbers.tolist()
    if step == 0 or (stop - start) * step < 0:
        raise invalid(name, text, "a range whose step leads from its start to its stop")
    steps = (stop - start) / step + 1e-9
    if steps >= MAX_LIST_LENGTH:
        raise InputError(f"{name} {brief(text)} has over {MAX_LIST_LENGTH:,} values", name)
    return np.asarray((start + step * np.arange(int(steps) + 1)).round(12))
