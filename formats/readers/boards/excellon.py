"""Excellon drill files."""

import re
from collections import Counter

from core.errors import brief

from ..results import unreadable
from .artwork import Hole

_MOST_HOLES = 50_000
_NUMBER = r"[+-]?(?:\d{1,12}\.?\d{0,12}|\.\d{1,12})"
_PLACE = rf"(?:X(?P<X>{_NUMBER}))?(?:Y(?P<Y>{_NUMBER}))?"
# Modes, speeds and messages, none of which moves a hole.
_HARMLESS = re.compile(
    r"%|M(48|95|30|00|06|08|09|47.*|1[4-7])|G(40|41|42)|G93X[0.]+Y[0.]+|[FS]\d+|ICI,OFF"
    r"|(FMAT|VER|ATC|DETECT|TCST|BLKD|SBK|SG|OSTOP|RSB|R),.*"
)


def is_excellon(text: str) -> bool:
    return bool(re.search(r"^\s*M48\s*$", text[:3000], re.MULTILINE | re.IGNORECASE))


def read_holes(text: str, is_plated: bool) -> tuple[list[Hole], list[str]]:
    """The holes, and notes. `is_plated` is what the file's name suggests."""
    drill = _Drill(is_plated)
    for line in text.upper().split("\n"):
        command, _, comment = line.partition(";")
        drill.remark(comment)
        drill.obey("".join(command.split()))
    if not drill.has_ended:
        raise unreadable("the drill file is cut short: it does not end with M30")
    notes = [f"{what} are left out ({count})" for what, count in drill.left_out.items()]
    return drill.holes, notes


class _Drill:
    def __init__(self, is_plated: bool) -> None:
        self.holes: list[Hole] = []
        self.left_out, self.has_ended = Counter[str](), False
        self._is_plated, self._span = is_plated, tuple[int, ...]()
        self._tools: dict[int, tuple[float, bool]] = {}  # each one's diameter, and if it is plated
        self._tool, self._at = 0, 0j
        self._mm: float | None = None
        self._digits: tuple[int, int] | None = None  # before and after the point
        self._pads_right = self._is_incremental = self._is_routing = False

    def remark(self, comment: str) -> None:
        """Programs state the format and the plating in comments."""
        if found := re.search(r"FORMAT=\{?(\d):(\d)", comment):
            self._digits = int(found[1]), int(found[2])
        if found := re.search(
            r"(?:TYPE=|FUNCTION,)(NON_?)?PLATED(?:,(\d{1,2}),(\d{1,2}),(\w+))?", comment
        ):
            self._is_plated = not found[1]
            if found[4] in ("BLIND", "BURIED"):
                self._span = tuple(sorted(map(int, found.group(2, 3))))

    def obey(self, command: str) -> None:
        if not command or _HARMLESS.fullmatch(command):
            self.has_ended |= command in ("M30", "M00")
        elif found := re.fullmatch(r"(INCH|M72|METRIC|M71)(,[LT]Z)?(?:,(0+)\.(0+))?", command):
            self._mm = 25.4 if found[1] in ("INCH", "M72") else 1.0
            self._pads_right = found[2] == ",LZ" if found[2] else self._pads_right
            self._digits = (len(found[3]), len(found[4])) if found[3] else self._digits
        elif found := re.fullmatch(r"T(\d{1,4})((?:[BCFHSZ][\d.]{1,12})*)", command):
            self._tool = int(found[1])
            if size := re.search(rf"C({_NUMBER})", found[2]):
                self._tools[self._tool] = float(size[1]), self._is_plated
        elif command in ("G90", "G91", "ICI", "ICI,ON"):
            self._is_incremental = command != "G90"
        elif command in ("G05", "G81"):
            self._is_routing = False
        elif found := re.fullmatch(rf"(?P<G>G0[0-3])?{_PLACE}(?P<rest>(G85|[AIJ])[^G]*)?", command):
            self._move(found)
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
            self.left_out["slots and routed cuts"] += 1
        elif not self._is_routing:
            self._drill()

    def _place(self, found: re.Match[str], otherwise: complex) -> complex:
        x, y = (None if each is None else self._length(each) for each in found.group("X", "Y"))
        return complex(otherwise.real if x is None else x, otherwise.imag if y is None else y)

    def _length(self, written: str) -> float:
        if self._mm is None:
            raise unreadable("the drill file does not say whether it is in inches or millimetres")
        if "." in written:
            return self._mm * float(written)
        before, after = self._digits or ((3, 3) if self._mm == 1 else (2, 4))
        decimals = len(written.lstrip("+-")) - before if self._pads_right else after
        return self._mm * int(written) / 10.0**decimals

    def _drill(self) -> None:
        if self._tool not in self._tools or self._mm is None:
            raise unreadable(f"the drill file uses tool T{self._tool}, but gives it no diameter")
        if len(self.holes) == _MOST_HOLES:
            raise unreadable(f"the drill file has over {_MOST_HOLES:,} holes")
        diameter, is_plated = self._tools[self._tool]
        span = (self._span[0], self._span[1]) if self._span else None
        self.holes.append(Hole(self._at, round(diameter * self._mm, 3), is_plated, span))
