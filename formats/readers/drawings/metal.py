"""What reading a drawing gives."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from shapely import MultiPolygon


@dataclass(frozen=True)
class Drawing:
    metal: "MultiPolygon"  # valid, in mm, with y up
    notes: tuple[str, ...] = ()  # what was assumed or left out
