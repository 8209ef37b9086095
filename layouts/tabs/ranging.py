"""The Ranging tab."""

from dataclasses import dataclass

from core.pulses.detectors import DETECTORS
from core.reviews.response import DEFAULT_LEVEL_DB, LEVELS_DB, Receiver

from ..controls import Button, Number, Select, Slider, Toggle, titled, when
from ..scenario_controls import FIELDS
from .pulse import CHANNELS
from .tab import Options, Tab, option

SHOWN = {
    "bias": "Range bias",
    "phase": "Phase",
    "time": "Time",
    "angle": "Angle",
    "all": "All ports",
}
_SIDES = {"front": "In front", "back": "Behind", "above": "Above", "map": "Map"}

_on_a_cone = when("ranging-side", "front", "back")
_has_level = when("ranging-detector", "edge", "threshold")
_THETA = Slider("ranging-theta", "Source at θ", 90, 1, 179, "°", applies=_on_a_cone, wide=True)
_DETECTOR = Toggle("ranging-detector", "Detector", "peak", titled(*DETECTORS), wide=True)
_LEVEL = Number(
    "ranging-level", "Level", DEFAULT_LEVEL_DB, *LEVELS_DB, "dB", applies=_has_level, wide=True
)


@dataclass(frozen=True)
class RangingOptions(Options):
    show: str = option(Toggle("ranging-show", "Show", "bias", SHOWN))
    side: str = option(Toggle("ranging-side", "Source", "front", _SIDES))
    theta_deg: float = option(_THETA, beside=True)
    channel: str = option(Select("ranging-channel", "802.15.4 channel", "5", CHANNELS), beside=True)
    polarisation: str = option(Toggle("ranging-field", "Field", "theta", FIELDS), beside=True)
    detector: str = option(_DETECTOR, beside=True)
    level_db: float = option(_LEVEL, beside=True)
    port_a: int = option(Number("ranging-a", "Port A", 1, 1, 64), beside=True)
    port_b: int = option(Number("ranging-b", "Port B", 2, 1, 64), beside=True)

    @property
    def receiver(self) -> Receiver:
        return Receiver(int(self.channel), self.detector, self.level_db, self.polarisation)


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
