"""Conversion between the controls' values and a scenario's room and tag, in both directions."""

from typing import Any

from core.checks import one_of
from core.scenario.room import Dielectric, Room, Tag
from layouts.controls import Values
from layouts.gallery import GALLERY
from layouts.room_controls import OWN_NUMBERS, SURFACES

from .typed import spell_numbers, typed_number, typed_numbers

_OF_A_DIELECTRIC = ("permittivity", "loss_tangent")
_POSE = ("turn_deg", "tilt_deg")


def room_from(values: Values) -> Room | None:
    """Gives None for the default room, so that a design that ignores the room is saved without."""
    given = {name: _surface(values, f"room-{name}") for name in SURFACES}
    given |= {name: typed_number(values[f"room-{name}"], "°") for name in _POSE}
    size, anchor = (typed_numbers(str(values[f"room-{e}"]), "m") for e in ("size_m", "anchor_m"))
    room = Room.from_dict({"size_m": size, "anchor_m": anchor or None, **given})
    return None if room == Room() else room


def tag_from(values: Values) -> Tag | None:
    """Gives None for the default tag. An element from a file stays until another kind is chosen."""
    kind, held = one_of(GALLERY)("tag.element", values["tag-kind"]), values["tag-element"]
    is_held = isinstance(held, dict) and held.get("kind") == kind
    given = {name: typed_number(values[f"tag-{name}"], "°") for name in _POSE}
    given["position_m"] = typed_numbers(str(values["tag-position_m"]), "m") or None
    tag = Tag.from_dict({"element": held if is_held else GALLERY[kind].element, **given})
    return None if tag == Tag() else tag


def site_values(room: Room, tag: Tag) -> dict[str, Any]:
    values: dict[str, Any] = {
        "room-size_m": spell_numbers(room.size_m),
        "room-anchor_m": spell_numbers(room.anchor_m or ()),
        "tag-position_m": spell_numbers(tag.position_m or ()),
        "tag-kind": tag.element.kind,
        "tag-element": tag.element.to_dict(),
    }
    values |= {f"{part.key}-{name}": getattr(part, name) for part in (room, tag) for name in _POSE}
    for name in SURFACES:
        control, surface = f"room-{name}", getattr(room, name)
        values[control] = OWN_NUMBERS if isinstance(surface, Dielectric) else surface
        if isinstance(surface, Dielectric):
            values |= {f"{control}-{each}": getattr(surface, each) for each in _OF_A_DIELECTRIC}
    return values


def _surface(values: Values, control: str) -> Any:
    if values[control] != OWN_NUMBERS:
        return values[control]
    return {name: typed_number(values[f"{control}-{name}"]) for name in _OF_A_DIELECTRIC}
