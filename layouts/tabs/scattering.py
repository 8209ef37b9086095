"""The Scattering tab."""

from ..controls import Slider, Toggle, Values, when
from .tab import Tab

_coefficient = when("scattering-show", "coefficient")


def _at_one_azimuth(values: Values) -> bool:
    return _coefficient(values) and values["scattering-azimuth"] == "one"


TAB = Tab(
    "scattering",
    "Scattering",
    "How good is the scattering coefficient of equation 8?",
    (
        Toggle(
            "scattering-show",
            "Show",
            "coefficient",
            {"coefficient": "Coefficient", "section": "Cross-section", "terms": "Terms"},
        ),
        Toggle(
            "scattering-part",
            "Of SC",
            "both",
            {"both": "Both", "modulus": "Modulus", "argument": "Argument"},
            applies=_coefficient,
        ),
        Toggle(
            "scattering-azimuth",
            "Azimuth",
            "mean",
            {"mean": "Averaged", "one": "One φ"},
            applies=_coefficient,
        ),
        Slider("scattering-phi", "At φ", 0, 0, 180, "°", applies=_at_one_azimuth),
        Toggle(
            "scattering-light",
            "Equation 8",
            "as-printed",
            {"as-printed": "As printed", "neighbour": "Lit from θ = 90°"},
            applies=_coefficient,
        ),
        Slider(
            "scattering-theta", "At θ", 90, 0, 180, "°", applies=when("scattering-show", "section")
        ),
    ),
)
