"""The Paper tab: the tour's figures, and the table of claims."""

from dash import html

from ..controls import button
from ..tour import TOUR
from .tab import Tab

TAB = Tab(
    "paper",
    "Paper",
    "Do the paper’s claims hold?",
    buttons=(
        html.H2("Tour of the figures"),
        html.Div(
            [button(f"{step.figure} · {step.title}", "tour", step=step.figure) for step in TOUR],
            className="tour-steps",
        ),
        html.H2("The paper’s claims, tested on our stand-in"),
    ),
    has_plot=False,
)
