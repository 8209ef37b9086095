"""A file arrives from the page. It changes the scenario, or becomes an overlay or an array.

The browser keeps each overlaid file. The server only caches what it read, by content, and asks for
the file again when it has lost it; so any worker can serve any request.
"""

import hashlib
from dataclasses import replace
from typing import Any

import numpy as np
from dash import ALL, Dash, Input, Output, State, no_update, set_props

from core import InputError, Scenario
from core.checks import list_of, one_of
from core.measured.array import ArrayFiles
from core.measured.far_field import MeasuredPattern
from core.measured.ports import MeasuredPorts
from core.measured.range_readings import MeasuredRanging
from core.measured.waveform import MeasuredWaveform
from core.memory import FILES, Memo
from core.pulses.window import window_for
from core.scenario.arrays import Custom
from core.scenario.scenario import in_band
from core.shapes.board.board import Board
from core.shapes.flat.elements import Plate
from core.shapes.revolved.profiles import Profile
from core.units import GHZ, HIGHEST_GHZ, LOWEST_GHZ
from formats.readers import read_file
from formats.readers.array import is_whole
from formats.readers.boards import QUESTIONS
from formats.readers.cost import choose_frequency
from formats.readers.results import Imported, MissingError, Overlaid
from layouts.imported_controls import shows_import
from layouts.requirement import REQUIREMENT_CONTROLS, has_limits, shows_calibration
from layouts.results import progress_bar
from views.binding import values_from
from views.following import adopted_channel
from views.parts import part_values
from views.settings import checked_options
from views.subjects import Overlay
from views.typed import spell_points, typed_number

from .arrays import (
    SeparateFilesError,
    may_be_array,
    opening_values,
    origin_given,
    read_array,
    summary_of,
)
from .board import board_in, form_with_board, is_for_a_board
from .edits import for_new_element
from .feed import form_with_drawing
from .gate import in_browser
from .messages import Action, File, OverlayName, PageState
from .questions import answers_from, contents_of, form_for, has_earlier_answer

MOST_OVERLAYS = 4
_USES = ("overlay", "excitation")
_WHOSE = ("the array’s own", "only an overlay")
_OF_THE_REQUIREMENT = {each.id for each in REQUIREMENT_CONTROLS}

_overlays: Memo[Overlay] = Memo(FILES)

# An array takes its own S-parameters with it. A fit is of one file, so it closes.
_REMOVE = """() => {
    const {overlays} = lab.state;
    const gone = overlays[dash_clientside.callback_context.triggered_id["remove-overlay"]];
    const kept = overlays.filter(each => each !== gone && each.joins !== gone.id);
    lab.act({overlays: kept, values: {"ports-fit": false}});
}"""


def connect(app: Dash) -> None:
    # assets/files.js queues the files, and puts one at a time in the `file` store.
    for upload in ("open", "drop"):
        in_browser(app, "lab.queueFiles", Input(upload, "contents"), State(upload, "filename"))
    in_browser(app, "lab.ask", Input("question", "children"))
    answers = State({"answer": ALL}, "id"), State({"answer": ALL}, "value")
    in_browser(app, "lab.answer", Input("answer-given", "n_clicks"), *answers)
    in_browser(app, "lab.goBack", Input("answer-back", "n_clicks"), answers[0])
    in_browser(app, "lab.nextFile", Input("answer-none", "n_clicks"))
    in_browser(app, "lab.fileOpened", Input("opened", "data"))
    in_browser(app, _REMOVE, Input({"remove-overlay": ALL}, "n_clicks"))

    @app.callback(
        Output("opened", "data"),
        Output("question", "children"),
        Input("file", "data"),
        State("settings", "data"),
        running=[(Output("file-progress", "children"), progress_bar("Reading the file"), None)],
    )
    def open_file(file: File, settings: dict[str, Any]) -> tuple[Any, Any]:
        state, name = PageState.of(settings), _label(file)
        try:
            action, notes = _opened(file, state)
            message = f"{name}: {'; '.join(notes)}." if notes else ""
        except SeparateFilesError:
            return {"separate": True}, None
        except InputError as error:
            marks = "may-go-back" if has_earlier_answer(file, error.field) else ""
            set_props("question", {"className": marks})
            if error.field.partition("[")[0] in QUESTIONS:
                return no_update, form_with_board(name, file)
            if error.field == "feed":
                problem = "" if isinstance(error, MissingError) else f"That did not work: {error}."
                return no_update, form_with_drawing(name, file, problem)
            if isinstance(error, MissingError) or error.field in file["answers"]:
                return no_update, form_for(name, error, file)
            action, message = Action(), f"{name} was not opened: {error}."
        if file.get("follows") and state.notice:
            message = f"{state.notice['message']} {message}".strip()
        if message:
            action["notice"] = {**action.get("notice", {}), "message": message, "control": ""}
        return action, None


