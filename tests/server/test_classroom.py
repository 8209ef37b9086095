import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import core
from benchmarks.processes import GUNICORN, OURS, serving
from tests.support import post, row

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="gunicorn needs POSIX")


@pytest.mark.parametrize(
    "command", [OURS, pytest.param(GUNICORN, marks=posix_only)], ids=["waitress", "gunicorn"]
)
def test_ten_users_dragging_at_once_each_get_their_own_answer(command):
    def drag(user):
        seen = []
        for step in range(12):
            count, spacing, ghz = 2 + user % 3, 40 + 7 * step + user / 2, 3 + user / 2
            for _ in range(400):
                reply = post(
                    address + "api/view",
                    {"values": {"count": count, "spacing": spacing, "frequency": ghz}},
                )
                if not reply["pending"]:
                    break
                time.sleep(0.1)
            seen.append(
                (row(count, spacing, frequency_ghz=ghz), reply["view"]["figure"]["data"][0])
            )
        return seen

    with serving(command) as (address, _), ThreadPoolExecutor(10) as users:
        answers = [each for seen in users.map(drag, range(10)) for each in seen]
    assert len(answers) == 120
    for scenario, trace in answers:
        expected = core.pattern(scenario).gain_dbi.ravel().clip(-20)
        assert trace["name"] == "full-wave"
        np.testing.assert_allclose(trace["r"][:360], expected, atol=1e-3)
