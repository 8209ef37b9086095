"""A design's requirement: the conditions that it is measured under, and limits on the measures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..array.field_of_view import FieldOfView
from ..errors import invalid
from ..scenario.driven import DrivenArray
from ..scenario.pulses import ChannelPulse
from ..scenario.scenario import check_frequency
from ..units import GHZ, Array, power_db
from .response import Receiver

_FREQUENCY_STEP = 0.125 * GHZ
_DEEPEST_DB = 50
_MOST_DIGITS = 8

CALIBRATED = "calibrated_error_deg"  # the one measure that includes the build tolerance
# These are met over 95 % of a room's floor.
ROOM_MARGIN, ROOM_RANGE, ROOM_ANGLE = (
    "room_margin_db",
    "room_range_error_mm",
    "room_angle_error_deg",
)
OF_A_ROOM = (ROOM_MARGIN, ROOM_RANGE, ROOM_ANGLE)


class Measure(NamedTuple):
    """One figure of merit: its name, its unit, and how it is judged against a limit."""

    name: str
    unit: str
    allowed: tuple[float, float]  # for a limit
    needs: str = ""  # a "pair" of ports, a pair and "channels", or channels in a "room"
    is_floor: bool = False  # its limit is a least value
    digits: int = 1
    null: float | None = None  # a value past this is a null's depth, which depends on sampling

    def meets(self, value: Array | float, limit: float) -> Array:
        """Says whether each value is within the limit. NaN never is."""
        return np.asarray(value >= limit if self.is_floor else value <= limit)

    def margin_db(self, value: Array | float, limit: float) -> Array:
        """Gives the margin to the limit in dB, which is positive if the limit is met.

        It is a difference for a measure in dB, and a ratio put in dB for any other.
        """
        if self.null is not None:
            value = np.maximum(value, self.null) if self.is_floor else np.minimum(value, self.null)
        if self.unit.startswith("dB"):
            over = np.subtract(value, limit)
        else:  # a correlation is a ratio of powers; lengths and angles go as amplitudes
            over = (power_db(value) - power_db(limit)) * (2 if self.unit else 1)
        return np.nan_to_num(over if self.is_floor else -over, nan=-np.inf)

    def spelled(self, value: float, limit: float | None = None) -> str:
        """Formats a value, with enough digits to show which side of the `limit` it is on."""
        if np.isnan(value):
            return "not detected"
        if self.null is not None and not self.is_floor and value > _DEEPEST_DB:
            return f"over {_DEEPEST_DB} dB"
        if self.unit.startswith("dB") and abs(value) > 100:
            return "no field"
        digits = self.digits
        while limit is not None and digits < _MOST_DIGITS:
            if self.meets(round(value, digits), limit) == self.meets(value, limit):
                break
            digits += 1
        return self.with_unit(f"{value:z.{digits}f}")

    def with_unit(self, number: str) -> str:
        if self.unit == "°":
            return f"±{number}°" if self.is_floor else f"{number}°"
        return f"{number} {self.unit}".strip()

    def stated(self, limit: float) -> str:
        """Formats a limit with its inequality sign and its unit."""
        return f"{'≥' if self.is_floor else '≤'} {self.with_unit(f'{limit:.10g}')}"


# In the order of the `spacing` command's columns.
MEASURES = {
    "ripple_db": Measure("Ripple", "dB", (0, 200), null=30),
    "coupling_db": Measure("Coupling", "dB", (-200, 0), "pair"),
    "correlation": Measure("Correlation", "", (0, 1), "pair", digits=4),
    "error_percent": Measure("Model error", "%", (0, 1000)),
    "reflection_db": Measure("Reflection", "dB", (-200, 0)),
    "bias_mm": Measure("Range bias", "mm", (0, 1e5), "channels"),
    "angle_error_deg": Measure("Angle error by phase", "°", (0, 180), "channels"),
    "gain_dbi": Measure("Least gain", "dBi", (-100, 100), is_floor=True, null=-30),
    "unambiguous_deg": Measure("Unambiguous angle", "°", (0, 90), "channels", True, digits=0),
    "angle_by_time_deg": Measure("Angle error by time", "°", (0, 180), "channels"),
    CALIBRATED: Measure("Error after calibration", "°", (0, 180), "channels"),
    ROOM_MARGIN: Measure("Margin in the room", "dB", (-100, 100), "room", is_floor=True),
    ROOM_RANGE: Measure("Range error in the room", "mm", (0, 1e5), "room", digits=0),
    ROOM_ANGLE: Measure("Angle error in the room", "°", (0, 180), "room and pair"),
}
# Past these, most of the power is lost whatever the limits say: a quarter of it is sent back, or a
# direction gets a quarter of what an isotropic antenna would give it.
POOR = {"reflection_db": -6.0, "gain_dbi": -6.0}


class Worst(NamedTuple):
    """A measure's worst value, with the port and the frequency in hertz that give it."""

    value: float
    port: int
    frequency: float


def worse(one: Mapping[str, Worst], other: Mapping[str, Worst]) -> dict[str, Worst]:
    """Gives the worse figure for each measure that either has. NaN is the worst of all."""
    found = dict(one)
    for name, theirs in other.items():
        own = found.setdefault(name, theirs)
        if not np.isnan(own.value) and not MEASURES[name].meets(theirs.value, own.value):
            found[name] = theirs
    return found


