"""A room's readings at the tag's place, over the floor, or through all the tag's attitudes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import scipy

from ..array.field_of_view import FieldOfView
from ..checks import number, one_of
from ..errors import InputError
from ..progress import stepwise
from ..room.link import (
    CUT_SHORT,
    as_tag,
    check_far_field,
    path_notes,
    site_of,
    surface_notes,
    tag_antenna,
    tag_file_notes,
)
from ..scenario.driven import DrivenArray
from ..scenario.room import Room, Tag
from ..units import Array
from .requirement import MEASURES, ROOM_ANGLE, ROOM_MARGIN, ROOM_RANGE, Conditions
from .response import DEFAULT_LEVEL_DB, Receiver
from .room_receiver import DEFAULT_SENSITIVITY_DBM, SENSITIVITIES_DBM, RoomReadings, RoomReceiver

OVER = ("place", "floor", "attitudes")
PERCENTILE = 95
_USUAL_PLACES = 1200  # which is 40 × 30 in the default room
_MOST_PLACES = 100_000
_PLACES_AT_ONCE = 60
_NOTICED_ECHO = 0.1  # of the direct ray. A late echo changes a reading only by taking the peak
_ATTITUDES = 1000
_EVEN_STEPS = (np.sqrt(5) - 1) / 2, np.sqrt(2) - 1  # whose multiples never fall into a pattern
_LACKS_DIRECTIONS = (
    "The files lack some directions. Echoes in them are left out, and so is any place or attitude "
    "whose direct ray is in one."
)


@dataclass(frozen=True, eq=False)
class Coverage:
    """The readings over some places or attitudes, and what they leave out."""

    readings: RoomReadings
    has_range: bool  # whether the patterns can give it
    has_angle: bool
    notes: tuple[str, ...]
    grid: tuple[Array, Array] | None = None  # a floor's x and y. Its readings run through x first
    attitudes_deg: Array | None = None  # [attitude, (turn, tilt, spin)]

    def values(self, measure: str) -> Array:
        """Gives a measure's value at each reading that counts toward it; NaN if it is missed."""
        counts = self.readings.is_counted & self.knows(measure)
        if measure == ROOM_ANGLE:
            counts &= self.readings.is_in_view
        return np.asarray(self._everywhere(measure)[counts])

    def best_first(self, measure: str) -> Array:
        """Gives the `values` from the best to the worst, with those that are missed last."""
        sign = -1 if MEASURES[measure].is_floor else 1
        return np.asarray(sign * np.sort(sign * self.values(measure)))

    def knows(self, measure: str) -> bool:
        return {ROOM_RANGE: self.has_range, ROOM_ANGLE: self.has_angle}.get(measure, True)

    @property
    def is_representative(self) -> bool:
        """Whether so many readings count that the `percentiles` speak for them all."""
        return bool(100 * self.readings.is_counted.mean() >= PERCENTILE)

    def _everywhere(self, measure: str) -> Array:
        """A signal under the sensitivity gives no range and no angle, so those are missed."""
        readings = self.readings
        if measure == ROOM_MARGIN:
            return readings.margin_db
        is_range = measure == ROOM_RANGE
        error = readings.range_error_mm if is_range else np.degrees(readings.angle_error)
        return np.where(readings.margin_db >= 0, np.abs(error), np.nan)

    @property
    def percentiles(self) -> dict[str, float]:
        """By measure, the value that `PERCENTILE` per cent of the readings meet. It is NaN if more
        than the rest are missed, and left out if no reading counts."""
        found = {}
        for measure in (ROOM_MARGIN, ROOM_RANGE, ROOM_ANGLE):
            if (best_first := self.best_first(measure)).size:
                index = int(np.ceil(PERCENTILE / 100 * len(best_first))) - 1
                found[measure] = float(best_first[index])
        return found

    def meets(self, limits: Mapping[str, float]) -> Array:
        """Says which readings meet the room's limits. With none on the margin, it must be 0 dB or
        more. A place outside the field of view does not meet a limit on the angle."""
        readings = self.readings
        is_met = readings.margin_db >= limits.get(ROOM_MARGIN, 0)
        if ROOM_RANGE in limits:
            is_met &= self._everywhere(ROOM_RANGE) <= limits[ROOM_RANGE]
        if ROOM_ANGLE in limits:
            is_met &= readings.is_in_view & (self._everywhere(ROOM_ANGLE) <= limits[ROOM_ANGLE])
        return np.asarray(is_met)

    def share(self, chosen: Array) -> float:
        """Gives the share of the readings that count which are `chosen`."""
        return float((chosen & self.readings.is_counted).sum() / self.readings.is_counted.sum())


