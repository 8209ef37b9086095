"""The Wave tab. assets/player.js runs its player."""

from dataclasses import dataclass

from dash import html

from ..controls import Button, Limit, Select, Slider, Toggle, aria, both, entry, when
from ..options import Options, option
from .tab import Tab

PARTS = {"total": "Total field", "alone": "Fed element alone", "added": "Neighbours’ part"}
_SHOWN = {"moving": "Wave", "magnitude": "Magnitude", "pulse": "Pulse", "currents": "Currents"}
_PLANES = {"xy": "x–y", "xz": "x–z", "yz": "y–z"}
_SC = {"no": "Hide", "yes": "Beside"}

_on_a_plane, _pulse = when("wave-show", "moving", "magnitude", "pulse"), when("wave-show", "pulse")
_with_neighbours = both(_on_a_plane, when("wave-part", "total", "added"))
_is_film = when("wave-show", "moving", "pulse")
_OFFSET = Slider("wave-offset", "Plane’s offset", 0, -60, 60, "mm", applies=_on_a_plane, wide=True)
_ACROSS = Limit("wave-across", "Probe across", "", unit="mm", applies=_pulse)
_UP = Limit("wave-up", "Probe up", "", unit="mm", applies=_pulse)


@dataclass(frozen=True)
class WaveOptions(Options):
    show: str = option(Toggle("wave-show", "Show", "moving", _SHOWN))
    part: str = option(Select("wave-part", "Of", "total", PARTS, applies=_on_a_plane))
    plane: str = option(Toggle("wave-plane", "Plane", "xy", _PLANES, applies=_on_a_plane))
    sc_beside: str = option(Toggle("wave-beside", "SC model", "no", _SC, applies=_with_neighbours))
    offset_mm: float = option(_OFFSET, beside=True)
    across_mm: float | str = option(_ACROSS, beside=True)
    up_mm: float | str = option(_UP, beside=True)
    frame: int | None = option("wave-frame")


_PLAY = html.Button("Play", id="film-play")
_FILL = html.Button("Full screen", id="film-fill")
_TIME = entry(id="film-time", type="range", min=0, max=1000, value=0)
_CLOCK = html.Output(id="film-clock", **aria(live="off"))

TAB = Tab(
    "wave",
    "Wave",
    "What does the wave do when it meets a neighbour?",
    WaveOptions,
    buttons=(Button({"export": "gif"}, "Save GIF", "The film, for slides", applies=_is_film),),
    over_plot=(html.Canvas(id="film"),),
    under_plot=(
        html.Div([_PLAY, html.Label([html.Span("Time"), _TIME]), _CLOCK, _FILL], id="player"),
    ),
)
