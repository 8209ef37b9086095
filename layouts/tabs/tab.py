"""A tab's frame."""

from dataclasses import dataclass
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from ..controls import Button, Control, aria
from ..figures.common import BLANK
from ..options import Options

_PLOT_CONFIG: Any = {
    "displaylogo": False,
    "modeBarButtons": [["zoom2d", "pan2d", "resetViews"]],
    "doubleClick": "reset",
    "showTips": False,
}


@dataclass(frozen=True)
class Tab:
    id: str
    label: str
    question: str
    option_type: type[Options] = Options
    side: tuple[Control, ...] = ()  # parts of the scenario that show on the left with this tab
    over_plot: tuple[Component, ...] = ()
    under_plot: tuple[Component, ...] = ()
    # `applies` also sees "pending", which is whether work is under way, and the view's "offers".
    buttons: tuple[Button, ...] = ()
    body: tuple[Component, ...] = ()  # in place of a plot

    @property
    def has_plot(self) -> bool:
        return not self.body

    @property
    def toolbar(self) -> tuple[Control, ...]:
        return self.option_type.controls(beside=False)

    @property
    def options_beside(self) -> tuple[Control, ...]:
        return self.option_type.controls(beside=True)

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
        """The tab's frame. It is empty until its callback answers the `request` in its store."""
        plot = dcc.Graph(id=f"{self.id}-plot", figure=BLANK, config=_PLOT_CONFIG, responsive=True)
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
