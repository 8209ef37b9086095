"""The Ranging tab."""

from dataclasses import dataclass

from core.reviews.response import Receiver

from ..controls import Button, Select, Slider, Toggle, when
from ..options import Options, option
from ..requirement import RequirementOptions
from .pulse import CHANNELS
from .tab import Tab

SHOWN = {
    "bias": "Range bias",
    "phase": "Phase",
    "time": "Time",
    "angle": "Angle",
    "all": "All ports",
}
_SIDES = {"front": "In front", "back": "Behind", "above": "Above", "map": "Map"}

_on_a_cone = when("ranging-side", "front", "back")
_THETA = Slider("ranging-theta", "Source at θ", 90, 1, 179, "°", applies=_on_a_cone, wide=True)


@dataclass(frozen=True)
class RangingOptions(Options):
    show: str = option(Toggle("ranging-show", "Show", "bias", SHOWN))
    side: str = option(Toggle("ranging-side", "Source", "front", _SIDES))
    theta_deg: float = option(_THETA, beside=True)
    channel: str = option(
        Select("ranging-channel", "802.15.4 channel", "5", CHANNELS, wide=True), beside=True
    )
    requirement: RequirementOptions = option(RequirementOptions)

    @property
    def receiver(self) -> Receiver:
        return self.requirement.receiver_on(int(self.channel))


TAB = Tab(
    "ranging",
    "Ranging",
    "What do the neighbours do to range and angle of arrival?",
    RangingOptions,
    buttons=(
        Button({"export": "calibration"}, "Calibration table", "CSV: this pair, at every angle"),
        Button({"export": "response"}, "Look-up table", "CSV: every port, at every angle"),
    ),
)
