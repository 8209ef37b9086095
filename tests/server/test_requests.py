import base64
import io
import zlib

import pandas as pd
import pytest
from dash import Dash

import app
from callbacks.draw import solve
from callbacks.messages import PageState
from core.memory import forget
from layouts.controls import Toggle
from layouts.figures.screen import for_screen
from layouts.tabs import TABS
from tests.files.samples import FILES
from tests.support import in_process
from views.exports import EXPORTS
from views.jobs import Jobs
from views.render import render
from views.scheduler import Scheduler
from views.settings import CONTROLS, DEFAULTS, settings_from

HOSTILE = "=<img src=x onerror=alert(1)></script>.ffd"


@pytest.fixture
def client():
    return in_process()


def sent(name, text):
    contents = "data:text/plain;base64," + base64.b64encode(text.encode()).decode()
    return {"name": name, "contents": contents, "answers": {}}


def export(client, kind, settings):
    for polls in range(600):
        reply = client.call("export", {"kind": kind, "settings": settings}, polls)
        if "download" in reply:
            return base64.b64decode(reply["download"]["data"]["content"]).decode()
        assert "action" not in reply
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
    ],
)
def test_refusal_names_its_control(values, control, words):
    error = solve(PageState(DEFAULTS | values), Jobs()).refusal
    assert error["control"] == control
    assert words in error["message"]


def test_request_with_an_unknown_value_is_refused():
    request = {"values": {"spaceing": 1}}
    response = in_process(raw=True).draw(request)
    assert response.status_code == 400
    assert "did you mean spacing?" in response.text


def test_a_drag_sends_back_only_what_it_changes(client):
    client.settled({})
    drawn = client.settled({"spacing": 50.5})
    assert {"pattern-plot", "top-view", "key-figures"} <= set(drawn)
    assert not {"side-controls", "tab-controls", "notes", "tour"} & set(drawn)


def test_every_route_is_dashs_own():
    routes = {rule.rule for rule in app.server.url_map.iter_rules()}
    assert routes == {rule.rule for rule in Dash(__name__).server.url_map.iter_rules()} | {
        "/_dash-update-component"
    }


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        (b'{"scenario": {"version": 5}}', "upgrade"),
        (b'{"scenario": {"frequency_ghz": NaN}}', "frequency_ghz is nan"),
        (b'{"view": {"tab": "x"}}', "one of pattern"),
        (b" " * 10**7, "over 4 MB"),
    ],
    ids=["newer", "nan", "tab", "bomb"],
)
def test_bad_link_is_refused(client, contents, words):
    link = "s=" + base64.urlsafe_b64encode(zlib.compress(contents)).decode()
    action = client.call("link", {"hash": link, "overlays": []}, None)["action"]["data"]
    assert words in action["notice"]["message"]


def test_oversized_request_is_refused():
    response = app.server.test_client().post(
        "/_dash-update-component", data=bytes(76 * 2**20), content_type="application/json"
    )
    assert response.status_code == 413


def test_a_files_name_is_never_a_path(client, tmp_path):
    (tmp_path / "secret.json").write_text("{}")
    opened = client.call("file", sent(str(tmp_path / "secret.json"), ""), {})["opened"]["data"]
    assert opened["notice"]["message"].endswith("the file is empty.")


def test_a_files_name_stays_text_in_the_plot_the_csv_and_the_report(client):
    file = sent(HOSTILE, FILES["a.ffd"])
    state = {"overlays": client.call("file", file, {})["opened"]["data"]["overlays"]}
    table = pd.read_csv(io.StringIO(export(client, "csv", state)))
    assert table.curve.iloc[-1] == f"'{HOSTILE}, 7 GHz"
    report = export(client, "report", state)
    assert "&lt;img src=x" in report
    assert "<img src=x" not in report
    assert "<" not in client.settled({}, **state)["pattern-plot"]["figure"]["data"][-1]["name"]

    forget()  # as another worker would see it
    assert client.draw(state)["reply"]["data"]["missing"] == [state["overlays"][0]["id"]]
    assert client.draw(state | {"file": file})["reply"]["data"]["missing"] == []


def every_view():
    for tab in TABS:
        modes = CONTROLS.get(f"{tab.id}-show")
        for mode in modes.options if isinstance(modes, Toggle) else [None]:
            if tab.has_plot:
                yield {"tab": tab.id} | ({modes.id: mode} if mode else {})


@pytest.mark.parametrize("view", list(every_view()), ids=lambda view: "-".join(view.values()))
def test_every_plot_fits_a_phone(view):
    narrow = {"map-high": 3.2, "gaussian-high_ghz": 5, "pulse-spacings": "100", "count": 3}
    drawn = render(settings_from(DEFAULTS | narrow | view), Scheduler()).figure
    assert for_screen(drawn, {"narrow": True, "dark": True})["layout"]["margin"].get("l", 0) <= 46


@pytest.mark.parametrize(
    "design", [{}, {"count": 1}, {"layout": "circular", "count": 3, "fed": "all"}], ids=str
)
@pytest.mark.parametrize("view", list(every_view()), ids=lambda view: "-".join(view.values()))
def test_every_plot_exports_its_data_with_units(view, design):
    narrow = {"map-high": 3.2, "gaussian-high_ghz": 5, "pulse-spacings": "100"}
    page = settings_from(DEFAULTS | narrow | view | design)
    least = 3 if view.get("ranging-show") == "all" else 1 + (view["tab"] in ("spacing", "ranging"))
    if page.scenario.count < least:
        with pytest.raises(ValueError, match="no plot"):
            EXPORTS["csv"](page)
        return
    table = pd.read_csv(io.BytesIO(EXPORTS["csv"](page)[1]))
    unitless = {name for name in table if "_" not in name}
    assert unitless <= {"curve", "path", "row", "column", "port"}
    assert len(table.columns) > 2
