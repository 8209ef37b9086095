"""Opening a board: a click or a drag → its box in the dialog → what would be solved."""

import json
from typing import TYPE_CHECKING, Any

from dash import ALL, Dash, Input, Output, State, ctx, no_update
from dash.development.base_component import Component

from core import InputError
from core.shapes.board.laminates import LAMINATES
from formats.readers.boards import is_board, read_artwork, read_board
from formats.readers.cost import choose_frequency
from formats.readers.results import Answers, Imported, MissingError
from layouts.board_files import FileRow
from layouts.board_form import FACE_KEYS, TYPED, board_form, how_to_use, verdict
from layouts.describe import sentence
from layouts.figures.artwork import PortMark, Sketch, artwork_figure

from .gate import in_browser
from .messages import File
from .questions import answers_from, members_of

if TYPE_CHECKING:  # it is slow to load
    from formats.readers.boards.artwork import Artwork
    from formats.readers.boards.faces import Faces
    from formats.readers.boards.model import Model

_WANTS_LOSS = "give the loss tangent, or 0 for none"
_KEYS = (*FACE_KEYS, *TYPED, "role")
_SLAB_KEYS = ("thickness", "permittivity", "loss_tangent")


def connect(app: Dash) -> None:
    boxes = [State({"answer": key}, "value") for key in ("port", "crop", "fill")]
    tool = State("board-tool", "value")
    in_browser(app, "lab.placePort", Input("board-plot", "clickData"), tool, *boxes)
    in_browser(app, "lab.drawBox", Input("board-plot", "relayoutData"), tool, *boxes)
    in_browser(app, "lab.clearTool", Input("board-clear", "n_clicks"), tool)
    laminates = json.dumps({name: each._asdict() for name, each in LAMINATES.items()})
    in_browser(app, f"name => lab.fillIn({laminates}[name])", Input("board-laminate", "value"))
    numbers = [Input({"answer": key}, "value") for key in _SLAB_KEYS[1:]]
    forget = f"(...typed) => lab.checkLaminate({laminates}, ...typed)"
    in_browser(app, forget, *numbers, State("board-laminate", "value"))
    in_browser(app, "lab.chooseRoles", Input({"file-role": ALL}, "value"))
    in_browser(app, "lab.answerAsBoard", Input("answer-board", "n_clicks"))

    @app.callback(
        output={
            "figure": Output("board-plot", "figure"),
            "verdict": Output("board-verdict", "children"),
            "how": Output("board-how", "children"),
            "stated": [Output({"answer": key}, "placeholder") for key in _SLAB_KEYS],
            "layers": [Output({"answer": key}, "options") for key in FACE_KEYS],
            "files": Output({"file-words": ALL}, "children"),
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
        unchanged = {
            "figure": no_update,
            "stated": [no_update] * len(_SLAB_KEYS),
            "layers": [no_update] * len(FACE_KEYS),
            "files": [no_update] * len(ctx.outputs_grouping["files"]),
        }
        return unchanged | {"how": how_to_use(tool)} | _preview(file, typed, tool != "port")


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
    from formats.readers.boards.artwork import NO_COPPER

    given = file["answers"]
    artwork = read_artwork(members_of(file), _readable_answers(given))
    names = _layer_names(artwork)
    placed = [name for name, number in artwork.stack.items() if number] or names[:1]
    front, back = artwork.usual or (*placed, NO_COPPER)[:2]
    front = given["layer"] if given.get("layer") in names else front
    rows = [FileRow(**each._asdict()) for each in artwork.files]
    return board_form(name, names, rows, {"front": front, "back": back} | given)


def _readable_answers(given: dict[str, Any]) -> Answers:
    """Those that were chosen from a list. A typed one may be the very fault that is to be shown."""
    return answers_from({key: given.get(key) for key in ("unit", "role")})


def _layer_names(artwork: "Artwork") -> list[str]:
    from formats.readers.boards.artwork import NO_COPPER, SOLID

    return [*artwork.layers, SOLID, NO_COPPER]


def _preview(file: File, typed: dict[str, Any], draws_boxes: bool) -> dict[str, Any]:
    from formats.readers.boards.model import model_of

    shown: dict[str, Any] = {}
    try:
        given = file["answers"] | typed
        of_the_files = {key: given[key] for key in given if key not in FACE_KEYS}
        artwork = read_artwork(members_of(file), answers_from(of_the_files))
        shown["layers"] = [_layer_names(artwork)] * len(FACE_KEYS)
        listed = (each["id"]["file-words"] for each in ctx.outputs_grouping["files"])
        shown["files"] = [sentence(artwork.files[index].words) for index in listed]
        if not {typed[key] for key in FACE_KEYS} <= {*_layer_names(artwork)}:
            return shown | {"verdict": verdict("choose the front and the back", False)}
        answers = answers_from(given)
        model = model_of(artwork, answers)
    except InputError as error:
        return shown | {"verdict": verdict(_in_the_forms_words(error), True)}
    drawn, solved = _sketch(model.drawn), _sketch(model.solved)
    return shown | {
        "figure": artwork_figure(drawn, solved, _port_marks(model, answers), draws_boxes),
        "verdict": _verdict_on(artwork, model),
        "stated": ["" if e is None else f"{e:g}" for e in artwork.dielectric(*model.layers)],
    }


def _verdict_on(artwork: "Artwork", model: "Model") -> list[Component | None]:
    from formats.readers.boards.model import CHIP_ANTENNAS, NO_LOSS, TOO_DETAILED

    problem = str(model.fault or (_WANTS_LOSS if NO_LOSS in model.notes else ""))
    if isinstance(model.fault, MissingError) and model.fault.choices:
        problem += f". In its box beside the files, try {' or '.join(model.fault.choices)}"
    is_a_fault = bool(model.fault) and not isinstance(model.fault, MissingError)
    caveats = [] if artwork.usual else [artwork.doubt]
    caveats += [
        e for e in model.notes if e != problem and e.startswith((TOO_DETAILED, CHIP_ANTENNAS))
    ]
    notes = [each for each in model.notes if each not in (NO_LOSS, problem, *caveats)]
    cost = choose_frequency(model.board).notes if model.board else ()
    return verdict(problem, is_a_fault, [*cost, *notes], caveats)


def _port_marks(model: "Model", answers: Answers) -> list[PortMark]:
    """A click that gave no port is marked too, so that it can be removed."""
    stated = [(each.centre.real, each.centre.imag, each.width) for each in model.ports]
    clicks = answers.port or stated
    places = [each.centre for each in model.ports]
    places += [complex(*each[:2]) for each in clicks[len(places) :]]
    spelled = [", ".join(f"{number:.10g}" for number in each) for each in clicks]
    return [
        PortMark(place, " | ".join(spelled[:index] + spelled[index + 1 :]))
        for index, place in enumerate(places)
    ]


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
