"""The tabs, in the order in which they stand."""

from . import paper, pattern, ports, pulse, scattering

TABS = tuple(each.TAB for each in (pattern, pulse, scattering, ports, paper))