class Site(NamedTuple):
    room: Room
    tag: Tag
    sensitivity_dbm: float


def link_figures(
    scenario: DrivenArray,
    channel: int = 5,
    over: str = "place",
    *,
    step_m: float | None = None,
    sensitivity_dbm: float = DEFAULT_SENSITIVITY_DBM,
    detector: str = "peak",
    level_db: float = DEFAULT_LEVEL_DB,
    ports: tuple[int, int] = (1, 2),
    tag: Any = None,
) -> Coverage:
    """Gives the level, margin, range error and angle error with the design as the room's anchor.

    They are `over` the tag's "place", the "floor" in cells of `step_m`, or all its "attitudes".
    `tag` is another design or an imported pattern, which replaces the tag's own element.
    """
    room, placed = site_of(scenario)
    site = Site(room, placed, number(*SENSITIVITIES_DBM, "dBm")("sensitivity_dbm", sensitivity_dbm))
    receiver, view = Receiver(channel, detector, level_db), FieldOfView.usual_for(scenario)
    pair = RoomReceiver.of(
        scenario, as_tag(tag) if tag else tag_antenna(placed.element), receiver, ports, view
    )
    return coverage_of(pair, site, over, step_m)


def coverage_of(pair: RoomReceiver, site: Site, over: str, step_m: float | None = None) -> Coverage:
    (room, tag, _), grid, attitudes_deg = site, None, None
    places, axes = tag.place_in(room)[None], tag.axes[None]
    # Of a floor, only the tag's height is its own.
    in_the_open = np.r_[np.divide(room.size_m[:2], 2), places[0, 2]]
    notes = _antenna_notes(pair, room, in_the_open if over == "floor" else places[0], tag.axes)
    if one_of(OVER)("over", over) == "floor":
        grid = _floor_grid(room, step_m)
        x, y = (each.ravel() for each in np.meshgrid(*grid))
        places = np.column_stack([x, y, np.full(len(x), places[0, 2])])
    else:
        check_far_field(
            pair.anchor, pair.tag, places[0] - room.anchor_place, np.array([pair.pulse.centre])
        )
    if over == "attitudes":
        attitudes_deg = _attitudes_deg()
        axes = scipy.spatial.transform.Rotation.from_euler(
            "ZXZ", attitudes_deg * [1, -1, 1], True
        ).as_matrix()
    count = max(len(places), len(axes))
    places, axes = np.broadcast_to(places, (count, 3)), np.broadcast_to(axes, (count, 3, 3))

    def read(some: Array) -> RoomReadings:
        # A place on the anchor itself has no direction. It is in the near field, and not counted.
        at = places[some] + 1e-9 * (places[some] == room.anchor_place).all(axis=1)[:, None]
        paths = pair.paths(room, at, axes[some])
        if over == "place":
            notes.extend(path_notes(paths, _NOTICED_ECHO))
        else:
            notes.extend([CUT_SHORT] * (paths.rays.left_out > _NOTICED_ECHO))
            notes.extend([_LACKS_DIRECTIONS] * (not paths.is_known[paths.rays.is_used].all()))
        return pair.read(room, paths, at, axes[some], site.sensitivity_dbm)

    runs = np.array_split(np.arange(count), 1 + (count - 1) // _PLACES_AT_ONCE)
    readings = RoomReadings.joined(stepwise(read, runs))
    if not readings.is_counted.any():
        raise InputError(
            f"every place is within the anchor's near field of {pair.far_field:.3g} m, or in a "
            "direction that the files lack"
        )
    has_angle = pair.has_phase and pair.calibration is not None
    found = Coverage(readings, pair.has_phase, has_angle, (), grid, attitudes_deg)
    if not found.is_representative:
        notes.append(
            f"The figures are of only {100 * readings.is_counted.mean():.0f} % of the {over}. The "
            f"rest is within the near field of {pair.far_field:.3g} m, or in a direction that the "
            "files lack."
        )
    return replace(found, notes=tuple(dict.fromkeys(notes)))


def floor_in_review(array: DrivenArray, span: Conditions) -> Coverage:
    """Maps the floor of the array's own room, on the `span`'s one channel."""
    assert span.link
    room, tag = site_of(array)
    receiver = span.receiver._replace(channel=span.channels[0])
    pair = RoomReceiver.of(
        array, span.link.tag or tag_antenna(tag.element), receiver, span.ports, span.view
    )
    return coverage_of(pair, Site(room, tag, span.link.sensitivity_dbm), "floor")


def _antenna_notes(pair: RoomReceiver, room: Room, place: Array, axes: Array) -> list[str]:
    """Says what the two antennas' patterns cannot give, and where one is too near a surface."""
    notes = surface_notes(pair.anchor, pair.tag, room, place, axes, pair.pulse.centre)
    notes += tag_file_notes(pair.tag)
    if len(pair.ports) > 1 and pair.why_no_angle:
        notes.append(f"The angle is not known: {pair.why_no_angle}.")
    if not pair.has_phase:
        notes.append(
            "The tag’s pattern has no phase, so echoes cannot be added to the direct ray. The "
            "level is that ray’s alone, with the tag taken as linearly polarised, and the errors "
            "of range and angle are not known."
        )
    elif pair.narrow_files:
        notes.append(
            f"The pattern of the {' and the '.join(pair.narrow_files)} is known at one frequency, "
            "so the range error lacks the change of its own delay with direction."
        )
    if pair.anchor_table.is_rough or pair.tag_table.is_rough:
        notes.append(
            "A pattern changes with frequency faster than it can be followed, as when its ports "
            "have cables of very different lengths. The figures may be wrong."
        )
    if not pair.has_tag_gain:
        notes.append(
            "The tag’s pattern states no absolute gain, so the level and the margin are only those "
            "from the tag to the anchor. The other way may be weaker."
        )
    return notes


def _floor_grid(room: Room, step_m: float | None) -> tuple[Array, Array]:
    """Gives the x and the y of the middles of equal cells, each as near the step as fits."""
    size = np.array(room.size_m[:2])
    step = (
        np.sqrt(size.prod() / _USUAL_PLACES)
        if step_m is None
        else number(1e-3, 1000, "m")("the map's step", step_m)
    )
    if (counts := np.maximum((size / step).round(), 1)).prod() > _MOST_PLACES:
        raise InputError(
            f"a step of {step:g} m makes {counts.prod():,.0f} places, but a map may have "
            f"{_MOST_PLACES:,}"
        )
    x, y = (
        (np.arange(count) + 0.5) * side / count for side, count in zip(size, counts, strict=True)
    )
    return x, y


def _attitudes_deg() -> Array:
    """Gives equally likely attitudes: the tag is spun about its own z, tilted, and then turned.

    Its axis runs through a Fibonacci lattice on the sphere.
    """
    index = np.arange(_ATTITUDES)
    turns, spins = (360 * (index * step % 1) for step in _EVEN_STEPS)
    tilts = np.degrees(np.arccos(1 - 2 * (index + 0.5) / _ATTITUDES))
    return np.column_stack([turns, tilts, spins])
