"""The Beam tab."""

from dataclasses import dataclass

from ..controls import Toggle
from ..options import Options, option
from .tab import Tab

_SHOWN = {"beam": "Beam", "pulse": "Steered pulse", "reflection": "Active reflection"}


@dataclass(frozen=True)
class BeamOptions(Options):
    show: str = option(Toggle("beam-show", "Show", "beam", _SHOWN))


TAB = Tab("beam", "Beam", "What does interaction cost when every port is fed?", BeamOptions)