def overlays_for(state: PageState) -> tuple[tuple[Overlay, ...], tuple[str, ...]]:
    """The overlays that this worker has, and the ids of those that must be sent again."""
    if state.file and may_be_array(state.file):
        _remember(state.file, read_array(state.file)[0])
    elif state.file:
        _remember(state.file, _read(state.file).content)
    entries = list_of(lambda _, each: each, 0, MOST_OVERLAYS, "files")("overlays", state.overlays)
    found = {str(each["id"]): (_overlays.peek(str(each["id"])), each) for each in entries}
    return (
        tuple(held._replace(joins=str(e.get("joins", ""))) for held, e in found.values() if held),
        tuple(name for name, (held, _) in found.items() if not held),
    )


def _label(file: File) -> str:
    """The file's name, cut to length. It is never used as a path."""
    return file["name"][-120:]


def _read(file: File) -> Imported:
    answers = answers_from(file["answers"])
    imported = read_file(_label(file), contents_of(file), answers)
    if len(names := imported.channels) > 1 and answers.channel is None:
        raise MissingError(f"the file has {len(names)} channels; choose one", "channel", names)
    return imported


def _remember(file: File, content: object) -> str:
    """Keeps what was read of a file, and gives the id that it is kept under."""
    digest = hashlib.sha256(repr(sorted(file["answers"].items())).encode())
    for each in file.get("together", [file]):
        digest.update(f"{_label(each)!r}{each['contents']}".encode())
    if isinstance(content, Overlaid | ArrayFiles):
        _overlays.put(digest.hexdigest(), Overlay(digest.hexdigest(), _label(file), content))
    return digest.hexdigest()


def _added(file: File, content: Overlaid | ArrayFiles, state: PageState) -> Action:
    """The action that adds a file to the overlays. An array takes the place of any other."""
    entry: OverlayName = {"id": _remember(file, content), "name": _label(file)}
    others = [each for each in state.overlays if each["id"] != entry["id"]]
    if isinstance(content, ArrayFiles):
        entry |= {
            "name": f"Imported array, {len(content.patterns.names)} ports",
            "array": summary_of(content),
        }
        others = without_the_array(others)
        values = opening_values(content, origin_given(file))
        values |= adopted_channel(state.values, values["ranging-channel"])
        if has_limits(state.values):  # then the requirement is the user's, and judges pins too
            values = {k: v for k, v in values.items() if k not in _OF_THE_REQUIREMENT}
    else:
        values = _view_for(content, state)
    if isinstance(content, MeasuredPorts) and (array := _array_joined(file, content, state)):
        entry |= {"name": f"The array’s own: {entry['name']}", "joins": array}
        others = [each for each in others if "joins" not in each]
    if len(others) >= MOST_OVERLAYS:
        raise InputError("four files are shown; remove one first")
    return {"values": values, "overlays": [*others, entry], "keep": entry["id"], "undoable": True}


def _array_joined(file: File, ports: MeasuredPorts, state: PageState) -> str:
    """Gives the id of the imported array, if the user says that these are its S-parameters."""
    array = next((each for each in state.overlays if "array" in each), None)
    if not array or not is_whole(ports, array["array"]["ports"]):
        return ""
    if "use" not in file["answers"]:
        question = "are these the imported array’s own S-parameters? Only those are judged."
        raise MissingError(question, "use", _WHOSE)
    return array["id"] if one_of(_WHOSE)("use", file["answers"]["use"]) == _WHOSE[0] else ""


def _why_apart(content: Overlaid, state: PageState) -> list[str]:
    count = state.values["imported"]["ports"] if state.values["imported"] else 0
    if not count or not isinstance(content, MeasuredPorts) or is_whole(content, count):
        return []
    return [
        f"it is only an overlay, as the array’s own has every entry of {count} ports, with phase"
    ]


def without_the_array(overlays: list[OverlayName]) -> list[OverlayName]:
    return [each for each in overlays if "array" not in each and "joins" not in each]


