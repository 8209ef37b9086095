"""The calibration that the page's settings ask for, and the words that go into its files."""

import numpy as np

from core import InputError
from core.calibration.readings import FittedCalibration, calibration_from_readings
from core.measured.range_readings import MeasuredRanging
from core.reviews.calibrating import SIDES, ArrayCalibration, Turntable, calibration_of
from core.reviews.doubts import channel_doubts
from core.scenario.driven import DrivenArray
from formats.writers.firmware import Described
from layouts import calibration_words as words
from layouts.describe import summary
from layouts.tabs.ranging import RangingOptions

from .subjects import Overlay, Subject
from .sweeps import chosen_ports


def turntable_of(array: DrivenArray, options: RangingOptions) -> Turntable:
    if array.count < 2:
        raise InputError("ranging needs at least two elements")
    side = options.side if options.side in SIDES else SIDES[0]
    view = options.requirement.view_for(array)
    return Turntable.of(array, chosen_ports(array, options), options.receiver, view, side)


def newest_readings(subject: Subject) -> Overlay | None:
    """Gives the last file of readings that was opened, preferring those with a phase difference."""
    by_has_phase = {
        each.data.pdoa_deg is not None: each
        for each in subject.overlays
        if isinstance(each.data, MeasuredRanging)
    }
    return by_has_phase.get(True) or by_has_phase.get(False)


def readings_reach(options: RangingOptions) -> float:
    """Gives how far from broadside a table from readings is to hold, whatever the design is."""
    return float(np.radians(options.requirement.view_for(None).table_reach_deg))


def described_from_settings(subject: Subject, options: RangingOptions) -> Described:
    if not options.is_of_readings:
        calibration = calibration_of(subject.array, turntable_of(subject.array, options))
        return described_array(subject, calibration)
    if not (overlay := newest_readings(subject)):
        raise InputError("no file of readings is open")
    assert isinstance(overlay.data, MeasuredRanging)
    fitted = calibration_from_readings(overlay.data, readings_reach(options))
    return described_readings(overlay.name, fitted, options.receiver.channel)


def described_array(subject: Subject, calibration: ArrayCalibration) -> Described:
    source = f"Solved: {summary(subject.scenario)}." if subject.scenario else subject.source.note
    channel = calibration.turntable.receiver.channel
    warnings = array_warnings(subject, calibration) + channel_doubts(subject.array, channel)
    about = [
        f"A calibration by UWB Array Lab. {source}",
        *words.array_statements(calibration),
        *(f"Warning: {each}" for each in warnings),
    ]
    return Described(calibration, about, channel)


def described_readings(name: str, calibration: FittedCalibration, channel: int | None) -> Described:
    about = [
        f"A calibration by UWB Array Lab, from the readings in {name}.",
        *words.readings_statements(calibration),
        *(f"Warning: {each}" for each in words.readings_warnings(calibration)),
    ]
    return Described(calibration, about, channel)


def array_warnings(subject: Subject, calibration: ArrayCalibration) -> list[str]:
    """Gives the table's own warnings, and then those of the design or the files behind it."""
    of_source = subject.ranging_warnings(calibration.circle, only_pair=True)
    return words.array_warnings(calibration) + of_source
