"""What each file of a fabrication set is. Its content tells first, then the job file, and only then
its name; the user's word overrules them all."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace

from core import InputError
from core.errors import brief

from ..archive import is_zip
from ..drawings import drawing_kind
from ..drop import Named
from ..foreign import foreign_kind
from ..results import unreadable
from ..text import decode
from . import roles
from .excellon import is_excellon
from .job import NO_JOB, Job, is_job, read_job
from .roles import BACKMOST, COPPER, DRAWING, DRILL, FRONTMOST, OUTLINE, UNKNOWN, Role

GERBER, EXCELLON, JOB, LAYER_PAIRS = "Gerber", "Excellon", "job", "layer pairs"
IGNORED = "ignored"
BY_NAME = "its name"
CHOSEN = "your choice"  # the basis of a role that the user gave

_OTHER = "not a Gerber, drill or job file"
_HEAD = 20_000  # bytes, in which a file states what it is
_SURELY_GERBER = r"\.(gbr|ger|g[tb]l|gko|gm1|gp?\d+|art|pho|gdo|cmp|sol)$"
_SURELY_DRILL = r"\.(drl|xln|drd|exc|ncd|tap|cnc)$"


@dataclass(frozen=True)
class File:
    name: str
    data: bytes
    language: str  # GERBER, EXCELLON, JOB or LAYER_PAIRS; or else what it seems to be
    role: Role = Role(IGNORED)
    basis: str = ""  # how its role is known
    function: str = ""  # its .FileFunction, as it or the job file states it
    own_name: str = ""  # without the project's
    is_negative: bool = False
    is_plated: bool | None = None  # if the user says


@contextmanager
def within(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise unreadable(f"{brief(name)}: {error}") from None


def inventory(members: Sequence[Named], asked: Sequence[str]) -> tuple[list[File], Job]:
    """`asked` has the user's roles, each as FILE=ROLE."""
    files = [File(name, data, _language(name, data)) for name, data in dict.fromkeys(members)]
    plots = [each.name for each in files if each.language in (GERBER, EXCELLON)]
    if twice := [each for each in plots if plots.count(each) > 1]:
        raise unreadable(f"it has {brief(twice[0])} twice; open one board’s files at a time")
    chosen = {
        _file_named(name, [each.name for each in files]): role
        for name, _, role in (each.rpartition("=") for each in asked)
    }
    job = NO_JOB
    for each in files:
        if each.language == JOB and each.name not in chosen:
            with within(each.name):
                job = read_job(decode(each.data))
    own_names = dict(zip(plots, roles.own_parts(plots), strict=True))
    gerbers = [each.name for each in files if each.language == GERBER]
    own_names |= zip(gerbers, roles.own_parts(gerbers), strict=True)
    found = [_with_role(replace(e, own_name=own_names.get(e.name, "")), job) for e in files]
    for each in found:
        if each.name not in chosen:
            _refuse_if_damaged(each, found)
    found = [_as_asked(e, chosen[e.name]) if e.name in chosen else e for e in found]
    return _with_outer_layers([_beside_the_rest(each, found) for each in found]), job


def _beside_the_rest(file: File, files: Sequence[File]) -> File:
    """A name is only a hint, which the other files may take back."""
    if file.basis == CHOSEN:
        return file
    alike = [each for each in files if each.role == file.role]
    first = next(each for each in alike if each.data == file.data)
    if first is not file and file.role in (Role(COPPER, FRONTMOST), Role(COPPER, BACKMOST)):
        return replace(file, role=Role(f"a copy of {first.name}"), basis="its content")
    if file.basis != BY_NAME:
        return file
    if file.role.kind == DRILL and any(each.language == EXCELLON for each in alike):
        return replace(file, role=Role(DRAWING))  # a guide to the holes, whose sizes are not theirs
    if file.role == Role(COPPER, BACKMOST) and alike[1:]:  # "GND" is then an inner layer
        return replace(file, role=roles.role_without_ground(file.own_name))
    return file


def _with_outer_layers(files: list[File]) -> list[File]:
    """Layers whose names only number them from 1 run from the front to the back."""
    coppers = sorted(of_kind(files, COPPER), key=lambda each: each.role.depth)
    depths = [each.role.depth for each in coppers if each.basis == BY_NAME]
    if len(coppers) < 2 or depths != [*range(1, len(coppers) + 1)]:
        return files
    outer = {coppers[0].name: Role(COPPER, FRONTMOST), coppers[-1].name: Role(COPPER, BACKMOST)}
    return [replace(each, role=outer.get(each.name, each.role)) for each in files]


def head_of(data: bytes) -> str:
    with suppress(InputError):  # pictures and documents often come along
        return decode(data[:_HEAD])
    return ""


