"""The tabs, in the order in which they stand."""

from . import beam, paper, pattern, ports, pulse, ranging, scattering, shape, spacing

TABS = tuple(
    each.TAB for each in (pattern, pulse, scattering, ports, spacing, ranging, beam, shape, paper)
)
