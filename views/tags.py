"""The antenna that stands in for the tag's own element: a pinned design, or an opened pattern."""

from collections.abc import Sequence
from typing import NamedTuple

from core import InputError, Scenario
from core.measured.array import ImportedArray
from core.measured.far_field import MeasuredPatterns
from core.memory import FILES, Memo
from core.scenario.driven import DrivenArray
from layouts.candidates import CandidateOptions

from .subjects import Overlay

_antennas: Memo[ImportedArray] = Memo(FILES)  # so that each file is one key for what follows


class OtherTag(NamedTuple):
    name: str
    antenna: DrivenArray


def other_tag(choice: str, pins: CandidateOptions, overlays: Sequence[Overlay]) -> OtherTag | None:
    """Gives the tag that `choice` names, or None for the tag's own element."""
    if choice == "element":
        return None
    if choice == "file":
        if not (file := opened_pattern(overlays)):
            raise InputError("the tag is to be an opened pattern, but no far-field file is open")
        assert isinstance(file.data, MeasuredPatterns)
        made = _antennas.peek(file.id) or ImportedArray.of_one_port(file.name, file.data)
        _antennas.put(file.id, made)
        return OtherTag(file.name, made)
    if (index := int(choice) - 1) >= len(pins.pins):
        raise InputError(f"the tag is to be pin {choice}, but there is no such pin")
    design = Scenario.from_dict(pins.pins[index])
    return OtherTag(pins.names[index], design.replaced(room=None, tag=None))


def opened_pattern(overlays: Sequence[Overlay]) -> Overlay | None:
    """Gives the far-field file that was opened last."""
    return next((e for e in overlays[::-1] if isinstance(e.data, MeasuredPatterns)), None)
