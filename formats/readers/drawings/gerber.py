"""Gerber RS-274X and X2. A command that is not known is refused, since it may change the metal."""

import re
from collections.abc import Iterator

from shapely.geometry.base import BaseGeometry

from core import InputError
from core.errors import brief

from ..results import Answers, unreadable
from ..text import decode
from .apertures import macro_aperture, standard_aperture
from .areas import painted
from .curves import flatness_in
from .gerber_plot import Plot
from .metal import Drawing
from .questions import Layer, finished, mm_per_unit

_NUMBER = r"[+-]?(?:\d++\.?\d*+|\.\d++)"
_BLOCK = re.compile(r"\s*+(?:(G0?4(?!\d)[^*]*+)\*|%([^%]*+)%|([^%*]*+)\*)")
_WORD = re.compile(
    r"(?:N\d+)?(?:G(?P<G>\d{1,3}))?"
    + "".join(rf"(?:{axis}(?P<{axis}>[+-]?[\d.]{{1,20}}))?" for axis in "XYIJ")
    + r"(?:D(?P<D>\d{1,10}))?(?:M0*(?P<M>[012]))?"
)
_FORMAT = re.compile(r"FS([LTD]?)([AI])(?:[NG]\d)*X(\d)(\d)Y\3\4(?:[DM]\d)*")
_ZERO, _ONE = r"[+-]?[0.]+", r"0*1\.?0*"
# Attributes, names, and old commands for the whole image at the values that change nothing.
_HARMLESS = re.compile(
    rf"(T[FAOD]|IN|LN).*|MO(MM|IN)|IPPOS|ICAS|ASAXBY|IR{_ZERO}"
    rf"|(OF|MI|IO)(A{_ZERO})?(B{_ZERO})?|SF(A{_ONE})?(B{_ONE})?"
)
_UNIT_MARKS = {25.4: r"[%*]\s*MOIN\s*\*|\bG70(?!\d)", 1.0: r"[%*]\s*MOMM\s*\*|\bG71(?!\d)"}
_MOST_BLOCKS = 400_000


def read_metal(data: bytes, answers: Answers) -> Drawing:
    text = decode(data)
    if not re.search(r"[%*]\s*FS", text):
        raise unreadable("it has no %FS line, so is old RS-274-D or not Gerber; export RS-274X")
    if re.search(r"FilePolarity,Negative|IPNEG", text):
        raise unreadable("the Gerber file is a negative; export the copper as a positive")
    commands = re.sub(r"G0?4(?!\d)[^*]*+", "", text)
    units = [unit for unit, mark in _UNIT_MARKS.items() if re.search(mark, commands)]
    stated = units[0] if len(units) == 1 else None
    unit = mm_per_unit(stated, answers)
    plot = _Reader(flatness_in(unit)).plotted(text.replace("\n", ""))
    if function := re.search(r"TF\.FileFunction,(?!Copper)(\w+)", text):
        plot.notes.append(f"the file’s stated function is {function[1]}, not Copper")
    layer = Layer(painted(plot.coats), list(dict.fromkeys(plot.notes)))
    return finished(layer, unit, stated, answers, ("mm", "in"))


def _blocks(text: str) -> Iterator[tuple[str | None, str | None]]:
    """The file's blocks: each is what stands between per cent signs, or else a plain word."""
    at = 0
    for _ in range(_MOST_BLOCKS):
        if not (found := _BLOCK.match(text, at)):
            return
        at = found.end()
        yield found[2], found[3]
    raise unreadable(f"it has over {_MOST_BLOCKS:,} commands; export the antenna’s metal alone")


def _unknown(command: str) -> InputError:
    return unreadable(f"the Gerber command {brief(command)} is damaged, or is not supported")


