"""The array that a command works on, and the pair of its ports that ranges."""

from argparse import Namespace
from pathlib import Path
from typing import Any, NamedTuple

import core
from core.errors import invalid
from core.measured.array import ImportedArray
from core.reviews.response import DEFAULT_LEVEL_DB, Receiver
from core.scenario.driven import DrivenArray
from formats.readers.results import Answers
from formats.readers.scenario import read_scenario_file
from formats.readers.text import read_bytes
from views.subjects import subject_of
from views.typed import number_list

from .arrays import load_array
from .data import tell
from .requirement import receiver_flags

_USUAL_RECEIVER: dict[str, Any] = {
    "ranging-detector": "peak",
    "ranging-level": DEFAULT_LEVEL_DB,
    "ranging-field": "theta",
    "ranging-a": 1,
    "ranging-b": 2,
}


class Pair(NamedTuple):
    array: DrivenArray
    ports: tuple[int, int]
    receiver: Receiver
    saved: Any  # the view in the scenario's file, if it has one


def chosen_pair(
    array: DrivenArray, view: Any, options: Namespace, may_be_alone: bool = False
) -> Pair:
    """Gives the ports and the receiver that the flags choose, or else the saved `view`."""
    chosen = {"ranging-channel": subject_of(array).usual_channel, **_USUAL_RECEIVER}
    if view:
        from views.settings import checked_options

        chosen |= checked_options(view)
    chosen |= receiver_flags(options)
    ports = [chosen["ranging-a"], chosen["ranging-b"]]
    if options.ports or max(ports) > array.count:  # a saved pair may be left from a larger array
        ports = number_list("--ports", options.ports or "1,2").tolist()
    if len(ports) != 2:
        raise invalid("--ports", options.ports, "two ports, such as 1,2")
    if array.count < 2 and not may_be_alone:
        raise core.InputError("ranging needs at least two elements")
    channel = int(chosen["ranging-channel"]) if options.channel is None else options.channel
    receiver = Receiver(channel, *(chosen[f"ranging-{e}"] for e in ("detector", "level", "field")))
    return Pair(array, (ports[0], ports[1]), receiver, view)


def required_channel(receiver: Receiver, required: str, options: Namespace) -> Receiver:
    """Moves the receiver to the first `required` channel, unless a flag or the file chose one."""
    from layouts.requirement import typed_channels

    channels = typed_channels(required)
    if options.channel is None and channels and receiver.channel not in channels:
        return receiver._replace(channel=channels[0])
    return receiver


def imported_array(options: Namespace) -> ImportedArray | None:
    """Gives the array of --patterns, or None if that flag is not given."""
    touchstone = getattr(options, "touchstone", None)
    if not options.patterns:
        if options.positions or options.phase_origin or touchstone:
            raise core.InputError("positions, a phase origin and a Touchstone file need --patterns")
        return None
    if options.scenario:
        raise core.InputError("give a scenario or --patterns, but not both")
    try:
        array, notes = load_array(
            *(options.patterns, options.positions, options.phase_origin, touchstone),
            Answers(freq_ghz=options.freq_ghz),
        )
    except core.InputError as error:
        if error.field not in ("positions", "phase_origin", "freq_ghz"):
            raise
        raise core.InputError(f"{error} (--{error.field.replace('_', '-')})") from None
    tell(*notes, subject_of(array).source.note)
    return array


def saved_scenario(path: Path | None) -> tuple[core.Scenario, Any]:
    """Gives the file's scenario and its saved view, if any. The default is the paper's pair."""
    return read_scenario_file(read_bytes(path)) if path else (core.Scenario(), None)
