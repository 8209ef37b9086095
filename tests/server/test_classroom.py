import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit
from urllib.request import urlopen

import numpy as np
import pytest

import core
from benchmarks.client import Client
from benchmarks.processes import GUNICORN, OURS, serving
from tests.support import row

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="gunicorn needs POSIX")


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", [OURS, pytest.param(GUNICORN, marks=posix_only)], ids=["waitress", "gunicorn"]
)
def test_thirty_users_dragging_at_once_each_get_their_own_answer(command):
    def drag(user):
        seen, client = [], Client.over_http(address)
        for step in range(4):
            count, spacing, ghz = 2 + user % 3, 40 + 7 * step + user / 2, 3 + user / 4
            drawn = client.settled({"count": count, "spacing": spacing, "frequency": ghz})
            trace = drawn["pattern-plot"]["figure"]["data"][0]
            seen.append((row(count, spacing, frequency_ghz=ghz), trace))
        return seen

    with serving(command) as (address, _), ThreadPoolExecutor(30) as users:
        answers = [each for seen in users.map(drag, range(30)) for each in seen]
    assert len(answers) == 120
    for scenario, trace in answers:
        expected = core.pattern(scenario).gain_dbi.ravel().clip(-20)
        assert trace["name"] == "full-wave"
        np.testing.assert_allclose(trace["r"][:360], expected, atol=1e-3)


def test_idle_connections_of_thirty_browsers_lock_nobody_out():
    with serving(OURS) as (address, _), ExitStack() as held:
        for _ in range(30 * 6):
            held.enter_context(socket.create_connection(("127.0.0.1", urlsplit(address).port)))
        with urlopen(address, timeout=60) as response:  # waitress frees idle ones after 120 s
            assert b"UWB Array Lab" in response.read()
