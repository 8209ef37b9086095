"""An SVG file's XML. What could swell as it is parsed is measured first."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from core.errors import brief

from ..results import unreadable
from .curves import too_detailed

INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"

_PLAIN_ENTITY = re.compile(r"""<!ENTITY\s+[\w.-]+\s+("[^"&<]{0,500}"|'[^'&<]{0,500}')\s*>""")
_NAMESPACE = re.compile(r"""xmlns(?::[^\s=]*+)?+\s*+(?:=\s*+("[^"]*+|'[^']*+))?""")
_DEFAULTS = re.compile(r"""<!ATTLIST(?:[^>"']++|"[^"]*+"?|'[^']*+'?)*+""")
_LONGEST_VALUE = 2000
_MOST_TAGS = 200_000
_MOST_ATTRIBUTES = 500_000
_MOST_REFERENCES = 20_000
_MOST_COPIED = 60_000_000  # characters


def root_of(text: str) -> Element:
    """The <svg> element. Illustrator names namespaces by entities, so a few plain ones may pass."""
    entities = _PLAIN_ENTITY.findall(text)
    if len(entities) != text.count("<!ENTITY") or (entities and text.count("&") > _MOST_REFERENCES):
        raise unreadable("its XML entities are nested, external or too many; save it as plain SVG")
    tags, attributes = text.count("<"), text.count("=")
    if tags > _MOST_TAGS or attributes > _MOST_ATTRIBUTES:
        raise too_detailed()
    longest_entity = max(map(len, entities), default=0)

    def expanded(written: str) -> int:
        return len(written) + written.count("&") * longest_entity

    # The parser copies a namespace into every name, and default attributes into every element.
    namespace = max(map(expanded, _NAMESPACE.findall(text)), default=0)
    defaults = sum(map(expanded, _DEFAULTS.findall(text)))
    if namespace * (tags + attributes) + 20 * defaults * tags > _MOST_COPIED:
        raise unreadable(
            "its XML namespaces or default attributes are too long; save it as plain SVG"
        )
    root = ElementTree.fromstring(text.lstrip())
    if tag_of(root) != "svg":
        raise unreadable("it is XML, but not an SVG drawing")
    return root


def check_length(name: str, value: str) -> None:
    """Refuse a value that would be slow to read again at each use of its element."""
    if len(value) > _LONGEST_VALUE:
        raise unreadable(f"the {name} {brief(value)} is over {_LONGEST_VALUE} characters long")


def tag_of(element: Element) -> str:
    return element.tag.removeprefix("{http://www.w3.org/2000/svg}")


def link_of(element: Element) -> str:
    return element.get("href", element.get("{http://www.w3.org/1999/xlink}href", "")).strip()
