"""The Shape tab. Its controls are the element's dimensions, on the left."""

from dataclasses import dataclass

from ..options import Options, option
from .ports import sweep_buttons
from .tab import Tab


@dataclass(frozen=True)
class ShapeOptions(Options):
    sweep_stopped: bool = option("sweep-stopped")


TAB = Tab(
    "shape",
    "Shape",
    "How does the outline set the match?",
    ShapeOptions,
    buttons=sweep_buttons("shape"),
)
