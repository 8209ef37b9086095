"""Controls → the gate → the visible tab's request store.

Dash drops a reply once a newer request has left, so a callback fed straight by a slider shows
nothing during a drag. The gate (assets/gate.js) therefore holds every value, and lets one request
out at a time, always with the newest values. It writes to one of three stores:

    <tab>-request   the request, for that tab's callback in `draw`
    tab-request     the same, if that tab has first to be mounted
    settings        the values, as State for the callbacks of buttons and files

These callbacks declare no Output, or Dash would also run them whenever a widget is mounted.
"""

import json
from typing import Any

from dash import Dash, Input

from layouts.controls import Buttons, Control, Fold, Held, Lines, Note, Select, Slider, Values
from layouts.tabs import TABS
from layouts.tabs.ports import FIND_MATCH
from views.settings import CONTROLS


def in_browser(app: Dash, function: str, *dependencies: Any, **options: Any) -> None:
    """A clientside callback. In `function`, `lab` holds what the scripts in assets/ offer."""
    source = f"(...given) => (lab => {function})(dash_clientside.lab)(...given)"
    app.clientside_callback(source, *dependencies, **options)  # type: ignore[no-untyped-call]


def connect(app: Dash) -> None:
    for control in CONTROLS.values():
        _connect_control(app, control)
    for tab in TABS:
        on_click(app, f"{tab.id}-tab", {"tab": tab.id})
    for button in (FIND_MATCH, *(each for tab in TABS for each in tab.buttons)):
        if button.sets:
            on_click(app, button.id, button.sets)

    in_browser(app, "lab.loadFilm", Input("wave-plot", "figure"))
    in_browser(app, "lab.repaintFilm", Input("wave-plot", "relayoutData"))
    in_browser(app, "lab.probe", Input("wave-plot", "clickData"))
    in_browser(app, "lab.poll", Input("poll", "n_intervals"))
    in_browser(app, "lab.act", Input("action", "data"))
    # Dash's hooks reopen the gate, after a `reply` or a failure. A callback on the reply's store
    # would cost a tenth of the frame rate, and never hear of a failure.
    app.renderer = """new DashRenderer({
        request_post: dash_clientside.lab.reopen,
        callback_resolved: dash_clientside.lab.resolved,
    });"""


def on_click(app: Dash, button: str | dict[str, Any], values: Values) -> None:
    action = json.dumps({"values": values})
    in_browser(app, f"() => lab.act({action})", Input(button, "n_clicks"))


def _connect_control(app: Dash, control: Control) -> None:
    name = json.dumps(control.id)
    if isinstance(control, Held | Note):
        return
    if isinstance(control, Buttons):
        for option in control.options:
            on_click(app, control.button_id(option), {control.id: option})
        return
    if isinstance(control, Fold):
        flip = f"() => lab.edit({name}, !lab.state.values[{name}])"
        in_browser(app, flip, Input(control.id, "n_clicks"))
        return
    if isinstance(control, Select | Slider | Lines):  # a box is read by assets/typing.js
        in_browser(app, f"value => lab.edit({name}, value)", Input(control.id, "value"))
