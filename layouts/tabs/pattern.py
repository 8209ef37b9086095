"""The Pattern tab."""

from dataclasses import dataclass

from ..controls import Select, Slider, Toggle, both, titled, when
from ..options import Options, option
from ..requirement import RequirementOptions
from ..scenario_controls import FIELDS, MODEL_OPTIONS, OPTIONS_FOLD
from .tab import Tab

_SHOWN = {"models": "Models", "parts": "Parts", "solid": "3-D"}
_CUTS, _AXES = titled("azimuth", "elevation"), titled("polar", "cartesian")
_SCALES = {"dbi": "dBi", "linear": "Linear", "phase": "Phase"}
_RANGES = {"fixed": "Fixed", "fitted": "Fitted to the curves"}

_is_cut = when("pattern-show", "models", "parts")
_has_one_model = when("pattern-show", "parts", "solid")
_in_azimuth, _in_elevation = (both(_is_cut, when("pattern-cut", each)) for each in _CUTS)
_RANGE = Toggle(
    "pattern-range",
    "Range of gain",
    "fixed",
    _RANGES,
    applies=when("pattern-scale", "dbi"),
    wide=True,
    fold=OPTIONS_FOLD,
)


@dataclass(frozen=True)
class PatternOptions(Options):
    show: str = option(Toggle("pattern-show", "Show", "models", _SHOWN))
    model: str = option(
        Select("pattern-model", "Model", "full-wave", MODEL_OPTIONS, applies=_has_one_model)
    )
    cut: str = option(Toggle("pattern-cut", "Cut", "azimuth", _CUTS, applies=_is_cut))
    theta_deg: float = option(Slider("pattern-theta", "At θ", 90, 0, 180, "°", applies=_in_azimuth))
    phi_deg: float = option(Slider("pattern-phi", "At φ", 0, 0, 360, "°", applies=_in_elevation))
    axes: str = option(Toggle("pattern-axes", "Axes", "polar", _AXES, applies=_is_cut))
    scale: str = option(Toggle("pattern-scale", "Scale", "dbi", _SCALES))
    component: str = option(Toggle("pattern-component", "Field", "total", titled("total") | FIELDS))
    gain_range: str = option(_RANGE, beside=True)
    models: list[str] = option("models")
    requirement: RequirementOptions = option(RequirementOptions)


TAB = Tab(
    "pattern", "Pattern", "How do the neighbours change the radiation pattern?", PatternOptions
)
