"""What a drawing may leave unclear: which layer is the metal, and in what unit it is drawn."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from shapely.affinity import scale
from shapely.geometry.base import BaseGeometry

from core import InputError
from core.errors import brief

from ..results import DRAWING_UNITS, Answers, MissingError, unreadable
from .areas import tidied
from .metal import Drawing

ALL_LAYERS = "all layers"

_COPPER = re.compile(r"(?<![a-z])cu(?![a-z])|copper|metal|antenna|patch|radiat|conduct|top", re.I)
_NOT_COPPER = re.compile(
    r"silk|mask|paste|overlay|board|edge|substrate|drill|doc|dim|frame|background|stop", re.I
)
_LIKELY_MM = (1, 5000)  # across; beyond these, a unit that the file states is doubted
_USUAL_MM = (10, 500)
_LARGEST_MM = 1e5
_SHORTEST_ANTENNA_MM = 6  # a third of a wavelength at the top of the band


@dataclass(frozen=True)
class Layer:
    """One layer's metal, in the drawing's own units."""

    metal: BaseGeometry
    notes: Sequence[str] = ()
    has_fills: bool = True


def chosen_layer(
    layers: Mapping[str, Callable[[], Layer]],
    together: Callable[[], Layer],
    answers: Answers,
    hidden: Collection[str] = (),
) -> Layer:
    """The metal's layer. Each is worked out on demand, so a fault in one does not bar another."""
    if answers.layer is not None:
        return _named({ALL_LAYERS: together, **layers}, answers.layer)
    shown = [name for name in layers if name not in hidden] or list(layers)
    if len(layers) == 1:
        return layers[shown[0]]()
    read = {name: _attempt(layers[name]) for name in shown}
    likely = [name for name, layer in read.items() if layer is None or not layer.metal.is_empty]
    if not likely:
        return together()
    if len(likely) > 1:
        likely.sort(key=lambda name: _rank(name, read[name]))
        message = f"{len(likely)} layers hold shapes; choose the one that is the metal"
        raise MissingError(message, "layer", [*likely, ALL_LAYERS])
    layer = read[likely[0]] or layers[likely[0]]()
    others = [name for name in layers if name != likely[0]]
    note = f"only layer {likely[0]} is read; hidden or with no closed shape: {_listed(others)}"
    return replace(layer, notes=[note, *layer.notes])


def mm_per_unit(stated: float | None, answers: Answers) -> float | None:
    return DRAWING_UNITS[answers.unit] if answers.unit else stated


def finished(
    layer: Layer, unit: float | None, stated: float | None, answers: Answers, usual: Sequence[str]
) -> Drawing:
    """The drawing in mm, by `unit`. `stated` is the file's unit, and `usual` its format's."""
    if layer.metal.is_empty:
        raise unreadable("; ".join(["the drawing has no closed or filled shape", *layer.notes]))
    left, bottom, right, top = layer.metal.bounds
    across, size = max(right - left, top - bottom), f"{right - left:.4g} × {top - bottom:.4g}"
    choices = sorted(usual, key=lambda name: _oddness(across * DRAWING_UNITS[name]))
    if unit is None:
        message = f"the drawing states no unit, and its metal is {size} in its own; choose one"
        raise MissingError(message, "unit", choices)
    if not answers.unit and not _LIKELY_MM[0] <= across * unit <= _LIKELY_MM[1]:
        message = (
            f"the metal is {size} in the drawing’s own unit, which as stated makes it "
            f"{across * unit:g} mm across; choose the unit that is meant"
        )
        raise MissingError(message, "unit", choices)
    if across * unit > _LARGEST_MM:
        raise InputError(f"in {answers.unit}, the metal is over 100 m across", "unit")
    metal = tidied(scale(layer.metal, unit, unit, origin=(0, 0)))
    if metal.is_empty:
        raise unreadable(f"the metal is {across * unit:.3g} mm across, and nowhere 0.01 mm wide")
    notes = list(layer.notes)
    if stated and not math.isclose(stated, unit, rel_tol=1e-4):
        notes.append(f"it is read in {answers.unit}, though its own unit is {stated:.4g} mm")
    if across * unit < _SHORTEST_ANTENNA_MM:
        notes.append(
            f"this metal is only {across * unit:.2g} mm across, so it may be pads alone; some "
            "programs leave poured copper out of an export"
        )
    return Drawing(metal, tuple(dict.fromkeys(notes)))


def _named(layers: Mapping[str, Callable[[], Layer]], wanted: str) -> Layer:
    alike = [name for name in layers if name.casefold() == wanted.strip().casefold()]
    if wanted not in layers and not alike:
        names = _listed([name for name in layers if name != ALL_LAYERS]) or "none"
        raise InputError(f"no layer {brief(wanted)} has shapes; these do: {names}", "layer")
    return layers[wanted if wanted in layers else alike[0]]()


def _attempt(read: Callable[[], Layer]) -> Layer | None:
    try:
        return read()
    except InputError:  # it may still be the metal, and says what is wrong once it is chosen
        return None


def _rank(name: str, layer: Layer | None) -> tuple[bool, bool, bool, bool]:
    """A sort key, likeliest first. One plain rectangle is more often the board than the metal."""
    plain = layer is None or layer.metal.area > 0.999 * layer.metal.envelope.area
    unfilled = layer is None or not layer.has_fills
    return bool(_NOT_COPPER.search(name)), not _COPPER.search(name), plain, unfilled


def _oddness(across_mm: float) -> float:
    return max(_USUAL_MM[0] / across_mm, across_mm / _USUAL_MM[1], 1)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:30]) + (f" and {len(names) - 30} more" if len(names) > 30 else "")
