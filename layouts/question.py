"""The dialog that asks for what a file leaves unsaid."""

from collections.abc import Sequence

from dash import dcc, html
from dash.development.base_component import Component

from .controls import aria


def question_form(file_name: str, text: str, key: str, choices: Sequence[str]) -> Component:
    """With no `choices`, the answer is typed."""
    identity, words = {"answer": key}, text[0].upper() + text[1:]
    field = (
        html.Fieldset([html.Legend(words), dcc.RadioItems(list(choices), choices[0], id=identity)])
        if choices
        else html.Label([words, dcc.Input(id=identity, type="text", value="", autoFocus=True)])
    )
    buttons = [html.Button("Continue", id="answer-given"), html.Button("Cancel", id="answer-none")]
    return html.Form(
        [html.H2(file_name), field, html.Div(buttons, className="actions")],
        method="dialog",
        **aria(label=file_name),
    )
