"""Labelled controls. Each knows its widget, its default, when it applies and what it accepts."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, TypeAlias

from dash import dcc, html
from dash.development.base_component import Component

from core.checks import list_of, number, one_of, text

Values: TypeAlias = Mapping[str, Any]
"""The value of every control, by id."""

_PLAIN_LIST: dict[str, Any] = {"clearable": False, "searchable": False, "className": "picker"}


def data(**attributes: str) -> dict[str, Any]:
    return {f"data-{name}": value for name, value in attributes.items()}


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def entry(**properties: Any) -> Component:
    """A box to type in, with our own class for the style sheets."""
    return dcc.Input(className="entry", **properties)


def when(control: str, *choices: object) -> Callable[[Values], bool]:
    return lambda values: values[control] in choices


def both(*conditions: Callable[[Values], bool]) -> Callable[[Values], bool]:
    return lambda values: all(each(values) for each in conditions)


def titled(*names: str) -> dict[str, str]:
    """Options whose labels are their own names."""
    return {name: name.capitalize() for name in names}


@dataclass(frozen=True)
class Button:
    id: str | dict[str, Any]
    label: str
    title: str = ""
    _: KW_ONLY
    sets: Values | None = None  # for a button that only changes some values
    applies: Callable[[Values], bool] = lambda _: True

    def render(self) -> Component:
        return html.Button(self.label, id=self.id, title=self.title or None)


@dataclass(frozen=True)
class Control:
    id: str
    label: str
    default: Any
    _: KW_ONLY
    applies: Callable[[Values], bool] = field(default=lambda _: True, repr=False)
    wide: bool = False
    fold: "Fold | None" = field(default=None, repr=False)  # that hides it while shut

    def widgets(self, value: Any) -> list[Component]:
        raise NotImplementedError

    def check(self, value: Any) -> Any:
        """The clean value, for options of the view. The scenario validates its own."""
        return text(self.label, value)

    def spelled(self, value: Any) -> str:
        return str(value)

    def is_mounted(self, values: Values) -> bool:
        """Whether it is in the page. Only what is seen is, as each component slows every update."""
        shut = self.fold and self.fold.applies(values) and not values[self.fold.id]
        return self.applies(values) and not shut

    def heading(self) -> Component | str:
        return html.Label(self.label, id=f"{self.id}-label", htmlFor=self.id)

    def marks(self) -> dict[str, Any]:
        return data(control=self.id)

    def render(self, value: Any) -> Component:
        """The control with its label. Its last child is left empty, for a `fault`."""
        return html.Div(
            [self.heading(), *self.widgets(value), None],
            className=f"control {type(self).__name__.lower()}{' wide' if self.wide else ''}",
            role="group",
            **aria(label=self.label),
            **self.marks(),
        )


def fault(message: str) -> Component | None:
    return html.P(message, className="fault", role="alert") if message else None


@dataclass(frozen=True)
class Fold(Control):
    """Opens and shuts the controls that name it as their `fold`."""

    def render(self, value: Any) -> Component:
        expanded = aria(expanded="true" if value else "false")
        return html.Button(self.label, id=self.id, className="fold", **expanded)


@dataclass(frozen=True)
class Note(Control):
    """A line of text among the controls."""

    def render(self, value: Any) -> Component:
        return html.P(self.label, className="note wide", **self.marks())


@dataclass(frozen=True)
class Heading(Note):
    """Names the controls that follow it."""

    def render(self, value: Any) -> Component:
        return html.H2(self.label, className="heading wide", **self.marks())


@dataclass(frozen=True)
class Held(Control):
    """A list or a dict of objects, with no widget. Other controls edit it."""

    def is_mounted(self, values: Values) -> bool:
        return False


@dataclass(frozen=True)
class Buttons(Control):
    """Buttons that each set the value. The server acts on it, and clears it."""

    options: Mapping[str, str]

    def heading(self) -> str:
        return ""

    def button_id(self, option: str) -> str:
        return f"{self.id}-{option}"

    def widgets(self, value: Any) -> list[Component]:
        return [html.Button(label, id=self.button_id(each)) for each, label in self.options.items()]


@dataclass(frozen=True)
class Number(Control):
    """A text box, so that whatever is typed reaches the validator and gets an answer."""

    low: float = -1e9
    high: float = 1e9
    unit: str = ""
    placeholder: str = field(default="", kw_only=True)

    def widgets(self, value: Any) -> list[Component]:
        typed = str(value).removesuffix(".0")
        return [entry(id=self.id, value=typed, debounce=True, placeholder=self.placeholder)]

    def heading(self) -> Component:
        comma = "" if self.label.endswith("±") else ","
        words = f"{self.label}{comma} {self.unit}" if self.unit else self.label
        return html.Label(words, id=f"{self.id}-label", htmlFor=self.id)

    def check(self, value: Any) -> Any:
        return number(self.low, self.high, self.unit)(self.label, value)

    def spelled(self, value: Any) -> str:
        unit = self.unit if self.unit in ("", "°") else f" {self.unit}"
        return "none" if value == "" else f"{value:g}{unit}"


@dataclass(frozen=True)
class Limit(Number):
    """A number that may be left blank."""

    def check(self, value: Any) -> Any:
        return "" if value in ("", None) else super().check(value)


@dataclass(frozen=True)
class Slider(Number):
    """A slider with its own box for typing: Dash's drops a value past the ends, unsaid."""

    step: float = 1
    on_release: bool = False

    @property
    def typed_id(self) -> str:
        return f"{self.id}-typed"

    def heading(self) -> Component:
        return html.Label(self.label, id=f"{self.id}-label", htmlFor=self.typed_id)

    def marks(self) -> dict[str, Any]:
        return data(control=self.id, unit=self.unit)

    def widgets(self, value: Any) -> list[Component]:
        slider = dcc.Slider(
            self.low,
            self.high,
            self.step,
            value=value if isinstance(value, int | float) else self.default,
            marks=None,
            updatemode="mouseup" if self.on_release else "drag",
            allow_direct_input=False,
            id=self.id,
        )
        typed = str(value).removesuffix(".0")
        return [entry(id=self.typed_id, value=typed, debounce=True), slider]


