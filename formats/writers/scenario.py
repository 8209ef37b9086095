"""Scenario files, one key to a line."""

import json
from typing import Any

from core import Scenario


def write_scenario(scenario: Scenario, view: dict[str, Any] | None = None) -> str:
    """A scenario as JSON. `view` holds the page's options, on which a report's figures depend."""
    stored = scenario.to_dict() | ({"view": view} if view else {})
    lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in stored.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"
