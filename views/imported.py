"""What to say of an imported array, on the page, in a report and on the command line."""

from typing import Any

import numpy as np

from core.measured.array import AnyArray, ImportedArray
from core.measured.port_patterns import FACING
from core.reviews.ranging import broadside
from core.reviews.response import ArrayResponse, Receiver
from core.scenario.pulses import HRP_CHANNELS, ChannelPulse

_USUAL_FIRST = (5, 9, *HRP_CHANNELS)
_ORIGINS = {"array": "the array’s origin", "element": "each element"}


def source_text(array: ImportedArray) -> str:
    patterns = array.patterns
    named = [f"{number}: {name}" for number, name in enumerate(patterns.names, 1)]
    ports = ", ".join(named if len(named) <= 4 else [*named[:2], "…", named[-1]])
    return (
        f"From your files ({ports}), at {patterns.band_text}. Phase is referred to "
        f"{_ORIGINS[array.phase_origin]}, {array.origin_basis}."
    )


def gain_kind(array: AnyArray) -> str:
    """In a word."""
    stated = array.patterns.gain_kind if isinstance(array, ImportedArray) else ""
    return {"gain": "accepted", "directivity": "directive"}.get(stated, "realised")


def level_warnings(array: AnyArray) -> list[str]:
    """What gains and volts rest on."""
    if not isinstance(array, ImportedArray):
        return []
    kind = array.patterns.gain_kind
    scale = {
        "": ["The files state no power, so levels assume r·E for 1 W incident, as HFSS exports."],
        "realised gain": [],
    }.get(kind, [f"The files give {kind}, not realised gain, and every level here is that."])
    return [*scale, *_polarisation_warnings(array)]


def ranging_warnings(array: AnyArray, response: ArrayResponse, only_pair: bool) -> list[str]:
    if not isinstance(array, ImportedArray):
        is_open = only_pair and array.count > 2 and array.termination == "open"
        return ["Ports other than A and B are open. A receiver’s would be loaded."] * is_open
    warnings = [f"{each[0].upper()}{each[1:]}." for each in response.notes]
    if array.patterns.cut:
        warnings.append(
            f"The files hold {array.patterns.coverage}, and tell of no other direction."
        )
    return warnings + _polarisation_warnings(array)


def usual_channel(array: AnyArray) -> int:
    """5, unless an imported array's band suits another better."""
    if not isinstance(array, ImportedArray):
        return Receiver().channel
    own = array.patterns.frequencies

    def misfit(channel: int) -> tuple[float, float]:
        pulse = ChannelPulse(channel)
        ends = pulse.centre + pulse.bandwidth * np.array([-0.7, 0.7])
        away = np.abs(own - pulse.centre).min()
        return max(away - pulse.bandwidth / 2, 0), float(
            np.abs(ends - ends.clip(*own[[0, -1]])).sum()
        )

    return min(_USUAL_FIRST, key=misfit)


def _polarisation_warnings(array: ImportedArray) -> list[str]:
    held = {"theta": "Eθ alone", "phi": "Eφ alone", "total": "one polarisation, taken as Eθ"}
    return [f"The files hold {held[each]}." for each in held if each == array.patterns.holds]


def opening_view(array: ImportedArray) -> dict[str, Any]:
    """Ranging, on a channel that the files hold, and every tab toward where the array faces."""
    patterns = array.patterns
    channel, (x, y, z) = str(usual_channel(array)), patterns.strongest_direction
    front = broadside(array, (1, 2))
    faces = np.arctan2(y, x) if np.hypot(x, y) > FACING else front
    plane, at = patterns.cut or (
        ("elevation", np.degrees(front) + 90) if z > FACING else ("azimuth", 90.0)
    )
    theta = at if plane == "azimuth" else 1.0 if z > FACING else 90.0
    phi = round(float(at if plane == "elevation" else np.degrees(faces)) % 360, 6)
    power = (np.abs(patterns.sample[1]) ** 2).sum(axis=(0, 1, 2))
    side = "above" if plane == "elevation" else "back" if np.cos(faces - front) < 0 else "front"
    if side == "above":  # a mean over the sphere would not tell: it depends on the plane
        cut = array.field_of(np.ones((1, array.count)), np.array([array.frequency]), *_arc(phi))
        power = np.nansum(np.abs(cut) ** 2, axis=(0, 1, 2))
    field = ("theta", "phi")[int(power.argmax())]
    return {
        "tab": "ranging",
        **{"ranging-a": 1, "ranging-b": 2, "ranging-side": side, "ranging-channel": channel},
        "ranging-show": "bias" if len(patterns.frequencies) > 1 else "phase",
        "ranging-theta": theta if plane == "azimuth" else 90,
        **{"ranging-field": field, "pulse-field": field},
        **{"pulse-theta": float(np.clip(theta, 1, 179)), "pulse-phi": phi},
        "pattern-cut": plane,
        **({"pattern-theta": theta} if plane == "azimuth" else {"pattern-phi": phi % 180}),
    }


def _arc(phi_deg: float) -> tuple[Any, Any]:
    return np.radians(np.arange(0, 91.0, 5)), np.radians([phi_deg, phi_deg + 180])
