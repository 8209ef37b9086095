"""The command that makes a calibration for firmware. Its docstring is its help."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from core import InputError
from core.array.field_of_view import FieldOfView
from core.calibration.readings import calibration_from_readings
from core.calibration.result import Calibration
from core.checks import number, whole
from core.measured.range_readings import MeasuredRanging
from core.reviews.calibrating import (
    HORIZON,
    OVERHEAD,
    SIDES,
    ArrayCalibration,
    Turntable,
    calibration_of,
)
from core.reviews.ranging import broadside, check_pair
from core.scenario.pulses import HRP_CHANNELS
from formats.readers import read_path
from formats.readers.results import Answers, MissingError
from formats.writers.firmware import FORMATS, Described
from formats.writers.tables import to_csv

from .data import tell
from .pairs import Pair, chosen_pair, imported_array, required_channel, saved_scenario


def add_calibration_flags(command: ArgumentParser) -> None:
    command.add_argument("--format", choices=FORMATS, default="csv", help="default: csv")
    command.add_argument(
        "--field-of-view",
        type=float,
        metavar="DEG",
        help="either side of broadside; default: the file's, or 60",
    )
    command.add_argument(
        "--side",
        choices=SIDES,
        help="that tags are on; default: that of the field of view, or the stronger",
    )
    command.add_argument(
        "--readings", type=Path, metavar="FILE", help="of a turntable, in place of a design"
    )
    command.add_argument(
        "--columns", metavar="NAMES", help="of those readings, as in angle_deg,pdoa_rad,skip"
    )
    command.add_argument("--sheet", help="of those readings, if a workbook has several")
    command.add_argument(
        "--table-from",
        type=Path,
        metavar="SCENARIO",
        help="give the error of that design's table on this one, and no table",
    )


def calibration_command(options: Namespace) -> str:
    """The table from phase difference to angle, for firmware; of a design, patterns or readings."""
    if options.field_of_view is not None:
        number(1, 180, "degrees")("--field-of-view", options.field_of_view)
    if options.readings:
        described = _of_readings(options)
    elif options.columns or options.sheet:
        raise InputError("--columns and --sheet describe --readings, which is not given")
    else:
        described = _of_array(options)
    if options.table_from:
        return _error_of_other_table(described.calibration, options)
    text = FORMATS[options.format].write(described)
    tell(*described.about)
    return text


def _of_array(options: Namespace) -> Described:
    from views.calibrations import described_array
    from views.subjects import subject_of

    imported, (scenario, view) = imported_array(options), saved_scenario(options.scenario)
    pair = chosen_pair(imported or scenario, view, options)
    calibration = calibration_of(pair.array, _turntable(pair, options))
    return described_array(subject_of(pair.array), calibration)


def _turntable(pair: Pair, options: Namespace) -> Turntable:
    """Gives the turntable that the flags choose. What they leave open comes from the file's
    requirement, or for an imported array from where and how it receives best."""
    from layouts.requirement import RequirementOptions
    from views.settings import checked_options
    from views.subjects import subject_of

    array, receiver, side = pair.array, pair.receiver, options.side
    ports, required = (
        check_pair(array, pair.ports),
        RequirementOptions.of(checked_options(pair.saved or {})),
    )
    receiver, view = (
        required_channel(receiver, required.channels, options),
        required.view_for(array),
    )
    if favoured := subject_of(array).opened({})[1]:
        receiver = receiver._replace(polarisation=options.polarisation or favoured["ranging-field"])
        side = side or ("above" if favoured["ranging-side"] == "above" else None)
    elif options.field_of_view is not None:
        view = view._replace(half_deg=options.field_of_view)
    found = (
        Turntable.of(array, ports, receiver, view, side)
        if side
        else Turntable.in_use(array, ports, receiver, view)
    )
    if options.field_of_view is None:
        return found
    return found._replace(view=FieldOfView(options.field_of_view, np.degrees(found.heading)))


def _of_readings(options: Namespace) -> Described:
    from views.calibrations import described_readings

    if options.scenario or options.patterns:
        raise InputError("give only one of a scenario, --patterns and --readings")
    for flag in ("ports", "side", "detector", "level", "polarisation"):
        if getattr(options, flag) is not None and not options.table_from:
            raise InputError(
                f"--{flag} is for a design; readings keep their own receiver and signs"
            )
    try:
        found = read_path(options.readings, Answers(columns=options.columns, sheet=options.sheet))
    except MissingError as error:
        if error.field == "at_deg":
            raise InputError("the readings need a column of angles, headed Angle (deg)") from None
        raise InputError(f"{error} (--{error.field.replace('_', '-')})") from None
    if not isinstance(found.content, MeasuredRanging):
        raise InputError(
            f"{options.readings.name} holds no readings; they need the columns Angle (deg) and "
            "PDoA (deg), or --columns to name them"
        )
    # The table keeps the readings' own signs, so it does not matter which side port A is on.
    tell(*(each for each in found.notes if "port A" not in each))
    view = FieldOfView(options.field_of_view) if options.field_of_view else FieldOfView()
    calibration = calibration_from_readings(found.content, np.radians(view.table_reach_deg))
    channel = options.channel
    if channel is not None:
        whole(1, len(HRP_CHANNELS))("--channel", channel)
    return described_readings(options.readings.name, calibration, channel)


def _error_of_other_table(own: Calibration, options: Namespace) -> str:
    if options.format != "csv":
        raise InputError("--table-from gives errors as CSV, so it takes no other --format")
    try:
        theirs = _other_calibration(own, options)
    except InputError as error:
        raise InputError(f"{options.table_from.name} gives no table: {error}") from None
    if theirs.curve.sense != own.curve.sense:
        raise InputError("that table’s phase runs the other way; swap its ports with --ports")
    angle = own.angles_in_view
    as_it_is, zeroed = (
        np.degrees(theirs.table.error_on(own.curve, angle, e)) for e in (False, True)
    )
    if options.readings:  # their offset has the chip's and the lines', which no design has
        as_it_is *= np.nan
    else:
        tell(f"as it is, that table errs by up to {np.abs(as_it_is).max():.1f}° here")
    tell(f"with the offset measured again, that table errs by up to {np.abs(zeroed).max():.1f}°")
    columns = {
        "angle_deg": np.degrees(angle),
        "error_deg": as_it_is,
        "error_new_offset_deg": zeroed,
    }
    return to_csv({name: values.round(4) + 0.0 for name, values in columns.items()})


def _other_calibration(own: Calibration, options: Namespace) -> Calibration:
    """Calibrates the other design as this one is: on the same side, ports and receiver."""
    other, view = saved_scenario(options.table_from)
    turntable = _turntable(chosen_pair(other, view, options), options)
    if not isinstance(own, ArrayCalibration):
        half_deg = round(float(np.degrees(own.reach)), 9)
        return calibration_of(
            other, turntable._replace(view=FieldOfView(half_deg, np.degrees(turntable.heading)))
        )
    ports, receiver, field_of_view, path, heading = own.turntable
    is_behind = np.cos(heading - broadside(other, ports)) < 0 and path == HORIZON
    side = "above" if path == OVERHEAD else "back" if is_behind else "front"
    return calibration_of(other, Turntable.of(other, ports, receiver, field_of_view, side))
