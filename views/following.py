"""The controls that follow the requirement's band, so that it is set once for every tab."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from core import InputError, Scenario
from core.scenario.arrays import distances
from core.scenario.pulses import ChannelPulse
from core.units import GHZ, LIGHT_SPEED, MM
from layouts.controls import Values
from layouts.requirement import typed_channels

from .settings import CONTROLS
from .typed import typed_number


def following_the_band(values: Values, edited: Sequence[str]) -> dict[str, Any]:
    """After an edit of the channels or the band, the frequency and the pulse move into it."""
    relevant = [
        each
        for each in edited
        if each in ("ranging-channel", "map-channels", "map-low", "map-high", "frequency")
    ]
    last = relevant[-1] if relevant else ""
    if last in ("map-low", "map-high"):
        low, high, now = (
            typed_number(values[e], "GHz") for e in ("map-low", "map-high", "frequency")
        )
        are_numbers = all(isinstance(each, int | float) for each in (low, high, now))
        is_outside = are_numbers and 0.5 <= low < high <= 18 and not low <= now <= high
        return {"frequency": round((low + high) / 2, 6)} if is_outside else {}
    if last not in ("ranging-channel", "map-channels"):
        return {}
    channels, shown = typed_channels(str(values["map-channels"])), _shown_channel(values)
    changes: dict[str, Any] = {}
    if shown not in channels and last == "ranging-channel":
        changes["map-channels"] = str(shown)
    elif not channels:
        return {}
    elif shown not in channels:
        shown = channels[0]
    changes["frequency"] = round(ChannelPulse(shown).centre / GHZ, 9)
    return changes | {"ranging-channel": str(shown), "pulse-kind": "hrp", "hrp-channel": str(shown)}


def half_wave_spacing(values: Values, scenario: Scenario) -> dict[str, Any]:
    """Neighbours half a wavelength apart at the highest channel's centre; with no channel, at the
    frequency that the tab shows."""
    channels = typed_channels(str(values["map-channels"]))
    if not channels and values["tab"] == "ranging":
        channels = (_shown_channel(values),)
    frequency = max((ChannelPulse(each).centre for each in channels), default=scenario.frequency)
    half_mm, apart = LIGHT_SPEED / frequency / 2 / MM, distances(scenario.array.xyz_mm())[0, 1:]
    if not apart.size:
        return {}
    size_mm = float(np.floor(100 * half_mm * scenario.array.size_mm / apart.min()) / 100)
    if size_mm < scenario.usual_sizes_mm[0]:
        raise InputError(
            f"Half a wavelength at {frequency / GHZ:.4g} GHz is {half_mm:.1f} mm, and these "
            "elements are too wide to stand that close",
            "half-wave",
        )
    return {"spacing": size_mm}


def _shown_channel(values: Values) -> int:
    return int(CONTROLS["ranging-channel"].check(values["ranging-channel"]))
