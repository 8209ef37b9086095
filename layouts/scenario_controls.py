"""The controls that describe the scenario. They stand in the panel on the left."""

from collections.abc import Callable, Sequence
from typing import Any

from core.array.models import FULL_WAVE

from .controls import (
    Checks,
    Control,
    Fold,
    Lines,
    Number,
    PictureSelect,
    Select,
    Slider,
    Text,
    Toggle,
    Values,
    when,
)
from .gallery import GALLERY, Dimension
from .glossary import GLOSSARY_CONTROLS
from .imported_controls import FED_PORT, FILE_CONTROLS, shows_import
from .models import MODEL_HELP, MODEL_NAMES
from .scene_controls import (
    BODY_CONTROLS,
    PLANE_DISTANCE,
    SURROUNDINGS_CONTROLS,
    SURROUNDINGS_FOLD,
    TURN_CONTROLS,
    exhibits_in,
    has_scatterers,
    shows_array,
)

FIELDS = {"theta": "Eθ", "phi": "Eφ"}
MODEL_OPTIONS = MODEL_NAMES
APPROXIMATION_OPTIONS = {model: name for model, name in MODEL_NAMES.items() if model != FULL_WAVE}


def has_neighbours(values: Values) -> bool:
    if values["layout"] == "grid":
        return bool(values["rows"] != 1 or values["columns"] != 1)
    return bool(values["layout"] == "custom" or values["count"] != 1)


def _for_layouts(*layouts: str) -> Callable[[Values], bool]:
    return lambda values: shows_array(values) and values["layout"] in layouts


def _has_spacing(values: Values) -> bool:
    return shows_array(values) and values["layout"] != "custom" and has_neighbours(values)


def _fed(values: Values) -> Any:
    return values["array-fed" if shows_import(values) else "fed"]


def _has_beam(values: Values) -> bool:
    fed_counts = values["tab"] in ("pattern", "pulse", "wave")
    return values["tab"] == "beam" or (fed_counts and _fed(values) == "all")


def _has_unfed_ports(values: Values) -> bool:
    if values["tab"] == "ranging":
        return values["layout"] in ("grid", "custom") or values["count"] not in (1, 2)
    if values["tab"] == "spacing":  # it feeds each element in turn
        return has_neighbours(values)
    loads_count = values["tab"] in ("pattern", "pulse", "wave")
    return loads_count and has_neighbours(values) and values["fed"] != "all"


def _has_custom_load(values: Values) -> bool:
    return _has_unfed_ports(values) and values["termination"] == "load"


def shows_models(values: Values) -> bool:
    mode = values.get(f"{values['tab']}-show")
    return values["tab"] in ("pattern", "pulse") and mode in ("models", "waveform")


def _uses_models(values: Values) -> bool:
    return values["tab"] in ("pattern", "pulse", "spacing")


def _has_frequency(values: Values) -> bool:
    steered = _fed(values) == "all" and values["beam-steering"] == "phase"
    is_pulse = values["tab"] == "pulse" or (values["tab"], values["wave-show"]) == ("wave", "pulse")
    return values["tab"] != "ranging" and (not is_pulse or bool(steered))


def polarisation_toggle(name: str, label: str, applies: Callable[[Values], bool]) -> Toggle:
    """A choice of Eθ or Eφ. It is out of sight for the paper’s bicones, which send little Eφ."""

    def matters(values: Values) -> bool:
        unusual = (
            shows_import(values)
            or has_scatterers(values)
            or values["elements"]
            or values["layout"] == "custom"
        )
        return applies(values) and bool(
            unusual or values["element"] != "bicone" or values[name] != "theta"
        )

    return Toggle(name, label, "theta", FIELDS, applies=matters)


SHAPE_FOLD = Fold("shape-fold", "Element dimensions", False, applies=shows_array)
OPTIONS_FOLD = Fold("options-fold", "More options", False, applies=_uses_models)


def follows_dimensions(values: Values) -> bool:
    """Whether a new shape is solved fast enough to follow a drag: a light one, at one frequency."""
    is_light = all(each.element.shape.is_light for each in exhibits_in(values))
    return values["tab"] in ("pattern", "shape") and is_light


def _dimension(kind: str, dimension: Dimension) -> Slider:
    name, label, low, high, step = dimension
    return Slider(
        f"{kind}-{name}",
        label,
        getattr(GALLERY[kind].element, name),
        low,
        high,
        "mm",
        step,
        on_release=True,
        applies=when("element", kind),
        wide=True,
        fold=SHAPE_FOLD,
    )


SPACING = Slider("spacing", "Spacing", 50, 33, 200, "mm", 0.5, applies=_has_spacing, wide=True)
FREQUENCY = Slider(
    "frequency", "Frequency", 7, 0.5, 18, "GHz", 0.05, applies=_has_frequency, wide=True
)

ARRAY_CONTROLS: tuple[Control, ...] = (
    SPACING,
    PLANE_DISTANCE,
    FREQUENCY,
    *BODY_CONTROLS,
    PictureSelect(
        "element",
        "Element",
        "bicone",
        {kind: each.name for kind, each in GALLERY.items()},
        pictures={kind: (each.picture, each.caption) for kind, each in GALLERY.items()},
    ),
    Select(
        "layout",
        "Layout",
        "linear",
        {"linear": "Linear", "circular": "Circular", "grid": "Grid", "custom": "Custom"},
        applies=shows_array,
    ),
    *TURN_CONTROLS,
    Slider("count", "Elements", 2, 1, 64, applies=_for_layouts("linear", "circular"), wide=True),
    Slider("rows", "Rows", 2, 1, 8, applies=_for_layouts("grid")),
    Slider("columns", "Columns", 2, 1, 8, applies=_for_layouts("grid")),
    Lines(
        "positions",
        "Positions: x, y or x, y, z in mm, one a line",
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
    *(_dimension(kind, each) for kind, exhibit in GALLERY.items() for each in exhibit.dimensions),
    *(
        Lines(name, label, "", applies=when("element", kind), wide=True, fold=SHAPE_FOLD)
        for kind, exhibit in GALLERY.items()
        for name, label in exhibit.boxes
    ),
)

MODELS_SHOWN = Checks(
    "models",
    "Models shown",
    ["point-source", "sc", "full-wave"],
    MODEL_OPTIONS,
    applies=shows_models,
    help=MODEL_HELP,
    wide=True,
)

ILLUMINATION = Toggle(
    "illumination",
    "In the SC models, a scatterer is lit by",
    "neighbour",
    {"neighbour": "The wave toward it", "as-printed": "As printed"},
    applies=_uses_models,
    wide=True,
    fold=OPTIONS_FOLD,
)


def side_controls(of_tabs: Sequence[Control]) -> tuple[Control, ...]:
    """The panel on the left, from top to bottom."""
    return (
        *ARRAY_CONTROLS,
        FED_PORT,
        *BEAM_CONTROLS,
        *(each for each in of_tabs if not each.fold),
        *FILE_CONTROLS,
        MODELS_SHOWN,
        SHAPE_FOLD,
        *SHAPE_CONTROLS,
        SURROUNDINGS_FOLD,
        *SURROUNDINGS_CONTROLS,
        OPTIONS_FOLD,
        ILLUMINATION,
        *(each for each in of_tabs if each.fold),
        *GLOSSARY_CONTROLS,
    )
