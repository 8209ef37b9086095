"""The controls of an imported array, and those that step aside for one."""

from .controls import Control, Lines, Select, Toggle, Values

TABS_SERVED = ("pattern", "pulse", "ports", "ranging", "room", "beam", "review")

# These need a shape to solve: options that are not offered, and what some others are then called.
NOT_OFFERED = {"pattern-show": ("parts",), "pulse-measure": ("snrd",), "pulse-part": ("echo",)}
_RENAMED = {"pattern-show": {"models": "Cut"}}
_STEP_ASIDE = ("pattern-model", "pulse-part", "pulse-map-model", "pulse-model", "pulse-spacings")


def shows_import(values: Values) -> bool:
    return bool(values["imported"]) and values["tab"] in TABS_SERVED and not values["tour"]


def steps_aside(control: Control, values: Values) -> bool:
    return control.id in _STEP_ASIDE and shows_import(values)


def offered(control: Select) -> dict[str, str]:
    """The control's options for an imported array."""
    kept = {k: v for k, v in control.options.items() if k not in NOT_OFFERED.get(control.id, ())}
    return kept | _RENAMED.get(control.id, {})


def _has_choice_of_feed(values: Values) -> bool:
    return shows_import(values) and values["tab"] not in ("beam", "ranging", "room", "review")


_FEEDS = {**{str(n): str(n) for n in range(1, 65)}, "all": "All, as a beam"}
_ORIGIN = "The files’ phase is referred to"
_ORIGINS = {"auto": "As data show", "array": "Array", "element": "Element"}
_POSITIONS = "Ports’ positions: x, y, z in mm, one a line"

FED_PORT = Select("array-fed", "Fed port", "1", _FEEDS, applies=_has_choice_of_feed)
FILE_CONTROLS: tuple[Control, ...] = (
    Toggle("array-origin", _ORIGIN, "auto", _ORIGINS, applies=shows_import, wide=True),
    Lines("array-positions", _POSITIONS, "", applies=shows_import, wide=True),
)
IMPORT_CONTROLS = (FED_PORT, *FILE_CONTROLS)
