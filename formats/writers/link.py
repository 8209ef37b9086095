"""A scenario and a view, packed into the fragment of the page's address."""

import base64
import json
import zlib
from typing import Any

from core import Scenario

from ..readers.link import LINK_PREFIX


def write_link(scenario: Scenario, view: dict[str, Any]) -> str:
    text = json.dumps({"scenario": scenario.to_dict(), "view": view}, separators=(",", ":"))
    packed = base64.urlsafe_b64encode(zlib.compress(text.encode()))
    return LINK_PREFIX + packed.decode().rstrip("=")
