"""What a file or a layer is for: by its stated function, or by the names that programs give it."""

import re
from typing import NamedTuple

COPPER, OUTLINE, DRILL, OTHER, UNKNOWN = "copper", "outline", "drill", "other", "unknown"
FRONTMOST, BACKMOST = 0, 1000

_WORD = r"(?<![a-z])(?:{})(?![a-z])".format
_INNER = (
    r"(?<![a-z])(?:in|inner(?:layer)?|internal.?plane|mid.?layer|signal|copper.l)[ _-]?(\d{1,2})"
)
# KiCad, Altium, Eagle and EasyEDA. An ending is surer than a name, which holds the project's too.
_ENDINGS = (
    (r"gtl|cmp|top", COPPER, FRONTMOST),
    (r"gbl|sol|bot", COPPER, BACKMOST),
    (r"(?:g|gp|gl|ly?)(\d{1,2})l?", COPPER, 1),
    (r"gko|gm1|gml|oln|dim", OUTLINE, 0),
    (r"g[tb][osap]|gm\d+|gd\d+|gg\d+|gp[tb]|gdl|gdd|pl[cs]|st[cs]|cr[cs]", OTHER, 0),
)
_NAMES = (
    (
        r"silk|mask|paste|legend|overlay|courtyard|crtyd|adhes|assembly|drl.?map|stop|cream|stackup"
        + "|"
        + _WORD("[fb].fab|document(layer)?|drawings?"),
        OTHER,
        0,
    ),
    (r"edge.?cuts|profile|outline|dimension$|(?<![a-z])(board|substrate|pcb|edge)$", OUTLINE, 0),
    (r"drill|" + _WORD("n?pth|vias?|holes?"), DRILL, 0),
    (
        _INNER,
        COPPER,
        1,
    ),
    (_WORD("f.cu|top(layer|copper)?|front|signal.top"), COPPER, FRONTMOST),
    (_WORD("b.cu|bot(tom)?(layer|copper)?|back|ground|gnd"), COPPER, BACKMOST),
)


class Role(NamedTuple):
    kind: str
    depth: int = 0  # of copper: it sorts the layers from the front to the back


def stated_role(function: str) -> Role:
    """By a Gerber .FileFunction, such as "Copper,L2,Inr"."""
    if found := re.match(r"Copper,L(\d{1,2}),(\w+)", function, re.IGNORECASE):
        return Role(
            COPPER, {"top": FRONTMOST, "bot": BACKMOST}.get(found[2].lower(), int(found[1]))
        )
    kinds = {"profile": OUTLINE, "plated": DRILL, "nonplated": DRILL}
    return Role(kinds.get(function.partition(",")[0].lower(), OTHER))


def file_role(name: str) -> Role:
    stem, _, ending = name.lower().rpartition(".")
    for pattern, kind, depth in _ENDINGS:
        if found := re.fullmatch(pattern, ending):
            return Role(kind, int(found[1]) if found.groups() else depth)
    return layer_role(stem or ending)


def layer_role(name: str) -> Role:
    """The word that ends last decides, since a project's own name comes first."""
    matches = [
        (found.end(), -rank, Role(kind, int(found[1]) if depth == 1 else depth))
        for rank, (pattern, kind, depth) in enumerate(_NAMES)
        for found in re.finditer(pattern, name.lower())
    ]
    if not matches:
        return Role(UNKNOWN)
    end, _, role = max(matches)
    # In "soldermask_top", the side is only a qualifier.
    is_qualified = any(
        each.kind == OTHER and 0 <= end - at <= len("screen_bottom") for at, _, each in matches
    )
    return Role(OTHER) if is_qualified else role


def is_unplated(name: str) -> bool:
    return bool(re.search(r"npth|non.?plated", name, re.IGNORECASE))
