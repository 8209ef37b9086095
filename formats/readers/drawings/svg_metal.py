"""The metal that an SVG file's shapes paint, by one reading of them."""

from collections.abc import Sequence
from dataclasses import dataclass

from .areas import Coat, painted
from .curves import FLATNESS_MM, Budget
from .outlines import enclosed
from .questions import Layer
from .svg_mark import Mark
from .svg_paint import UNKNOWN, WHITE
from .svg_strokes import points_to_stroke

PEN_MM = 0.36  # strokes up to a point wide are how editors draw edges, and are not metal


@dataclass(frozen=True)
class Reading:
    """One way to take the shapes, where there are several."""

    marks: Sequence[Mark]
    colour: str | None = None  # only what shows in this is metal
    unknown: str | None = WHITE  # what unknown paint is taken for: itself, WHITE or nothing
    with_outlines: bool = True  # the wide strokes around fills
    as_tracks: bool = False  # strokes are not edges, though nothing is filled

    def paint(self, name: str | None) -> str | None:
        return self.unknown if name == UNKNOWN else name

    def adds(self, name: str | None) -> bool:
        """Whether a paint is metal."""
        paint = self.paint(name)
        return paint == self.colour if self.colour else paint not in (None, WHITE)


def is_wide(mark: Mark, mm: float = PEN_MM) -> bool:
    """Whether a mark has a solid stroke over this width. In an unknown unit, any may be."""
    least = mm / FLATNESS_MM * mark.flatness if mark.flatness < float("inf") else 0
    return bool(mark.stroke) and mark.width > least * (1 + 1e-9) and not mark.is_dashed


def outlines_in(marks: Sequence[Mark]) -> set[Mark]:
    """The marks whose wide stroke goes round a fill: their own, or that of a copy of the shape."""
    wide = [mark for mark in marks if is_wide(mark)]
    if not wide:
        return set()
    fills = {mark.bounds for mark in marks if mark.fill}
    return {mark for mark in wide if mark.bounds in fills}


def metal_of(reading: Reading, budget: Budget) -> Layer:
    marks = reading.marks
    for mark in marks:
        budget.spend(sum(len(each.points) for each in mark.subpaths))
    colours = {reading.paint(mark.fill) for mark in marks} - {None, WHITE}
    notes = []
    if any(UNKNOWN in (mark.fill, mark.stroke) for mark in marks):
        taken = "metal" if reading.adds(UNKNOWN) else "no metal"
        notes.append(f"paint that is not understood is taken as {taken}")
    # Fills in doubt do not make edges of the strokes beside them.
    if not reading.as_tracks and all(mark.fill in (None, WHITE) for mark in marks):
        edged = enclosed_by(reading)
        notes += edged.notes
        if not edged.metal.is_empty:
            return Layer(edged.metal, notes, has_fills=False)
    outlines = outlines_in(marks)
    wide = [m for m in marks if is_wide(m) and (reading.with_outlines or m not in outlines)]
    Budget().spend(sum(points_to_stroke(mark.subpaths, mark.pen) for mark in wide))
    coats: list[Coat] = []
    for mark in marks:
        own: list[Coat] = []
        if reading.paint(mark.fill):
            own.append((mark.filled_area, reading.adds(mark.fill)))
        if mark in outlines and not reading.with_outlines:
            notes.append("the outlines around fills are left out")
        elif reading.paint(mark.stroke) and is_wide(mark):
            own.append((mark.stroked_area, reading.adds(mark.stroke)))
            if reading.adds(mark.stroke):
                notes.append(f"strokes over {PEN_MM} mm wide are taken as metal")
        elif reading.paint(mark.stroke) and mark.width:
            notes.append(f"strokes that are dashed, or up to {PEN_MM} mm wide, are left out")
        coats += reversed(own) if mark.is_stroked_first else own
    if any(WHITE in (mark.fill, mark.stroke) for mark in marks):
        notes.append("white is taken as no metal")
    if len(colours) > 1 and not reading.colour:
        notes.append(f"all {len(colours)} colours of fill are taken as metal")
    return Layer(painted(coats), list(dict.fromkeys(notes)), bool(colours))


def enclosed_by(reading: Reading) -> Layer:
    """What the strokes enclose. A dashed one is a guide, and one that is clipped away is unseen."""
    stroked = [mark for mark in reading.marks if reading.adds(mark.stroke)]
    edges = [mark for mark in stroked if not mark.is_dashed and not mark.is_clipped_away]
    if not edges:
        return Layer(painted([]))
    metal, notes = enclosed([line for mark in edges for line in mark.lines], edges[0].flatness)
    if metal.is_empty:
        return Layer(metal, notes)
    notes.insert(0, "nothing is filled, so the strokes are taken as the metal’s edges")
    if any(mark.is_dashed for mark in stroked):
        notes.append("dashed strokes are left out")
    if any(mark.place.clip is not None for mark in edges):
        notes.append("clips are not applied to them")
    return Layer(metal, notes)
