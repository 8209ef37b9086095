"""A tour's step on the page: its buttons, its words, and then its equation."""

from dash import dcc, html
from dash.development.base_component import Component

from .controls import aria
from .equations import in_words, symbols_of, typeset
from .gallery import GALLERY
from .tour import TOUR
from .tours import STEPS, tour_of


def tour_card(figure: str, all_controls: bool, load: str) -> list[Component]:
    if not figure:
        return []
    step, steps = STEPS[figure], tour_of(figure)
    place = f"Figure {figure}" if steps is TOUR else f"{steps.index(step) + 1} of {len(steps)}"
    text = [
        html.H2(f"{place} · {step.title}"),
        *([_antenna()] if step.shows_antenna else []),
        html.P(step.text),
        html.P(load, className="load"),
        *(_equation(step.equation_number) if step.equation_number else []),
    ]
    # At an end a button stays in reach of the keyboard, which a disabled one would drop.
    buttons = [
        html.Button("Previous", id="tour-previous", **aria(disabled=str(step is steps[0]).lower())),
        html.Button("Next", id="tour-next", **aria(disabled=str(step is steps[-1]).lower())),
        html.Button("Controls", id="tour-all", **aria(pressed=str(all_controls).lower())),
        html.Button("End tour", id="tour-end"),
    ]
    return [html.Div(buttons, className="actions"), html.Div(text, **aria(live="polite"))]


def _antenna() -> Component:
    bicone = GALLERY["bicone"]
    size = f"{bicone.element.across_mm:g} mm wide and {bicone.element.tallness_mm:g} mm tall"
    words = f"A bicone, from the side: two metal cones, {size}. Its port is between their tips."
    picture = html.Img(src=bicone.picture, alt="Two cones, tip to tip")
    return html.Figure([picture, html.Figcaption(words)])


def _equation(number: int) -> list[Component]:
    # MathJax does not typeset a formula again in place, so each equation is a new component.
    formulas = (
        dcc.Markdown(tex, mathjax=True, className=kind, id=f"{kind}-{number}")
        for kind, tex in (("equation", typeset(number)), ("symbols", symbols_of(number)))
    )
    return [html.Div([html.P(in_words(number)), *formulas], className="maths")]
