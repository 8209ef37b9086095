"""One module for each tab. Only the visible one is computed."""

from layouts.views.tab import View

from ..state import Page
from ..work import Work
from . import pattern

_RENDERERS = {"pattern": pattern.render}


def render(page: Page, work: Work) -> View:
    return _RENDERERS[page["tab"]](page, work)
