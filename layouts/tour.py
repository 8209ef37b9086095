"""The paper's figures 3 to 20, each as a scenario, a view and a few words."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from .equations import symbols_of, typeset


@dataclass(frozen=True)
class Step:
    """A stop on a tour: the view and the scenario that it opens, and what to notice there."""

    figure: str
    title: str
    equation_number: int | None
    view: dict[str, Any]
    scenario: dict[str, Any] = field(default_factory=dict)
    notice: str = ""

    def saying(self, notice: str) -> Self:
        return replace(self, notice=notice)

    @property
    def equation(self) -> str:
        """The step's equation as Markdown; empty if it has none."""
        return typeset(self.equation_number) if self.equation_number else ""

    @property
    def symbols(self) -> str:
        return symbols_of(self.equation_number) if self.equation_number else ""

    @property
    def text(self) -> str:
        if "frequency_ghz" not in self.scenario or not self.figure[0].isdigit():
            return self.notice
        chosen = self.scenario["frequency_ghz"]
        return f"{self.notice} The caption gives no frequency; we chose {chosen} GHz."


def pattern_view(*models: str) -> dict[str, Any]:
    return {"tab": "pattern", "models": [*models, "full-wave"], "pattern-range": "fitted"}


def _elevation(phi: float) -> dict[str, Any]:
    return pattern_view("sc-averaged") | {"pattern-cut": "elevation", "pattern-phi": phi}


def _pulse(theta: float, phi: float) -> dict[str, Any]:
    models = ["isolated", "sc", "full-wave"]
    return {"tab": "pulse", "models": models, "pulse-theta": theta, "pulse-phi": phi}


def _row_of_three(spacing_mm: float, fed: int = 1) -> dict[str, Any]:
    return {"array": {"count": 3, "spacing_mm": spacing_mm}, "fed": fed, "frequency_ghz": 5}


_AT_5_GHZ = {"frequency_ghz": 5}
_DIPOLES = {"element": {"kind": "dipole"}, "termination": 50, "frequency_ghz": 3}
_LOADED = {"termination": 50, **_AT_5_GHZ}
_RING = {"array": {"kind": "circular", "count": 3}, **_AT_5_GHZ}
_NEAREST_AND_DOUBLE = pattern_view("sc-nearest", "sc-double")
_RECEIVER = {"tab": "pulse", "pulse-show": "receiver", "pulse-phi": 180}

TOUR = (
    Step("3", "Thin dipoles", 6, pattern_view("point-source"), _DIPOLES).saying(
        "An open thin dipole carries almost no current, so port currents alone explain the "
        "pattern: the curves coincide."
    ),
    Step("4", "The bicone’s match", 2, {"tab": "ports"}).saying(
        "Alone, the bicone stays below −10 dB from 2.75 to 16 GHz. Our outline is a stand-in "
        "fitted to that band, so its dips are not the paper’s."
    ),
    Step("5", "Point sources fail", 6, pattern_view("point-source"), _LOADED).saying(
        "The same shortcut misses the bicone’s lobes. Its metal scatters even when no current "
        "flows in its port."
    ),
    Step("6", "The SC model", 7, pattern_view("isolated", "sc"), _AT_5_GHZ).saying(
        "One echo from the open neighbour restores the lobes. Raise the frequency and the fit "
        "worsens; widen the spacing and it improves."
    ),
    Step("7", "Modulus of SC", 8, {"tab": "scattering", "scattering-part": "modulus"}).saying(
        "The exact SC stands beside the plane-wave one. This close they agree only roughly, even "
        "on the horizon: at 7 GHz equation 8 is over 5 dB too weak there. Widen the spacing and "
        "that gap narrows."
    ),
    Step("8", "Argument of SC", 8, {"tab": "scattering", "scattering-part": "argument"}).saying(
        "The stripes are mostly the delay across the gap, so they crowd together as you widen "
        "the spacing."
    ),
    Step("9", "Averaging SC", 7, pattern_view("sc", "sc-averaged"), _AT_5_GHZ).saying(
        "A single value of SC for all azimuths keeps the ripple but loses the shadow behind the "
        "neighbour. Drag the spacing out and the loss fades."
    ),
    Step("10", "Elevation, Z–X plane", 7, _elevation(0), _AT_5_GHZ).saying(
        "This plane holds both antennas. The neighbour stands at −90°, and its shadow is what an "
        "average cannot show."
    ),
    Step("11", "Elevation, Z–Y plane", 7, _elevation(90), _AT_5_GHZ).saying(
        "Broadside to the pair, the echo’s delay is the same at every elevation and the cut is "
        "symmetric."
    ),
    Step("12", "Ring of three", 9, pattern_view("sc", "sc-double"), _RING).saying(
        "Each open neighbour adds one echo, turned to face the source. Adding the bounce between "
        "them changes little."
    ),
    Step("13", "Row of three, 5 cm", 15, _NEAREST_AND_DOUBLE, _row_of_three(50)).saying(
        "Double scattering keeps every term; the nearest echoes leave out element 3, which element "
        "2 shades. The errors show what that costs."
    ),
    Step("14", "Row of three, 10 cm", 16, _NEAREST_AND_DOUBLE, _row_of_three(100)).saying(
        "At twice the distance the echoes are weaker and their waves flatter, so both forms come "
        "closer to full-wave."
    ),
    Step("15", "Middle element fed", 17, pattern_view("sc"), _row_of_three(50, fed=2)).saying(
        "Two equal echoes, one from each side, give a symmetric pattern. Single scattering finds "
        "its lobes."
    ),
    Step("16", "The excitation", 21, {"tab": "pulse", "pulse-show": "source"}).saying(
        "The spectrum of w(t) is 10 dB down at 3 and 10 GHz. Move the "
        "edges: a narrower band makes a longer pulse."
    ),
    Step("17a", "Pulse, φ = 0°", 7, _pulse(90, 0)).saying(
        "Away from the neighbour, the echo has crossed the gap twice and trails the main pulse. "
        "The dotted pulse is the lone element’s. It comes before t = 0 because the fed element "
        "stands 25 mm nearer to you than the origin, from which time is counted."
    ),
    Step("17b", "The same, θ = 30°", 7, _pulse(30, 0)).saying(
        "High above the horizon the echo comes sooner, and a plane wave is a poorer picture of "
        "what lights the neighbour."
    ),
    Step("18a", "Pulse, φ = 90°", 7, _pulse(90, 90)).saying(
        "Broadside, the echo is late by one spacing and overlaps the tail of the pulse."
    ),
    Step("18b", "The same, θ = 30°", 7, _pulse(30, 90)).saying(
        "In this plane the echo’s delay does not depend on elevation; only its strength and "
        "shape change."
    ),
    Step("19a", "Pulse, φ = 180°", 7, _pulse(90, 180)).saying(
        "Through the neighbour, the scattered wave travels with the direct one. There is no "
        "separate echo, only a reshaped pulse."
    ),
    Step("19b", "The same, θ = 30°", 7, _pulse(30, 180)).saying(
        "The direct pulse now passes over the neighbour, and the echo falls just behind it."
    ),
    Step("20", "Error in SNR", 22, _RECEIVER).saying(
        "In azimuth the SC model misjudges a correlator’s SNR by under 0.7 dB at 50 mm, and "
        "hardly at all further out. At high elevations our stand-in exceeds that bound."
    ),
)
