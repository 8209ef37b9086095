"""Excellon drill files. Many leave their unit or number format unsaid; see registration.py."""

import re
from itertools import islice
from typing import NamedTuple

from core.errors import brief

from ..results import unreadable
from .artwork import Hole

MOST_HOLES = 50_000

_LEAST_MILS = 8
_NUMBER = r"[+-]?(?:\d{1,12}\.?\d{0,12}|\.\d{1,12})"
_PLACE = rf"(?:X(?P<X>{_NUMBER}))?(?:Y(?P<Y>{_NUMBER}))?"
_MOVE = re.compile(rf"(?P<G>G0[0-3])?{_PLACE}(?P<rest>(G85|[AIJ])[^G]*)?")
# Modes, speeds and messages, none of which moves a hole.
_HARMLESS = re.compile(
    r"[%/]|M(48|95|06|08|09|47.*|1[4-7])|G(40|41|42)|G93X[0.]+Y[0.]+|[FS]\d+|ICI,OFF"
    r"|(FMAT|VER|ATC|DETECT|TCST|BLKD|SBK|SG|OSTOP|RSB|R),.*"
)
# Allegro's, which may be all that a file says of its tools.
_TOOL_COMMENT = re.compile(
    rf"(?:T(\d{{1,4}}) +)?HOLESIZE +(\d{{1,4}})\. *= *({_NUMBER})\b"
    r".*? (NON_)?(?:PLATED|OPTIONAL) +(MILS|MM)\b"
)
_MM = {"INCH": 25.4, "M72": 25.4, "METRIC": 1.0, "M71": 1.0, "MILS": 0.0254, "MM": 1.0}


class NumberFormat(NamedTuple):
    """How to read a coordinate that has no decimal point."""

    is_metric: bool
    before: int  # digits before the point; they matter only if trailing zeros are dropped
    after: int  # and these only if they are not
    keeps_leading_zeros: bool = False

    def __str__(self) -> str:
        zeros = ",LZ" if self.keeps_leading_zeros else ""
        return f"{'mm' if self.is_metric else 'inch'},{self.before}:{self.after}{zeros}"

    @classmethod
    def named(cls, name: str) -> "NumberFormat":
        unit, before, after, *zeros = re.split("[,:]", name)
        return cls(unit == "mm", int(before), int(after), bool(zeros))


class Drilling(NamedTuple):
    holes: list[Hole]
    slots: int  # and routed cuts
    number_format: NumberFormat  # the one that was used
    is_unit_stated: bool
    is_format_stated: bool


def is_excellon(head: str) -> bool:
    """By its header, or else by lines that are nearly all tools and places."""
    if re.search(r"^\s*M48\s*$", head[:3000], re.MULTILINE | re.IGNORECASE):
        return True
    lines = [line for each in head.upper().split("\n") if (line := each.partition(";")[0].strip())]
    plain = [e for e in lines if re.fullmatch(r"%|([A-Z][+-]?[\d.]+ *)+|(INCH|METRIC).*", e)]
    has_places = any(re.fullmatch(rf"X{_NUMBER} *Y{_NUMBER}", each) for each in plain)
    return has_places and len(plain) > 0.7 * len(lines)


def read_holes(
    text: str, is_plated: bool, number_format: NumberFormat | None = None, lines: int | None = None
) -> Drilling:
    """The holes of the whole file, or of its first `lines`. `is_plated` holds unless the file says
    otherwise, but a `number_format` overrules it."""
    text = text.upper()
    if lines is None and text.count("\nX") + text.count("\nY") > MOST_HOLES:
        raise unreadable(f"the drill file has over {MOST_HOLES:,} holes")
    drill = _Drill(is_plated, number_format)
    for line in islice(text.split("\n", lines or -1), lines):
        command, _, comment = line.partition(";")
        if comment:
            drill.remark(comment)
        drill.obey("".join(command.split()))
    if lines is None and not drill.has_ended:
        raise unreadable("the drill file is cut short: it does not end with M30")
    is_settled = drill.digits is not None or not drill.needs_digits
    return Drilling(drill.holes, drill.slots, drill.number_format, drill.mm is not None, is_settled)


class _Tool(NamedTuple):
    size: float
    is_plated: bool
    mm: float | None = None  # its unit, if that is not the file's


