"""The Paper tab: the tour's figures, and the table of claims."""

from dash import html

from ..controls import Button
from ..tour import TOUR
from ..tours import SHORT_TOUR
from .tab import Tab

_START = Button({"step": SHORT_TOUR[0].figure}, "The five-minute tour").render()
_FIGURES = [Button({"step": s.figure}, f"{s.figure} · {s.title}").render() for s in TOUR]

TAB = Tab(
    "paper",
    "Paper",
    "Do the paper’s claims hold?",
    body=(
        html.H2("New to this?"),
        html.Div(_START, className="tour-steps"),
        html.H2("Tour of the figures"),
        html.P("The paper’s captions give no frequency, so each step has one of our choosing."),
        html.Div(_FIGURES, className="tour-steps"),
        html.H2("The paper’s claims, tested on our stand-in"),
    ),
)
