"""What is left after calibration: a table's error on a real unit, with the tag off its cut."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ..array.models import FULL_WAVE
from ..array.patterns import pattern
from ..geometry.frames import directions
from ..measured.array import ImportedArray
from ..progress import stepwise
from ..scenario.driven import DrivenArray
from ..scenario.surroundings import Ground
from ..units import Array
from .calibrating import ELEVATION, HORIZON, OVERHEAD, ArrayCalibration, Turntable, calibration_of
from .ranging import Ranging
from .requirement import Conditions, TagRange
from .response import response_at

TABLE, BUILD, OFF_CUT, TILT = "table", "build", "off the cut", "tilt"  # the causes of error

# The widest steps between samples.
_ALONG_DEG, _ACROSS_DEG, _TILT_DEG = 2, 5, 30
_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class TableErrors:
    """The errors in angle when one table is used on one unit."""

    angle: Array  # [direction]: the true one, from the pair's broadside plane
    is_on_cut: Array  # [direction]
    error: Array  # [direction, tilt], with no tilt in the middle; NaN where a signal is missed
    lacks: tuple[str, ...] = ()  # the causes that imported files do not wholly cover

    @property
    def worst_deg(self) -> float:
        return _worst_deg(self.error)

    @property
    def untilted(self) -> Array:
        return self.error[:, self.error.shape[1] // 2]


@dataclass(frozen=True, eq=False)
class ResidualError:
    nominal: TableErrors
    built: Sequence[TableErrors] = ()  # of the variants within the tolerance

    @property
    def worst_deg(self) -> float:
        """The worst error with every cause at once, which is the review's measure."""
        return float(np.max([each.worst_deg for each in (self.nominal, *self.built)]))

    @property
    def causes_deg(self) -> dict[str, float]:
        """The table's own worst error, and the most that each other cause adds to it alone."""
        own, on_cut = self.nominal, self.nominal.is_on_cut
        order = np.argsort(own.angle[on_cut])
        of_table = partial(np.interp, xp=own.angle[on_cut][order], fp=own.untilted[on_cut][order])
        added = [(each.untilted - of_table(each.angle))[each.is_on_cut] for each in self.built]
        return {
            TABLE: _worst_deg(own.untilted[on_cut]),
            BUILD: _worst_deg(np.concatenate([[0], *added])),
            OFF_CUT: _worst_deg(own.untilted - of_table(own.angle)),
            TILT: _worst_deg((own.error - own.untilted[:, None])[on_cut]),
        }

    @property
    def envelope(self) -> tuple[Array, Array, Array]:
        """The angles along the cut, and the least and the greatest error of any case near each."""
        angle = np.unique(self.nominal.angle[self.nominal.is_on_cut])
        least, most = np.full((2, len(angle)), np.nan)
        for each in (self.nominal, *self.built):
            nearest = np.abs(each.angle[:, None] - angle).argmin(axis=1)
            np.fmin.at(least, nearest, np.fmin.reduce(each.error, axis=1))
            np.fmax.at(most, nearest, np.fmax.reduce(each.error, axis=1))
        return angle, least, most


def errors_in_review(
    design: DrivenArray, units: Sequence[DrivenArray], span: Conditions
) -> list[TableErrors]:
    """Applies the design's table for the `span`'s one channel to each of the `units`."""
    assert span.tag
    receiver = span.receiver._replace(channel=span.channels[0])
    calibration = calibration_of(design, Turntable.in_use(design, span.ports, receiver, span.view))
    return stepwise(partial(table_errors, calibration, span.tag), units)


