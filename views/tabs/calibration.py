"""The Calibration view of the Ranging tab: the table, and what is left after it."""

from functools import partial

import numpy as np

from core import InputError, Scenario
from core.calibration.readings import calibration_from_readings
from core.calibration.result import Calibration
from core.measured.range_readings import MeasuredRanging
from core.progress import stepwise
from core.reviews.calibrating import HORIZON, ArrayCalibration, Turntable, calibration_of
from core.reviews.requirement import CALIBRATED, MEASURES, TagRange
from core.reviews.residual_error import BUILD, OFF_CUT, TABLE, TILT, ResidualError, table_errors
from core.reviews.tolerance import tolerance_text, variants
from core.scenario.driven import DrivenArray
from core.scenario.pulses import ChannelPulse
from core.units import GHZ
from layouts import calibration_words as words
from layouts.describe import listed, sentence
from layouts.figures import calibration as figures
from layouts.tabs.ranging import RangingOptions
from layouts.view import KeyFigure, View

from ..calibrations import array_warnings, newest_readings, readings_reach, turntable_of
from ..candidates import TRYING
from ..scheduler import Scheduler
from ..subjects import SolvedSubject, Subject

_RESIDUAL = MEASURES[CALIBRATED]
_HOW_TO_OPEN = (
    "Open a table of turntable readings, or drop it on the page. It needs the columns Angle (deg) "
    "and PDoA (deg), and may have Range error (mm). No model of the antennas is needed."
)
_PIN_HINT = "To learn whether a change needs a new table, pin the design and then change it."


def render(subject: Subject, options: RangingOptions, scheduler: Scheduler) -> View:
    if options.is_of_readings:
        return _of_readings(subject, options, scheduler)
    subject = _on_channel(subject, options)
    array, requirement = subject.array, options.requirement.for_array(subject.array)
    turntable, tag = turntable_of(array, options), options.requirement.tag
    found = subject.exact(
        scheduler,
        None,
        ("residual", array, turntable, tag),
        partial(_as_drawn, array, turntable, tag),
    )
    if not found:
        return View()
    calibration, residual = found
    within, is_whole = "", True
    if scenario := subject.scenario:
        within, tolerance = tolerance_text(scenario, requirement.tolerance), requirement.tolerance

        def as_built() -> ResidualError:
            on_unit = partial(table_errors, calibration, tag)
            return ResidualError(found[1].nominal, stepwise(on_unit, variants(scenario, tolerance)))

        key = "residual", array, turntable, tag, tolerance
        built = (
            scheduler.get(TRYING, key, as_built, True) if within and not scheduler.pending else None
        )
        residual, is_whole = built or residual, bool(built) or not within
    view = View(figures.calibration_figure(calibration), hint=_PIN_HINT)
    figures.add_residual_error(view.figure or {}, residual)
    limit = requirement.limits.get(CALIBRATED)
    view.key_figures = {
        **_residual_figures(calibration, residual, tag, within, is_whole, limit),
        **_table_figures(calibration, "phase A − phase B; the chip and the lines add theirs"),
        "Antenna delay": KeyFigure("not known", "the files give no delay"),
    }
    if calibration.delays is not None:
        picoseconds, ticks = words.delay_texts(calibration)
        basis = f"of A, B: {ticks}; the chip and the lines add theirs"
        view.key_figures["Antenna delay"] = KeyFigure(picoseconds, basis)
    view.warnings = array_warnings(subject, calibration)
    if lacks := [_cause_name(each, turntable) for each in residual.nominal.lacks]:
        view.warnings.append(f"The files do not cover {listed(lacks)}, so the error may be larger.")
    view.note = _note(calibration)
    _add_pins_tables(view, calibration, options, scheduler, keeps_offset=bool(subject.scenario))
    return view


def _on_channel(subject: Subject, options: RangingOptions) -> Subject:
    """Fixes the feed and the frequency, so that their controls do not start the work again."""
    pulse = ChannelPulse(options.receiver.channel)
    return subject.replaced(fed=1, pulse=pulse, frequency_ghz=round(pulse.centre / GHZ, 9))


def _as_drawn(
    array: DrivenArray, turntable: Turntable, tag: TagRange
) -> tuple[ArrayCalibration, ResidualError]:
    calibration = calibration_of(array, turntable)
    return calibration, ResidualError(table_errors(calibration, tag, array))


def _of_readings(subject: Subject, options: RangingOptions, scheduler: Scheduler) -> View:
    if not (overlay := newest_readings(subject)):
        return View(warnings=["No file of readings is open."], hint=_HOW_TO_OPEN)
    assert isinstance(overlay.data, MeasuredRanging)
    reach = readings_reach(options)
    try:
        fit = partial(calibration_from_readings, overlay.data, reach)
        calibration = scheduler.get("Fitting your readings", ("readings", overlay.id, reach), fit)
    except InputError as error:
        return View(warnings=[f"{overlay.name}: {error}."])
    if not calibration:
        return View()
    view = View(figures.calibration_figure(calibration, "smooth curve"))
    figures.add_fitted_readings(view.figure or {}, calibration)
    scatter, doubt = np.degrees([calibration.phase_fit.scatter, calibration.angle_uncertainty])
    view.key_figures = {
        "Scatter of the readings": KeyFigure(f"{scatter:.1f}°", "RMS in phase, without outliers"),
        "Table uncertain by": KeyFigure(f"±{2 * doubt:.1f}°", "of angle: 2σ, where it is widest"),
        **_table_figures(calibration, "of this unit, with its chip and its lines"),
    }
    if calibration.delays is not None:
        picoseconds, ticks = words.delay_texts(calibration)
        basis = f"{ticks} beyond what was set; with the chips, the lines and the tag"
        view.key_figures["Delay at broadside"] = KeyFigure(picoseconds, basis)
    view.warnings = words.readings_warnings(calibration)
    view.note = (
        f"The table is from {overlay.name} alone, with its signs; no design is used. "
        f"{words.fit_text(calibration)} One cut of one unit cannot tell what is left on other "
        "units, or for a tag that is higher, lower or tilted."
    )
    view.hint = "Pin a design to try its table on these readings."
    _add_pins_tables(view, calibration, options, scheduler, keeps_offset=False)
    return view


