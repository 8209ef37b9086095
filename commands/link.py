"""The command that puts a design in its room. Its docstring is its help."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import core
from core import InputError
from core.checks import number
from core.measured.array import ImportedArray
from core.measured.far_field import MeasuredPatterns
from core.reviews.coverage import PERCENTILE, Site, coverage_of
from core.reviews.doubts import channel_doubts, solver_doubts
from core.reviews.requirement import MEASURES
from core.reviews.room_receiver import RoomReceiver
from core.room.link import site_of, tag_antenna
from core.scenario.driven import DrivenArray
from core.scenario.scenario import check_frequency
from core.units import GHZ
from formats.readers import read_path
from formats.readers.results import Answers, MissingError
from formats.writers.room import coverage_columns, transmission_columns
from formats.writers.tables import to_csv
from views.subjects import subject_of
from views.typed import number_list

from .data import tell
from .pairs import chosen_pair, imported_array, required_channel, saved_scenario
from .requirement import add_sensitivity_flag, with_sensitivity


def add_link_flags(command: ArgumentParser) -> None:
    what = command.add_mutually_exclusive_group()
    what.add_argument(
        "--freq", metavar="LIST", help="GHz: give S, and not the figures of a channel"
    )
    what.add_argument("--map", type=float, metavar="STEP_M", help="give them over the floor")
    what.add_argument("--turn", action="store_true", help="give them through all attitudes")
    command.add_argument("--tag", type=Path, metavar="FILE", help="a scenario or a far field")
    add_sensitivity_flag(command)
    command.add_argument("--field-of-view", type=float, metavar="DEG", help="either side of +y")


def link_command(options: Namespace) -> str:
    """The link from a tag to the design in its room: S, or level, margin and errors, as CSV."""
    from layouts.candidates import CandidateOptions
    from layouts.requirement import RequirementOptions
    from layouts.room_words import link_text, site_text
    from views.settings import checked_options
    from views.tags import OtherTag, other_tag

    scenario, view = saved_scenario(options.scenario)
    imported = imported_array(Namespace(**vars(options) | {"scenario": None}))
    anchor = imported.replaced(room=scenario.room, tag=scenario.tag) if imported else scenario
    values = with_sensitivity(checked_options(view or {}), options)
    if options.field_of_view is not None:
        values["field-of-view"] = number(1, 180, "degrees")(
            "--field-of-view", options.field_of_view
        )
    required, (room, tag) = RequirementOptions.of(values), site_of(anchor)
    if options.tag:
        other: OtherTag | None = OtherTag(options.tag.name, _read_tag(options))
    else:
        other = other_tag(required.tag_from, CandidateOptions.of(values), ())
    tell(f"room: {site_text(room, tag, other.name if other else '')}")
    antenna = other.antenna if other else tag_antenna(tag.element)
    if options.freq is not None:
        return _transmission(anchor, antenna, options)
    _, ports, receiver, _ = chosen_pair(anchor, view, options, may_be_alone=True)
    receiver = required_channel(receiver, required.channels, options)
    if favoured := subject_of(anchor).opened({})[1]:  # an import is calibrated as it receives best
        receiver = receiver._replace(polarisation=options.polarisation or favoured["ranging-field"])
    pair = RoomReceiver.of(anchor, antenna, receiver, ports, required.view_for(anchor))
    over = "attitudes" if options.turn else "place" if options.map is None else "floor"
    found = coverage_of(pair, Site(room, tag, required.sensitivity_dbm), over, options.map)
    tell(link_text(pair, room, required.sensitivity_dbm), *found.notes)
    tell(*subject_of(anchor).level_warnings, *channel_doubts(anchor, receiver.channel))
    for name, value in found.percentiles.items() if over != "place" else ():
        about = MEASURES[name]
        tell(f"{about.name.lower()}, which {PERCENTILE} % meet: {about.spelled(value)}")
    return to_csv(coverage_columns(found))


def _transmission(anchor: DrivenArray, tag: DrivenArray, options: Namespace) -> str:
    if options.channel is not None:
        raise InputError("give --freq for S, or --channel for the figures, but not both")
    hertz = [GHZ * check_frequency("--freq", each) for each in number_list("--freq", options.freq)]
    found = core.link(anchor, hertz, tag)
    tell(*found.notes, *subject_of(anchor).level_warnings)
    if isinstance(anchor, core.Scenario):
        tell(*solver_doubts(anchor, found.frequencies))
    return to_csv(transmission_columns(found))


def _read_tag(options: Namespace) -> DrivenArray:
    try:
        found = read_path(options.tag, Answers(freq_ghz=options.freq_ghz))
    except MissingError as error:
        hint = " (--freq-ghz)" if error.field == "freq_ghz" else "; convert it first"
        raise InputError(f"{options.tag.name}: {error}{hint}") from None
    tell(*found.notes)
    content: Any = found.content
    if isinstance(content, MeasuredPatterns):
        return ImportedArray.of_one_port(options.tag.name, content)
    if isinstance(content, core.Scenario):
        return content
    raise InputError(f"{options.tag.name} holds neither a scenario nor a far field")
