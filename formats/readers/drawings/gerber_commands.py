"""Gerber's commands, carried out. One that is not known is refused, as it may change the metal."""

import re

from core import InputError
from core.errors import brief

from ..results import unreadable
from .apertures import macro_aperture, standard_aperture
from .curves import Budget
from .gerber_plot import Aperture, Plot
from .gerber_syntax import Command

_NUMBER = r"[+-]?(?:\d++\.?\d*+|\.\d++)"
_WORD = re.compile(
    r"(?:N\d+)?(?:G(?P<G>\d{1,3}))?"
    + "".join(rf"(?:{axis}(?P<{axis}>[+-]?[\d.]{{1,20}}))?" for axis in "XYIJ")
    + r"(?:D(?P<D>\d{1,10}))?(?:M0*(?P<M>[012]))?"
)
_FORMAT = re.compile(r"FS([LTD]?)([AI])(?:[NG]\d)*X(\d)(\d)Y\3\4(?:[DM]\d)*")
_ZERO, _ONE = r"[+-]?[0.]+", r"0*1\.?0*"
# Attributes, names, and old commands for the whole image at the values that move nothing.
_HARMLESS = re.compile(
    rf"(T[FAOD]|IN|LN).*|IP(POS|NEG)|ICAS|ASAXBY|IR{_ZERO}"
    rf"|(OF|MI|IO)(A{_ZERO})?(B{_ZERO})?|SF(A{_ONE})?(B{_ONE})?"
)
_MM_PER_UNIT = {"MOMM": 1.0, "MOIN": 25.4, "G71": 1.0, "G70": 25.4}


def stated_unit(commands: list[Command]) -> float | None:
    """The file's unit in mm, unless it states none, or two."""
    units, has_drawn = set(), False
    for command in commands:
        if found := re.match(r"MOMM|MOIN|G7[01](?!\d)", command.text):
            units.add(_MM_PER_UNIT[found[0]])
            if has_drawn and len(units) > 1:
                raise unreadable("the Gerber file changes its unit after it has begun to draw")
        has_drawn = has_drawn or command.text.endswith(("D01", "D03"))
    return units.pop() if len(units) == 1 else None


def plotted(commands: list[Command], flatness: float, budget: Budget) -> Plot:
    """The film that the commands expose."""
    return _Reader(Plot(flatness, budget)).plotted(commands)


def _unknown(command: str) -> InputError:
    return unreadable(f"the Gerber command {brief(command)} is damaged, or is not supported")


class _Reader:
    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self._macros: dict[str, list[str]] = {}
        self._apertures: dict[int, Aperture] = {}
        self._function = ""  # the .AperFunction that new apertures and regions take
        self._digits: tuple[int, int] | None = None  # before and after the point
        self._pad_right = self._incremental = self._one_quadrant = False
        self._interpolation, self._operation = 1, 0

    def plotted(self, commands: list[Command]) -> Plot:
        for index, command in enumerate(commands):
            if command.is_extended:
                self._extended(command)
            elif self._word(command.text):
                if self._plot.in_region:
                    raise unreadable("the Gerber file ends inside a region")
                if any(re.search(r"[XY][+-]?\d", each.text) for each in commands[index + 1 :]):
                    self._plot.notes.append("commands after the file’s end mark are left out")
                self._plot.repeat(1, 1, 0)
                return self._plot
        raise unreadable("the Gerber file is cut short: it does not end with M02*")

    def _extended(self, command: Command) -> None:
        text = command.text
        self._plot.budget.spend(1, shapes=0)
        if text.startswith("AM"):
            self._macros[text[2:]] = list(command.body)
        elif text.startswith("TA.AperFunction,"):
            self._function = text.split(",")[1]
        elif text in ("TD", "TD.AperFunction"):
            self._function = ""
        elif text not in _MM_PER_UNIT and not _HARMLESS.fullmatch(text):
            self._plot.lift()
            self._setting(text)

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
        plot.aperture_budget.spend()
        if kind in self._macros:
            shape = macro_aperture(self._macros[kind], sizes, plot.flatness, plot.aperture_budget)
        else:
            shape = standard_aperture(kind, sizes, plot.flatness)
        if number in self._apertures and not shape.equals(self._apertures[number].shape):
            plot.notes.append(f"aperture D{number} is defined twice, and changes where it is")
        diameter = sizes[0] if kind == "C" and kind not in self._macros else None
        self._apertures[number] = Aperture(number, shape, diameter, self._function)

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
            self._plot.aperture = self._apertures[code]
        elif code is not None or (placed and not found["M"]):
            self._operation = self._operation if code is None else code
            self._operate(found)
        return found["M"] in ("0", "2")

    def _mode(self, code: int) -> None:
        if code in (1, 2, 3):
            self._interpolation = code
        elif code in (36, 37):
            self._plot.lift()
            self._plot.in_region, self._plot.region_function = code == 36, self._function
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
