"""An SVG file's page, and what it and the program that wrote it say about the unit."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

import shapely
from shapely.geometry.base import BaseGeometry

from ..results import unreadable
from .svg_frames import PER_INCH, Viewport, fitted, view_box
from .svg_xml import INKSCAPE

# Inkscape had 90 pixels to the inch until version 0.92.
_OLD_INKSCAPE = re.compile(r"\s*0\.([0-8]\d|9[01])(?!\d)")
# Illustrator's "px" are points. Its Export command leaves no name, but marks layers in its own way.
_ILLUSTRATOR = re.compile(
    r'Adobe Illustrator|ns\.adobe\.com/AdobeIllustrator|id="Layer_\d+" data-name'
)
_HEAD = 2**16


@dataclass(frozen=True)
class Page:
    viewport: Viewport
    corner: complex  # the top left, in user units
    pixels: float  # in a user unit
    squeeze: float  # how much more y is scaled than x
    is_physical: bool  # its size is in mm or the like, and not in pixels
    has_view_box: bool
    likely_unit: str | None  # by the program that wrote it

    @property
    def mm_by_pixels(self) -> float:
        """The size of a user unit, if a pixel has its usual size."""
        return self.pixels * 25.4 / self.viewport.pixels_per_inch

    def notes(self, metal: BaseGeometry, unit: str | None) -> list[str]:
        """What to say of the metal, which is in user units with y up. `unit` is the user's."""
        notes = []
        per_inch, size = self.viewport.pixels_per_inch, self.viewport.size
        by_pixels = not unit and self.is_physical and not self.has_view_box
        if per_inch != 96 and (by_pixels or unit == "px"):
            notes.append(f"it is from Inkscape before 0.92, so it has {per_inch:g} px to the inch")
        elif by_pixels:
            notes.append("it has no viewBox, so its coordinates are taken at 96 to the inch")
        if size and not metal.is_empty:
            near, far = self.corner, self.corner + size
            sheet = shapely.box(
                near.real, -self.squeeze * far.imag, far.real, -self.squeeze * near.imag
            )
            if not sheet.buffer(abs(size) / 100).covers(metal.envelope):
                notes.append("metal beyond the edge of the page is read too")
        return notes


def page_of(root: Element, text: str) -> Page:
    is_old = _OLD_INKSCAPE.match(root.get(f"{INKSCAPE}version", ""))
    outside = Viewport(pixels_per_inch=90 if is_old else 96)
    written = [root.get(name, "").strip().lower() for name in ("width", "height")]
    width, height = (
        0 if each in ("", "auto") or each.endswith("%") else outside.length(each)
        for each in written
    )
    if min(width, height) < 0:
        raise unreadable("the page has a negative width or height")
    corner, size = 0j, complex(width, height) if width and height else 0j
    pixels = squeeze = 1.0
    if box := view_box(root):
        corner, size = complex(*box[:2]), complex(*box[2:])
        scale = width / box[2] or height / box[3] or 1
        fit = fitted(root, width or scale * box[2], height or scale * box[3])
        pixels, squeeze = fit.a, fit.d / fit.a
    return Page(
        Viewport(size, outside.pixels_per_inch),
        corner,
        pixels,
        squeeze,
        is_physical=any(each.endswith(tuple(PER_INCH)) for each in written),
        has_view_box=bool(box),
        likely_unit="pt" if _ILLUSTRATOR.search(text, 0, _HEAD) else "px" if is_old else None,
    )
