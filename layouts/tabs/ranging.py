"""The Ranging tab."""

from dataclasses import dataclass

from core.reviews.response import Receiver

from ..candidates import CandidateOptions
from ..controls import Button, Select, Slider, Toggle, Values, both, when
from ..options import Options, option
from ..requirement import RequirementOptions, shows_calibration
from .pulse import CHANNELS
from .tab import Tab

SHOWN = {
    "bias": "Range bias",
    "phase": "Phase",
    "time": "Time",
    "angle": "Angle",
    "all": "All ports",
    "calibration": "Calibration",
}
_SIDES = {"front": "In front", "back": "Behind", "above": "Above", "map": "Map"}

_SOURCES = {"array": "The array", "readings": "Readings"}
_LEVELS = {"relative": "Relative", "dbi": "dBi"}


def _shows_curves(values: Values) -> bool:
    return not shows_calibration(values)


def _has_sides(values: Values) -> bool:
    return _shows_curves(values) or values["calibration-from"] == "array"


_on_a_cone = both(_shows_curves, when("ranging-side", "front", "back"))
_has_levels = both(when("ranging-show", "bias"), when("ranging-side", "front", "back", "above"))
CHANNEL = Select("ranging-channel", "802.15.4 channel", "5", CHANNELS, wide=True)
_THETA = Slider("ranging-theta", "Source at θ", 90, 1, 179, "°", applies=_on_a_cone, wide=True)


@dataclass(frozen=True)
class RangingOptions(Options):
    show: str = option(Toggle("ranging-show", "Show", "bias", SHOWN))
    source: str = option(
        Toggle("calibration-from", "Table from", "array", _SOURCES, applies=shows_calibration)
    )
    side: str = option(Toggle("ranging-side", "Source", "front", _SIDES, applies=_has_sides))
    level: str = option(
        Toggle("ranging-level-in", "Level", "relative", _LEVELS, applies=_has_levels)
    )
    theta_deg: float = option(_THETA, beside=True)
    channel: str = option(CHANNEL, beside=True)
    requirement: RequirementOptions = option(RequirementOptions)
    candidates: CandidateOptions = option(CandidateOptions)

    @property
    def is_of_readings(self) -> bool:
        """Whether the view is of a receiver's readings alone, and so uses no array."""
        return (self.show, self.source) == ("calibration", "readings")

    @property
    def receiver(self) -> Receiver:
        return self.requirement.receiver_on(int(self.channel))


TAB = Tab(
    "ranging",
    "Ranging",
    "What do the neighbours do to range and angle of arrival?",
    RangingOptions,
    buttons=(
        Button(
            {"export": "firmware"},
            "Table for firmware",
            "A zip: CSV, Qorvo’s text and bytes, a C header, and the range bias",
            applies=shows_calibration,
        ),
        Button(
            {"export": "pair"},
            "Pair’s figures",
            "CSV: this pair, at every angle",
            applies=_shows_curves,
        ),
        Button(
            {"export": "response"},
            "Look-up table",
            "CSV: every port, at every angle",
            applies=_shows_curves,
        ),
    ),
)
