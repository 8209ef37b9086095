"""What passes between the gate and the callbacks: its state one way, and actions the other."""

from dataclasses import dataclass, field, replace
from typing import Any, NotRequired, Self, TypedDict

from dash import Output, ctx, set_props
from dash.exceptions import PreventUpdate

from core import InputError
from core.checks import known_keys, list_of, one_of
from layouts.candidates import NAME_CONTROLS
from views.settings import CONTROLS, DEFAULTS, Settings, complete, settings_from
from views.subjects import Overlay


class Notice(TypedDict):
    """A message that stands beside its control, or above the plot, until the next edit."""

    message: str
    control: str
    passing: NotRequired[bool]  # it goes by itself, after a few seconds
    offers_match: NotRequired[bool]  # a button beside it finds the board's match


class ImportedSummary(TypedDict):
    """What the controls need to know of an imported array."""

    ports: int
    low_ghz: float
    high_ghz: float


class OverlayName(TypedDict):
    id: str
    name: str
    array: NotRequired[ImportedSummary]
    joins: NotRequired[str]  # see `Overlay`


class TopView(TypedDict):
    places_mm: dict[str, list[float]]  # by body; z is there unless it is 0
    span_mm: float


class File(TypedDict):
    name: str
    contents: str  # as dcc.Upload gives them
    answers: dict[str, Any]
    follows: NotRequired[bool]  # another file of the same drop
    together: NotRequired[list["File"]]  # a whole drop, which may be an array; it has no contents


class Action(TypedDict, total=False):
    """A change that a callback asks the gate to make."""

    values: dict[str, Any]
    edited: str  # the control that the others must give way to
    overlays: list[OverlayName]
    notice: Notice
    undoable: bool  # by the browser's Back, as well as by Undo
    from_link: bool  # the first of these starts the page
    keep: str  # the file just opened is this overlay's
    separate: bool  # the drop just offered is no array
    missing: list[str]  # overlays whose files the next request must bring


ACTION = Output("action", "data", allow_duplicate=True)
_KEPT_AS_NOW = {"tab", "imported", "pins", *(each.id for each in NAME_CONTROLS)}


@dataclass
class PageState:
    """What the browser holds. The server keeps none of it, so any worker can answer."""

    values: dict[str, Any] = field(default_factory=dict)  # of every control, mounted or not
    edited: tuple[str, ...] = ()  # since the values were last accepted, in order
    overlays: list[OverlayName] = field(default_factory=list)
    notice: Notice | None = None
    top_view: TopView | None = None  # of the last good scenario
    placing: str | None = None  # "dragging" an element in the top view, or just "dropped" it
    screen: dict[str, bool] = field(default_factory=dict)  # "dark", "narrow", "projected"
    last_good: dict[str, Any] = field(default_factory=dict)  # what has changed since, as it was
    is_hidden: bool = False  # the browser's tab is, so its timers may run only once a minute
    # Only in a request to draw:
    serial: int = 0
    shown: dict[str, int] = field(default_factory=dict)  # see `Shown`
    file: File | None = None  # an overlay's, sent again

    @classmethod
    def of(cls, stored: Any) -> Self:
        if stored is None:  # a store that has just been mounted
            raise PreventUpdate
        state = cls(**known_keys("request", stored, cls.__annotations__))
        state.values = complete(state.values)
        state.last_good = known_keys("last_good", state.last_good, DEFAULTS)
        state.values["imported"] = next((e["array"] for e in state.overlays if "array" in e), None)
        controls = list_of(one_of(CONTROLS), 0, len(CONTROLS), "controls")
        state.edited = controls("edited", state.edited)
        return state

    def settings(self, overlays: tuple[Overlay, ...] = ()) -> Settings:
        return settings_from(self.values, self.edited, overlays)

    def as_last_accepted(self) -> Self:
        """Gives the design before the edits that are not yet accepted, on this tab and with these
        pins."""
        earlier = {name: each for name, each in self.last_good.items() if name not in _KEPT_AS_NOW}
        return replace(self, values=self.values | earlier, edited=(), placing=None, last_good={})


def notice(message: str, control: str = "") -> Action:
    return {"notice": {"message": message, "control": control}}


def refuse(error: Exception) -> None:
    """Turns bad input into a notice, as a callback's `on_error`."""
    if not isinstance(error, InputError):
        raise error
    set_props("action", {"data": notice(f"That did not work: {error}.")})


def pressed() -> Any:
    """The id of the button that was pressed. Dash also calls back when one is mounted."""
    clicks = {each["prop_id"]: each["value"] for each in ctx.triggered}
    for name, identity in ctx.triggered_prop_ids.items():
        if clicks[name]:
            return identity
    raise PreventUpdate