def _residual_figures(
    calibration: ArrayCalibration,
    residual: ResidualError,
    tag: TagRange,
    within: str,
    has_build: bool,
    limit: float | None,
) -> dict[str, KeyFigure]:
    """`within` words the build tolerance, and `has_build` is false while that is still tried."""
    turntable, lacks = calibration.turntable, residual.nominal.lacks
    value = _RESIDUAL.spelled(residual.worst_deg, limit)
    off = "off the horizon" if turntable.path == HORIZON else "off the cut"
    built = f"built within {within}" if within else "as drawn"
    basis = (
        f"within ±{turntable.view.angle_reach_deg:g}°, for a tag up to {tag.elevation_deg:g}° "
        f"{off} and tilted by up to {tag.tilt_deg:g}°, {built}"
    )
    causes = {
        name: each
        for name, each in residual.causes_deg.items()
        if name not in lacks and (name != BUILD or residual.built)
    }
    ranked = sorted(causes, key=lambda name: -np.nan_to_num(causes[name], nan=np.inf))
    if not calibration.table.is_whole and causes[TABLE] > causes[ranked[0]] / 2:
        ranked.sort(key=lambda name: name != TABLE)  # the others only move where it wraps
    alone = (f"{_cause_name(each, turntable)} {_RESIDUAL.spelled(causes[each])}" for each in ranked)
    cause = KeyFigure(
        sentence(_cause_name(ranked[0], turntable)), f"each alone: {', '.join(alone)}"
    )
    if np.isnan(residual.worst_deg):
        cause = KeyFigure("A missed signal", "from some tags, a port’s detector never fires")
    elif lacks or not has_build:
        value += " or more"
    return {_RESIDUAL.name: KeyFigure(value, basis), "Largest cause": cause}


def _cause_name(cause: str, turntable: Turntable) -> str:
    off_cut = "elevation" if turntable.path == HORIZON else "leaving the cut"
    return {TABLE: "the table", BUILD: "the build", OFF_CUT: off_cut, TILT: "tilt"}[cause]


def _table_figures(calibration: Calibration, of_offset: str) -> dict[str, KeyFigure]:
    table = calibration.table
    at_broadside, worst = table.noise_gain
    fits = (
        f"{len(table.phase)} points, within {np.degrees(calibration.table_error):.2f}° of the curve"
    )
    return {
        "1° of phase noise costs": KeyFigure(
            f"{worst:.2f}°", f"of angle at most, and {at_broadside:.2f}° at broadside"
        ),
        "Table covers": KeyFigure(words.coverage_text(calibration), fits),
        "Offset at broadside": KeyFigure(f"{np.degrees(table.offset):z.1f}°", of_offset),
    }


def _note(calibration: ArrayCalibration) -> str:
    a, b = calibration.turntable.ports
    return (
        f"{words.conditions_text(calibration)} A is port {a} and B is port {b}; α is positive "
        "toward A. Range bias is from its value at broadside. There is no noise or multipath. "
        f"{words.azimuth_text(calibration)}"
    ).strip()


def _add_pins_tables(
    view: View, own: Calibration, options: RangingOptions, scheduler: Scheduler, keeps_offset: bool
) -> None:
    """Tries each pin's table on this curve. Unless it `keeps_offset`, the curve includes lines that
    no pin has, so only the error with a new offset means anything."""
    candidates, curves, angle = options.candidates, {}, own.angles_in_view
    rows = []
    for index, (name, stored) in enumerate(zip(candidates.names, candidates.pins, strict=True)):
        try:
            pin = _on_channel(SolvedSubject(Scenario.from_dict(stored)), options)
            turntable = turntable_of(pin.array, options)
            make = partial(calibration_of, pin.array, turntable)
            theirs = pin.exact(scheduler, None, ("calibration", pin.array, turntable), make)
        except InputError as error:
            rows.append([name, f"no table: {error}", ""])
            continue
        if not theirs:
            rows.append([name, "…", "…"])
            continue
        as_it_is, zeroed = (theirs.table.error_on(own.curve, angle, new) for new in (False, True))
        if theirs.curve.sense != own.curve.sense:
            rows.append([name, "its phase runs the other way; swap ports A and B", ""])
            continue
        curves[index] = name, as_it_is if keeps_offset else zeroed
        worst = [f"{np.degrees(np.abs(each).max()):.1f}°" for each in (as_it_is, zeroed)]
        rows.append([name, worst[0] if keeps_offset else "needs this unit’s offset", worst[1]])
    if rows and view.figure:
        figures.add_other_tables(view.figure, angle, curves)
        headings = "Worst error here, as it is", "With the offset measured again"
        view.table, view.hint = [["Table of", *headings], *rows], ""
