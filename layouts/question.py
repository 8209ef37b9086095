"""The dialog that asks for what a file leaves unsaid."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from .controls import aria, entry
from .describe import sentence
from .results import table

_PART_NAMES = {
    "db": "dB",
    "mag": "magnitude",
    "deg": "phase, °",
    "rad": "phase, rad",
    "re": "real part",
    "im": "imaginary part",
}
COLUMN_NAMES = {  # headings that the readers understand, with their labels
    "keep": "As headed",
    "skip": "Leave out",
    "series": "Tells curves apart",
    **{f"freq_{unit.lower()}": f"Frequency, {unit}" for unit in ("GHz", "MHz", "kHz", "Hz")},
    **{f"phi_{unit}": f"Azimuth φ, {unit}" for unit in ("deg", "rad")},
    **{f"theta_{unit}": f"θ from the zenith, {unit}" for unit in ("deg", "rad")},
    "elevation_from_horizon_deg": "Elevation from the horizon, deg",
    "angle_deg": "Angle from broadside, deg",
    **{f"pdoa_{unit}": f"Phase difference, {unit}" for unit in ("deg", "rad")},
    **{f"range_error_{unit}": f"Range error, {unit}" for unit in ("mm", "cm", "m")},
    **{
        f"{kind}_distance_{unit}": f"{kind.capitalize()} distance, {unit}"
        for kind in ("true", "measured")
        for unit in ("mm", "cm", "m")
    },
    "level_db": "Level, dB or dBm",
    "realised_gain_dbi": "Realised gain, dBi",
    "gain_dbi": "Gain, dBi",
    "gain_linear": "Gain, linear",
    "directivity_dbi": "Directivity, dBi",
    **{f"phase_{unit}": f"Phase of the gain, {unit}" for unit in ("deg", "rad")},
    "gain_theta_dbi": "Gain of Eθ, dBi",
    "gain_phi_dbi": "Gain of Eφ, dBi",
    **{
        f"{key}_{part}": f"{name}, {words}"
        for key, name in (
            *((f"s{n}", f"S{n}") for n in (11, 21, 12, 22)),
            ("e_theta", "Eθ"),
            ("e_phi", "Eφ"),
        )
        for part, words in _PART_NAMES.items()
    },
    **{f"time_{unit}": f"Time, {unit}" for unit in ("s", "ms", "us", "ns", "ps")},
    "sample": "Sample number",
    "port": "Port number",
    "volts": "Voltage, V",
    "millivolts": "Voltage, mV",
    **{
        f"{name}_{unit}": f"{name}, {unit}"
        for name in ("x", "y", "z", "rho")
        for unit in ("mm", "cm", "m", "in")
    },
}
_PICKER: dict[str, Any] = {"placeholder": "Choose…", "clearable": False, "maxHeight": 290}
_MOST_SHOWN = 40  # columns; of a wider table, only those in doubt


def question_form(file_name: str, text: str, key: str, choices: Mapping[str, str]) -> Component:
    """A form for one question. `choices` has each answer's label; with none, it is typed."""
    identity = {"answer": key}
    if not choices:
        box = entry(id=identity, value="", autoFocus=True)
        return form(file_name, html.Label([sentence(text), box]))
    options: Any = [{"value": value, "label": label} for value, label in choices.items()]
    radio = dcc.RadioItems(options, next(iter(choices)), id=identity)
    return form(file_name, html.Fieldset([html.Legend(sentence(text)), radio]))


def lines_form(file_name: str, text: str, key: str, typed: str) -> Component:
    box = dcc.Textarea(id={"answer": key}, value=typed, rows=5, spellCheck=False)
    return form(file_name, html.Label([f"{sentence(text)}.", box]))


def columns_form(
    file_name: str,
    text: str,
    headings: Sequence[str],
    rows: Sequence[Sequence[str]],
    chosen: Sequence[str | None],
) -> Component:
    """A table's first rows, with a list of names over each column. None is still to choose."""
    shown = [n for n, each in enumerate(chosen) if len(chosen) <= _MOST_SHOWN or each != "keep"]
    lists = [_name_picker(n, chosen[n]) for n in shown]
    titles = [headings[n] or f"Column {n + 1}" for n in shown]
    cells = [[row[n] if n < len(row) else "" for n in shown] for row in rows]
    preview = html.Div(table([titles, lists, *cells]), className="preview")
    return form(file_name, html.Div([html.P(f"{sentence(text)}."), preview]))


def _name_picker(column: int, name: str | None) -> Component:
    options: Any = [{"value": value, "label": label} for value, label in COLUMN_NAMES.items()]
    picker = dcc.Dropdown(options, name, id={"answer": f"column {column}"}, **_PICKER)
    return html.Div(picker, role="group", **aria(label=f"Column {column + 1}"))


def form(file_name: str, field: Component, may_be_a_board: bool = False) -> Component:
    buttons = [html.Button("Continue", id="answer-given"), html.Button("Cancel", id="answer-none")]
    buttons.append(html.Button("Back", id="answer-back", type="button"))  # Enter presses the first
    if may_be_a_board:
        buttons.append(html.Button("Open as a printed board", id="answer-board", type="button"))
    parts = [html.H2(file_name), field, html.Div(buttons, className="actions")]
    return html.Form(parts, method="dialog", **aria(label=file_name))
