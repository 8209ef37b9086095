"""What a file or a layer is for: by its stated function, or by the names that programs give it."""

import re
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

COPPER, OUTLINE, DRILL = "copper", "outline", "drill"
DRAWING = "drawing"  # for people to read; it may still show the outline
COATING = "mask, paste or legend"
UNKNOWN = "unknown"
FRONTMOST, BACKMOST = 0, 1000

_WORD = r"(?<![a-z])(?:{})(?![a-z])".format
_GROUND = _WORD("ground|gnd") + r"(?![ _-]?\d)"
_INNER = (
    r"(?<![a-z])(?:in|inner(?:.?layer)?|internal(?:.?plane)?|mid(?:.?layer)?|signal|copper)"
    r"[ _-]?l?(\d{1,2})(?!\d)"
)
_NUMBERED = r"(?:(?:etch)?layer|lyr|art|(?<![a-z])l)[ _-]?0?(\d{1,2})(?!\d)"
# An ending is surer than a name, which holds the project's too.
_ENDINGS = (
    (r"gtl|cmp|top", COPPER, FRONTMOST),
    (r"gbl|sol|bot", COPPER, BACKMOST),
    (r"(?:g|gp|gl|ly?|in)(\d{1,2})l?", COPPER, 1),
    (r"gko|gm1|gml|gm|oln|dim|mil|out", OUTLINE, 0),
    (r"g[tb][osp]|gp[tb]|pl[cs]|st[cs]|cr[cs]|s[msp][tb]", COATING, 0),
    (r"g[tb]a|gm\d+|gd\d+|gg\d+|gdl|gdd|as[tb]|fab", DRAWING, 0),
)
_NAMES = (
    (
        r"silk(.?screen)?|mask|paste|legend|overlay|resist|adhes|glue|stencil|"
        + _WORD(r"[tb]?(stop|cream)|s[msp]([tb]|top|bot)|sm|ss|smd\d+|posi"),
        COATING,
        0,
    ),
    (
        r"courtyard|crtyd|assembly|(drl|drill).?(map|drawing|guide)|stackup|mechanical|"
        + _WORD("fab|assy|document(layer|ation)?|drawings?|comments?|keep.?out|dd|ad[tb]"),
        DRAWING,
        0,
    ),
    (
        r"edge.?cuts|profile|outl+ine|contour|border|dimension$|(?<![a-z])(board|substrate|pcb|edge)$",
        OUTLINE,
        0,
    ),
    (r"drill|" + _WORD("n?pth|vias?|holes?"), DRILL, 0),
    (_WORD("f.cu|top(layer|copper)?|front"), COPPER, FRONTMOST),
    (_WORD("b.cu|bot(tom)?(layer|copper)?|back"), COPPER, BACKMOST),
    (_GROUND, COPPER, BACKMOST),
    (_INNER, COPPER, 1),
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
    kind = function.partition(",")[0].lower()
    kinds = {"profile": OUTLINE, "copper": UNKNOWN}
    kinds |= dict.fromkeys(("plated", "nonplated", "mixedplating"), DRILL)
    is_coating = re.search("mask|paste|legend|glue|component|pads", kind)
    return Role(kinds.get(kind, COATING if is_coating else DRAWING))


def ending_role(name: str) -> Role:
    """Some programs spell the layer out there, as in ".Outline" or ".StopTop"."""
    ending = name.rpartition(".")[2]
    for pattern, kind, depth in _ENDINGS:
        if found := re.fullmatch(pattern, ending.lower()):
            return Role(kind, int(found[1]) if found.groups() else depth)
    is_spelled = "." in name and len(ending) > 3 and ending.lower() != "board"
    return layer_role(ending) if is_spelled else Role(UNKNOWN)


def own_parts(names: Sequence[str]) -> list[str]:
    """Each file's name without its ending, and without the project's name that they all begin
    with. That says nothing of a layer, even if it is "bandstop" or "ground_station"."""
    stems = [name.rpartition(".")[0] or name for name in names]
    words = [re.findall("[A-Za-z0-9]*[^A-Za-z0-9]", each) for each in stems]
    own = _without(_common_start(words), stems)
    unspaced = _without(_common_start(stems), stems)  # as in "filtertop" and "filterbottom"
    return unspaced if _has_both_faces(unspaced) and not _has_both_faces(own) else own


def _common_start(names: Sequence[Sequence[str]]) -> str:
    """The words, or the letters, that several names all begin with."""
    alike = takewhile(lambda each: len({*each}) == 1, zip(*names, strict=False))
    return "".join(each[0] for each in alike) if names[1:] else ""


def _without(project: str, stems: Sequence[str]) -> list[str]:
    own = [each.removeprefix(project) for each in stems]
    if all(re.fullmatch("top|bot(tom)?", each, re.IGNORECASE) for each in own):
        last_word = re.findall("[A-Za-z]+", project)[-1:]  # as in soldermask_top
        return [" ".join([*last_word, each]) for each in own]
    return own


def _has_both_faces(names: Sequence[str]) -> bool:
    return {Role(COPPER, FRONTMOST), Role(COPPER, BACKMOST)} <= {*map(layer_role, names)}


def layer_role(name: str) -> Role:
    """The word that ends last decides, since a project's own name comes first."""
    words = re.sub(r"(?<=[a-z])(?=Top|Bot)", " ", name).lower()
    matches = [
        (found.end(), -rank, Role(kind, int(found[1]) if depth == 1 else depth))
        for rank, (pattern, kind, depth) in enumerate(_NAMES)
        for found in re.finditer(pattern, words)
    ]
    if not matches:
        return Role(UNKNOWN)
    end, _, role = max(matches)
    if role.kind in (COPPER, DRILL) and not re.search(r"[._]cu$", words):
        # In "soldermask_top" the side only qualifies, as the number does in "copper_top_l1".
        near = [each for at, _, each in sorted(matches) if end - at <= len("screen_bottom")]
        others = [each for each in near if each.kind in (COATING, DRAWING, DRILL)]
        sides = [
            each for each in near if each.kind == COPPER and each.depth in (FRONTMOST, BACKMOST)
        ]
        return [*others, *sides[::-1], role][0]
    return role


def file_role(own_name: str) -> Role:
    """A file called "Layer2" is of copper, which a drawing's layer of that name need not be."""
    if re.fullmatch("pads.?(top|bot(tom)?)", own_name, re.IGNORECASE):
        return Role(DRAWING)  # Altium's pad master repeats the pads of the copper's own file
    role, numbered = layer_role(own_name), re.search(_NUMBERED, own_name.lower())
    return Role(COPPER, int(numbered[1])) if numbered and role.kind == UNKNOWN else role


def role_without_ground(own_name: str) -> Role:
    """What a name such as "L2_GND" says of a layer's place, apart from its net."""
    return file_role(re.sub(_GROUND, "", own_name, flags=re.IGNORECASE))


def is_unplated(name: str) -> bool:
    return bool(re.search(r"npth|(non?|un).?plated|[-_]np\b", name, re.IGNORECASE))


def is_named_negative(name: str) -> bool:
    """Altium plots its internal planes as negatives."""
    return bool(re.search(r"\.gp\d+$", name, re.IGNORECASE))