def table_errors(calibration: ArrayCalibration, tag: TagRange, unit: DrivenArray) -> TableErrors:
    """Reads tags throughout the field of view and the `tag`'s range, with this table on that unit.

    The offset is the calibration's too: nothing is measured again on the unit.
    """
    turntable, lacks = calibration.turntable, list[str]()
    along = _either_way(turntable.view.angle_reach_deg, _ALONG_DEG)
    across = _either_way(tag.elevation_deg, _ACROSS_DEG)
    theta, phi, twist, is_on_cut, is_counted = _GRIDS[turntable.path](turntable, along, across)
    tilts = _either_way(tag.tilt_deg, _TILT_DEG)
    if isinstance(unit.plane, Ground):  # no tag is under it
        is_counted = is_counted & (theta[:, None] <= np.pi / 2 + _SLACK)
    if isinstance(unit, ImportedArray):
        is_known = np.isfinite(
            pattern(unit, FULL_WAVE, calibration.circle.carrier, theta, phi).field[0, ..., 0]
        )
        lacks += [] if is_known[is_counted].all() else [OFF_CUT]
        lacks += [TILT] if tag.tilt_deg and unit.patterns.holds != "field" else []
        is_counted, tilts = is_counted & is_known, np.zeros(1) if TILT in lacks else tilts
    response = response_at(
        *(unit, turntable.ports, turntable.receiver, theta, phi),
        tilts=twist[:, None] + tilts,
        mean_dbi=calibration.circle.mean_dbi,
    )
    read = Ranging.of(response)
    angle = read.angle[:: len(tilts)]
    error = (calibration.table.read(read.pdoa) - read.angle).reshape(-1, len(tilts))
    kept = is_counted.ravel()
    return TableErrors(angle[kept], is_on_cut.ravel()[kept], error[kept], tuple(lacks))


class _Grid(NamedTuple):
    """The directions in which tags are tried."""

    theta: Array
    phi: Array
    twist: Array  # [phi]: the turn from θ and φ to the axes of an untilted tag
    is_on_cut: Array  # [theta, phi]
    is_counted: Array  # [theta, phi]


def _round_the_horizon(turntable: Turntable, along: Array, across: Array) -> _Grid:
    phi = turntable.heading + np.radians(turntable.centre_deg) + along
    in_view = turntable.view.holds(np.pi / 2, phi) | (not turntable.faces_the_view)
    is_on_cut, is_counted = np.broadcast_arrays(np.abs(across[:, None]) < _SLACK, in_view)
    return _Grid(np.pi / 2 - across, phi, 0 * phi, is_on_cut, is_counted)


def _in_elevation(turntable: Turntable, along: Array, across: Array) -> _Grid:
    is_counted = np.ones((len(along), len(across)), bool)
    is_on_cut = is_counted & (np.abs(across) < _SLACK)
    return _Grid(np.pi / 2 - along, turntable.heading + across, 0 * across, is_on_cut, is_counted)


def _overhead(turntable: Turntable, along: Array, across: Array) -> _Grid:
    """θ and φ turn about the zenith while a tag's polarisation does not, so it is held along the
    pair by Ludwig's third definition."""
    theta = np.union1d(np.abs(along).round(12), np.radians(np.arange(0, 90, _ALONG_DEG)).round(12))
    turned = np.radians(np.arange(0, 360, _ACROSS_DEG))
    lengthways, sideways, _ = np.abs(np.moveaxis(directions(theta[:, None], turned), -1, 0))
    is_counted = (lengthways <= np.sin(along[-1]) + _SLACK) & (
        sideways <= np.sin(across[-1]) + _SLACK
    )
    return _Grid(theta, turntable.along + turned, -turned, sideways < _SLACK, is_counted)


_GRIDS = {HORIZON: _round_the_horizon, ELEVATION: _in_elevation, OVERHEAD: _overhead}


def _either_way(reach_deg: float, widest_step_deg: float) -> Array:
    """Gives even steps from -reach to reach in radians, with 0 among them."""
    steps = int(np.ceil(reach_deg / widest_step_deg))
    return np.radians(np.linspace(-reach_deg, reach_deg, 2 * steps + 1))


def _worst_deg(errors: Array) -> float:
    return float(np.degrees(np.abs(errors).max(initial=0)))
