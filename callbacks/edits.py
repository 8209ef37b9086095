"""Values that follow from the edits just made."""

from typing import Any

from core.array.field_of_view import WALL_SECTOR_DEG
from core.scenario.elements import Element
from core.scenario.scenario import check_obstacles, check_other_elements
from core.shapes.board.laminates import LAMINATES
from layouts.controls import Select, Values
from layouts.gallery import GALLERY, ON_A_SLAB
from layouts.imported_controls import NOT_OFFERED, offered, shows_import
from layouts.scenario_controls import SHAPE_FOLD
from layouts.scene_controls import OBSTACLE
from views.body_editor import body_edits, with_new_obstacle
from views.following import following_the_band, half_wave_spacing
from views.parts import control_for
from views.settings import CONTROLS, settings_from
from views.typed import spell_points, typed_number

from .giving_way import asked_again, pushed_aside
from .messages import PageState, TopView

_STRAIGHT_OUT_DEG = 90
_STRAIGHT_LAYOUTS = ("linear", "grid", "l-shape")


def following_edits(state: PageState) -> dict[str, Any]:
    values = state.values
    if values["new-obstacle"]:
        return with_new_obstacle(values, settings_from(values, state.edited).scenario)
    if values["half-wave"]:
        return half_wave_spacing(values, settings_from(values, state.edited).scenario)
    check_obstacles("obstacles", values["obstacles"])
    check_other_elements("elements", values["elements"])
    changes = asked_again(values, state.edited)
    values = values | changes
    changes |= body_edits(values, state.edited)
    changes |= _offered_for_import(values) if shows_import(values) else {}
    match state.edited[-1:]:
        case ("layout",) if values["layout"] == "custom" and not values["positions"]:
            changes |= placed_as(state.top_view, values) if state.top_view else {}
        case ("layout",) if values["layout"] == "circular" and values["facing"] == "alike":
            changes["facing"] = "out"
        case ("layout",) if values["layout"] in _STRAIGHT_LAYOUTS and values["facing"] == "out":
            changes["facing"] = "alike"
        case ("substrate",) if laminate := LAMINATES.get(str(values["substrate"])):
            kind = str(values["element"])
            changes |= {control_for(kind, name): e for name, e in laminate._asdict().items()}
        case ("element",) if str(values["element"]) in GALLERY:
            changes |= _for_another_kind(values)
        case ("plane",) if values["plane"] == "wall":
            changes |= _for_a_wall(values)
    return changes | following_the_band(values, state.edited)


def _for_another_kind(values: Values) -> dict[str, Any]:
    """Each kind of element keeps the turn that it last had."""
    kind, last = values["element"], str(values["last-element"])
    changes = for_new_element(values, GALLERY[kind].element)
    turns = dict(held) if isinstance(held := values["element-turns"], dict) else {}
    if last in GALLERY:
        turns[last] = values["turn"]
        is_first_to_face = GALLERY[last].element.shape.is_round and values["facing"] == "alike"
        if is_first_to_face and values["layout"] == "circular":
            changes["facing"] = "out"
    changes |= {"turn": turns.get(kind, changes["turn"]), "element-turns": turns}
    if kind in ON_A_SLAB and (band := GALLERY[kind].band_ghz):  # a patch's is narrow
        now = typed_number(values["frequency"], "GHz")
        if isinstance(now, int | float) and not band[0] <= now <= band[1]:
            changes |= pushed_aside({**values, **changes}, "frequency", round(sum(band) / 2, 2))
    if GALLERY[kind].boxes:  # an own shape shows its points
        changes[SHAPE_FOLD.id] = True
    return changes | {"last-element": kind}


def _for_a_wall(values: Values) -> dict[str, Any]:
    """Along a wall there is no signal. The field of view is written out, so that it stays when a
    sheet takes the wall's place."""
    changes: dict[str, Any] = {"map-sweep": "both"}
    if values["pulse-phi"] == 0:
        changes["pulse-phi"] = _STRAIGHT_OUT_DEG
    if values["field-of-view"] in ("", None):
        changes["field-of-view"] = WALL_SECTOR_DEG
    return changes


def _offered_for_import(values: Values) -> dict[str, Any]:
    """A choice that needs a shape to solve gives way to the first that does not."""
    choices = {name: each for name in NOT_OFFERED if isinstance(each := CONTROLS[name], Select)}
    return {
        name: next(iter(offered(control)))
        for name, control in choices.items()
        if values[name] in NOT_OFFERED[name]
    }


def placed_as(drawn: TopView, values: Values) -> dict[str, Any]:
    """The values that put each body where the top view has it."""
    places = drawn["places_mm"]
    obstacles = [
        each | {"position_mm": places.get(f"{OBSTACLE}{n}", each.get("position_mm"))}
        for n, each in enumerate(values["obstacles"], 1)
    ]
    elements = [place for name, place in places.items() if not name.startswith(OBSTACLE)]
    return {"positions": spell_points(elements), "obstacles": obstacles}


def for_new_element(values: Values, element: Element) -> dict[str, Any]:
    """The values that face an element to +y, and drop a ground that would cut it unevenly."""
    changes: dict[str, Any] = {"turn": _STRAIGHT_OUT_DEG - element.front_deg}
    if not element.shape.mirrored and values["plane"] == "monopoles":
        changes |= pushed_aside(values, "plane", "none")
    return changes
