"""The requirement on the command line: a saved file's, with the flags laid over it."""

from argparse import ArgumentParser, Namespace
from typing import Any

from core import InputError
from core.checks import number
from core.errors import invalid
from core.pulses.detectors import DETECTORS
from core.pulses.radiated import POLARISATIONS
from core.reviews.requirement import (
    CALIBRATED,
    MEASURES,
    MOST_TAG_RANGE,
    ROOM_ANGLE,
    ROOM_MARGIN,
    ROOM_RANGE,
)
from core.reviews.response import LEVELS_DB
from core.reviews.room_receiver import SENSITIVITIES_DBM
from core.reviews.spacing import SIZES_MM, SizeRange, checked_channels
from core.scenario.scenario import check_frequency
from views.typed import number_list

_LIMIT_FLAGS = {
    "ripple_db": "--max-ripple",
    "coupling_db": "--max-coupling",
    "correlation": "--max-correlation",
    "error_percent": "--max-error",
    "reflection_db": "--max-reflection",
    "bias_mm": "--max-bias",
    "angle_error_deg": "--max-angle-error",
    "angle_by_time_deg": "--max-angle-by-time",
    CALIBRATED: "--max-calibrated-error",
    "gain_dbi": "--min-gain",
    "unambiguous_deg": "--min-unambiguous",
    ROOM_MARGIN: "--min-margin",
    ROOM_RANGE: "--max-range-error",
    ROOM_ANGLE: "--max-room-angle-error",
}
_UNITS = {"dB": "DB", "dBi": "DBI", "%": "PERCENT", "mm": "MM", "°": "DEG", "": "RHO"}


def add_receiver_flags(command: ArgumentParser) -> None:
    command.add_argument("--detector", choices=DETECTORS, help="default: the file's, or peak")
    command.add_argument("--level", type=float, metavar="DB", help="default: the file's, or -12")
    command.add_argument(
        "--polarisation", choices=POLARISATIONS, help="default: the file's, or theta"
    )


def add_requirement_flags(command: ArgumentParser) -> None:
    band = command.add_mutually_exclusive_group()
    band.add_argument("--band", metavar="LOW:HIGH", help="GHz; default: the file's, or 3.1:10.6")
    band.add_argument("--channels", metavar="LIST", help="of 802.15.4, as the band; such as 5,9")
    command.add_argument("--field-of-view", type=float, metavar="DEG", help="either side of +y")
    for measure, flag in _LIMIT_FLAGS.items():
        unit = _UNITS[MEASURES[measure].unit]
        command.add_argument(
            flag, type=float, dest=measure, metavar=unit, help="replaces the file's limits"
        )
    for flag, what in (("--tag-elevation", "off the horizon"), ("--tag-tilt", "in polarisation")):
        command.add_argument(flag, type=float, metavar="DEG", help=f"how far a tag may be {what}")
    add_sensitivity_flag(command)
    add_receiver_flags(command)


def add_sensitivity_flag(command: ArgumentParser) -> None:
    command.add_argument(
        "--sensitivity", type=float, metavar="DBM", help="default: the file's, or -100"
    )


def with_flags(view: dict[str, Any], options: Namespace) -> dict[str, Any]:
    """The page's options, with those that flags overrule. One limit replaces all the file's."""
    view = view | {"map-model": model} if (model := getattr(options, "model", None)) else dict(view)
    if options.band is not None:
        if len(ends := options.band.split(":")) != 2:
            raise invalid("--band", options.band, "LOW:HIGH in GHz, such as 6.24:6.74")
        low, high = (
            check_frequency("--band", each) for each in number_list("--band", ",".join(ends))
        )
        if high <= low:
            raise invalid("the band's top", high, f"above its bottom, {low:g} GHz")
        view |= {"map-channels": "", "map-low": low, "map-high": high}
    if options.channels:
        channels = checked_channels(number_list("--channels", options.channels).tolist())
        view["map-channels"] = ", ".join(map(str, channels))
    if options.field_of_view is not None:
        view |= {
            "field-of-view": number(1, 180, "degrees")("--field-of-view", options.field_of_view),
            "view-facing": 90,
        }
    tag = {"tag-elevation": options.tag_elevation, "tag-tilt": options.tag_tilt}
    for (name, degrees), most in zip(tag.items(), MOST_TAG_RANGE, strict=True):
        if degrees is not None:
            view[name] = number(0, most, "degrees")(f"--{name}", degrees)
    if limits := {name: e for name in _LIMIT_FLAGS if (e := getattr(options, name)) is not None}:
        view |= {f"limit-{name}": "" for name in _LIMIT_FLAGS}
    for name, limit in limits.items():
        about, flag = MEASURES[name], _LIMIT_FLAGS[name]
        view[f"limit-{name}"] = number(*about.allowed, about.unit)(flag, limit)
        if about.needs not in ("", "pair") and not view["map-channels"].strip():
            raise InputError(f"{flag} needs --channels, such as 5,9")
    return with_sensitivity(view, options) | receiver_flags(options)


def with_sensitivity(view: dict[str, Any], options: Namespace) -> dict[str, Any]:
    if options.sensitivity is None:
        return view
    return view | {
        "sensitivity": number(*SENSITIVITIES_DBM, "dBm")("--sensitivity", options.sensitivity)
    }


def receiver_flags(options: Namespace) -> dict[str, Any]:
    level = None if options.level is None else number(*LEVELS_DB, "dB")("level_db", options.level)
    given = {"detector": options.detector, "level": level, "field": options.polarisation}
    return {f"ranging-{name}": value for name, value in given.items() if value is not None}


def size_range(saved: SizeRange, options: Namespace) -> SizeRange:
    """Gives the sizes that a map runs over: the saved view's, with the flags laid over them."""
    check = number(*SIZES_MM, "mm")
    if options.range is not None:
        if len(parts := options.range.split(":")) not in (2, 3) or not all(parts):
            raise invalid("--range", options.range, "LOW:HIGH in mm, such as 17:20")
        saved = SizeRange(
            *(check("--range", e) for e in number_list("--range", ",".join(parts))[:3])
        )
    return saved if options.step is None else saved._replace(step_mm=check("--step", options.step))
