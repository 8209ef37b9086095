"""The controls that describe the scenario. They stand in the panel on the left."""

from collections.abc import Callable, Sequence

from core import MODELS
from core.array.models import FULL_WAVE
from core.scenario.elements import Bicone, Dipole

from .controls import (
    Checks,
    Control,
    Fold,
    Lines,
    Number,
    Select,
    Slider,
    Text,
    Toggle,
    Values,
    when,
)

MODEL_OPTIONS = {name: name for name in MODELS}
APPROXIMATION_OPTIONS = {name: name for name in MODELS if name != FULL_WAVE}


def has_neighbours(values: Values) -> bool:
    if values["layout"] == "grid":
        return bool(values["rows"] != 1 or values["columns"] != 1)
    return bool(values["layout"] == "custom" or values["count"] != 1)


def _shows_array(values: Values) -> bool:
    return bool(values["tab"] != "shape")


def _for_layouts(*layouts: str) -> Callable[[Values], bool]:
    return lambda values: _shows_array(values) and values["layout"] in layouts


def _has_spacing(values: Values) -> bool:
    return _shows_array(values) and values["layout"] != "custom" and has_neighbours(values)


def _has_beam(values: Values) -> bool:
    fed_counts = values["tab"] in ("pattern", "pulse")
    return values["tab"] == "beam" or (fed_counts and values["fed"] == "all")


def _has_unfed_ports(values: Values) -> bool:
    if values["tab"] == "ranging":
        return values["layout"] in ("grid", "custom") or values["count"] not in (1, 2)
    if values["tab"] == "spacing":  # it feeds each element in turn
        return has_neighbours(values)
    loads_count = values["tab"] in ("pattern", "pulse")
    return loads_count and has_neighbours(values) and values["fed"] != "all"


def _has_custom_load(values: Values) -> bool:
    return _has_unfed_ports(values) and values["termination"] == "load"


def shows_models(values: Values) -> bool:
    mode = values.get(f"{values['tab']}-show")
    return values["tab"] in ("pattern", "pulse") and mode in ("models", "waveform")


def _has_frequency(values: Values) -> bool:
    steered = values["fed"] == "all" and values["beam-steering"] == "phase"
    return values["tab"] != "ranging" and (values["tab"] != "pulse" or bool(steered))


SHAPE_FOLD = Fold("shape-fold", "Element dimensions", False, applies=_shows_array)
_OPTIONS_FOLD = Fold("options-fold", "Model options", False)


def _dimension(kind: type[Bicone | Dipole], name: str, label: str, *span: float) -> Slider:
    low, high, step = span
    return Slider(
        f"{kind.kind}-{name}",
        label,
        getattr(kind(), name),
        low,
        high,
        "mm",
        step,
        on_release=True,
        applies=when("element", kind.kind),
        wide=True,
        fold=SHAPE_FOLD,
    )


SPACING = Slider("spacing", "Spacing", 50, 33, 200, "mm", 0.5, applies=_has_spacing, wide=True)

ARRAY_CONTROLS: tuple[Control, ...] = (
    SPACING,
    Slider("frequency", "Frequency", 7, 0.5, 18, "GHz", 0.05, applies=_has_frequency, wide=True),
    Select(
        "element",
        "Element",
        "bicone",
        {"bicone": "Bicone", "dipole": "Thin dipole", "profile": "Own profile"},
    ),
    Select(
        "layout",
        "Layout",
        "linear",
        {"linear": "Linear", "circular": "Circular", "grid": "Grid", "custom": "Custom"},
        applies=_shows_array,
    ),
    Slider("count", "Elements", 2, 1, 64, applies=_for_layouts("linear", "circular"), wide=True),
    Slider("rows", "Rows", 2, 1, 8, applies=_for_layouts("grid")),
    Slider("columns", "Columns", 2, 1, 8, applies=_for_layouts("grid")),
    Lines(
        "positions",
        "Positions: x, y in mm, one a line",
        "",
        applies=_for_layouts("custom"),
        wide=True,
    ),
    Select(
        "fed",
        "Fed element",
        "1",
        {"1": "1", "2": "2", "all": "All, as a beam"},
        applies=lambda values: values["tab"] not in ("beam", "shape", "ranging", "spacing"),
    ),
    Select(
        "termination",
        "Other ports",
        "open",
        {"open": "Open", "short": "Shorted", "matched": "50 Ω load", "load": "Other load"},
        applies=_has_unfed_ports,
    ),
    Number("load-re", "Resistance", 50, unit="Ω", applies=_has_custom_load),
    Number("load-im", "Reactance", 0, unit="Ω", applies=_has_custom_load),
)

BEAM_CONTROLS: tuple[Control, ...] = (
    Toggle(
        "beam-steering",
        "Steer by",
        "delay",
        {"delay": "Time delay", "phase": "Phase", "none": "Nothing"},
        applies=_has_beam,
        wide=True,
    ),
    Slider(
        "beam-steer_deg",
        "Steer toward φ",
        90,
        0,
        360,
        "°",
        applies=lambda values: _has_beam(values) and values["beam-steering"] != "none",
        wide=True,
    ),
    *(
        Text(f"beam-{name}", label, "", example, applies=_has_beam, wide=True)
        for name, label, example in (
            ("amplitudes_v", "Amplitudes in V, element by element", "1, 1, …"),
            ("phases_deg", "Added phases in °", "0, 0, …"),
            ("delays_ns", "Added delays in ns", "0, 0, …"),
        )
    ),
)

SHAPE_CONTROLS: tuple[Control, ...] = (
    _dimension(Bicone, "diameter_mm", "Diameter", 12, 80, 0.5),
    _dimension(Bicone, "height_mm", "Height", 24, 100, 0.5),
    _dimension(Bicone, "cone_height_mm", "Cone height", 2, 30, 0.25),
    _dimension(Bicone, "rim_mm", "Rim", 0, 20, 0.25),
    _dimension(Bicone, "cap_diameter_mm", "Cap diameter", 0, 40, 0.5),
    _dimension(Bicone, "feed_diameter_mm", "Feed diameter", 0.5, 6, 0.1),
    _dimension(Bicone, "gap_mm", "Feed gap", 0.2, 4, 0.1),
    _dimension(Dipole, "length_mm", "Length", 10, 150, 0.5),
    _dimension(Dipole, "radius_mm", "Radius", 0.05, 3, 0.05),
    _dimension(Dipole, "gap_mm", "Feed gap", 0.2, 5, 0.1),
    Lines(
        "profile",
        "Profile: ρ, z in mm, from the top of the feed to the axis",
        "\n".join(f"{rho:g}, {z:g}" for rho, z in Bicone().profile_mm()),
        applies=when("element", "profile"),
        wide=True,
        fold=SHAPE_FOLD,
    ),
)

MODELS_SHOWN = Checks(
    "models",
    "Models shown",
    ["point-source", "sc", "full-wave"],
    MODEL_OPTIONS,
    applies=shows_models,
    wide=True,
)

ILLUMINATION = Toggle(
    "illumination",
    "In the SC models, a scatterer is lit by",
    "neighbour",
    {"neighbour": "The wave toward it", "as-printed": "As printed"},
    wide=True,
    fold=_OPTIONS_FOLD,
)


def side_controls(of_tabs: Sequence[Control]) -> tuple[Control, ...]:
    """The panel on the left, from top to bottom."""
    return (
        *ARRAY_CONTROLS,
        *BEAM_CONTROLS,
        *of_tabs,
        MODELS_SHOWN,
        SHAPE_FOLD,
        *SHAPE_CONTROLS,
        _OPTIONS_FOLD,
        ILLUMINATION,
    )
