"""The controls that follow the requirement's band, so that it is set once for every tab."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from core import InputError, Scenario
from core.scenario.arrays import distances
from core.scenario.pulses import ChannelPulse
from core.units import GHZ, LIGHT_SPEED, MM
from layouts.controls import Values
from layouts.requirement import has_limits, typed_channels

from .settings import CONTROLS
from .typed import typed_number


def following_the_band(values: Values, edited: Sequence[str]) -> dict[str, Any]:
    """Gives the values that move the frequency and the pulse into a newly edited band."""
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
    if last == "ranging-channel":
        changes = adopted_channel(values, str(shown))
    elif not channels:
        return {}
    elif shown not in channels:
        shown = channels[0]
    changes["frequency"] = round(ChannelPulse(shown).centre / GHZ, 9)
    return changes | {"ranging-channel": str(shown), "pulse-kind": "hrp", "hrp-channel": str(shown)}


def adopted_channel(values: Values, channel: str) -> dict[str, Any]:
    """Gives the values that make the channel on view the required one.

    This applies only while the user has set neither a band nor a limit. After that, viewing a
    channel changes nothing.
    """
    edges = {name: typed_number(values[name], "GHz") for name in ("map-low", "map-high")}
    has_band = any(edge != CONTROLS[name].default for name, edge in edges.items())
    if has_limits(values) or has_band or not may_supply(values, "map-channels"):
        return {}
    return supplied(values, "map-channels", channel)


def may_supply(values: Values, name: str) -> bool:
    """Says whether a box is empty, or holds only what the page itself put there."""
    held = values["supplied"] if isinstance(values["supplied"], dict) else {}
    return not str(values[name]).strip() or values[name] == held.get(name)


def supplied(values: Values, name: str, value: str) -> dict[str, Any]:
    """Gives the values that fill in a box for the user, and note that the page did so."""
    held = values["supplied"] if isinstance(values["supplied"], dict) else {}
    return {name: value, "supplied": held | {name: value}}


def half_wave_spacing(values: Values, scenario: Scenario) -> dict[str, Any]:
    """Gives the spacing that puts neighbours half a wavelength apart.

    The wavelength is that of the highest channel's centre or, with no channel, of the frequency
    that the tab shows.
    """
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
