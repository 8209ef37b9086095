"""The text of CSS: its rules, selectors and declarations."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..results import unreadable

_DEEPEST = 10
_LONGEST_AROUND = 500  # characters, which are read again for each rule within
_COMMENT = re.compile(r"(?s)/\*.*?(?:\*/|\Z)")
_QUOTED = r""""[^"]*+"?|'[^']*+'?"""
_UP_TO_BRACE = re.compile(rf"""((?:[^{{}}"']++|{_QUOTED})*+)([{{}}]|\Z)""")
_DECLARATION = re.compile(rf"""(?:[^;"'(]++|{_QUOTED}|\([^)]*+\)?)++""")
_STATEMENT = re.compile(rf"""@(?:import|charset|namespace)(?:[^;"']++|{_QUOTED})*+;?|<!--|-->""")
_IMPORTANT = re.compile(r"!\s*+important\s*+\Z", re.I)
_SELECTOR = re.compile(r"(?:[^,(\[]++|\([^)]*+\)?|\[[^\]]*+\]?)++")
_COMPOUND = re.compile(r"([>+~]?)\s*+((?:[^\s>+~(\[]++|\([^)]*+\)?|\[[^\]]*+\]?)++)\s*+")
_PLAIN_COMPOUND = re.compile(r"(?:\*|[\w-]++)?+(?:[.#][\w-]++|:root\b)*+(?![|\\])")
_NEVER_AT_REST = re.compile(r":(hover|active|focus[\w-]*+|target|visited|:?before|:?after)\b")
_ALWAYS = re.compile(r"@media\s++(only\s++)?(all|screen)")
_NEVER = re.compile(
    r"@(font-face|page|[\w-]*keyframes)\b.*|@media\s*+(print|\(prefers-color-scheme:\s*+dark\))",
    re.S,
)


@dataclass(frozen=True)
class Compound:
    """What a selector asks of one element."""

    needs: frozenset[str]  # such as "rect", ".copper", "#arm" and ":root"
    is_child: bool  # of the element before it, and not just a descendant


@dataclass(frozen=True)
class Selector:
    text: str
    compounds: tuple[Compound, ...]  # outermost first
    is_understood: bool  # if not, `compounds` holds only some of what it asks

    @property
    def specificity(self) -> tuple[int, int, int]:
        kinds = [need[0] for compound in self.compounds for need in compound.needs]
        ids, classes = kinds.count("#"), kinds.count(".") + kinds.count(":")
        return ids, classes, len(kinds) - ids - classes


def rules(css: str) -> Iterator[tuple[list[Selector], str]]:
    """The selectors and the body of each rule that may apply to a still picture on a screen."""
    around: list[str] = []  # what came before each brace that is open
    plain = re.sub(r"\s+", " ", _STATEMENT.sub("", _COMMENT.sub(" ", css)))
    for text, brace in _UP_TO_BRACE.findall(plain):
        if brace == "{":
            if len(around) > _DEEPEST or sum(map(len, around)) > _LONGEST_AROUND:
                raise unreadable("the rules of its style sheet nest too deeply")
            # In nested CSS, declarations may come before an inner rule.
            body, _, text = text.rpartition(";")
            yield from _rule(around, body)
            around.append(text.strip())
        elif around:
            yield from _rule(around, text)
            around.pop()


def declarations(body: str) -> Iterator[tuple[str, str, bool]]:
    """The name and value of each declaration, and whether it is marked as important."""
    for each in _DECLARATION.finditer(_COMMENT.sub(" ", body)):
        name, _, written = each[0].partition(":")
        value, marks = _IMPORTANT.subn("", written)
        if value.strip():
            yield name.strip().lower(), value.strip(), bool(marks)


def _rule(around: list[str], body: str) -> Iterator[tuple[list[Selector], str]]:
    if not around or not body.strip() or any(_NEVER.fullmatch(each.lower()) for each in around):
        return
    is_certain = all(_ALWAYS.fullmatch(each.lower()) for each in around[:-1])
    written = ["*"] if around[-1].startswith("@") else _SELECTOR.findall(around[-1])
    at_rest = [each.strip() for each in written if "(" in each or not _NEVER_AT_REST.search(each)]
    is_certain = is_certain and not around[-1].startswith("@")
    yield [_selector(each, is_certain) for each in at_rest if each], body


def _selector(text: str, is_certain: bool) -> Selector:
    compounds = []
    for combinator, written in _COMPOUND.findall(text):
        plain = found[0] if (found := _PLAIN_COMPOUND.match(written)) else ""
        is_certain = is_certain and plain == written and combinator in ("", ">")
        needs = frozenset(re.findall(r"[.#:]?[\w-]+", plain))
        compounds.append(Compound(needs, combinator == ">"))
    if is_certain and compounds:
        return Selector(text, tuple(compounds), True)
    return Selector(text, tuple(compounds[-1:]) or (Compound(frozenset(), False),), False)
