"""The spread of a view's key figures when the design is built within its tolerance."""

import re
from collections.abc import Mapping, Sequence

from layouts.view import KeyFigure, View

_NUMBER = re.compile(r"-?\d+\.?\d*")
# A figure in one of these units is warned of if it moves by more than this, and more than half.
_STEADY = {"°": 2.0, " mm": 2.0, " ps": 7.0}
_STEADY_DB = 3.0


def add_spreads(
    view: View, built: Sequence[Mapping[str, KeyFigure]] | None, tolerance: str
) -> None:
    """Adds to each key figure its range over the `built` variants, which are None while awaited."""
    unsteady = []
    for name, figure in view.key_figures.items():
        if name.startswith("Error of"):  # a model's, not the design's
            continue
        values = [figure.value, *(each[name].value for each in built or () if name in each)]
        ranked = sorted(values, key=_size)
        ends = range_text(ranked[0], ranked[-1])
        spread = f"{tolerance}: {'…' if built is None else ends}"
        view.key_figures[name] = figure._replace(spread=spread)
        if _is_unsteady(ranked[0], ranked[-1]):
            unsteady.append(f"{name.lower()} runs from {ends}")
    if unsteady:
        view.warnings.append(f"Built within {tolerance}, {'; '.join(unsteady)}.")


def range_text(least: str, most: str) -> str:
    """Writes two formatted values as a range, with their unit once."""
    number, _, unit = least.partition(" ")
    if least == most:
        return most
    return f"{number if unit and unit == most.partition(' ')[2] else least} to {most}"


def _size(value: str) -> float:
    """Gives the first number in a figure's text. Words such as "not detected" rank last."""
    return float(found[0]) if (found := _NUMBER.search(value)) else float("inf")


def _is_unsteady(least: str, most: str) -> bool:
    low, high = _size(least), _size(most)
    if most.endswith(("dB", "dBi")):
        return high - low > _STEADY_DB
    return any(
        least.endswith(unit) and high - low > max(step, low / 2) for unit, step in _STEADY.items()
    )
