"""The five-minute tour, and every step of both tours by its name."""

from .tour import TOUR
from .tour_step import Step, pattern_view

_FILM = {"tab": "wave", "wave-show": "pulse"}
_BESIDE = {"tab": "wave", "wave-part": "added", "wave-beside": "yes"}
_STILL = _BESIDE | {"wave-show": "magnitude"}
_ROW_OF_THREE = {"array": {"count": 3}, "frequency_ghz": 4}
_ECHO = {"tab": "room", "room-narrow": "yes"}
_OVER_A_FLOOR = {
    "element": {"kind": "flat-dipole"},
    "array": {"count": 1},
    "room": {"walls": "none", "ceiling": "none", "floor": "metal"},
    "tag": {"element": {"kind": "flat-dipole"}, "position_m": [5, 3.96, 1]},
}
_TO_A_TAG = "Both antennas are flat dipoles on 50 Ω, over a metal floor."
_BY_CLAIM = "A claim’s other ports are open, unless it says 50 Ω."

SHORT_TOUR = (
    Step("wave", "A pulse meets a neighbour", None, _FILM, cards=(), shows_antenna=True).saying(
        "From above, each is a circle. The right one sends a pulse. The left one is open, with "
        "nothing connected, yet its metal sends a weaker wave back. The dashed ring follows that "
        "echo."
    ),
    Step("echo", "The echo alone", None, _FILM | {"wave-part": "added"}, cards=()).saying(
        "Now the fed antenna’s own wave is taken away. What is left starts at the neighbour: an "
        "echo toward the source, and behind it a wave that cancels part of the source’s, as a "
        "shadow."
    ),
    Step(
        "ripple", "Echoes make ripple", 6, pattern_view("point-source"), model="point-source"
    ).saying(
        "This is the strength sent in each direction. The echo adds to the direct wave in some "
        "and cancels it in others. The usual shortcut has no echo, so it draws a circle. Drag the "
        "spacing."
    ),
    Step("sc", "The paper’s idea", 7, pattern_view("sc"), model="sc").saying(
        "Add one echo, with a scattering coefficient, SC, for its size and phase. The lobes come "
        "back. Drag the spacing outward, and the error falls."
    ),
    Step("close", "Why it fails close in", 8, _BESIDE, cards=("SC",)).saying(
        "Here is the echo alone, the true one beside SC’s. SC supposes that a flat wave lights "
        "the neighbour. This close the real one is curved, so the two differ. Widen the spacing, "
        "and they grow alike."
    ),
    Step("shade", "One shades the next", None, _STILL, _ROW_OF_THREE, cards=("SC",)).saying(
        "In a row of three, the middle antenna shades the left one. SC lights both in full, so "
        "the echoes that it gives are too strong round the left one. Brighter is "
        "stronger."
    ),
    Step(
        "room", "Why so wide a band", None, _ECHO, _OVER_A_FLOOR, load=_TO_A_TAG, cards=("Range",)
    ).saying(
        "A tag’s pulse comes twice: directly, and off the floor. A 500 MHz pulse is 60 cm long, "
        "so the two stand apart, and the first gives the range. A 20 MHz pulse is 15 m long, so "
        "they merge, and the peak is in the wrong place. Drag the tag."
    ),
    Step("claims", "What holds", None, {"tab": "paper"}, load=_BY_CLAIM).saying(
        "Here are the paper’s claims, each computed afresh. The idea holds from about 100 mm, and "
        "is rough at 50. End the tour to go back to your own design."
    ),
)

STEPS = {step.figure: step for step in (*TOUR, *SHORT_TOUR)}


def tour_of(step: str) -> tuple[Step, ...]:
    return SHORT_TOUR if STEPS[step] in SHORT_TOUR else TOUR
