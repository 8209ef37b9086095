"""Helpers that several test modules share."""

import contextlib
import json
import re
import subprocess
import sys
from pathlib import Path
from urllib.request import urlopen

import numpy as np

from core import Scenario

ROOT = Path(__file__).parent.parent
C, ETA = 299_792_458.0, 376.730313


def relative_error(got, expected):
    return np.linalg.norm(np.ravel(got) - np.ravel(expected)) / np.linalg.norm(expected)


def row(count, spacing_mm, **more):
    return Scenario(array={"kind": "linear", "count": count, "spacing_mm": spacing_mm}, **more)


def placed(positions_mm, **more):
    return Scenario(array={"kind": "custom", "positions_mm": positions_mm}, **more)


@contextlib.contextmanager
def dashboard(command=(sys.executable, str(ROOT / "app.py")), **options):
    """The real server on a free loopback port: gives its address and its process."""
    arguments = [*command, "--no-browser", "--port", "0"]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True, **options) as process:
        try:
            greeting = process.stderr.readline()
            address = re.search(r"http://\S+", greeting)
            assert address, greeting + process.stderr.read()
            yield address.group(), process
        finally:
            process.kill()


def post(address, body):
    with urlopen(address, json.dumps(body).encode(), timeout=120) as response:
        return json.load(response)
