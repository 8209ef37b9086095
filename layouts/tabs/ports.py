"""The Ports tab."""

from ..controls import Toggle
from .tab import Tab

TAB = Tab(
    "ports",
    "Ports",
    "How well are the ports matched, and how strongly coupled?",
    (
        Toggle(
            "ports-show",
            "Show",
            "band",
            {"band": "Over the band", "smith": "Smith chart", "matrices": "Z and S matrices"},
        ),
    ),
)