class _Reader:
    def __init__(self, flatness: float) -> None:
        self._plot = Plot(flatness)
        self._macros: dict[str, list[str]] = {}
        self._apertures: dict[int, tuple[BaseGeometry, float | None]] = {}
        self._digits: tuple[int, int] | None = None  # before and after the point
        self._pad_right = self._incremental = self._one_quadrant = False
        self._interpolation, self._operation = 1, 0

    def plotted(self, text: str) -> Plot:
        for extended, word in _blocks(text):
            if extended:
                self._extended([each.strip() for each in extended.split("*") if each.strip()])
            elif word and self._word("".join(word.split())):
                if self._plot.in_region:
                    raise unreadable("the Gerber file ends inside a region")
                self._plot.repeat(1, 1, 0)
                return self._plot
        raise unreadable("the Gerber file is cut short: it does not end with M02*")

    def _extended(self, commands: list[str]) -> None:
        for index, command in enumerate(commands):
            if command.startswith("AM"):
                self._macros[command[2:]] = commands[index + 1 :]
                return
            self._plot.budget.spend(1, shapes=0)
            if not _HARMLESS.fullmatch(command):
                self._plot.lift()
                self._setting("".join(command.split()))

    def _setting(self, command: str) -> None:
        plot = self._plot
        if found := _FORMAT.fullmatch(command):
            self._pad_right, self._incremental = found[1] == "T", found[2] == "I"
            self._digits = int(found[3]), int(found[4])
        elif found := re.fullmatch(rf"ADD(\d++)([^,]++)(?:,({_NUMBER}(?:X{_NUMBER})*))?", command):
            sizes = [float(each) for each in found[3].split("X")] if found[3] else []
            self._define(int(found[1]), found[2], sizes)
        elif command in ("LPD", "LPC"):
            plot.dark = command == "LPD"
        elif command in ("LMN", "LMX", "LMY", "LMXY"):
            plot.mirror = command[2:]
        elif re.fullmatch(f"LR{_NUMBER}", command):
            plot.turn = float(command[2:])
        elif re.fullmatch(r"LS[\d.]+", command):
            plot.size = float(command[2:])
        elif found := re.fullmatch(
            rf"SR(?:X([1-9]\d*))?(?:Y([1-9]\d*))?(?:I({_NUMBER}))?(?:J({_NUMBER}))?", command
        ):
            step = complex(float(found[3] or 0), float(found[4] or 0))
            plot.repeat(int(found[1] or 1), int(found[2] or 1), step)
        else:
            raise _unknown(command)

    def _define(self, number: int, kind: str, sizes: list[float]) -> None:
        plot = self._plot
        plot.budget.spend()
        if kind in self._macros:
            shape = macro_aperture(self._macros[kind], sizes, plot.flatness, plot.budget)
        else:
            shape = standard_aperture(kind, sizes, plot.flatness)
        self._apertures[number] = shape, sizes[0] if kind == "C" else None

    def _word(self, word: str) -> bool:
        """Carry out a plain word, and say whether it ends the file."""
        if not (found := _WORD.fullmatch(word)):
            raise _unknown(word)
        if found["G"]:
            self._mode(int(found["G"]))
        code = int(found["D"]) if found["D"] else None
        placed = any(found.group(*"XYIJ"))
        if code is not None and code >= 10 and not placed:
            if code not in self._apertures:
                raise unreadable(f"aperture D{code} is used, but not defined")
            self._plot.lift()
            self._plot.aperture, self._plot.diameter = self._apertures[code]
        elif code is not None or (placed and not found["M"]):
            self._operation = self._operation if code is None else code
            self._operate(found)
        return found["M"] in ("0", "2")

    def _mode(self, code: int) -> None:
        if code in (1, 2, 3):
            self._interpolation = code
        elif code in (36, 37):
            self._plot.lift()
            self._plot.in_region = code == 36
        elif code in (74, 75):
            self._one_quadrant = code == 74
        elif code in (90, 91):
            self._incremental = code == 91
        elif code not in (54, 55, 70, 71):
            raise _unknown(f"G{code:02}")

    def _operate(self, word: re.Match[str]) -> None:
        plot = self._plot
        origin, kept = (plot.at, 0j) if self._incremental else (0j, plot.at)
        to = origin + complex(
            self._length(word["X"], kept.real), self._length(word["Y"], kept.imag)
        )
        if self._operation == 1 and self._interpolation == 1:
            plot.line(to)
        elif self._operation == 1:
            offset = complex(self._length(word["I"], 0), self._length(word["J"], 0))
            plot.curve(to, offset, self._interpolation == 2, self._one_quadrant)
        elif self._operation == 2:
            plot.move(to)
        elif self._operation == 3:
            plot.flash(to)
        else:
            raise _unknown(word[0])

    def _length(self, written: str | None, otherwise: float) -> float:
        if written is None:
            return otherwise
        if self._digits is None:
            raise unreadable("a coordinate comes before the %FS line that says how to read it")
        if "." in written:
            return float(written)
        dropped = sum(self._digits) - len(written.lstrip("+-")) if self._pad_right else 0
        return int(written) / 10.0 ** (self._digits[1] - max(dropped, 0))
