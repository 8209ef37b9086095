"""What users have stored must open, whole, in every later release. Never edit stored/."""

import base64
import json
import zlib

from formats.readers.link import read_link
from formats.readers.scenario import read_scenario
from tests.support import ROOT
from views.settings import settings_from, values_of

STORED = ROOT / "tests/files/stored"


def holds(opened, stored):
    """Later releases may add keys, but must keep every stored one."""
    if isinstance(stored, dict):
        return all(holds(opened[key], value) for key, value in stored.items() if key != "version")
    if isinstance(stored, list):
        return len(opened) == len(stored) and all(map(holds, opened, stored))
    return opened == stored


def test_version_1_scenario_file():
    data = (STORED / "version-1.json").read_bytes()
    assert holds(read_scenario(data).to_dict(), json.loads(data))


def test_version_1_link():
    link = (STORED / "version-1.link").read_text().strip()
    stored = json.loads(zlib.decompress(base64.urlsafe_b64decode(link[2:] + "===")))
    page = settings_from(values_of(*read_link(link)))
    assert page["tab"] == "ranging"
    assert holds({"scenario": page.scenario.to_dict(), "view": page.options}, stored)
