"""Gerber RS-274X and X2. The metal is what is exposed, less what the file says is not copper."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from core.errors import brief

from ..results import Answers, MissingError, unreadable
from ..text import decode
from .areas import painted
from .curves import FLATNESS_MM, Budget, flatness_in
from .frames import frame_among, inside_stroked_frame
from .gerber_commands import plotted, stated_unit
from .gerber_plot import Exposure, Plot
from .gerber_syntax import Command, commands_in
from .metal import Drawing
from .questions import ALL_LAYERS, Layer, Rival, chosen_layer, finished, mm_per_unit, readings_of

HAIRLINE_MM = 0.21  # a loop this thin around everything is the board's outline, without asking
MOST_SHAPES = 100_000  # on one layer of a board

_MOST_LAYER_POINTS = 80 * MOST_SHAPES
_LAYER = "copper"
# Places that follow a flash and name no operation, so are flashed too.
_MODAL_FLASHES = re.compile(rb"D0?3\*((?:\s*+[XY][XY\d.+-]*+\*)++)")
# Values of .AperFunction. NonConductor is copper with no net, which is how KiCad marks any
# polygon drawn by hand: often the antenna itself.
_COPPER = re.compile(
    r"|(?!AntiPad)\w*Pad|(Non)?Conductor|EtchedComponent|CopperBalancing|Border|OtherCopper"
    r"|Material",
    re.IGNORECASE,
)
_NOT_COPPER = re.compile(
    r"Profile|NonMaterial|AntiPad|\w*Drill|Component(Main|Outline|Pin)|Drawing|Slot|CutOut|Cavity",
    re.IGNORECASE,
)


def read_metal(data: bytes, answers: Answers) -> Drawing:
    commands, notes = _commands(data)
    function = _file_function(commands)
    _refuse_a_negative(commands, function)
    is_copper = function.casefold() == "copper"
    stated = stated_unit(commands)
    unit = mm_per_unit(stated, answers)
    plot = plotted(commands, flatness_in(unit), Budget())
    notes += plot.notes
    if is_copper:
        layer = _settled(_copper(plot.exposures, notes, answers, plot.flatness), answers)
    else:
        layer = _not_copper(plot.exposures, notes, function, answers)
    return finished(layer, unit, stated, answers, ("mm", "in"))


def read_plot(data: bytes) -> tuple[Plot, float]:
    """One of a board's layers, and its unit in mm. Nothing is united, so it may be far larger than
    a lone drawing."""
    repeated = b"".join(_MODAL_FLASHES.findall(data)).count(b"*")
    if len(re.findall(rb"D0*[23]\s*\*", data)) + repeated > MOST_SHAPES:
        raise unreadable(f"it has over {MOST_SHAPES:,} pads and tracks; export a part of the board")
    commands, notes = _commands(data)
    if (unit := stated_unit(commands)) is None:
        raise unreadable("it does not state one unit; export it again as RS-274X")
    plot = plotted(commands, flatness_in(unit), Budget(_MOST_LAYER_POINTS))
    plot.notes[:0] = notes
    return plot, unit


def copper_among(exposures: Sequence[Exposure]) -> tuple[list[Exposure], list[Exposure], list[str]]:
    """Those that may be copper, those of them whose stated function is not known, and notes."""
    marked = [each for each in exposures if each.is_dark and _NOT_COPPER.fullmatch(each.function)]
    notes = [
        f"shapes marked as {function} are not copper, and are left out ({count})"
        for function, count in Counter(each.function for each in marked).items()
    ]
    possible = _without(exposures, marked)
    unknown = [each for each in possible if each.is_dark and not _COPPER.fullmatch(each.function)]
    return possible, unknown, notes


def doubt_of(unknown: Exposure) -> str:
    return f"shapes marked as {brief(unknown.function)} may or may not be copper"


def _commands(data: bytes) -> tuple[list[Command], list[str]]:
    commands, notes = commands_in(decode(data))
    if not any(each.text.startswith("FS") for each in commands):
        raise unreadable("it has no %FS line, so is old RS-274-D or not Gerber; export RS-274X")
    return commands, notes


def _refuse_a_negative(commands: Sequence[Command], function: str) -> None:
    """Alone, it does not show where its metal ends."""
    if any(re.match("TF.FilePolarity,Negative|IPNEG", each.text, re.I) for each in commands):
        if function.casefold() == "copper":
            raise unreadable(
                "the Gerber file is a negative; open it with the board’s outline, or export the "
                "copper as a positive"
            )
        raise unreadable(f"the Gerber file is a negative, of {function}; open the copper’s file")


def _file_function(commands: Sequence[Command]) -> str:
    """What the file says that it is. One that does not say is taken as copper."""
    stated = (re.match(r"TF\.FileFunction,(\w{1,40})", each.text) for each in commands)
    return next((found[1] for found in stated if found), "copper")


def _not_copper(
    exposures: Sequence[Exposure], notes: list[str], function: str, answers: Answers
) -> Layer:
    """All that a mask, legend or other such file shows, if the user says that it is the metal."""
    doubt, choice = f"the file’s stated function is {function}, not Copper", f"{function} as metal"
    if (answers.layer or "").strip().casefold() not in (choice.casefold(), ALL_LAYERS):
        message = f"{doubt}; open the copper layer’s file, or choose to take this one as metal"
        raise MissingError(message, "layer", [choice])
    return Layer(_metal(exposures), [doubt, *notes])


def _settled(layer: Layer, answers: Answers) -> Layer:
    """The reading that is asked for. A Gerber file has no layers, so other names mean nothing."""
    offered = [name.casefold() for name in (*readings_of(_LAYER, layer), ALL_LAYERS)]
    if (answers.layer or "").strip().casefold() not in offered:
        answers = replace(answers, layer=None)
    return chosen_layer({_LAYER: lambda: layer}, lambda: layer, answers)


def _copper(
    exposures: Sequence[Exposure], notes: list[str], answers: Answers, flatness: float
) -> Layer:
    """The copper, with rivals for shapes of unknown function and for a line that may be a frame."""
    possible, unknown, said = copper_among(exposures)
    notes = [*notes, *said]
    certain = _without(possible, unknown)
    layer = Layer(_metal(certain), notes)
    if (answers.layer or "").strip().casefold() != ALL_LAYERS:
        layer = _unframed(layer, certain, flatness)
    if unknown:
        doubt = doubt_of(unknown[0])
        everything = Layer(_metal(possible), [*notes, f"{doubt}, and are taken as metal"])
        rival = Rival("and unknown shapes", everything, doubt, layer.metal.is_empty)
        layer = replace(layer, rivals=[*layer.rivals, rival])
    return layer


def _unframed(layer: Layer, exposures: Sequence[Exposure], flatness: float) -> Layer:
    """The layer without the board's outline, which many programs plot on every layer, unmarked.

    A wider loop may be a guard ring, so then the reading without it is only a rival.
    """
    tracks: dict[int, list[Exposure]] = defaultdict(list)
    for each in exposures:
        if each.is_dark and each.pen is not None:
            tracks[each.pen].append(each)
    frames = [(frame_among([each.area for each in own]), own) for own in tracks.values()]
    found = [(frame, own) for frame, own in frames if frame]
    if not found:
        return layer
    frame, own = max(found, key=lambda pair: pair[0].shell.area)
    rest = _without(exposures, [own[index] for index in frame.members])
    rivals = inside_stroked_frame(frame, replace(layer, metal=_metal(rest)))
    if rivals and frame.width < HAIRLINE_MM / FLATNESS_MM * flatness:
        note = (
            "a thin line around the copper is taken as the board’s frame, and is left out; "
            f"layer “{ALL_LAYERS}” keeps it"
        )
        return Layer(rivals[0].layer.metal, [*layer.notes, note])
    return replace(layer, rivals=rivals)


def _without(exposures: Sequence[Exposure], unwanted: Sequence[Exposure]) -> list[Exposure]:
    gone = set(map(id, unwanted))
    return [each for each in exposures if id(each) not in gone]


def _metal(exposures: Sequence[Exposure]) -> BaseGeometry:
    return painted([(each.area, each.is_dark) for each in exposures])
