"""Labelled controls. Each knows its widget, its default, when it applies and what it accepts."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

from dash import dcc, html
from dash.development.base_component import Component

from core.errors import invalid
from core.scenario.checks import list_of, number, one_of

Values: TypeAlias = Mapping[str, Any]
"""The value of every control, by id."""


def data(**attributes: str) -> dict[str, Any]:
    """HTML data-* attributes, by which the page's script finds its elements."""
    return {f"data-{name}": value for name, value in attributes.items()}


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def when(control: str, *choices: object) -> Callable[[Values], bool]:
    return lambda values: values[control] in choices


def button(label: str, action: str, title: str = "", **attributes: str) -> Component:
    return html.Button(
        label, title=title or None, type="button", **data(action=action, **attributes)
    )


@dataclass(frozen=True)
class Control:
    id: str
    label: str
    default: Any
    _: KW_ONLY
    applies: Callable[[Values], bool] = lambda _: True
    wide: bool = False

    def widget(self) -> Component:
        raise NotImplementedError

    def check(self, value: Any) -> Any:
        """The clean value, for settings of the view. The scenario validates its own."""
        if not isinstance(value, str):
            raise invalid(self.label, value, "text")
        return value

    def heading(self) -> Component:
        return html.Label(self.label, id=f"{self.id}-label", htmlFor=self.id)

    def render(self) -> Component:
        kind = type(self).__name__.lower()
        return html.Div(
            [self.heading(), self.widget()],
            className=f"control {kind}{' wide' * self.wide}",
            role="group",
            **aria(labelledby=f"{self.id}-label"),
            **data(control=self.id),
        )


@dataclass(frozen=True)
class Number(Control):
    """A text box, so that whatever is typed reaches the validator and gets an answer."""

    low: float = -1e9
    high: float = 1e9
    unit: str = ""

    def widget(self) -> Component:
        return dcc.Input(id=self.id, value=self.default, type="text", debounce=True)

    def heading(self) -> Component:
        text = f"{self.label}, {self.unit}" if self.unit else self.label
        return html.Label(text, id=f"{self.id}-label", htmlFor=self.id)

    def check(self, value: Any) -> Any:
        return number(self.low, self.high, self.unit)(self.label, value)


@dataclass(frozen=True)
class Limit(Number):
    """A number that may be left blank."""

    def check(self, value: Any) -> Any:
        return "" if value in ("", None) else super().check(value)


@dataclass(frozen=True)
class Slider(Number):
    """The script adds a box for typing the value; Dash's own can disagree with its slider."""

    step: float = 1
    on_release: bool = False

    def heading(self) -> Component:
        marks = data(unit=self.unit) | ({} if self.on_release else data(live=""))
        return html.Span(self.label, id=f"{self.id}-label", className="label", **marks)

    def widget(self) -> Component:
        return dcc.Slider(
            self.low,
            self.high,
            self.step,
            value=self.default,
            marks=None,
            updatemode="mouseup" if self.on_release else "drag",
            allow_direct_input=False,
            id=self.id,
        )


@dataclass(frozen=True)
class Select(Control):
    options: Mapping[str, str]

    def listed(self) -> Any:
        return [{"value": value, "label": label} for value, label in self.options.items()]

    def widget(self) -> Component:
        return dcc.Dropdown(
            self.listed(),
            self.default,
            id=self.id,
            clearable=False,
            searchable=False,
            maxHeight=320,
        )

    def check(self, value: Any) -> Any:
        return one_of(self.options)(self.label, value)


@dataclass(frozen=True)
class Toggle(Select):
    def heading(self) -> Component:
        return html.Span(self.label, id=f"{self.id}-label", className="label")

    def widget(self) -> Component:
        return dcc.RadioItems(self.listed(), self.default, id=self.id)


@dataclass(frozen=True)
class Checks(Toggle):
    def widget(self) -> Component:
        return dcc.Checklist(self.listed(), list(self.default), id=self.id)

    def check(self, value: Any) -> Any:
        chosen = list_of(one_of(self.options), 0, len(self.options), "choices")(self.label, value)
        return [option for option in self.options if option in chosen]


@dataclass(frozen=True)
class Text(Control):
    placeholder: str = ""

    def widget(self) -> Component:
        return dcc.Input(
            id=self.id, value=self.default, type="text", debounce=True, placeholder=self.placeholder
        )


@dataclass(frozen=True)
class Lines(Text):
    def widget(self) -> Component:
        return dcc.Textarea(id=self.id, value=self.default, rows=5, spellCheck=False)
