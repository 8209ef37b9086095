"""The Beam tab."""

from ..controls import Toggle
from .tab import Tab

TAB = Tab(
    "beam",
    "Beam",
    "What does interaction cost when every port is fed?",
    (
        Toggle(
            "beam-show",
            "Show",
            "beam",
            {"beam": "Beam", "pulse": "Steered pulse", "reflection": "Active reflection"},
        ),
    ),
)
