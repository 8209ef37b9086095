"""Scenario files, one key to a line."""

import json

from core import Scenario


def write_scenario(scenario: Scenario) -> str:
    lines = (f"  {json.dumps(key)}: {json.dumps(v)}" for key, v in scenario.to_dict().items())
    return "{\n" + ",\n".join(lines) + "\n}\n"
