"""A set of Gerber, drill and job files."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from core import InputError
from core.errors import brief

from ..drawings import Drawing, drawing_kind, guarded
from ..drawings.areas import polygons_in
from ..drawings.gerber import read_layer, read_profile
from ..drop import Named
from ..results import unreadable
from ..text import decode
from . import roles
from .artwork import NO_COPPER, Artwork, Hole, as_point, drawn_holes
from .excellon import is_excellon, read_holes
from .job import NO_JOB, Job, read_job

_FUNCTION = re.compile(r"TF\.FileFunction,([\w,]{1,80})")
_SURELY_GERBER = r"\.(gbr|ger|g[tb]l|gko|gm1|gp?\d+)$"
_HEAD = 20_000  # bytes, in which a file states its function


@dataclass
class _Sorted:
    """The files, by what each is for."""

    job: Job = NO_JOB
    gerbers: list[tuple[roles.Role, str, bytes]] = field(default_factory=list)
    drills: list[tuple[str, str]] = field(default_factory=list)

    def of(self, kind: str) -> list[Named]:
        return [(name, data) for role, name, data in sorted(self.gerbers) if role.kind == kind]


def artwork_of(files: Sequence[Named]) -> Artwork:
    found = _sorted(files)
    coppers, unknown = found.of(roles.COPPER), found.of(roles.UNKNOWN)
    if not (coppers or unknown):
        raise unreadable("none of its Gerber files is of copper; export the copper layers too")
    layers = {name: cache(partial(_copper, name, data)) for name, data in (*coppers, *unknown)}
    depths = [role.depth for role, *_ in sorted(found.gerbers) if role.kind == roles.COPPER]
    stack, usual = tuple(name for name, _ in coppers), None
    first = next(iter(layers))
    if depths == [roles.FRONTMOST, roles.BACKMOST] and found.job.coppers <= 2:
        usual = stack[0], stack[1]
    elif len(layers) == 1:
        usual = (NO_COPPER, first) if depths == [roles.BACKMOST] else (first, NO_COPPER)
    outline, notes = _outline(found.of(roles.OUTLINE))
    holes = _holes(found, notes)
    if unused := [name for name, _ in unknown if usual and name not in usual]:
        notes.append(f"nothing says whether these are copper: {', '.join(unused)}")
    if usual and usual[0] != NO_COPPER:
        _check_aligned(holes, [layers[each]().metal for each in usual if each in layers])
    elif len(stack) > 1:
        _check_aligned(holes, [layers[stack[each]]().metal for each in (0, -1)])
    is_whole = found.job.coppers == max(len(stack), 2)  # or its layers cannot be counted off
    return Artwork(
        layers,
        stack,
        usual,
        outline,
        holes,
        found.job.dielectrics if is_whole else {},
        found.job.ports,
        tuple(notes),
        4 * sum(len(data) for _, data in files),
    )


@contextmanager
def _within(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise unreadable(f"{brief(name)}: {error}") from None


def _sorted(files: Sequence[Named]) -> _Sorted:
    found, names = _Sorted(), [name for name, _ in files]
    for name, data in files:
        if name.lower().endswith(".gbrjob"):
            with _within(name):
                found.job = read_job(decode(data))
    for name, data in files:
        head = ""
        with suppress(InputError):  # pictures and documents often come along
            head = decode(data[:_HEAD])
        if is_excellon(head):
            found.drills.append((name, decode(data)))
        elif drawing_kind(name.rpartition(".")[2], data) == "gerber":
            if names.count(name) > 1:
                raise unreadable(f"it has {brief(name)} twice; open one board’s files at a time")
            stated = _FUNCTION.search(head)
            function = stated[1] if stated else found.job.functions.get(name.lower())
            role = roles.stated_role(function) if function else roles.file_role(name)
            found.gerbers.append((role, name, data))
        elif re.search(r"\.(drl|xln|drd|exc)$", name, re.IGNORECASE):
            raise unreadable(
                f"{brief(name)} has no M48 header, so its tools and unit are not known"
            )
        elif re.search(_SURELY_GERBER, name.lower()) and roles.file_role(name).kind != roles.OTHER:
            raise unreadable(f"{brief(name)} is empty, or is not RS-274X; export it again")
    return found


def _copper(name: str, data: bytes) -> Drawing:
    with _within(name), guarded("gerber", data):
        return read_layer(data)


def _outline(files: list[Named]) -> tuple[Polygon | None, list[str]]:
    """From the file whose lines close round most."""
    areas: list[Polygon] = []
    for name, data in files:
        with _within(name), guarded("gerber", data):
            areas += read_profile(data)
    if not areas:
        return None, ["the outline’s lines do not close"] if files else []
    whole = max(polygons_in(shapely.union_all(areas)), key=lambda each: each.area)
    outline = Polygon(whole.exterior)
    has_more = any(each.area < 0.5 * outline.area for each in areas)
    note = "cut-outs and other shapes on the outline’s layer are left out"
    return outline, [note] if has_more else []


def _holes(found: _Sorted, notes: list[str]) -> tuple[Hole, ...]:
    holes: list[Hole] = []
    for name, text in found.drills:
        with _within(name):
            own, said = read_holes(text, not roles.is_unplated(name))
        holes += own
        notes += said
    # A Gerber that is merely named for drills is usually a chart of them.
    for name, data in found.of(roles.DRILL):
        if stated := re.search(rb"FileFunction,(Non)?Plated", data[:_HEAD]):
            with _within(name), guarded("gerber", data):
                own, said = drawn_holes(read_layer(data, is_copper=False).metal)
            holes += [each._replace(is_plated=not stated[1]) for each in own]
            notes += said
    if not (found.drills or holes) and len(found.of(roles.COPPER)) > 1:
        notes.append("there is no drill file, so there are no vias")
    return tuple({np.round(each.centre, 3): each for each in holes}.values())  # some come twice


def _check_aligned(holes: Sequence[Hole], faces: list[BaseGeometry]) -> None:
    """A drill file need not state its number format, and may have an origin of its own."""
    plated = [as_point(each.centre) for each in holes if each.is_plated and not each.span]
    on_copper = np.any([shapely.intersects(each, plated) for each in faces], axis=0)
    if len(plated) > 2 and on_copper.mean() < 0.5:
        raise unreadable(
            "most plated holes miss the copper, so the drill file has another origin or number "
            "format; export it with the Gerber files’ origin, and with decimal points"
        )
