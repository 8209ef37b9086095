"""Opening a board: a click or a drag → its box in the dialog → what would be solved."""

import json
from typing import TYPE_CHECKING, Any

from dash import Dash, Input, Output, State, no_update
from dash.development.base_component import Component

from core import InputError
from core.shapes.board.laminates import LAMINATES
from formats.readers.boards import is_board, read_artwork, read_board
from formats.readers.drop import Named
from formats.readers.results import Answers, Imported, MissingError
from layouts.board_form import FACE_KEYS, TYPED, board_form, how_to_use, verdict
from layouts.figures.artwork import Sketch, artwork_figure

from .gate import in_browser
from .messages import File
from .questions import answers_from, members_of

if TYPE_CHECKING:  # it is slow to load
    from formats.readers.boards.artwork import Artwork
    from formats.readers.boards.faces import Faces

_WANTS_LOSS = "give the loss tangent, or 0 for none"
_KEYS = (*FACE_KEYS, *TYPED)
_SLAB_KEYS = ("thickness", "permittivity", "loss_tangent")


def connect(app: Dash) -> None:
    boxes = [State({"answer": key}, "value") for key in ("port", "crop", "fill")]
    tool = State("board-tool", "value")
    in_browser(app, "lab.placePort", Input("board-plot", "clickData"), tool, *boxes)
    in_browser(app, "lab.drawBox", Input("board-plot", "relayoutData"), tool, *boxes)
    in_browser(app, "lab.clearTool", Input("board-clear", "n_clicks"), tool)
    laminates = json.dumps({name: each._asdict() for name, each in LAMINATES.items()})
    in_browser(app, f"name => lab.fillIn({laminates}[name])", Input("board-laminate", "value"))
    in_browser(app, "lab.answerAsBoard", Input("answer-board", "n_clicks"))

    @app.callback(
        output={
            "figure": Output("board-plot", "figure"),
            "verdict": Output("board-verdict", "children"),
            "how": Output("board-how", "children"),
            "stated": [Output({"answer": key}, "placeholder") for key in _SLAB_KEYS],
        },
        inputs={
            "typed": {key: Input({"answer": key}, "value") for key in _KEYS},
            "tool": Input("board-tool", "value"),
        },
        state={"file": State("file", "data")},
        running=[(Output("board-verdict", "className"), "wide working", "wide")],
        prevent_initial_call=False,
    )
    def show_board(typed: dict[str, Any], tool: str, file: File) -> dict[str, Any]:
        return {"how": how_to_use(tool)} | _preview(file, typed, tool != "port")


def is_for_a_board(file: File) -> bool:
    return "board" in file["answers"] or is_board(members_of(file), Answers())


def board_in(file: File) -> Imported:
    """The page asks for the loss too, where the command line takes none and says so."""
    from formats.readers.boards.model import NO_LOSS

    imported = read_board(members_of(file), answers_from(file["answers"]))
    if NO_LOSS in imported.notes:
        raise MissingError(_WANTS_LOSS, "loss_tangent")
    return imported


def form_with_board(name: str, file: File) -> Component:
    from formats.readers.boards.artwork import NO_COPPER, SOLID

    given = file["answers"]
    artwork = _artwork(members_of(file), given)
    names = [*artwork.layers, SOLID, NO_COPPER]
    front, back = artwork.usual or (*(artwork.stack or names[:1]), NO_COPPER)[:2]
    front = given["layer"] if given.get("layer") in names else front
    return board_form(name, names, {"front": front, "back": back} | given)


def _artwork(files: list[Named], given: dict[str, Any]) -> "Artwork":
    return read_artwork(tuple(files), answers_from({"unit": given.get("unit")}).unit)


def _preview(file: File, typed: dict[str, Any], draws_boxes: bool) -> dict[str, Any]:
    from formats.readers.boards.model import CHIP_ANTENNAS, NO_LOSS, model_of

    try:
        artwork = _artwork(members_of(file), file["answers"])
        model = model_of(artwork, answers_from(file["answers"] | typed))
    except InputError as error:
        said = verdict(_in_the_forms_words(error), True, ())
        return {"figure": no_update, "verdict": said, "stated": [no_update] * 3}
    problem = str(model.fault or (_WANTS_LOSS if NO_LOSS in model.notes else ""))
    is_a_fault = bool(model.fault) and not isinstance(model.fault, MissingError)
    notes = [each for each in model.notes if each not in (NO_LOSS, CHIP_ANTENNAS)]
    caveat = CHIP_ANTENNAS if CHIP_ANTENNAS in model.notes else ""
    solved = _sketch(model.solved)._replace(ports=[each.centre for each in model.ports])
    return {
        "figure": artwork_figure(_sketch(model.drawn), solved, draws_boxes),
        "verdict": verdict(problem, is_a_fault, notes, caveat),
        "stated": ["" if e is None else f"{e:g}" for e in artwork.dielectric(*model.layers)],
    }


def _in_the_forms_words(error: InputError) -> str:
    label = TYPED.get(error.field, (error.field,))[0].split(",")[0].split(":")[0]
    return (
        str(error).replace(error.field, label, 1)
        if str(error).startswith(error.field)
        else str(error)
    )


def _sketch(faces: "Faces") -> Sketch:
    from formats.readers.drawings.feed_gaps import rings_of

    holes = [each.centre for each in faces.holes]
    return Sketch(rings_of(faces.slab), [*map(rings_of, faces.copper)], holes)
