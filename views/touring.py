"""Changes to a view for a step of a tour, so that it shows only what has been explained."""

from layouts.figures.common import Figure
from layouts.figures.pulse import without_spectrum
from layouts.models import MODEL_NAMES, MODEL_WORDS
from layouts.tour_step import Step
from layouts.view import View

from .tabs.pulse import SCALED_SOURCE


def fit_to_step(view: View, step: Step, is_presenting: bool) -> None:
    """Renames the view's models for a tour's step and, if presenting, hides what it leaves out.

    A model's usual equation number is that of its general form. A step shows only the number of the
    equation that it prints.
    """
    names = {MODEL_NAMES[model]: words for model, words in MODEL_WORDS.items()}
    if step.model:
        names[MODEL_NAMES[step.model]] += f" ({step.equation_number})"
    if view.figure:
        for trace in (each for each in view.figure["data"] if each.get("name") in names):
            trace["name"] = names[trace["name"]]
        headings = {f"<b>{usual}</b>": f"<b>{name}</b>" for usual, name in names.items()}
        for label in view.figure["layout"].get("annotations", ()):
            label["text"] = headings.get(label["text"], label["text"])
    if is_presenting:
        view.key_figures = {k: v for k, v in view.key_figures.items() if k.startswith(step.cards)}
        if view.figure and step.hides_spectrum and _has_spectrum(view.figure):
            view.figure = without_spectrum(view.figure)
        if view.figure and "wave-beside" in step.view and "coloraxis" in view.figure["layout"]:
            # The two panels share their colours, and need the room of the bar.
            view.figure["layout"]["coloraxis"]["showscale"] = False
            view.figure["layout"]["margin"]["r"] = 4


def _has_spectrum(figure: Figure) -> bool:
    """Says whether the figure has a spectrum, as the user may have chosen another plot."""
    return any(each["name"] == SCALED_SOURCE for each in figure["data"])
