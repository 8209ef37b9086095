"""The paper's figures 3 to 20, each as a scenario, a view and a few words."""

from dataclasses import dataclass, field
from typing import Any

from .equations import symbols_of, typeset


@dataclass(frozen=True)
class Step:
    figure: str
    title: str
    equation_number: int | None
    notice: str
    view: dict[str, Any]
    scenario: dict[str, Any] = field(default_factory=dict)

    @property
    def equation(self) -> str:
        """As Markdown."""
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


def _pattern(*models: str, elevation_at: float | None = None) -> dict[str, Any]:
    cut = {} if elevation_at is None else {"pattern-cut": "elevation", "pattern-phi": elevation_at}
    return {"tab": "pattern", "models": [*models, "full-wave"], "pattern-range": "fitted", **cut}


def _pulse(theta: float, phi: float) -> dict[str, Any]:
    return {
        "tab": "pulse",
        "models": ["isolated", "sc", "full-wave"],
        "pulse-theta": theta,
        "pulse-phi": phi,
    }


def _row_of_three(spacing_mm: float, fed: int = 1) -> dict[str, Any]:
    return {"array": {"count": 3, "spacing_mm": spacing_mm}, "fed": fed, "frequency_ghz": 5}


_AT_5_GHZ = {"frequency_ghz": 5}

TOUR = (
    Step(
        "3",
        "Thin dipoles",
        6,
        "An open thin dipole carries almost no current, so port currents alone explain the "
        "pattern: the curves coincide.",
        _pattern("point-source"),
        {"element": {"kind": "dipole"}, "termination": 50, "frequency_ghz": 3},
    ),
    Step(
        "4",
        "The bicone’s match",
        2,
        "Alone, the bicone stays below −10 dB from 2.75 to 16 GHz. Our outline is a stand-in "
        "fitted to that band, so its dips are not the paper’s.",
        {"tab": "ports"},
    ),
    Step(
        "5",
        "Point sources fail",
        6,
        "The same shortcut misses the bicone’s lobes. Its metal scatters even when no current "
        "flows in its port.",
        _pattern("point-source"),
        {"termination": 50, **_AT_5_GHZ},
    ),
    Step(
        "6",
        "The SC model",
        7,
        "One echo from the open neighbour restores the lobes. Raise the frequency and the fit "
        "worsens; widen the spacing and it improves.",
        _pattern("isolated", "sc"),
        _AT_5_GHZ,
    ),
    Step(
        "7",
        "Modulus of SC",
        8,
        "The exact SC stands beside the plane-wave one. This close they agree only roughly, even "
        "on the horizon: at 7 GHz equation 8 is over 5 dB too weak there. Widen the spacing and "
        "that gap narrows.",
        {"tab": "scattering", "scattering-part": "modulus"},
    ),
    Step(
        "8",
        "Argument of SC",
        8,
        "The stripes are mostly the delay across the gap, so they crowd together as you widen "
        "the spacing.",
        {"tab": "scattering", "scattering-part": "argument"},
    ),
    Step(
        "9",
        "Averaging SC",
        7,
        "A single value of SC for all azimuths keeps the ripple but loses the shadow behind the "
        "neighbour. Drag the spacing out and the loss fades.",
        _pattern("sc", "sc-averaged"),
        _AT_5_GHZ,
    ),
    Step(
        "10",
        "Elevation, Z–X plane",
        7,
        "This plane holds both antennas. The neighbour stands at −90°, and its shadow is what an "
        "average cannot show.",
        _pattern("sc-averaged", elevation_at=0),
        _AT_5_GHZ,
    ),
    Step(
        "11",
        "Elevation, Z–Y plane",
        7,
        "Broadside to the pair, the echo’s delay is the same at every elevation and the cut is "
        "symmetric.",
        _pattern("sc-averaged", elevation_at=90),
        _AT_5_GHZ,
    ),
    Step(
        "12",
        "Ring of three",
        9,
        "Each open neighbour adds one echo, turned to face the source. Adding the bounce between "
        "them changes little.",
        _pattern("sc", "sc-double"),
        {"array": {"kind": "circular", "count": 3}, **_AT_5_GHZ},
    ),
    Step(
        "13",
        "Row of three, 5 cm",
        15,
        "Double scattering keeps every term; the nearest echoes leave out element 3, which element "
        "2 shades. The errors show what that costs.",
        _pattern("sc-nearest", "sc-double"),
        _row_of_three(50),
    ),
    Step(
        "14",
        "Row of three, 10 cm",
        16,
        "At twice the distance the echoes are weaker and their waves flatter, so both forms come "
        "closer to full-wave.",
        _pattern("sc-nearest", "sc-double"),
        _row_of_three(100),
    ),
    Step(
        "15",
        "Middle element fed",
        17,
        "Two equal echoes, one from each side, give a symmetric pattern. Single scattering finds "
        "its lobes.",
        _pattern("sc"),
        _row_of_three(50, fed=2),
    ),
    Step(
        "16",
        "The excitation",
        21,
        "The spectrum of w(t) is 10 dB down at 3 and 10 GHz. Move the "
        "edges: a narrower band makes a longer pulse.",
        {"tab": "pulse", "pulse-show": "source"},
    ),
    Step(
        "17a",
        "Pulse, φ = 0°",
        7,
        "Away from the neighbour, the echo has crossed the gap twice and trails the main pulse. "
        "The dotted pulse is the lone element’s. It comes before t = 0 because the fed element "
        "stands 25 mm nearer to you than the origin, from which time is counted.",
        _pulse(90, 0),
    ),
    Step(
        "17b",
        "The same, θ = 30°",
        7,
        "High above the horizon the echo comes sooner, and a plane wave is a poorer picture of "
        "what lights the neighbour.",
        _pulse(30, 0),
    ),
    Step(
        "18a",
        "Pulse, φ = 90°",
        7,
        "Broadside, the echo is late by one spacing and overlaps the tail of the pulse.",
        _pulse(90, 90),
    ),
    Step(
        "18b",
        "The same, θ = 30°",
        7,
        "In this plane the echo’s delay does not depend on elevation; only its strength and "
        "shape change.",
        _pulse(30, 90),
    ),
    Step(
        "19a",
        "Pulse, φ = 180°",
        7,
        "Through the neighbour, the scattered wave travels with the direct one. There is no "
        "separate echo, only a reshaped pulse.",
        _pulse(90, 180),
    ),
    Step(
        "19b",
        "The same, θ = 30°",
        7,
        "The direct pulse now passes over the neighbour, and the echo falls just behind it.",
        _pulse(30, 180),
    ),
    Step(
        "20",
        "Error in SNR",
        22,
        "In azimuth the SC model misjudges a correlator’s SNR by under 0.7 dB at 50 mm, and "
        "hardly at all further out. At high elevations our stand-in exceeds that bound.",
        {"tab": "pulse", "pulse-show": "receiver", "pulse-phi": 180},
    ),
)