def _language(name: str, data: bytes) -> str:
    head, ending = head_of(data), name.rpartition(".")[2].lower()
    if is_job(name, head):
        return JOB
    if is_excellon(head):
        return EXCELLON
    if drawing_kind(ending, data) == "gerber":
        return GERBER
    if "DrillLayers=" in head:
        return LAYER_PAIRS
    if is_zip(data):
        return "an archive, which is not opened"
    kind = foreign_kind(ending, data)
    return kind[0] if kind else _OTHER


def _with_role(file: File, job: Job) -> File:
    if file.language not in (GERBER, EXCELLON):
        return file
    head, listed = head_of(file.data), job.files.get(file.name.lower())
    stated = re.search(r"TF\.FileFunction,([\w,-]{1,80})", head)
    file = replace(file, function=stated[1] if stated else listed.function if listed else "")
    if file.language == EXCELLON:
        return replace(file, role=Role(DRILL), basis="its content")
    by_ending, by_name = roles.ending_role(file.name), roles.file_role(file.own_name)
    role, basis = (by_name, BY_NAME) if by_ending.kind == UNKNOWN else (by_ending, "its ending")
    if file.function:
        own = roles.stated_role(file.function)
        if own.kind == DRILL and "AperFunction,Profile" in head and b"D03" not in file.data:
            own = Role(OUTLINE)  # Proteus states its outline as an unplated cut
        # An outline may be stated as "Other", and copper may be stated without its side.
        if (own.kind, role.kind) not in ((DRAWING, OUTLINE), (UNKNOWN, COPPER)):
            role, basis = own, "its stated function" if stated else "the job file"
    elif role.kind == DRILL and re.search(rb"D0?1\*", file.data):
        role = Role(DRAWING)  # a chart of the holes, with a symbol for each
    polarity = re.search(r"(?:FilePolarity,|G04 Mode: +)(Positive|Negative)", head)
    said = polarity[1] if polarity else listed.polarity if listed else ""
    is_negative = said == "Negative" if said else roles.is_named_negative(file.name)
    return replace(file, role=role, basis=basis, is_negative=is_negative or "IPNEG*" in head)


def _as_asked(file: File, word: str) -> File:
    is_a_drill = word in ("plated", "unplated")
    if word != IGNORED and file.language not in (GERBER, *([EXCELLON] if is_a_drill else [])):
        raise InputError(f"{brief(file.name)} is no Gerber file, so cannot be {word}", "role")
    file = replace(file, basis=CHOSEN)
    if word in ("copper", "negative"):
        role = file.role if file.role.kind == COPPER else Role(UNKNOWN)
        return replace(file, role=role, is_negative=word == "negative")
    if is_a_drill:
        return replace(file, role=Role(DRILL), is_plated=word == "plated")
    return replace(file, role=Role(word))


def _refuse_if_damaged(file: File, files: Sequence[File]) -> None:
    """A file that is named as one that matters, but cannot be read as that."""
    if file.language != _OTHER:
        return
    name, role = file.name, roles.ending_role(file.name)
    role = roles.file_role(name.rpartition(".")[0]) if role.kind == UNKNOWN else role
    # Eagle lists its tools in a ".drl", and a board may have no unplated holes to write.
    head = head_of(file.data)
    is_a_list = head.strip() and not re.search(r"[XY][+-]?\d", head) and of_kind(files, DRILL)
    if re.search(_SURELY_DRILL, name.lower()) and not (is_a_list or roles.is_unplated(name)):
        raise unreadable(f"{brief(name)} is empty, or is not an Excellon file; export it again")
    if re.search(_SURELY_GERBER, name.lower()) and role.kind in (COPPER, OUTLINE, UNKNOWN):
        raise unreadable(f"{brief(name)} is empty, or is not RS-274X; export it again")


def _file_named(wanted: str, names: Sequence[str]) -> str:
    if name := one_named(wanted, names):
        return name
    raise InputError(
        f"no one file is called {brief(wanted)}; there are {', '.join(names[:40])}", "role"
    )


def one_named(wanted: str, names: Sequence[str]) -> str | None:
    """By its name in any case, or by enough of it."""
    folded = wanted.strip().casefold()
    for is_it in (str.__eq__, str.endswith, str.__contains__):
        found = {each for each in names if folded and is_it(each.casefold(), folded)}
        if len(found) == 1:
            return found.pop()
    return None


def of_kind(files: Sequence[File], *kinds: str) -> list[File]:
    return [each for kind in kinds for each in files if each.role.kind == kind]


def kinds_among(members: Sequence[Named]) -> set[str]:
    """The roles that a folder's files seem to have, before they are taken into a set."""
    files = [File(name, data, _language(name, data)) for name, data in members]
    gerbers = [each.name for each in files if each.language == GERBER]
    own_names = dict(zip(gerbers, roles.own_parts(gerbers), strict=True))
    return {
        _with_role(replace(e, own_name=own_names.get(e.name, "")), NO_JOB).role.kind for e in files
    }
