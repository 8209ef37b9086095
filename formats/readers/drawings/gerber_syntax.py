"""A Gerber file's text, cut into commands."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..results import unreadable

_BLOCK = re.compile(r"\s*+(?:(?P<comment>G0?4(?!\d))|%(?P<extended>[^%]*+)%|([^%*]*+)\*)")
_COMMENT = re.compile(r"G0?4(?!\d)")
_MACRO_COMMENT = re.compile(r"(0|G04)(?![\d.])")
# An asterisk or, if that was forgotten, a line that is a command and not prose.
_COMMENT_END = re.compile(
    r"\*|\Z|\n(?=[ \t]*+(?:G0?4(?!\d)|%[A-Z]{2}|(?:[GDMXYIJ][+-]?[\d.]++[ \t]*+)++(?:\*|$)))",
    re.MULTILINE,
)
_PRIMITIVE_LINE = re.compile(r"\n[ \t]*+(?:\d++ *, *[\d$]|\$\d++ *=)")
# Attributes may be written as comments, for the sake of old readers.
_ATTRIBUTE_COMMENT = re.compile(r"G0?4\s*#@!\s*%?(T[FAOD].*)", re.DOTALL)
_MOST_BLOCKS = 400_000
_UNCLOSED = "a comment has no closing *, so other programs may skip the command after it"


@dataclass(frozen=True)
class Command:
    text: str  # without spaces or its asterisk
    is_extended: bool = False  # it stood between per cent signs
    body: tuple[str, ...] = ()  # a macro's statements


def commands_in(text: str) -> tuple[list[Command], list[str]]:
    """The file's commands without its comments, and notes on what was mended."""
    commands: list[Command] = []
    notes: list[str] = []
    at = 0
    for _ in range(_MOST_BLOCKS if text.count("*") < _MOST_BLOCKS else 0):
        if not (found := _BLOCK.match(text, at)):
            return commands, notes
        at = found.end()
        if found["comment"]:
            end = next(_COMMENT_END.finditer(text, at))
            if end[0] == "\n":
                notes.append(_UNCLOSED)
            at = end.end()
            if attribute := _ATTRIBUTE_COMMENT.match(text, found.start("comment"), end.start()):
                commands.append(Command(_squeezed(attribute[1]), is_extended=True))
        elif found["extended"] is not None:
            commands += _extended(found["extended"], notes)
        elif word := _squeezed(found[3]):
            commands.append(Command(word))
    raise unreadable(f"it has over {_MOST_BLOCKS:,} commands; export the antenna’s metal alone")


def _extended(block: str, notes: list[str]) -> Iterator[Command]:
    """The commands between a pair of per cent signs. All that follows AM is a macro's body."""
    parts = [each.strip() for each in block.split("*") if each.strip()]
    for index, part in enumerate(parts):
        if part.startswith("AM"):
            yield Command(_squeezed(part), True, tuple(_statements(parts[index + 1 :], notes)))
            return
        if not _COMMENT.match(part):
            yield Command(_squeezed(part), is_extended=True)


def _statements(parts: list[str], notes: list[str]) -> Iterator[str]:
    for part in parts:
        if not _MACRO_COMMENT.match(part):
            yield part.replace("\n", "")
        elif swallowed := _PRIMITIVE_LINE.search(part):
            notes.append(_UNCLOSED)
            yield part[swallowed.start() :].replace("\n", "").strip()


def _squeezed(text: str) -> str:
    return "".join(text.split())
