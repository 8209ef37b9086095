"""The choices that an SVG file offers: its layers, their colours, and what is in doubt in each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from core import InputError

from ..results import Answers, MissingError
from .curves import Budget
from .questions import Layer, chosen_layer
from .svg_mark import Mark
from .svg_metal import Reading, enclosed_by, is_wide, metal_of, outlines_in
from .svg_paint import UNKNOWN, WHITE

_MOST_COLOURS = 12
_MOST_LAYERS = 50  # more groups than this are parts of one drawing
_TRACK_MM = 1.0  # a wider stroke may be a track, even where nothing is filled
_UNKNOWN_AS = {"cut out": WHITE, "skipped": None, "filled in": UNKNOWN}


@dataclass
class Choices:
    offered: dict[str, Reading] = field(default_factory=dict)
    unoffered: dict[str, Reading] = field(default_factory=dict)  # but read if they are named
    doubts: list[str] = field(default_factory=list)


def choices_in(marks: Sequence[Mark]) -> Choices:
    choices = Choices()
    for layer, shown in _layers(marks).items():
        outlines = outlines_in(shown)
        colours = _colours(shown, outlines)
        for colour in colours if 1 < len(colours) <= _MOST_COLOURS else ():
            if colour == UNKNOWN:
                name, reading = f"{layer} {UNKNOWN} alone", Reading(shown, UNKNOWN, UNKNOWN)
            elif len(colours) == 2 and UNKNOWN in colours:
                continue  # the same as the layer with its unknown paint cut out
            else:
                name, reading = f"{layer} {colour}", Reading(shown, colour)
            _offer(choices, name.strip(), reading, outlines)
        _offer(choices, layer, Reading(shown), outlines)
    return choices


def chosen(marks: Sequence[Mark], answers: Answers, not_understood: Sequence[str]) -> Layer:
    """The metal that the answers choose. Raises MissingError while anything is in doubt."""
    choices, budget = choices_in(marks), Budget()
    readings = choices.offered | choices.unoffered
    layers = {name: partial(metal_of, reading, budget) for name, reading in readings.items()}
    together = partial(metal_of, Reading(marks), Budget())
    if answers.layer is not None or not choices.doubts:
        return chosen_layer(layers, together, answers)
    try:
        chosen_layer(layers, together, answers, hidden=choices.unoffered)
        # At most one reading leaves any metal, but it is still for the user to say so.
        names = [name for name, reading in choices.offered.items() if _has_metal(reading)]
    except MissingError as asked:
        names = asked.choices
    if not names:
        return together()
    causes = "; ".join(dict.fromkeys([*not_understood[:3], *choices.doubts]))
    raise MissingError(f"{causes}; choose what is the metal", "layer", names)


def _layers(marks: Sequence[Mark]) -> dict[str, list[Mark]]:
    members: dict[str, list[int]] = defaultdict(list)
    layered = len({mark.place.layer for mark in marks}) <= _MOST_LAYERS
    for index, mark in enumerate(marks):
        members[mark.place.layer if layered else ""].append(index)
    # A group that is all white is cut-outs or a background, for whichever layer is read.
    white = [name for name, own in members.items() if not any(_is_dark(marks[i]) for i in own)]
    cuts = [index for name in white for index in members.pop(name)]
    return {name: [marks[i] for i in sorted(own + cuts)] for name, own in members.items()}


def _is_dark(mark: Mark) -> bool:
    return not {mark.fill, mark.stroke} <= {None, WHITE}


def _colours(marks: Sequence[Mark], outlines: set[Mark]) -> list[str]:
    """The paints of the fills, topmost first, and then of the tracks that lie beside them."""
    paints = [mark.fill for mark in reversed(marks)]
    if set(paints) <= {None, WHITE}:
        return []
    paints += [mark.stroke for mark in marks if is_wide(mark) and mark not in outlines]
    return [paint for paint in dict.fromkeys(paints) if paint and paint != WHITE]


def _offer(choices: Choices, name: str, reading: Reading, outlines: set[Mark]) -> None:
    """Offer a reading, or one for each way of settling what is in doubt in it."""
    marks = reading.marks
    has_fills = any(mark.fill not in (None, WHITE) for mark in marks)
    ways = {name: reading}
    strokes = {mark.stroke for mark in marks if is_wide(mark) or not has_fills}
    if not reading.colour and UNKNOWN in strokes | {mark.fill for mark in marks}:
        choices.doubts.append("paint that is not understood may be metal or not")
        ways = {
            _joined(name, f"{UNKNOWN} {verb}"): replace(reading, unknown=paint)
            for verb, paint in _UNKNOWN_AS.items()
        }
    if has_fills and outlines:
        choices.doubts.append("filled shapes have wide outlines, which would narrow the gaps")
        options = {"fills without outlines": False, "fills with outlines": True}
        # An outline in the fill's own colour looks like more of the fill.
        order = reversed(options) if all(m.fill == m.stroke for m in outlines) else options
        ways = {
            _joined(start, option): replace(way, with_outlines=options[option])
            for option in order
            for start, way in ways.items()
        }
    elif not has_fills and any(is_wide(mark, _TRACK_MM) for mark in marks) and _encloses(reading):
        choices.doubts.append("nothing is filled, but the strokes are wide enough to be tracks")
        options = {"the strokes themselves": True, "what the strokes enclose": False}
        ways = {
            _joined(start, option): replace(way, as_tracks=as_tracks)
            for option, as_tracks in options.items()
            for start, way in ways.items()
        }
    if name in ways:
        choices.offered[name or "ungrouped"] = reading
    else:
        choices.offered |= ways
        choices.unoffered[name or "ungrouped"] = reading


def _joined(name: str, option: str) -> str:
    return f"{name}: {option}" if name else option


def _encloses(reading: Reading) -> bool:
    try:
        return not enclosed_by(replace(reading, unknown=UNKNOWN)).metal.is_empty
    except InputError:  # it says what is wrong once it is chosen
        return False


def _has_metal(reading: Reading) -> bool:
    return not metal_of(reading, Budget()).metal.is_empty


def rests_on_widths(marks: Sequence[Mark]) -> bool:
    """Whether the choices would be others if no stroke were wide."""
    if not any(map(is_wide, marks)):
        return False
    thin = [
        replace(mark, place=replace(mark.place, style={**mark.place.style, "stroke-width": "0"}))
        for mark in marks
    ]
    return choices_in(marks).offered.keys() != choices_in(thin).offered.keys()