class _Drill:
    def __init__(self, is_plated: bool, given: NumberFormat | None) -> None:
        self.holes: list[Hole] = []
        self.slots, self.has_ended, self.needs_digits = 0, False, False
        self.mm: float | None = None
        self.digits: tuple[int, int] | None = None  # before and after the point
        self._given, self._is_plated = given, is_plated
        self._tools: dict[int, _Tool] = {}
        self._tool, self._at = 1, 0j
        self._keeps_leading_zeros = self._is_incremental = self._is_routing = False

    @property
    def number_format(self) -> NumberFormat:
        usual = (3, 3) if self.mm == 1 else (2, 4)
        own = self.mm == 1, *(self.digits or usual), self._keeps_leading_zeros
        return self._given or NumberFormat(*own)

    def remark(self, comment: str) -> None:
        """Programs state the format, the plating and even the tools in comments."""
        if found := re.search(r"FORMAT *[=:]? *\{?(\d)[:.](\d)\b", comment):
            self.digits = int(found[1]), int(found[2])
        if found := _TOOL_COMMENT.search(comment):
            number = int(found[1] or found[2])
            self._tools[number] = _Tool(float(found[3]), not found[4], _MM[found[5]])
        elif found := re.search(r"(?:TYPE=|FUNCTION,|CONTENTS:.*/ *)(NON[_-]?)?PLATED", comment):
            self._is_plated = not found[1]

    def obey(self, command: str) -> None:
        if not command or _HARMLESS.fullmatch(command):
            return
        self.has_ended = command in ("M30", "M00", "M02") or (
            self.has_ended and command[0] not in "XY"
        )
        if command[0] in "XYG" and (found := _MOVE.fullmatch(command)):
            self._move(found)
        elif command in ("M30", "M00", "M02"):
            self._tool += 1  # where tools are not named, a stop calls for the next
        elif found := re.fullmatch(r"(INCH|M72|METRIC|M71)(?:,([LT]Z)|,(0+)\.(0+))*", command):
            self.mm = _MM[found[1]]
            self._keeps_leading_zeros = found[2] == "LZ" if found[2] else self._keeps_leading_zeros
            self.digits = (len(found[3]), len(found[4])) if found[3] else self.digits
        elif found := re.fullmatch(r"T(\d{1,4})((?:[BCFHSZ][\d.]{1,12})*)", command):
            self._tool = int(found[1])
            if size := re.search(rf"C({_NUMBER})", found[2]):
                earlier = self._tools.get(self._tool)
                is_plated = earlier.is_plated if earlier and earlier.mm else self._is_plated
                self._tools[self._tool] = _Tool(float(size[1]), is_plated)
        elif command in ("G90", "G91", "ICI", "ICI,ON"):
            self._is_incremental = command != "G90"
        elif command in ("G05", "G81"):
            self._is_routing = False
        elif found := re.fullmatch(rf"R(\d{{1,4}}){_PLACE}", command):
            for _ in range(int(found[1])):
                self._at += self._place(found, 0j)
                self._drill()
        else:
            raise unreadable(f"the drill command {brief(command)} is damaged, or is not supported")

    def _move(self, found: re.Match[str]) -> None:
        self._at = (
            self._at + self._place(found, 0j)
            if self._is_incremental
            else self._place(found, self._at)
        )
        self._is_routing |= bool(found["G"])
        if found["G"] == "G00" or (found["rest"] or "").startswith("G85"):
            self.slots += 1
        elif not self._is_routing:
            self._drill()

    def _place(self, found: re.Match[str], otherwise: complex) -> complex:
        x, y = (None if each is None else self._length(each) for each in found.group("X", "Y"))
        return complex(otherwise.real if x is None else x, otherwise.imag if y is None else y)

    def _length(self, written: str) -> float:
        is_metric, before, after, keeps_leading_zeros = self.number_format
        mm = 1.0 if is_metric else 25.4
        if "." in written:
            return mm * float(written)
        self.needs_digits = True
        decimals = len(written.lstrip("+-")) - before if keeps_leading_zeros else after
        return mm * int(written) / 10.0**decimals

    def _drill(self) -> None:
        if self._tool not in self._tools:
            raise unreadable(f"the drill file uses tool T{self._tool}, but gives it no diameter")
        if len(self.holes) == MOST_HOLES:
            raise unreadable(f"the drill file has over {MOST_HOLES:,} holes")
        size, is_plated, mm = self._tools[self._tool]
        if mm is None:  # no drill is inches across, so such a size is in mils
            inch = _MM["MILS" if size >= _LEAST_MILS else "INCH"]
            mm = 1.0 if self.number_format.is_metric else inch
        self.holes.append(Hole(self._at, round(size * mm, 3), is_plated))
