"""What stands round a plot: key figures, tables, notes and progress."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html
from dash.development.base_component import Component

from .controls import aria
from .view import MARKS, KeyFigure


def key_figure_cards(figures: Mapping[str, KeyFigure]) -> list[Component]:
    return [
        html.P([name, html.Strong(value), basis, *([html.Small(spread)] if spread else [])])
        for name, (value, basis, spread) in figures.items()
    ]


def notes(note: str, warnings: Sequence[str]) -> list[Component]:
    return [*(html.P(each, className="warning") for each in warnings), html.P(note)]


def table(rows: Sequence[Sequence[Any]]) -> Component | None:
    """An HTML table whose first row is the header, or None if there are no rows."""
    if not rows:
        return None
    header = html.Tr([html.Th(cell) for cell in rows[0]])
    body = [html.Tr([_cell(cell) for cell in row]) for row in rows[1:]]
    return html.Table([html.Thead(header), html.Tbody(body)])


def _cell(content: Any) -> Component:
    """A text's later lines are small print, and a mark at its start gives it a colour."""
    if not isinstance(content, str):
        return html.Td(content)
    first, *rest = content.split("\n")
    return html.Td(
        [first, *map(html.Small, rest)] if rest else first, className=MARKS.get(first[:1])
    )


def pins_table(rows: Sequence[Sequence[str]]) -> Component | None:
    def buttons(index: int) -> list[Component]:
        use = html.Button("Use", id={"use-pin": index}, title="Make it the design")
        return [use, _remover({"unpin": index}, f"pin {index + 1}")]

    return table([[*row, buttons(n - 1) if n else ""] for n, row in enumerate(rows)])


def file_chips(names: Sequence[str]) -> list[Component]:
    return [
        html.Span([html.Span(name), _remover({"remove-overlay": index}, name)], className="chip")
        for index, name in enumerate(names)
    ]


def progress_bar(what: str, done: float = 0) -> list[Component]:
    if not what:
        return []
    percent = round(100 * done)
    # With no value it would be animated, which costs a drag some of its frames.
    bar = html.Progress(value=str(percent), max=100, **aria(label=what))
    return [bar, html.Span(f"{what}… {percent} %" if percent else f"{what}…")]


def _remover(identity: dict[str, Any], name: str) -> Component:
    return html.Button("×", id=identity, **aria(label=f"Remove {name}"))
