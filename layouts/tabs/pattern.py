"""The Pattern tab."""

from ..controls import Select, Slider, Toggle, Values, when
from ..scenario_controls import MODEL_OPTIONS, OPTIONS_FOLD
from .tab import Tab

_is_cut = when("pattern-show", "models", "parts")


def _cut_is(plane: str, values: Values) -> bool:
    return _is_cut(values) and values["pattern-cut"] == plane


TAB = Tab(
    "pattern",
    "Pattern",
    "How do the neighbours change the radiation pattern?",
    (
        Toggle(
            "pattern-show", "Show", "models", {"models": "Models", "parts": "Parts", "solid": "3-D"}
        ),
        Select(
            "pattern-model",
            "Model",
            "full-wave",
            MODEL_OPTIONS,
            applies=when("pattern-show", "parts", "solid"),
        ),
        Toggle(
            "pattern-cut",
            "Cut",
            "azimuth",
            {"azimuth": "Azimuth", "elevation": "Elevation"},
            applies=_is_cut,
        ),
        Slider(
            "pattern-theta",
            "At θ",
            90,
            0,
            180,
            "°",
            applies=lambda values: _cut_is("azimuth", values),
        ),
        Slider(
            "pattern-phi",
            "At φ",
            0,
            0,
            360,
            "°",
            applies=lambda values: _cut_is("elevation", values),
        ),
        Toggle(
            "pattern-axes",
            "Axes",
            "polar",
            {"polar": "Polar", "cartesian": "Cartesian"},
            applies=_is_cut,
        ),
        Toggle(
            "pattern-scale", "Scale", "dbi", {"dbi": "dBi", "linear": "Linear", "phase": "Phase"}
        ),
        Toggle(
            "pattern-component", "Field", "total", {"total": "Total", "theta": "Eθ", "phi": "Eφ"}
        ),
    ),
    options_beside=(
        Toggle(
            "pattern-range",
            "Range of gain",
            "fixed",
            {"fixed": "Fixed", "fitted": "Fitted to the curves"},
            applies=when("pattern-scale", "dbi"),
            wide=True,
            fold=OPTIONS_FOLD,
        ),
    ),
)
