"""Helpers that several test modules share."""

import contextlib
import io
import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.client import Client
from core import Scenario, network

ROOT = Path(__file__).parent.parent
C, ETA = 299_792_458.0, 376.730313


def relative_error(got, expected):
    return np.linalg.norm(np.ravel(got) - np.ravel(expected)) / np.linalg.norm(expected)


def table_of(csv):
    return pd.read_csv(io.StringIO(csv))


def row(count, spacing_mm, **more):
    return Scenario(array={"kind": "linear", "count": count, "spacing_mm": spacing_mm}, **more)


def placed(positions_mm, **more):
    return Scenario(array={"kind": "custom", "positions_mm": positions_mm}, **more)


def rectangle(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def refined_impedance(scenario, refinement):
    """Z at the scenario's frequency, with every discretisation that many times finer."""
    return network(replace(scenario, refinement=refinement)).z[0]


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


def in_process(raw=False):
    """A client of the app in this process. With `raw`, its calls give Flask's response."""
    import app

    flask = app.server.test_client()

    def post(path, body):
        response = flask.post(f"/{path}", data=json.dumps(body), content_type="application/json")
        return {"response": response} if raw else response.json

    return Client(flask.get("/_dash-dependencies").json, post)
