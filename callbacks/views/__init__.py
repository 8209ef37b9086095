"""One module for each tab. Only the visible one is computed."""

from layouts.views.tab import View

from ..state import Page
from ..work import Work
from . import paper, pattern, ports, pulse, scattering

_RENDERERS = {
    "pattern": pattern.render,
    "pulse": pulse.render,
    "scattering": scattering.render,
    "ports": ports.render,
    "paper": paper.render,
}


def render(page: Page, work: Work) -> View:
    return _RENDERERS[page["tab"]](page, work)
