"""A set's copper layers in order, and whether they leave a choice to the user."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from . import roles
from .artwork import NO_COPPER
from .inventory import CHOSEN, File, of_kind
from .job import Job
from .roles import BACKMOST, COPPER, FRONTMOST, UNKNOWN
from .spans import layer_pairs


class Stack(NamedTuple):
    files: list[File]  # those known to be copper, from the front to the back
    numbers: dict[str, int]  # from 1 at the front, for those whose place is sure
    total: int  # of the board's layers, whether or not they came
    usual: tuple[str, str] | None  # the front and the back, if there is no choice
    doubt: str  # why there is one

    @property
    def outer(self) -> list[File]:
        return [each for each in self.files if each.role.depth in (FRONTMOST, BACKMOST)][:2]

    def passed_by(self, span: tuple[int, int] | None) -> list[File]:
        """The layers that holes of this span go through; all, if that is not known."""
        first, last = span or (1, 0)
        passed = [e for e in self.files if first <= self.numbers.get(e.name, 0) <= last]
        return passed if passed[1:] else self.files

    def place_of(self, file: File) -> str:
        if file.role.kind != COPPER:
            return "copper, by your choice" if file.basis == CHOSEN else "perhaps copper"
        sides = {FRONTMOST: "the front copper", BACKMOST: "the back copper"}
        number = self.numbers.get(file.name)
        return sides.get(file.role.depth, f"copper layer {number}" if number else "inner copper")


def stack_of(files: Sequence[File], job: Job) -> Stack:
    endings = max(layer_pairs(files).values(), key=len, default=[])  # Altium's, in their order
    coppers = sorted(of_kind(files, COPPER), key=lambda each: _depth(each, endings))
    depths = [_depth(each, endings) for each in coppers]
    unknown = [each.name for each in of_kind(files, UNKNOWN)]
    stated = {
        each.name: int(found[1])
        for each in coppers
        if (found := re.match(r"Copper,L(\d{1,2}),", each.function, re.IGNORECASE))
    }
    total = max(len(coppers), job.coppers, len(endings), *stated.values())

    # Inner layers can be counted off only if every layer came, and each has a place of its own.
    is_complete = total == len({*depths}) and FRONTMOST in depths and not unknown
    numbers = {each.name: n for n, each in enumerate(coppers, 1) if is_complete}
    numbers |= {each.name: 1 for each in coppers if each.role.depth == FRONTMOST}
    if BACKMOST in depths:
        numbers[coppers[-1].name] = max(total + len(unknown), 2)
    # Some programs call the back of any board L2, so stated numbers do not always rule.
    numbers = numbers | stated if total > 2 and BACKMOST in depths else stated | numbers

    if doubt := _doubt(coppers, unknown, total, job):
        return Stack(coppers, numbers, total, None, doubt)
    names = [*(each.name for each in coppers), *unknown]
    front, back, *_ = [NO_COPPER, *names] if depths == [BACKMOST] else [*names, NO_COPPER]
    return Stack(coppers, numbers, total, (front, back), "")


def _depth(file: File, endings: Sequence[str]) -> int:
    """Altium numbers its planes and its signal layers apart, so only its report orders them."""
    ending = file.name.lower().rpartition(".")[2]
    is_inner = FRONTMOST < file.role.depth < BACKMOST
    return endings.index(ending) if is_inner and ending in endings else file.role.depth


def _doubt(coppers: Sequence[File], unknown: Sequence[str], count: int, job: Job) -> str:
    """Why the user must choose the front and the back; nothing if the files settle them."""
    present = {each.role for each in coppers}
    names = {each.name.lower() for each in coppers}
    missing = [
        each.name
        for key, each in job.files.items()
        if (role := roles.stated_role(each.function)).kind == COPPER
        and key not in names
        and role not in present
    ]
    depths = [each.role.depth for each in coppers]
    if missing:
        return f"the job file lists {', '.join(missing)}, which did not come with it"
    if len(coppers) + len(unknown) == 1 and count <= 1:
        return ""
    if count > 2 and len({*depths}) == len(depths):
        more = f", and perhaps {', '.join(unknown)}" if unknown else ""
        return f"the board has {count} copper layers{more}, and two can be solved"
    if unknown and coppers:
        return f"nothing says whether these are copper too: {', '.join(unknown)}"
    if len(coppers) == 1:
        return f"the board has two copper layers, but only {coppers[0].name} came"
    if depths != [FRONTMOST, BACKMOST]:
        return "the board does not say which layers are its copper"
    return ""
