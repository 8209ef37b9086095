"""The Room tab. assets/room.js lets the user drag the tag and the anchor on its plan."""

from dataclasses import dataclass

from core.reviews.requirement import ROOM_ANGLE, ROOM_MARGIN, ROOM_RANGE
from core.reviews.response import Receiver

from ..candidates import CandidateOptions
from ..controls import Toggle, when
from ..options import Options, option
from ..requirement import RequirementOptions
from .ranging import CHANNEL
from .tab import Tab

_SHOWN = {"place": "At the tag", "floor": "Over the floor", "attitudes": "Turning the tag"}
MAPPED = {ROOM_MARGIN: "Margin", ROOM_RANGE: "Range error", ROOM_ANGLE: "Angle error"}
_NARROW = {"no": "Hide", "yes": "Beside"}


@dataclass(frozen=True)
class RoomOptions(Options):
    show: str = option(Toggle("room-show", "Show", "place", _SHOWN))
    measure: str = option(
        Toggle("room-measure", "Map of", ROOM_MARGIN, MAPPED, applies=when("room-show", "floor"))
    )
    narrow: str = option(
        Toggle("room-narrow", "20 MHz signal", "no", _NARROW, applies=when("room-show", "place"))
    )
    channel: str = option(CHANNEL, beside=True)
    requirement: RequirementOptions = option(RequirementOptions)
    candidates: CandidateOptions = option(CandidateOptions)

    @property
    def receiver(self) -> Receiver:
        return self.requirement.receiver_on(int(self.channel))


TAB = Tab("room", "Room", "How far and how well will it range in a room?", RoomOptions)
