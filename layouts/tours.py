"""The five-minute tour, and every step of both tours by its name."""

from .tour import TOUR, Step, pattern_view

_FILM = {"tab": "wave", "wave-show": "pulse"}
_BESIDE = {"tab": "wave", "wave-part": "added", "wave-beside": "yes"}
_ROW_OF_THREE = {"array": {"count": 3}, "frequency_ghz": 4}

SHORT_TOUR = (
    Step("wave", "A pulse meets a neighbour", None, _FILM).saying(
        "Two antennas, seen from above. The right one sends a pulse. The left one is connected to "
        "nothing, yet the pulse strikes its metal and a weaker ring comes back."
    ),
    Step("echo", "The echo alone", None, _FILM | {"wave-part": "added"}).saying(
        "Now the fed antenna’s own wave is taken away. What is left starts at the neighbour: an "
        "echo toward the source, and behind it a wave that cancels the source’s, as a shadow."
    ),
    Step("ripple", "Echoes make ripple", 6, pattern_view("point-source")).saying(
        "Far away, the echo adds to the direct wave in some directions and cancels it in others. "
        "The usual shortcut counts only currents in the ports, so it misses this. "
        "Drag the spacing."
    ),
    Step("sc", "The paper’s idea", 7, pattern_view("sc")).saying(
        "Add one echo, with a scattering coefficient SC for its size and phase. The lobes come "
        "back. Drag the spacing outward, and the error falls."
    ),
    Step("close", "Why it fails close in", 8, _BESIDE).saying(
        "SC supposes that a flat wave lights the neighbour. This close the real one is curved, so "
        "the two echoes differ. Widen the spacing, and they grow alike."
    ),
    Step("shade", "One shades the next", 16, _BESIDE, _ROW_OF_THREE).saying(
        "In a row of three, the middle antenna shades the last. SC lights both in full, so here "
        "it puts too much current on the last. Equation 16 simply leaves that one out."
    ),
    Step("claims", "What holds", None, {"tab": "paper"}).saying(
        "Here are the paper’s claims, each computed afresh. The idea holds from about 100 mm, and "
        "is rough at 50. End the tour to try your own array."
    ),
)

STEPS = {step.figure: step for step in (*TOUR, *SHORT_TOUR)}


def tour_of(step: str) -> tuple[Step, ...]:
    return SHORT_TOUR if STEPS[step] in SHORT_TOUR else TOUR
