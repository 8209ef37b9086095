"""The dialog that offers a drawing's layers or units, each with its picture."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import quote

from dash import dcc, html
from dash.development.base_component import Component

from .describe import sentence
from .question import form
from .theme import COPPER

if TYPE_CHECKING:  # it is slow to load
    from shapely import MultiPolygon

_PIXELS = 300  # across a picture's longer side; finer detail is left out


class Preview(NamedTuple):
    picture: str  # an image's address; empty if there is none
    words: str


def picture_of(metal: "MultiPolygon") -> str:
    left, bottom, right, top = metal.bounds
    pixel = max(right - left, top - bottom) / _PIXELS
    rings = (ring for each in metal.geoms for ring in (each.exterior, *each.interiors))
    loops = (
        " ".join(f"{(x - left) / pixel:.1f},{(top - y) / pixel:.1f}" for x, y in points)
        for points in (ring.simplify(pixel / 2).coords for ring in rings)
    )
    path = "".join(f"M{each}Z" for each in loops)
    frame = f"-2 -2 {(right - left) / pixel + 4:.0f} {(top - bottom) / pixel + 4:.0f}"
    return "data:image/svg+xml," + quote(
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='{frame}'>"
        f"<path d='{path}' fill='{COPPER}' fill-rule='evenodd'/></svg>",
        safe=" ,:/=",
    )


def previews_form(
    file_name: str, text: str, key: str, previews: Mapping[str, Preview]
) -> Component:
    def card(name: str, preview: Preview) -> Component:
        picture = [html.Img(src=preview.picture, alt="")] if preview.picture else []
        return html.Span([*picture, html.Strong(name), html.Small(preview.words)], className="card")

    options: Any = [{"value": name, "label": card(name, each)} for name, each in previews.items()]
    radio = dcc.RadioItems(options, next(iter(previews)), id={"answer": key})
    cards = html.Fieldset([html.Legend(sentence(text)), radio], className="cards")
    return form(file_name, cards, may_be_a_board=key == "layer")
