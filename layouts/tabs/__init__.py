"""The tabs, in the order in which they stand."""

from dataclasses import replace

from ..controls import Control
from ..scenario_controls import side_controls
from . import beam, paper, pattern, ports, pulse, ranging, scattering, shape, spacing
from .tab import Tab

TABS = tuple(
    each.TAB for each in (pattern, pulse, scattering, ports, spacing, ranging, beam, shape, paper)
)
TAB_BY_ID = {tab.id: tab for tab in TABS}


def _only_on(tab: Tab, control: Control) -> Control:
    return replace(control, applies=lambda now: now["tab"] == tab.id and control.applies(now))


SIDE_CONTROLS = side_controls([_only_on(tab, control) for tab in TABS for control in tab.side])