def _opened(file: File, state: PageState) -> tuple[Action, tuple[str, ...]]:
    is_a_board = is_for_a_board(file)
    if may_be_array(file) and not is_a_board:
        files, notes = read_array(file)
        return _added(file, files, state), notes
    imported = board_in(file) if is_a_board else _read(file)
    content, use = imported.content, file["answers"].get("use")
    if isinstance(content, MeasuredWaveform) and use is None:
        raise MissingError("use this waveform as an overlay, or as the excitation?", "use", _USES)
    if isinstance(content, Scenario):
        view = {} if imported.view is None else checked_options(imported.view)
        solved = without_the_array(state.overlays)  # or it would be hidden
        values = values_from(content) | view | {"match-search": False}
        action: Action = {"values": values, "overlays": solved}
    elif isinstance(content, Plate | Board):
        action, more = _as_element(content, state)
        # The dialog has just shown a board's notes, and they are many.
        said = () if is_a_board and "front" in file["answers"] else imported.notes
        imported = replace(imported, notes=(*said, *more))
    elif isinstance(content, Custom) and shows_import(state.values):
        action = {"values": {"array-positions": spell_points(content.positions_mm)}}
    elif isinstance(content, Custom | Profile):
        action = _replacing(content, state)
    elif isinstance(content, MeasuredWaveform) and one_of(_USES)("use", use) == "excitation":
        pulse = content.as_excitation()
        window_for(replace(Scenario(), pulse=pulse))  # refuses a pulse with nothing in the band
        action = {"values": _view_for(content, state) | part_values(pulse)}
    else:
        action = _added(file, content, state)
        imported = replace(imported, notes=(*imported.notes, *_why_apart(content, state)))
    return action | {"undoable": True}, imported.notes


def _replacing(part: Custom | Profile, state: PageState) -> Action:
    values, edited = part_values(part), "positions" if isinstance(part, Custom) else "profile"
    # It must suit the rest of the scenario before it replaces anything.
    replace(state, values=state.values | values, edited=(edited,)).settings()
    return {"values": values | ({"tab": "shape"} if edited == "profile" else {}), "edited": edited}


def _as_element(plate: Plate | Board, state: PageState) -> tuple[Action, tuple[str, ...]]:
    """Makes it the element at a frequency that suits its size, and says what that costs."""
    now = typed_number(state.values["frequency"], "GHz")
    is_usable = isinstance(now, int | float) and LOWEST_GHZ <= now <= HIGHEST_GHZ
    chosen = choose_frequency(plate, float(now) if is_usable else None)
    values = part_values(plate) | {"frequency": chosen.frequency_ghz, "tab": "pattern"}
    values |= for_new_element(state.values, plate)
    action: Action = {"edited": "outlines"}
    if isinstance(plate, Board):  # it is the whole array, and a receiver loads its ports
        values |= {
            "layout": "linear",
            "count": 1,
            "fed": "1",
            "termination": "matched",
            "elements": {},
            "fit-record": None,
            "match-search": False,
        }
        action["notice"] = {"message": "", "control": "", "offers_match": True}
    return action | {"values": values}, chosen.notes


def _view_for(data: Overlaid, state: PageState) -> dict[str, Any]:
    if (
        isinstance(data, MeasuredRanging)
        and data.pdoa_deg is not None
        and shows_calibration(state.values)
    ):
        return {"tab": "ranging", "ranging-show": "calibration", "calibration-from": "readings"}
    if isinstance(data, MeasuredRanging):
        side = "front" if state.values["ranging-side"] == "map" else state.values["ranging-side"]
        show = "bias" if data.pdoa_deg is None else "phase"
        return {"tab": "ranging", "ranging-show": show, "ranging-side": side}
    if isinstance(data, MeasuredWaveform):
        return {"tab": "pulse", "pulse-show": "waveform"}
    if isinstance(data, MeasuredPorts):
        return {"tab": "ports", "ports-show": "band", "ports-fit": False}
    if state.values["tab"] == "room":
        return {"tag-from": "file"}
    now = state.values["frequency"]
    nearest = data.nearest(now * GHZ if isinstance(now, int | float) else 0)
    frequency = nearest.frequency
    moved = {"frequency": round(frequency / GHZ, 9)} if in_band(np.array(frequency)) else {}
    return {"tab": "pattern", "pattern-show": "models", **moved, **_own_cut(nearest)}


def _own_cut(data: MeasuredPattern) -> dict[str, Any]:
    """A file of one cut, or of a few in elevation, opens on its first."""
    thetas, phis = np.unique(data.theta_deg), np.unique(data.phi_deg % 180)
    if len(thetas) == 1:
        return {"pattern-cut": "azimuth", "pattern-theta": float(thetas[0])}
    return {"pattern-cut": "elevation", "pattern-phi": float(phis[0])} if len(phis) <= 2 else {}
