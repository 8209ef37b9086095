"""The paper's figures 3 to 20, each as a scenario, a view and a few words."""

from typing import Any

from .tour_step import Step, pattern_view


def _elevation(phi: float) -> dict[str, Any]:
    return pattern_view("sc-averaged") | {"pattern-cut": "elevation", "pattern-phi": phi}


def _pulse(figure: str, title: str, theta: float, phi: float) -> Step:
    models = ["isolated", "sc", "full-wave"]
    view = {"tab": "pulse", "models": models, "pulse-theta": theta, "pulse-phi": phi}
    return Step(figure, title, 7, view, model="sc", cards=("Fidelity",), hides_spectrum=True)


def _row_of_three(spacing_mm: float, fed: int = 1) -> dict[str, Any]:
    return {"array": {"count": 3, "spacing_mm": spacing_mm}, "fed": fed, "frequency_ghz": 5}


_AT_5_GHZ = {"frequency_ghz": 5}
_DIPOLES = {"element": {"kind": "dipole"}, "termination": 50, "frequency_ghz": 3}
_LOADED = {"termination": 50, **_AT_5_GHZ}
_RING = {"array": {"kind": "circular", "count": 3}, **_AT_5_GHZ}
_NEAREST_AND_DOUBLE = pattern_view("sc-nearest", "sc-double")
_MATCHED, _OPEN = "Both ports are on 50 Ω.", "The neighbour’s port is open."
_NO_ANTENNA = "This is the source alone, before any antenna or load."
_RECEIVER = {"tab": "pulse", "pulse-show": "receiver", "pulse-phi": 180}

TOUR = (
    Step("3", "Thin dipoles", 6, pattern_view("point-source"), _DIPOLES, "point-source").saying(
        "The current in the neighbour’s load makes nearly all this ripple. A thin dipole scatters "
        "little else, so port currents alone explain the pattern: the curves coincide."
    ),
    Step("4", "The bicone’s match", 2, {"tab": "ports"}, load=_MATCHED, shows_antenna=True).saying(
        "Alone (the dotted curve), the bicone stays below −10 dB from 2.75 to 16 GHz. Our outline "
        "is a stand-in fitted to that band, so its dips are not the paper’s."
    ),
    Step(
        "5", "Point sources fail", 6, pattern_view("point-source"), _LOADED, "point-source"
    ).saying(
        "With a 50 Ω load again, the same shortcut misses the bicone’s lobes. Its metal scatters "
        "even when no current flows in its port."
    ),
    Step("6", "The SC model", 7, pattern_view("isolated", "sc"), _AT_5_GHZ, "sc").saying(
        "From here on the load is taken off. One echo from the open neighbour gives the lobes. At "
        "7 GHz the fit is worse; widen the spacing and it improves."
    ),
    Step(
        "7", "Modulus of SC", 8, {"tab": "scattering", "scattering-part": "modulus"}, load=_OPEN
    ).saying(
        "The exact SC stands beside the plane-wave one. This close they agree only roughly, even "
        "on the horizon: at 7 GHz equation 8 is over 5 dB too weak there. Widen the spacing and "
        "that gap narrows."
    ),
    Step(
        "8", "Argument of SC", 8, {"tab": "scattering", "scattering-part": "argument"}, load=_OPEN
    ).saying(
        "The stripes are mostly the delay across the gap, so they crowd together as you widen "
        "the spacing."
    ),
    Step(
        "9", "Averaging SC", 7, pattern_view("sc", "sc-averaged"), _AT_5_GHZ, "sc-averaged"
    ).saying(
        "A single value of SC for all azimuths keeps the ripple but loses the shadow behind the "
        "neighbour. Drag the spacing out and the loss fades."
    ),
    Step("10", "Elevation, Z–X plane", 7, _elevation(0), _AT_5_GHZ, "sc-averaged").saying(
        "This plane holds both antennas, and the neighbour stands at −90°. On that side the "
        "average is too strong, and misses the dip near −20°."
    ),
    Step("11", "Elevation, Z–Y plane", 7, _elevation(90), _AT_5_GHZ, "sc-averaged").saying(
        "Broadside to the pair, the echo’s delay is the same at every elevation and the cut is "
        "symmetric."
    ),
    Step("12", "Ring of three", 9, pattern_view("sc", "sc-double"), _RING, "sc").saying(
        "Each open neighbour adds one echo, turned to face the source. Adding the bounce between "
        "them changes little."
    ),
    Step(
        "13", "Row of three, 5 cm", 15, _NEAREST_AND_DOUBLE, _row_of_three(50), "sc-double"
    ).saying(
        "Double scattering keeps every term; the nearest echoes leave out element 3, which element "
        "2 shades. The errors show what that costs."
    ),
    Step(
        "14", "Row of three, 10 cm", 16, _NEAREST_AND_DOUBLE, _row_of_three(100), "sc-nearest"
    ).saying(
        "At twice the distance the echoes are weaker and their waves flatter, so both forms come "
        "closer to full-wave."
    ),
    Step("15", "Middle element fed", 17, pattern_view("sc"), _row_of_three(50, fed=2), "sc").saying(
        "Two equal echoes, one from each side, give a symmetric pattern. Single scattering finds "
        "its lobes."
    ),
    Step(
        "16", "The excitation", 21, {"tab": "pulse", "pulse-show": "source"}, load=_NO_ANTENNA
    ).saying(
        "The spectrum of w(t) is 10 dB down at 3 and 10 GHz. Move the "
        "edges: a narrower band makes a longer pulse."
    ),
    _pulse("17a", "Pulse, φ = 0°", 90, 0).saying(
        "Away from the neighbour, the echo has crossed the gap twice and trails the main pulse. "
        "The dotted pulse is the lone element’s. It comes before t = 0 because the fed element "
        "stands 25 mm nearer to you than the origin, from which time is counted."
    ),
    _pulse("17b", "The same, θ = 30°", 30, 0).saying(
        "High above the horizon the main pulse still fits, but SC gets the small echo wrong. A "
        "plane wave is a poor picture of what lights the neighbour."
    ),
    _pulse("18a", "Pulse, φ = 90°", 90, 90).saying(
        "Broadside, the echo is late by one spacing and overlaps the tail of the pulse."
    ),
    _pulse("18b", "The same, θ = 30°", 30, 90).saying(
        "In this plane the echo’s detour is still one spacing. Its marker is 0.04 ns later only "
        "because the bicone sends the direct pulse that much later too."
    ),
    _pulse("19a", "Pulse, φ = 180°", 90, 180).saying(
        "Through the neighbour, the scattered wave travels with the direct one. There is no "
        "separate echo, only a reshaped pulse."
    ),
    _pulse("19b", "The same, θ = 30°", 30, 180).saying(
        "The direct pulse now passes over the neighbour, and the echo falls just behind it."
    ),
    Step("20", "Error in SNR", 22, _RECEIVER).saying(
        "In azimuth the SC model misjudges a correlator’s SNR by under 0.7 dB at 50 mm, and "
        "hardly at all further out. At high elevations our stand-in exceeds that bound."
    ),
)
