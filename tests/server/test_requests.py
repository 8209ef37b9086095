import base64
import io
import zlib

import pandas as pd
import pytest

import app
from callbacks import imports
from callbacks.exports import EXPORTS
from core.solver import store
from layouts.controls import Toggle
from layouts.tabs import TABS
from tests.files.samples import FILES
from views.settings import CONTROLS, DEFAULTS, settings_from

HOSTILE = "=<img src=x onerror=alert(1)></script>.ffd"


@pytest.fixture
def client():
    yield app.server.test_client()
    store.use_archive(None)


def export(client, **body):
    for _ in range(600):
        response = client.post("/api/export", json=body)
        if "X-File-Name" in response.headers:
            return response.text
        assert "error" not in response.json
    raise AssertionError("the export never finished")


@pytest.mark.parametrize(
    ("values", "control", "words"),
    [
        ({"spacing": 20}, "spacing", "at least 33 mm"),
        ({"spacing": "NaN"}, "spacing", "'NaN'"),
        ({"fed": "7"}, "fed", "from 1 to 2"),
        ({"bicone-rim_mm": -1}, "bicone-rim_mm", "-1"),
        ({"element": "profile", "profile": "1,1\n9,9\n9,2\n0,9"}, "profile", "cross"),
        ({"tab": "ranging", "ranging-b": 5}, "ranging-b", "from 1 to 2"),
        ({"pattern-theta": 400}, "pattern-theta", "0 to 180"),
        ({"spaceing": 1}, "values", "did you mean spacing?"),
    ],
)
def test_refusal_names_its_control(client, values, control, words):
    error = client.post("/api/view", json={"values": values}).json["error"]
    assert error["control"] == control
    assert words in error["message"]


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        (b'{"scenario": {"version": 2}}', "upgrade"),
        (b'{"scenario": {"frequency_ghz": NaN}}', "frequency_ghz is nan"),
        (b'{"view": {"tab": "x"}}', "one of pattern"),
        (b" " * 10**7, "over 4 MB"),
    ],
    ids=["newer", "nan", "tab", "bomb"],
)
def test_bad_link_is_refused(client, contents, words):
    link = "s=" + base64.urlsafe_b64encode(zlib.compress(contents)).decode()
    assert words in client.post("/api/open", json={"link": link}).json["error"]["message"]


@pytest.mark.parametrize(("route", "megabytes"), [("view", 4), ("file", 50)])
def test_oversized_request_is_refused(client, route, megabytes):
    response = client.post(f"/api/{route}", data=bytes(megabytes * 2**20 + 1))
    assert response.status_code == 413
    assert f"{megabytes} MB" in response.json["error"]["message"]


def test_a_files_name_is_never_a_path(client, tmp_path):
    (tmp_path / "secret.json").write_text("{}")
    reply = client.post("/api/file", query_string={"name": str(tmp_path / "secret.json")}).json
    assert reply["error"]["message"] == "the file is empty"


def test_a_files_name_stays_text_in_the_plot_the_csv_and_the_report(client):
    sent = client.post("/api/file", query_string={"name": HOSTILE}, data=FILES["a.ffd"]).json
    body = {"values": {}, "overlays": [sent["overlay"]]}
    assert (
        pd.read_csv(io.StringIO(export(client, kind="csv", **body))).curve.iloc[-1]
        == f"'{HOSTILE}, 7 GHz"
    )
    report = export(client, kind="report", **body)
    assert "&lt;img src=x" in report
    assert "<img src=x" not in report
    assert "<" not in client.post("/api/view", json=body).json["view"]["figure"]["data"][-1]["name"]

    imports._overlays.clear()  # as another worker would see it
    assert client.post("/api/view", json=body).json["missing"] == [sent["overlay"]]


def every_view():
    for tab in TABS:
        modes = CONTROLS.get(f"{tab.id}-show")
        for mode in modes.options if isinstance(modes, Toggle) else [None]:
            if tab.has_plot:
                yield {"tab": tab.id} | ({modes.id: mode} if mode else {})


@pytest.mark.parametrize(
    "design", [{}, {"count": 1}, {"layout": "circular", "count": 3, "fed": "all"}], ids=str
)
@pytest.mark.parametrize("view", list(every_view()), ids=lambda view: "-".join(view.values()))
def test_every_plot_exports_its_data_with_units(view, design):
    narrow = {"map-high": 3.2, "gaussian-high_ghz": 5, "pulse-spacings": "100"}
    page = settings_from(DEFAULTS | narrow | view | design)
    if design == {"count": 1} and view["tab"] in ("spacing", "ranging"):
        with pytest.raises(ValueError, match="no plot"):
            EXPORTS["csv"](page)
        return
    table = pd.read_csv(io.BytesIO(EXPORTS["csv"](page)[1]))
    unitless = {name for name in table if "_" not in name}
    assert unitless <= {"curve", "path", "row", "column", "port"}
    assert len(table.columns) > 2
