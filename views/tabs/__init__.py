"""Each tab has one module here. Only the visible tab is computed."""

from typing import Any

from layouts.tabs import TAB_BY_ID
from layouts.view import View

from ..scheduler import Scheduler
from ..settings import PageOptions
from ..subjects import Subject
from . import (
    beam,
    paper,
    pattern,
    ports,
    pulse,
    ranging,
    review,
    room,
    scattering,
    shape,
    spacing,
    wave,
)

_RENDERERS = {
    each.__name__.rpartition(".")[2]: each.render
    for each in (
        pattern,
        wave,
        pulse,
        scattering,
        ports,
        spacing,
        ranging,
        room,
        beam,
        shape,
        review,
        paper,
    )
}


def own_view(subject: Subject, options: dict[str, Any], scheduler: Scheduler) -> View:
    """Gives the tab's view of the subject alone, with no pins, requirement or tolerance."""
    tab = TAB_BY_ID[PageOptions.of(options).tab]
    view: View = _RENDERERS[tab.id](subject, tab.option_type.of(options), scheduler)
    return view
