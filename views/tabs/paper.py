"""The Paper view: its claims beside our figures."""

from core.claims import claims_in_turn, sc_errors_of_other_outlines
from layouts.options import Options
from layouts.view import View

from ..scheduler import Scheduler
from ..subjects import Subject


def render(_subject: Subject, _options: Options, scheduler: Scheduler) -> View:
    view = View(
        note="Computed now, for the paper’s own cases, whatever the controls say. Four figures in "
        "a row are at 3, 5, 7 and 10 GHz. The paper judges by eye, so the criteria are ours; a "
        "claim that fails for our stand-in may still hold for the authors’ antenna."
    )
    if claims := scheduler.refined("Testing the claims", "claims", lambda _: claims_in_turn()):
        view.table = [["Claim", "In", "Criterion", "Our figure", "Verdict"]] + [
            [c.claim, c.source, c.criterion, c.figure, "✓ holds" if c.holds else "✗ fails"]
            for c in claims
        ]
        others = scheduler.get("Testing other outlines", "outlines", sc_errors_of_other_outlines)
        if others is not None:
            view.note += (
                f" The stand-in is not to blame for SC’s error at 50 mm: for {len(others)} other "
                f"outlines of the paper’s size and band, its worst at those frequencies is "
                f"{others.min():.0f}–{others.max():.0f} %."
            )
    return view
