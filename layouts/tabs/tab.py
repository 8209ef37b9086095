"""A tab's frame, and what the server sends to fill it."""

from dataclasses import dataclass, field
from typing import Any

from dash import html
from dash.development.base_component import Component

from ..controls import Control, aria, data


@dataclass
class View:
    figure: dict[str, Any] | None = None
    key_figures: dict[str, str] = field(default_factory=dict)
    note: str = ""  # what to look for
    warnings: list[str] = field(default_factory=list)
    table: list[list[str]] = field(default_factory=list)  # the first row is the header
    pins: list[list[str]] = field(default_factory=list)  # likewise
    hint: str = ""  # what to try; unlike the note, it stays out of reports


@dataclass(frozen=True)
class Tab:
    id: str
    label: str
    question: str
    toolbar: tuple[Control, ...] = ()  # options of the view
    side: tuple[Control, ...] = ()  # parts of the scenario that show on the left with this tab
    buttons: tuple[Component, ...] = ()
    has_plot: bool = True

    def handle(self) -> Component:
        return html.Button(
            self.label,
            id=f"{self.id}-tab",
            role="tab",
            title=self.question,
            **aria(controls=f"{self.id}-panel"),
            **data(action="tab", tab=self.id),
        )

    def side_panel(self) -> Component:
        fields = [each.render() for each in self.side]
        return html.Div(fields, className="fields side", **data(side=self.id))

    def panel(self) -> Component:
        toolbar = html.Div(
            [*(each.render() for each in self.toolbar), *self.buttons], className="toolbar"
        )
        plot = html.Div(
            id=f"{self.id}-plot", className="plot", role="figure", **aria(label=self.question)
        )
        return html.Section(
            [toolbar, plot] if self.has_plot else [toolbar],
            id=f"{self.id}-panel",
            role="tabpanel",
            **aria(labelledby=f"{self.id}-tab"),
        )