class TagRange(NamedTuple):
    """How far a tag may be, either way, from the pose that a calibration is made for."""

    elevation_deg: float = 15  # above or below the horizon
    tilt_deg: float = 30  # of its polarisation


MOST_TAG_RANGE = TagRange(60, 80)


class LinkConditions(NamedTuple):
    """What a room's measures depend on, besides the array with its own room and tag."""

    sensitivity_dbm: float
    tag: DrivenArray | None = None  # an antenna in place of the tag's own element
    tag_name: str = ""  # of that antenna


class Conditions(NamedTuple):
    """Everything that the measures depend on, besides the array itself."""

    band: tuple[float, float] = (3.1 * GHZ, 10.6 * GHZ)
    channels: tuple[int, ...] = ()  # of 802.15.4. If there are any, they are the band
    view: FieldOfView = FieldOfView()
    receiver: Receiver = Receiver()  # it takes each of the channels in turn
    ports: tuple[int, int] = (1, 2)  # the pair that ranges
    model: str = "sc"  # whose error is measured
    skips_ranging: bool = False  # it takes four times as long as all the other measures
    tag: TagRange | None = None  # without it, the error after calibration is not measured
    link: LinkConditions | None = None  # without it, the room is not measured

    @property
    def spans(self) -> list[tuple[float, float]]:
        """The edges of the band, or of each channel's nominal width, in hertz."""
        pulses = map(ChannelPulse, self.channels)
        edges = [(p.centre - p.bandwidth / 2, p.centre + p.bandwidth / 2) for p in pulses]
        return edges or [self.band]

    @property
    def by_span(self) -> list["Conditions"]:
        """The same conditions for each of the `spans` alone."""
        return [self._replace(channels=(each,)) for each in self.channels] or [self]

    @property
    def frequencies(self) -> Array:
        """The frequencies at which the measures are first taken, in hertz.

        They are the edges, and steps of 125 MHz between them. A band that is not made of channels
        has at least nine.
        """
        if self.channels:
            return np.unique(np.concatenate([_between(*each) for each in self.spans]).round())
        low, high = (GHZ * check_frequency("frequency", round(f / GHZ, 12)) for f in self.band)
        if high <= low:
            raise invalid("the band's top", high / GHZ, f"above its bottom, {low / GHZ:g} GHz")
        inside = _between(*self.band)
        return inside if len(inside) >= 9 else np.linspace(*self.band, 9)

    def holding(self, frequencies: Array | float) -> Array:
        """Says whether each of the `spans` holds each frequency, as [span, frequency]."""
        return np.array(
            [(low - 1 <= frequencies) & (frequencies <= top + 1) for low, top in self.spans]
        )

    def covers(self, channel: int) -> bool:
        """Says whether the channel is required, or has its centre in the required band."""
        if self.channels:
            return channel in self.channels
        return bool(self.holding(ChannelPulse(channel).centre).any())

    def ranges(self, ports: int) -> bool:
        """Says whether the measures of ranging are taken, for an array with that many ports."""
        return ports > 1 and bool(self.channels) and not self.skips_ranging

    def measures_for(self, ports: int) -> list[str]:
        """Names the measures that have a meaning for an array with that many ports."""
        has = {"": True, "pair": ports > 1, "channels": self.ranges(ports)}
        has["room"] = bool(self.link and self.channels)
        has["room and pair"] = has["room"] and has["pair"]
        names = (name for name, each in MEASURES.items() if has[each.needs])
        return [name for name in names if self.tag or name != CALIBRATED]

    @property
    def band_text(self) -> str:
        if not self.channels:
            return f"{self.band[0] / GHZ:g}–{self.band[1] / GHZ:g} GHz"
        word = "channels" if self.channels[1:] else "channel"
        return f"{word} {', '.join(map(str, self.channels))}"


class Tolerance(NamedTuple):
    """The largest errors of manufacture, of either sign, in position and in εr."""

    mm: float = 0
    permittivity: float = 0


@dataclass(frozen=True)
class Requirement:
    """A specification: the conditions, the limits on the measures, and the tolerance."""

    conditions: Conditions = field(default_factory=Conditions)
    limits: Mapping[str, float] = field(default_factory=dict)  # by measure
    tolerance: Tolerance = field(default_factory=Tolerance)

    @property
    def is_set(self) -> bool:
        """Whether the user has asked anything of the design."""
        return bool(self.limits or self.conditions.channels)

    def for_a_map(self, shown: str = "") -> "Requirement":
        """Leaves out the room, which no map of spacings measures. The error after calibration takes
        several solutions at each spacing, so it stays only if it is `shown` or has a limit."""
        tag = self.conditions.tag if CALIBRATED in (shown, *self.limits) else None
        conditions = self.conditions._replace(tag=tag, link=None)
        return Requirement(conditions, self.limits, self.tolerance if tag else Tolerance())

    def limits_for(self, ports: int) -> dict[str, float]:
        """Gives the limits that have a meaning for an array of so many ports."""
        meaningful = self.conditions.measures_for(ports)
        return {name: limit for name, limit in self.limits.items() if name in meaningful}


def _between(low: float, high: float) -> Array:
    """Gives the two edges, and every multiple of `_FREQUENCY_STEP` between them."""
    inside = np.arange(np.floor(low / _FREQUENCY_STEP) + 1, high / _FREQUENCY_STEP - 1e-6)
    return np.asarray(np.r_[low, inside * _FREQUENCY_STEP, high])
