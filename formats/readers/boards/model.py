"""From the artwork and the user's answers to what will be solved."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from core import InputError
from core.memory import PASSING, remembered
from core.shapes.board.board import Board

from ..drawings.areas import polygons_in
from ..drawings.feed import FITS
from ..results import Answers, MissingError
from .artwork import Artwork, Dielectric
from .faces import Faces, chosen_layers, cropped, extent, faces_of, filled
from .frame import Frame, stated_ports
from .ports import Placed, placed, probe
from .probes import closed_round, pin_at
from .simplify import simplified
from .vias import joining, thinned

CHIP_ANTENNAS = (
    "components are not in these files, only their pads, so a chip antenna cannot be solved; for "
    "such a board, import each port’s far field from its maker’s solver or a chamber"
)

_AT_THEIR_PORTS = (
    "each antenna is taken to stand at its port; if a line leads there, give the port as x, y, "
    "width, and the antenna’s x, y"
)
NO_LOSS = "no loss tangent is given, so the slab is lossless, and efficiency is too high"

Click = Sequence[float]  # x and y; then perhaps the port's width, and its antenna's x and y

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

    @property
    def notes(self) -> tuple[str, ...]:
        ports = (f"port {number} is {each.words}" for number, each in enumerate(self.ports, 1))
        return (*ports, *self.solved.notes)


@remembered(PASSING)  # the page previews a board before it opens it
def model_of(artwork: Artwork, answers: Answers) -> Model:
    """A plate's `layer` stands for the front, if no `layers` are given."""
    layers = chosen_layers(artwork, answers.layers or ((answers.layer,) if answers.layer else None))
    drawn = _drawn(artwork, layers)
    model = Model(layers, drawn, drawn)
    given = answers.thickness, answers.permittivity, answers.loss_tangent
    stated = artwork.dielectric(*layers)
    slab = Dielectric(*(stated[n] if each is None else each for n, each in enumerate(given)))
    try:
        faces = filled(cropped(model.drawn, answers.crop), answers.fill or ())
        start = replace(model, solved=faces)
        if not answers.port and (ports := stated_ports(artwork.ports)):
            return _with_board(_with_stated(start, ports), slab)
        for coarseness in _COARSENESSES:
            for attempt in range(2 * len(FITS)):
                model = _with_board(
                    _with_ports(start, answers.port or (), coarseness, attempt), slab
                )
                if not _may_fit_otherwise(model):
                    break
            if not model.fault or model.fault.field != "crop":
                break
    except InputError as error:
        return replace(model, ports=(), fault=error)
    return model


@remembered(PASSING)
def _drawn(artwork: Artwork, layers: tuple[str, str]) -> Faces:
    faces = faces_of(artwork, layers)
    pads = sum(each.area < _PAD_MM2 for face in faces.copper for each in polygons_in(face))
    return faces.noting(CHIP_ANTENNAS if pads >= _MANY_PADS or artwork.stack[2:] else "")


def _with_stated(model: Model, ports: Sequence[Placed]) -> Model:
    """Our own export was solvable as it stood, so nothing of it is simplified."""
    faces, found = model.solved, []
    for port in ports:
        if pin := None if port.length else pin_at(faces, port.centre):
            faces = closed_round(faces, pin)
        found.append(replace(port, kind="probe") if pin else port)
    return replace(model, solved=joining(faces), ports=tuple(found))


def _with_ports(model: Model, clicks: Sequence[Click], coarseness: float, attempt: int) -> Model:
    """Probes change the copper, so come first. Other ports must fit it as it will be solved."""
    faces, ports = model.solved, list[Placed]()
    pins = [pin_at(faces, complex(*each[:2])) for each in clicks]
    for each in filter(None, pins):
        faces = closed_round(faces, each)
    faces = joining(simplified(thinned(joining(faces), coarseness), coarseness))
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


def _with_board(model: Model, slab: Dielectric) -> Model:
    if fault := model.fault or _missing(model, slab):
        return replace(model, fault=fault)
    faces, frame, loss = model.solved, Frame.of(model.solved), slab.loss_tangent or 0
    keys = {
        "thickness_mm": slab.thickness,
        "permittivity": slab.permittivity,
        "loss_tangent": loss,
        "outline_mm": frame.outlines(faces.slab)[0],
        "front_mm": frame.outlines(faces.copper[0]),
        "back_mm": frame.outlines(faces.copper[1]),
        "vias": [{"at_mm": frame.place(e.centre), "diameter_mm": e.diameter} for e in faces.holes],
        "ports": [*map(frame.port, model.ports)],
    }
    try:
        board = Board.from_dict(keys)
        board.check_solvable("element")
    except InputError as error:
        return replace(model, fault=_refusal(frame.in_words(str(error)), error.field))
    said = (
        f"the slab is {slab.thickness:g} mm thick, with εr {slab.permittivity:g} and tan δ {loss:g}"
    )
    return replace(
        model, board=board, solved=faces.noting(said, NO_LOSS if slab.loss_tangent is None else "")
    )


def _missing(model: Model, slab: Dielectric) -> MissingError | None:
    if slab.thickness is None:
        message = "the files do not state the thickness between the two layers; give it in mm"
        return MissingError(message, "thickness")
    if slab.permittivity is None:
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
        words = f"the board is too detailed: {words}"
    cure = "crop the board, or fill its components and stitched ground as solid"
    return InputError(f"{words.partition(';')[0]}; {cure}", "crop")


def _may_fit_otherwise(model: Model) -> bool:
    """Whether the solver refused a port, and one is a strip across a gap."""
    is_refused = model.fault and model.fault.field == "port"
    return bool(is_refused) and any(each.length for each in model.ports)
