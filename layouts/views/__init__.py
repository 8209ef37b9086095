"""The tabs, in the order in which they stand."""

from . import pattern

TABS = (pattern.TAB,)
