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
# Sizes across. The band is 0.5–18 GHz, so wavelengths run from 600 mm down to 17 mm.
_LIKELY_MM = (4, 600)  # a quarter of the shortest, to the longest
_LARGE_MM = 300  # half of the longest
_SMALLEST_BOARD_MM = 20
_USUAL_MM = (10, 500)
_LARGEST_MM = 1e5
_SHORTEST_ANTENNA_MM = 6  # a third of a wavelength at the top of the band


@dataclass(frozen=True)
class Layer:
    """One layer's metal, in the drawing's own units."""

    metal: BaseGeometry
    notes: Sequence[str] = ()
    has_fills: bool = True
    rivals: Sequence["Rival"] = ()
    drawing_across: float = 0  # the size of all layers together, if that is known


@dataclass(frozen=True)
class Rival:
    """Another way to read a layer, which is offered beside it under a longer name."""

    words: str  # what follows the layer's name, such as "inside the frame"
    layer: Layer
    doubt: str  # why the drawing does not settle it
    is_likelier: bool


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
        return _only(shown[0], layers[shown[0]](), hidden)
    read = {name: _attempt(layers[name]) for name in shown}
    likely = [name for name, layer in read.items() if layer is None or not layer.metal.is_empty]
    if not likely:
        return _only(ALL_LAYERS, together(), hidden)
    if len(likely) > 1:
        likely.sort(key=lambda name: _rank(name, read[name]))
        choices = [choice for name in likely for choice in readings_of(name, read[name])]
        message = f"{len(likely)} layers hold shapes; choose the one that is the metal"
        raise MissingError(message, "layer", [*choices, ALL_LAYERS])
    layer = _only(likely[0], read[likely[0]] or layers[likely[0]](), hidden)
    others = [name for name in layers if name != likely[0]]
    note = f"only layer {likely[0]} is read; hidden or with no closed shape: {_listed(others)}"
    return replace(layer, notes=[note, *layer.notes])


def readings_of(name: str, layer: Layer | None) -> list[str]:
    """The names under which a layer and its rivals are offered, the likeliest first."""
    rivals = layer.rivals if layer else ()
    before = [f"{name} {each.words}" for each in rivals if each.is_likelier]
    after = [f"{name} {each.words}" for each in rivals if not each.is_likelier]
    return [*before, name, *after]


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
    if unit is None:
        message = f"the drawing states no unit, and its metal is {size} in its own; choose one"
        raise MissingError(message, "unit", _likeliest_first(usual, across, stated))
    if not answers.unit:
        _check_unit(across, layer.drawing_across, size, unit, usual)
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
            "programs leave poured copper out of an export, and some state the wrong unit"
        )
    return Drawing(metal, tuple(dict.fromkeys(notes)))


def _only(name: str, layer: Layer, hidden: Collection[str]) -> Layer:
    """The one layer that can be the metal, unless it can be read in more ways than one."""
    if layer.rivals:
        message = f"{layer.rivals[0].doubt}; choose what is the metal"
        raise MissingError(message, "layer", readings_of(name, layer))
    notes = list(layer.notes)
    if name in hidden:
        notes.append(f"layer {name} is hidden, but is read as no other has shapes")
    if _NOT_COPPER.search(name) and not _COPPER.search(name):
        notes.append(f"layer {name} is taken as the metal, though its name suggests otherwise")
    return replace(layer, notes=notes)


def _named(layers: Mapping[str, Callable[[], Layer]], wanted: str) -> Layer:
    """The layer, or the rival reading of one, that has this name in any case."""
    folded = wanted.strip().casefold()
    alike = [name for name in layers if name.casefold() == folded]
    if wanted in layers or alike:
        name = wanted if wanted in layers else alike[0]
        layer = layers[name]()
        doubts = [f"{each.doubt}; see also layer “{name} {each.words}”" for each in layer.rivals]
        return replace(layer, notes=[*doubts, *layer.notes])
    for name, read in layers.items():
        if folded.startswith(f"{name.casefold()} "):
            for rival in read().rivals:
                if folded == f"{name} {rival.words}".casefold():
                    return rival.layer
    names = _listed([name for name in layers if name != ALL_LAYERS]) or "none"
    raise InputError(f"no layer {brief(wanted)} has shapes; these do: {names}", "layer")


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


def _check_unit(
    across: float, drawing_across: float, size: str, unit: float, usual: Sequence[str]
) -> None:
    """Ask for the unit if the stated one, of `unit` mm, gives a size unlikely for an antenna."""
    metal_mm, drawing_mm = round(across * unit, 2), drawing_across * unit
    # CAD templates state inches whatever is drawn, so a merely large size is doubted too if its
    # numbers would be usual as millimetres.
    is_large = metal_mm > _LARGE_MM and _USUAL_MM[0] <= across <= _LARGE_MM / 2
    # Pads on a board of an ordinary size are no reason to doubt its unit.
    is_pads = metal_mm > 1 and _SMALLEST_BOARD_MM <= drawing_mm <= _LIKELY_MM[1]
    if is_large or metal_mm > _LIKELY_MM[1] or (metal_mm < _LIKELY_MM[0] and not is_pads):
        what = f"the metal is {size}"
    elif unit > 1 and drawing_mm > _LIKELY_MM[1]:
        what, across = f"all layers together are {drawing_across:.4g} wide", drawing_across
    else:
        return
    message = (
        f"{what} in the drawing’s own unit, which as stated is {across * unit:.4g} mm across: "
        "an unlikely size for an antenna at 0.5–18 GHz; choose the unit that is meant"
    )
    raise MissingError(message, "unit", _likeliest_first(usual, across, unit))


def _likeliest_first(units: Sequence[str], across: float, stated: float | None) -> list[str]:
    """The units, by how usual a size they give the metal. Ties keep their order."""

    def oddness(name: str) -> float:
        # An SVG's "px" means the scale of its page, where that has one.
        unit = stated if name == "px" and stated else DRAWING_UNITS[name]
        largest = _LARGE_MM if unit == stated else _USUAL_MM[1]
        return max(_USUAL_MM[0] / (across * unit), across * unit / largest, 1)

    return sorted(units, key=oddness)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:30]) + (f" and {len(names) - 30} more" if len(names) > 30 else "")
