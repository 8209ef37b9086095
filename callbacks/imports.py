"""A file arrives from the page. It changes the design, or becomes an overlay.

The browser keeps each overlaid file. The server only caches what it read, by content, and asks for
the file again when it has lost it; so any worker can serve any request.
"""

import hashlib
from dataclasses import replace
from typing import Any

import numpy as np

from core import Scenario
from core.measured.far_field import MeasuredPatterns
from core.measured.ports import MeasuredPorts
from core.measured.waveform import MeasuredWaveform
from core.memo import Memo
from core.pulses.window import window_for
from core.scenario.arrays import Custom
from core.scenario.checks import known_keys, list_of, one_of
from core.scenario.elements import Profile
from core.scenario.scenario import in_band
from core.units import GHZ
from formats.readers import read_file
from formats.readers.results import Answers, Imported, MissingError
from views.binding import part_values, values_from
from views.settings import Overlay
from views.typed import typed_number

MOST_OVERLAYS = 4
_USES = ("overlay", "excitation")


_overlays: Memo[Overlay] = Memo(megabytes=330)  # room for four of the largest


def overlays_for(ids: Any) -> tuple[tuple[Overlay, ...], list[str]]:
    """Those in the cache, and the ids of those that must be sent again."""
    wanted = list_of(lambda _, each: str(each), 0, MOST_OVERLAYS, "files")("overlays", ids)
    found = {each: _overlays.peek(each) for each in wanted}
    return tuple(filter(None, found.values())), [each for each in wanted if not found[each]]


def import_reply(data: bytes, query: dict[str, str]) -> dict[str, Any]:
    """`query` has the file's name, which is only a label, and answers to earlier questions."""
    given = known_keys("the request", query, ["name", "use", "near_ghz", *Answers().to_dict()])
    name, use = given.pop("name", "file")[-120:], given.pop("use", None)
    near = Scenario(frequency_ghz=typed_number(given.pop("near_ghz", 7))).frequency
    answers = Answers.from_dict({key: typed_number(value) for key, value in given.items()})
    try:
        imported = read_file(name, data, answers)
        if imported.channels > 1 and answers.channel is None:
            choices = [str(n + 1) for n in range(imported.channels)]
            raise MissingError(
                f"the file has {imported.channels} channels; choose one", "channel", choices
            )
        if isinstance(imported.content, MeasuredWaveform) and use is None:
            raise MissingError(
                "use this waveform as an overlay, or as the excitation?", "use", _USES
            )
    except MissingError as error:
        return {"question": {"text": str(error), "key": error.field, "choices": error.choices}}
    identity = hashlib.sha256(repr((name, answers)).encode() + data).hexdigest()
    as_excitation = use is not None and one_of(_USES)("use", use) == "excitation"
    return _applied(imported, identity, name, as_excitation, near) | {"notes": imported.notes}


def _applied(
    imported: Imported, identity: str, name: str, as_excitation: bool, near: float
) -> dict[str, Any]:
    content = imported.content
    if isinstance(content, Scenario):
        return {"values": values_from(content)}
    if isinstance(content, Custom):
        return {"values": part_values(content), "edited": "positions"}
    if isinstance(content, Profile):
        return {"values": part_values(content) | {"tab": "shape"}, "edited": "profile"}
    values: dict[str, Any] = {"tab": "pulse", "pulse-show": "waveform"}
    if isinstance(content, MeasuredWaveform) and as_excitation:
        pulse = content.as_excitation()
        window_for(replace(Scenario(), pulse=pulse))  # refuses a pulse with nothing in the band
        return {"values": values | part_values(pulse)}
    if isinstance(content, MeasuredPorts):
        values = {"tab": "ports", "ports-show": "band"}
    elif isinstance(content, MeasuredPatterns):
        values = {"tab": "pattern", "pattern-show": "models"}
        if in_band(np.array(frequency := content.nearest(near).frequency)):
            values["frequency"] = round(frequency / GHZ, 9)
    _overlays.put(identity, Overlay(identity, name, content))
    return {"values": values, "overlay": identity}
