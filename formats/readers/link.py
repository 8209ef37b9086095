"""A scenario and a view, unpacked from the fragment of the page's address."""

import base64
import zlib
from typing import Any

from core import InputError, Scenario
from core.array.solvable import solvable
from core.checks import known_keys

from .scenario import parse_json

LINK_PREFIX = "s="
_MAX_UNPACKED_BYTES = 4 * 2**20


def read_link(link: str) -> tuple[Scenario, Any]:
    """The scenario and view in a whole address or its fragment. The page must check the view."""
    packed = link.strip().rpartition("#")[2].removeprefix(LINK_PREFIX)
    inflater = zlib.decompressobj()
    try:
        raw = base64.urlsafe_b64decode(packed + "===")
        text = inflater.decompress(raw, _MAX_UNPACKED_BYTES).decode()
    except (ValueError, zlib.error):
        text = ""
    if inflater.unconsumed_tail and text:
        raise InputError("the link unpacks to over 4 MB, which no design needs", "link")
    if not text or not inflater.eof:
        raise InputError("the link is damaged or cut short; copy the whole address again", "link")
    contents = known_keys("link", parse_json(text), ("scenario", "view"))
    return solvable(Scenario.from_dict(contents.get("scenario", {}))), contents.get("view", {})
