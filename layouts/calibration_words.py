"""A calibration in words, which are the same on the page, in its files and on the command line."""

import numpy as np

from core.calibration.curve import ENDS, WRAPS
from core.calibration.readings import FittedCalibration
from core.calibration.result import TICK, Calibration
from core.reviews.calibrating import HORIZON, STRONGER_DB, ArrayCalibration
from core.units import LIGHT_SPEED, MM

from .describe import detector_text, listed
from .scenario_controls import FIELDS

_NEAR_A_WRAP_DEG = 10  # of phase, which is a few times a receiver's noise
_MISSED_DEG = 5  # of phase
_ROUGH_DEG = 1.5  # of angle, at two standard deviations


def coverage_text(calibration: Calibration) -> str:
    low, high = (f"{np.degrees(each.angle):+z.1f}°" for each in calibration.table.ends)
    return (f"±{high[1:]}" if low[1:] == high[1:] else f"{low} to {high}").replace(".0°", "°")


def delay_texts(calibration: Calibration) -> tuple[str, str]:
    """Gives the delay of each port in picoseconds, and the same in ticks."""
    assert calibration.delays is not None
    picoseconds = ", ".join(f"{1e12 * each:z.0f}" for each in calibration.delays)
    ticks = ", ".join(f"{each / TICK:z.1f}" for each in calibration.delays)
    return f"{picoseconds} ps", f"{ticks} ticks"


def conditions_text(calibration: ArrayCalibration) -> str:
    """Says for which receiver and which tags the table holds."""
    turntable, circle = calibration.turntable, calibration.circle
    detector = (
        ""
        if calibration.delays is None
        else f", {detector_text(turntable.receiver, circle.reference)}"
    )
    return (
        f"The table is for channel {turntable.receiver.channel}{detector}, and a distant tag "
        f"{turntable.where}, polarised in {FIELDS[turntable.receiver.polarisation]}."
    )


def array_statements(calibration: ArrayCalibration) -> list[str]:
    """Gives what a firmware engineer must know of a table that was made from fields."""
    places = (", ".join(f"{mm:z.4g}" for mm in each) for each in calibration.circle.places / MM)
    (a, b), (at_a, at_b) = calibration.turntable.ports, places
    delays = "The files give no delay, so the antennas’ delays and the range bias are not known."
    if calibration.delays is not None:
        of_a, of_b = (f"{1e12 * e:z.0f} ps, or {e / TICK:z.1f} ticks" for e in calibration.delays)
        delays = (
            f"Antenna A’s own delay is {of_a}, and B’s is {of_b}; a tick is 15.65 ps. Those are "
            "one way, from broadside, with range measured to the ports’ places. The chip and the "
            "lines add theirs, so these are not the whole antenna delay that firmware needs."
        )
    return [
        conditions_text(calibration),
        f"A is port {a}, at ({at_a}) mm, and B is port {b}, at ({at_b}) mm. The phase difference "
        "is A’s phase less B’s, and the angle is from broadside, positive toward A. If your "
        "receiver reports B’s less A’s, make the table with A and B swapped.",
        *filter(None, [azimuth_text(calibration)]),
        *_look_up_statements(calibration),
        "That offset is the antennas’ alone. The chip and the lines add theirs, so measure it on "
        "the built unit, with a tag at broadside.",
        delays,
    ]


def readings_statements(calibration: FittedCalibration) -> list[str]:
    """Gives what a firmware engineer must know of a table that was made from readings."""
    found = [
        f"{fit_text(calibration)} The table holds for the unit, the channel and the tag’s pose "
        "that were measured.",
        "The phase difference and the angle have the signs that they have in the readings.",
        *_look_up_statements(calibration),
        "That offset is the measured unit’s, with its chip and its lines.",
    ]
    if calibration.delays is not None:
        mm, (picoseconds, ticks) = (
            calibration.delays[0] * LIGHT_SPEED / MM,
            delay_texts(calibration),
        )
        found.append(
            f"From broadside the range reads {abs(mm):.0f} mm too {'short' if mm < 0 else 'long'}, "
            f"which is {picoseconds}, or {ticks} of 15.65 ps. That is beyond the delays that were "
            "set during the measurement, and includes the chips, the lines and the tag."
        )
    return found


