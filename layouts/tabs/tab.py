"""A tab's frame, and what the server sends to fill it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dash import dcc, html
from dash.development.base_component import Component

from ..controls import Button, Control, aria

_BLANK = {"data": [], "layout": {"xaxis": {"visible": False}, "yaxis": {"visible": False}}}
_PLOT_CONFIG: Any = {
    "displaylogo": False,
    "modeBarButtons": [["zoom2d", "pan2d", "resetViews"]],
    "doubleClick": "reset",
    "showTips": False,
}


class KeyFigure(NamedTuple):
    value: str
    basis: str  # what it is of, and what it assumes


@dataclass
class View:
    figure: dict[str, Any] | None = None
    key_figures: dict[str, KeyFigure] = field(default_factory=dict)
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
    options_beside: tuple[Control, ...] = ()  # options of the view that stand on the left too
    over_plot: tuple[Component, ...] = ()
    under_plot: tuple[Component, ...] = ()
    buttons: tuple[Button, ...] = ()  # `applies` also sees "pending": whether work is under way
    body: tuple[Component, ...] = ()  # in place of a plot

    @property
    def has_plot(self) -> bool:
        return not self.body

    @property
    def options(self) -> tuple[Control, ...]:
        return (*self.toolbar, *self.options_beside)

    def handle(self, chosen: bool) -> Component:
        return html.Button(
            self.label,
            id=f"{self.id}-tab",
            role="tab",
            title=self.question,
            tabIndex=0 if chosen else -1,
            **aria(controls="panel", selected="true" if chosen else "false"),
        )

    def panel(self, request: dict[str, Any] | None = None) -> Component:
        """Empty, until the tab's callback answers the `request` in its store."""
        plot = dcc.Graph(id=f"{self.id}-plot", figure=_BLANK, config=_PLOT_CONFIG, responsive=True)
        held: dict[str, Any] = {"data": request} if request else {}  # None would be an event
        toolbar = [html.Div(id="tab-controls"), html.Div(id="tab-buttons")]
        return html.Section(
            [
                dcc.Store(f"{self.id}-request", **held),
                html.Div(toolbar, className="toolbar"),
                html.Div(
                    self.body or ([plot, *self.over_plot] if self.over_plot else plot),
                    id="figure",
                    className="plot empty working" if self.has_plot else "",
                    role="figure" if self.has_plot else None,
                    **aria(label=self.question),
                ),
                *self.under_plot,
                html.Div(id="progress", role="status"),
                *(html.Div(id=each) for each in ("key-figures", "table", "pins", "notes")),
            ],
            id=f"{self.id}-panel",
            role="tabpanel",
            **aria(labelledby=f"{self.id}-tab"),
        )

    def rendered_buttons(self, indices: list[int]) -> list[Component]:
        return [self.buttons[index].render() for index in indices]
