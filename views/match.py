"""The search for a board's match. It goes on under any tab, and Ports shows how far it has come."""

import numpy as np

from core.reviews.match import MATCHED_DB, MatchSearch, has_searchable_match
from core.units import GHZ
from layouts.figures.ports import band_figure, entry_name
from layouts.theme import MODEL_LINES
from layouts.view import View

from .scheduler import Scheduler
from .settings import Settings


def can_search(settings: Settings) -> bool:
    return not settings.imported and has_searchable_match(settings.scenario)


def search_so_far(settings: Settings, scheduler: Scheduler) -> MatchSearch:
    """Gives the search as far as it has come, and asks for its next span.

    Nobody knows how many spans it will take, so each is a job with a progress bar of its own.
    """
    search = MatchSearch.of(settings.scenario)
    while span := search.next_span:
        label = f"Searching {span[0] / GHZ:g}–{span[1] / GHZ:g} GHz for a match"
        key = "match", search.shape, search.port, span
        if not (wider := scheduler.get(label, key, search.widened, slow=True)):
            break
        search = wider
    return search


def search_view(settings: Settings, scheduler: Scheduler) -> View:
    """Gives the view of a search in progress.

    It replaces the Ports view, whose own solutions would hold the search up.
    """
    search = search_so_far(settings, scheduler)
    view = View(
        note=f"The board is swept alone, upward, until its reflection dips under −{-MATCHED_DB} "
        "dB. The frequency is then set there. Each span takes longer than the last.",
        offers=["stop-match"],
    )
    if search.frequencies.size:
        name = f"{entry_name(search.port + 1, search.port + 1)} so far"
        curves = {name: (search.frequencies, search.reflection, MODEL_LINES["full-wave"])}
        shown = np.r_[search.frequencies, search.next_span or ()]
        view.figure = band_figure(curves, settings.scenario.frequency, shown, [])
    return view
