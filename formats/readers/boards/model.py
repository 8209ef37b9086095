"""From the artwork and the user's answers to what will be solved."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from shapely.geometry.base import BaseGeometry

from core import InputError
from core.memory import PASSING, remembered
from core.shapes.board.board import MAX_OUTLINES, Board

from ..drawings.areas import polygons_in
from ..drawings.curves import MOST_POINTS
from ..drawings.feed import FITS
from ..results import Answers, MissingError
from .artwork import Artwork, Dielectric
from .choice import board_at, chosen_layers
from .crop import cropped, filled, wanted_part
from .faces import QUICK_POINTS, Faces, extent, faces_of
from .frame import Frame, stated_ports
from .ports import Placed, placed, probe
from .probes import closed_round, pin_at
from .simplify import outlines_kept, simplified
from .vias import account_of_holes, joining, thinned

CHIP_ANTENNAS = (
    "components are not in these files, only their pads, so a chip antenna cannot be solved; for "
    "such a board, import each port’s far field from its maker’s solver or a chamber"
)

_AT_THEIR_PORTS = (
    "each antenna is taken to stand at its port; if a line leads there, give the port as x, y, "
    "width, and the antenna’s x, y"
)
TOO_DETAILED = "the board is too detailed"
NO_LOSS = "no loss tangent is given, so the slab is lossless, and efficiency is too high"

Click = Sequence[float]  # x and y; then perhaps the port's width, and its antenna's x and y

_CURE = "crop the board, or fill its components and stitched ground as solid"
_MOST_VIAS = 3000  # before they are thinned
_COARSENESSES = (1, 2, 3)
_MANY_PADS = 8
_PAD_MM2 = 4


@dataclass(frozen=True, eq=False)
class Model:
    """`fault` says why there is no `board` yet; the rest can still be shown."""

    layers: tuple[str, str]
    drawn: Faces
    solved: Faces
    ports: tuple[Placed, ...] = ()
    board: Board | None = None
    fault: InputError | None = None
    is_rough: bool = True  # it is not yet simplified, so its vias are not yet chosen

    @property
    def notes(self) -> tuple[str, ...]:
        ports = (f"port {number} is {each.words}" for number, each in enumerate(self.ports, 1))
        holes = "" if self.is_rough else account_of_holes(self.solved)
        return tuple(filter(None, (*ports, holes, *self.solved.notes)))


@remembered(PASSING)  # the page previews a board before it opens it
def model_of(artwork: Artwork, answers: Answers) -> Model:
    """The board as far as the answers allow. A plate's `layer` stands for the front, if no
    `layers` are given."""
    layers = chosen_layers(artwork, answers.layers or ((answers.layer,) if answers.layer else None))
    board = board_at(artwork, answers.crop, answers.port and answers.port[0])
    drawn = _drawn(artwork, layers, board, None, QUICK_POINTS)
    model = Model(layers, drawn, drawn)
    given = answers.thickness, answers.permittivity, answers.loss_tangent
    stated = artwork.dielectric(*layers)
    dielectric = Dielectric(*(stated[n] if each is None else each for n, each in enumerate(given)))
    try:
        faces, fills = drawn, answers.fill or ()
        if faces.is_a_picture and (answers.crop or fills or answers.port or artwork.ports):
            part = wanted_part(faces.slab, answers.crop, fills) if answers.crop or fills else None
            faces = _drawn(artwork, layers, board, part, MOST_POINTS)
            if not fills:  # the copper under a fill was not read, so the picture is kept
                model = replace(model, drawn=cropped(faces, answers.crop))
        model = replace(model, solved=filled(cropped(faces, answers.crop), fills))
        if artwork.question:
            raise artwork.question
        if not answers.port and not faces.is_a_picture and (ports := stated_ports(artwork.ports)):
            return _with_board(_with_stated(model, ports), dielectric)
        if excess := _excess(model.solved):
            model = replace(model, solved=model.solved.noting(f"{excess}; {_CURE}"))
            fault = None if answers.port else _missing(model, dielectric)
            return replace(model, fault=fault or InputError(f"{excess}; {_CURE}", "crop"))
        return _finest_solvable(model, answers.port or (), dielectric)
    except InputError as error:
        return replace(model, ports=(), fault=error)


def _finest_solvable(start: Model, clicks: Sequence[Click], dielectric: Dielectric) -> Model:
    """The copper is simplified more coarsely until the solver takes it. At each coarseness, a gap's
    strip that the solver refuses is fitted in the other ways."""
    for coarseness in _COARSENESSES:
        for attempt in range(2 * len(FITS)):
            model = _with_board(_with_ports(start, clicks, coarseness, attempt), dielectric)
            if not _may_fit_otherwise(model):
                break
        if not model.fault or model.fault.field != "crop":
            break
    return model


@remembered(PASSING)
def _drawn(
    artwork: Artwork, layers: tuple[str, str], board: int, window: BaseGeometry | None, most: int
) -> Faces:
    faces = faces_of(artwork, layers, board, window, most)
    pads = sum(each.area < _PAD_MM2 for face in faces.copper for each in polygons_in(face))
    return faces.noting(CHIP_ANTENNAS if pads >= _MANY_PADS or artwork.has_inner_layers else "")


def _excess(faces: Faces) -> str:
    """Why no simplifying could help, if a count shows it. Trying would take long."""
    if faces.is_a_picture:
        return f"{TOO_DETAILED} to be solved whole"
    if (count := max(map(outlines_kept, faces.copper))) > 2 * MAX_OUTLINES:
        return f"{TOO_DETAILED}: a face has {count:,} outlines, but may have {MAX_OUTLINES}"
    if (count := len(joining(faces).holes)) > _MOST_VIAS:
        return f"{TOO_DETAILED}: it has {count:,} vias, but may have {_MOST_VIAS:,}"
    return ""


def _with_stated(model: Model, ports: Sequence[Placed]) -> Model:
    """Our own export was solvable as it stood, so nothing of it is simplified."""
    faces, found = model.solved, []
    for port in ports:
        if pin := None if port.length else pin_at(faces, port.centre):
            faces = closed_round(faces, pin)
        found.append(replace(port, kind="probe") if pin else port)
    return replace(model, solved=joining(faces), ports=tuple(found), is_rough=False)


def _with_ports(model: Model, clicks: Sequence[Click], coarseness: float, attempt: int) -> Model:
    """Probes change the copper, so come first. Other ports must fit it as it will be solved."""
    faces, ports = model.solved, list[Placed]()
    pins = [pin_at(faces, complex(*each[:2])) for each in clicks]
    for each in filter(None, pins):
        faces = closed_round(faces, each)
    faces = joining(simplified(thinned(joining(faces), coarseness), coarseness))
    model = replace(model, is_rough=False)
    for number, (click, pin) in enumerate(zip(clicks, pins, strict=True), 1):
        place, width = complex(*click[:2]), click[2] if click[2:] else None
        try:
            if pin:
                port = probe(faces, pin, width)
            else:
                faces, port = placed(faces, place, width, attempt)
        except InputError as error:
            message = f"port {number}, at {place.real:g}, {place.imag:g} mm, {error}"
            return replace(
                model, solved=faces, ports=tuple(ports), fault=InputError(message, "port")
            )
        ports.append(replace(port, antenna=complex(*click[3:]) if click[3:] else None))
    if ports[1:] and any(e.kind in ("launch", "coplanar") and e.antenna is None for e in ports):
        faces = faces.noting(_AT_THEIR_PORTS)
    return replace(model, solved=faces, ports=tuple(ports))


def _with_board(model: Model, dielectric: Dielectric) -> Model:
    if fault := model.fault or _missing(model, dielectric):
        return replace(model, fault=fault)
    faces, frame, loss = model.solved, Frame.of(model.solved), dielectric.loss_tangent or 0
    keys = {
        "thickness_mm": dielectric.thickness,
        "permittivity": dielectric.permittivity,
        "loss_tangent": loss,
        "outline_mm": frame.outlines(faces.slab)[0],
        "front_mm": frame.outlines(faces.copper[0]),
        "back_mm": frame.outlines(faces.copper[1]),
        "vias": [{"at_mm": frame.place(e.centre), "diameter_mm": e.diameter} for e in faces.holes],
        "ports": [*map(frame.port, model.ports)],
    }
    try:
        board = Board.from_dict(keys)
        board.check_geometry("element")
        board.check_mesh("element")
    except InputError as error:
        return replace(model, fault=_refusal(frame.in_words(str(error)), error.field))
    said = (
        f"the slab is {dielectric.thickness:g} mm thick, "
        f"with εr {dielectric.permittivity:g} and tan δ {loss:g}"
    )
    return replace(
        model,
        board=board,
        solved=faces.noting(said, NO_LOSS if dielectric.loss_tangent is None else ""),
    )


def _missing(model: Model, dielectric: Dielectric) -> MissingError | None:
    if dielectric.thickness is None:
        message = "the files do not state the thickness between the two layers; give it in mm"
        return MissingError(message, "thickness")
    if dielectric.permittivity is None:
        return MissingError("the files do not state the substrate’s εr; give it", "permittivity")
    if not model.ports:
        message = f"say where each antenna is fed; the board spans {extent(model.solved)}"
        return MissingError(message, "port")
    return None


def _refusal(words: str, field: str) -> InputError:
    """The solver's refusal, in terms of the answers that can settle it."""
    key = field.removeprefix("element.")
    if key in ("thickness_mm", "permittivity", "loss_tangent"):
        return InputError(words.replace(field, f"the files’ {key}"), key.removesuffix("_mm"))
    words = re.sub(r"^element\S*: |element\.", "", words).replace("element", "the board")
    if key.startswith("ports"):
        return InputError(words, "port")
    if " entries, but needs " in words:
        words = f"{TOO_DETAILED}: {words}"
    return InputError(f"{words.partition(';')[0]}; {_CURE}", "crop")


def _may_fit_otherwise(model: Model) -> bool:
    """Whether the solver refused a port, and one is a strip across a gap."""
    is_refused = model.fault and model.fault.field == "port"
    return bool(is_refused) and any(each.length for each in model.ports)
