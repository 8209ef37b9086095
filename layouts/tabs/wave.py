"""The Wave tab. assets/player.js runs its player."""

from dash import dcc, html

from ..controls import Button, Limit, Select, Slider, Toggle, aria, when
from .tab import Tab

PARTS = {"total": "Total field", "alone": "Fed element alone", "added": "Neighbours’ part"}

_on_a_plane = when("wave-show", "moving", "magnitude", "pulse")

TAB = Tab(
    "wave",
    "Wave",
    "What does the wave do when it meets a neighbour?",
    (
        Toggle(
            "wave-show",
            "Show",
            "moving",
            {"moving": "Wave", "magnitude": "Magnitude", "pulse": "Pulse", "currents": "Currents"},
        ),
        Select("wave-part", "Of", "total", PARTS, applies=_on_a_plane),
        Toggle(
            "wave-plane",
            "Plane",
            "xy",
            {"xy": "x–y", "xz": "x–z", "yz": "y–z"},
            applies=_on_a_plane,
        ),
        Toggle(
            "wave-beside",
            "SC model",
            "no",
            {"no": "Hide", "yes": "Beside"},
            applies=lambda values: _on_a_plane(values) and values["wave-part"] != "alone",
        ),
    ),
    buttons=(
        Button(
            {"export": "gif"},
            "Save GIF",
            "The film, for slides",
            applies=when("wave-show", "moving", "pulse"),
        ),
    ),
    options_beside=(
        Slider(
            "wave-offset",
            "Plane’s offset",
            0,
            -60,
            60,
            "mm",
            1,
            applies=_on_a_plane,
            wide=True,
        ),
        Limit("wave-across", "Probe across", "", unit="mm", applies=when("wave-show", "pulse")),
        Limit("wave-up", "Probe up", "", unit="mm", applies=when("wave-show", "pulse")),
    ),
    over_plot=(html.Canvas(id="film"),),
    under_plot=(
        html.Div(
            [
                html.Button("Play", id="film-play"),
                html.Label(
                    [
                        html.Span("Time"),
                        dcc.Input(id="film-time", type="range", min=0, max=1000, value=0),
                    ]
                ),
                html.Output(id="film-clock", **aria(live="off")),
            ],
            id="player",
        ),
    ),
)