def fit_text(calibration: FittedCalibration) -> str:
    fit, unused = calibration.phase_fit, calibration.unused
    left_out = f" {unused} more lie behind the pair or beyond a gap, and are not used."
    return (
        f"The curve is fitted to {(~fit.is_outlier).sum()} readings, which scatter about it by "
        f"{np.degrees(fit.scatter):.1f}° RMS; outliers left out: {fit.is_outlier.sum()}."
        + (left_out if unused else "")
    )


def _look_up_statements(calibration: Calibration) -> list[str]:
    at_broadside, worst = calibration.table.noise_gain
    return [
        f"The table covers {coverage_text(calibration)}, within "
        f"{np.degrees(calibration.table_error):.2f}° of the curve. One degree of phase noise costs "
        f"{at_broadside:.2f}° of angle at broadside, and at most {worst:.2f}°.",
        "Subtract the offset from a reading, wrap the result to ±180°, and interpolate linearly. "
        f"The offset at broadside is {np.degrees(calibration.table.offset):z.2f}°, or "
        f"{calibration.table.offset:z.4f} rad.",
    ]


def table_warnings(calibration: Calibration) -> list[str]:
    """Says where the table falls short of the field of view, and what else may mislead."""
    table, found = calibration.table, []
    if not table.is_whole:
        by_cause: dict[str, list[str]] = {}
        for end in table.ends:
            by_cause.setdefault(end.cause, []).append(f"{np.degrees(end.angle):+z.1f}°")
        by_cause.pop("", None)
        clauses = [
            f"{'the data end' if cause == ENDS else f'the phase {cause}'} at {listed(angles)}"
            for cause, angles in by_cause.items()
        ]
        found.append(
            f"Inside the field of view of ±{np.degrees(calibration.reach):.4g}°, "
            f"{', and '.join(clauses)}. This is the widest table that holds: "
            f"{coverage_text(calibration)}. A tag beyond it is read at a wrong angle."
        )
    margin = 180 - np.degrees(np.abs(table.phase).max())
    if margin < _NEAR_A_WRAP_DEG and all(each.cause != WRAPS for each in table.ends):
        found.append(
            f"At the table’s end the phase is {margin:.1f}° from wrapping. That much noise reads "
            "a tag there on the other side."
        )
    if calibration.curve.sense < 0:
        found.append("The phase falls as the angle rises, so the table’s angles run downward.")
    return found


def array_warnings(calibration: ArrayCalibration) -> list[str]:
    found, turntable = table_warnings(calibration), calibration.turntable
    if (weaker_db := calibration.back_over_front_db) > STRONGER_DB:
        by = f"{weaker_db:.0f} dB" if weaker_db < 60 else "far"
        found.append(
            f"The pair receives {by} better from the opposite side. Is this the right one?"
        )
    if turntable.path == HORIZON and not turntable.faces_the_view:
        found.append(f"This side faces away from the field of view, which is {turntable.view}.")
    elif turntable.path == HORIZON and abs(turntable.centre_deg) > 1:
        found.append(
            f"The field of view is centred {abs(turntable.centre_deg):.0f}° from the pair’s "
            "broadside. The table’s angles are from broadside, and it is widened to suit."
        )
    return found


def azimuth_text(calibration: ArrayCalibration) -> str:
    """Warns that the angle of a pair that is read along the horizon is not always the azimuth."""
    if calibration.turntable.path != HORIZON:
        return ""
    if calibration.slope_deg > 1:
        return (
            f"The pair slopes by {calibration.slope_deg:.0f}°, so the angle α from its broadside "
            "plane is not the azimuth, even on the horizon."
        )
    return (
        "Off the horizon the angle α is less than the azimuth: sin α = sin(azimuth)·cos(elevation)."
    )


def readings_warnings(calibration: FittedCalibration) -> list[str]:
    found = table_warnings(calibration)
    angle, missed = np.degrees(calibration.phase_fit.furthest_repeats(calibration.reach) or (0, 0))
    if missed > _MISSED_DEG:
        found.append(
            f"At {angle:+z.0f}° the readings agree with each other, but lie {missed:.0f}° of phase "
            "from the curve. If that is no reflection in the room, the table is wrong there; "
            "measure near it in finer steps."
        )
    if (doubt_deg := 2 * np.degrees(calibration.angle_uncertainty)) > _ROUGH_DEG:
        found.append(
            f"The readings’ noise leaves the table uncertain by up to ±{doubt_deg:.1f}°, at two "
            "standard deviations. More readings would narrow that, above all near its ends."
        )
    return found