@dataclass(frozen=True)
class Select(Control):
    options: Mapping[str, str]
    disabled: tuple[str, ...] = ()
    help: Mapping[str, str] = field(default_factory=dict, repr=False)  # shown on hovering

    def listed(self) -> Any:
        return [
            {"value": value, "label": label, "disabled": value in self.disabled}
            | ({"title": self.help[value]} if self.help else {})
            for value, label in self.options.items()
        ]

    def widgets(self, value: Any) -> list[Component]:
        return [dcc.Dropdown(self.listed(), value, id=self.id, **_PLAIN_LIST, maxHeight=320)]

    def check(self, value: Any) -> Any:
        return one_of(self.options)(self.label, value)

    def spelled(self, value: Any) -> str:
        return self.options[value]


@dataclass(frozen=True)
class PictureSelect(Select):
    """Each option has a picture's address and a caption."""

    pictures: Mapping[str, tuple[str, str]] = field(default_factory=dict, repr=False)

    def listed(self) -> Any:
        def label(value: str, name: str) -> Component:
            address, caption = self.pictures[value]
            style = {"backgroundImage": f'url("{address}")'}
            return html.Span(name, className="pictured", style=style, **data(caption=caption))

        return [
            {"value": value, "label": label(value, name)} for value, name in self.options.items()
        ]

    def widgets(self, value: Any) -> list[Component]:
        return [dcc.Dropdown(self.listed(), value, id=self.id, **_PLAIN_LIST, maxHeight=310)]


@dataclass(frozen=True)
class Toggle(Select):
    def heading(self) -> str:
        return self.label

    def widgets(self, value: Any) -> list[Component]:
        return [dcc.RadioItems(self.listed(), value, id=self.id)]


@dataclass(frozen=True)
class Checks(Toggle):
    def widgets(self, value: Any) -> list[Component]:
        return [dcc.Checklist(self.listed(), value, id=self.id)]

    def check(self, value: Any) -> Any:
        chosen = list_of(one_of(self.options), 0, len(self.options), "choices")(self.label, value)
        return [option for option in self.options if option in chosen]


@dataclass(frozen=True)
class Text(Control):
    placeholder: str = ""

    def widgets(self, value: Any) -> list[Component]:
        hint = self.placeholder
        return [entry(id=self.id, value=value, debounce=True, placeholder=hint)]


@dataclass(frozen=True)
class Lines(Text):
    def widgets(self, value: Any) -> list[Component]:
        return [dcc.Textarea(id=self.id, value=value, rows=5, spellCheck=False)]
