"""Every view, with an imported array in the scenario's place."""

import base64
from itertools import product

import pytest

from core.memory import forget
from layouts.controls import Toggle
from layouts.imported_controls import TABS_SERVED
from layouts.tabs import TAB_BY_ID
from tests.files.arrays import ffd, ffe, ffe_block, index
from tests.support import in_process, row

PLACES = [(0, 12, 0), (-10, -6, 0), (10, -6, 0)]
S3P = "# GHz S RI R 50\n" + "".join(f"{f} " + "0.1 0 " * 9 + "\n" for f in (6, 6.5, 7))
DATA = {
    "whole": (ffd(step=15), S3P),
    "one frequency": (ffd(step=15, band=[6.5e9]), ""),
    "one cut": (ffd(step=15, theta_deg=[90]), ""),
    "upper half": (ffd(step=15, theta_deg=range(0, 91, 15)), ""),
}


def dropped(files):
    together = [
        {"name": name, "contents": "," + base64.b64encode(text.encode()).decode(), "answers": {}}
        for name, text in files.items()
        if text
    ]
    return {"name": "a drop", "contents": "", "answers": {}, "together": together}


def opened(client, kind="whole"):
    pattern, ports = DATA[kind]
    files = {f"port_{n}.ffd": pattern for n in (1, 2, 3)}
    drop = dropped(files | {"index.txt": index(PLACES), "a.s3p": ports})
    return drop, client.call("file", drop, {})["opened"]["data"]


def views_of(tab):
    choices = [
        [(each.id, option) for option in each.options]
        for each in TAB_BY_ID[tab].toolbar
        if isinstance(each, Toggle) and each.id.endswith(("-show", "-side", "-cut"))
    ]
    return [dict(each) | {"tab": tab} for each in product(*choices)]


@pytest.mark.parametrize("kind", DATA)
@pytest.mark.parametrize("tab", TABS_SERVED)
def test_each_view_draws_the_files_or_says_why_not(tab, kind):
    _, action = opened(in_process(), kind)
    for view in views_of(tab):
        drawn = in_process().settled(action["values"] | view, overlays=action["overlays"])
        words = str([drawn[each] for each in ("notes", "key-figures")])
        assert drawn["reply"]["data"]["status"] == "ready", view
        assert "From your files (1: port_1.ffd" in words
        assert "full-wave" not in words
        assert "nan" not in words, view
        is_drawn = drawn["table"] if tab == "review" else drawn["figure"]["className"] == "plot"
        assert is_drawn or (kind != "whole" and "warning" in words), view


def test_a_worker_that_lacks_the_array_draws_nothing_until_it_is_sent_again():
    client = in_process()
    drop, action = opened(client)
    forget()
    request = {"values": action["values"], "overlays": action["overlays"]}
    waiting = client.draw(request)
    assert waiting["reply"]["data"]["missing"] == [action["keep"]]
    assert "ranging-plot" not in waiting
    assert "ranging-plot" in in_process().settled(**request, file=drop)


def test_a_tab_that_needs_shapes_says_that_it_shows_the_solved_scene():
    _, action = opened(in_process())
    drawn = in_process().settled(action["values"] | {"tab": "shape"}, overlays=action["overlays"])
    assert "shows the solved scene, not your files" in str(drawn["notes"])


def test_wrong_positions_are_refused_beside_their_box():
    _, action = opened(in_process())
    values = action["values"] | {"array-positions": "0, 0\n1, 1"}
    drawn = in_process().settled(values, overlays=action["overlays"])
    assert drawn["reply"]["data"]["status"] == "refused"
    assert "There are 3 ports, but 2 positions" in str(drawn["side-controls"])


def test_files_that_are_no_array_are_opened_one_by_one():
    drop = dropped({"port_1.ffd": DATA["whole"][0], "a.s3p": S3P})
    assert in_process().call("file", drop, {})["opened"]["data"] == {"separate": True}


@pytest.mark.parametrize(("tab", "table"), [("ranging", "pins"), ("review", "table")])
def test_a_solved_pins_range_bias_is_marked_beside_an_imports(tab, table):
    _, action = opened(in_process())
    values = action["values"] | {"tab": tab, "pins": [row(2, 50).to_dict()]}
    drawn = in_process().settled(values, overlays=action["overlays"])
    assert "from a lone element" in str(drawn[table])
    assert "from its mean" in str([drawn[table], drawn["key-figures"]])


def test_one_ffe_with_a_configuration_for_each_port_may_be_an_array_or_an_overlay():
    text = ffe(*(ffe_block(f"Port{n}", at, thetas=[90]) for n, at in enumerate(PLACES, 1)))
    (file,) = dropped({"a.ffe": text})["together"]

    def answered(**answers):
        return in_process().call("file", file | {"answers": answers}, {})

    assert "3 far fields the ports of one array" in str(answered()["question"])
    assert "each of Port1, Port2, Port3" in str(answered(use="one array")["question"])
    action = answered(use="one array", positions="0, 12\n-10, -6\n10, -6")["opened"]["data"]
    assert action["overlays"][0]["name"] == "Imported array, 3 ports"
    assert "Port2 Sphere" in str(answered(use="separate overlays")["question"])
    action = answered(use="separate overlays", channel="2")["opened"]["data"]
    assert action["overlays"][0]["name"] == "a.ffe"
