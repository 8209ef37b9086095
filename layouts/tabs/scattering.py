"""The Scattering tab."""

from dataclasses import dataclass

from ..controls import Slider, Toggle, both, titled, when
from ..options import Options, option
from .tab import Tab

_SHOWN = {"coefficient": "Coefficient", "section": "Cross-section", "terms": "Terms"}
_PARTS = titled("both", "modulus", "argument")
_AZIMUTHS = {"mean": "Averaged", "one": "One φ"}
_LIGHTS = {"as-printed": "As printed", "neighbour": "Lit from θ = 90°"}

_of_sc, _of_section = when("scattering-show", "coefficient"), when("scattering-show", "section")
_one_phi = both(_of_sc, when("scattering-azimuth", "one"))


@dataclass(frozen=True)
class ScatteringOptions(Options):
    show: str = option(Toggle("scattering-show", "Show", "coefficient", _SHOWN))
    part: str = option(Toggle("scattering-part", "Of SC", "both", _PARTS, applies=_of_sc))
    azimuth: str = option(
        Toggle("scattering-azimuth", "Azimuth", "mean", _AZIMUTHS, applies=_of_sc)
    )
    phi_deg: float = option(Slider("scattering-phi", "At φ", 0, 0, 180, "°", applies=_one_phi))
    illumination: str = option(
        Toggle("scattering-light", "Equation 8", "as-printed", _LIGHTS, applies=_of_sc)
    )
    theta_deg: float = option(
        Slider("scattering-theta", "At θ", 90, 0, 180, "°", applies=_of_section)
    )


TAB = Tab(
    "scattering",
    "Scattering",
    "How good is the scattering coefficient of equation 8?",
    ScatteringOptions,
)
