"""What the page does when the server, a script or a file lets it down."""

from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

import core
from benchmarks.processes import OURS, serving
from formats.readers.link import read_link
from formats.writers.link import write_link
from tests.browser.lab import Lab
from tests.browser.test_files import compared, upload
from tests.browser.test_pattern import assert_shows
from tests.files.samples import FILES
from tests.support import row


@pytest.mark.slow
def test_page_and_its_overlay_outlast_a_restart_of_the_server(browser):
    with browser.new_context() as context:
        with serving(OURS) as (address, _):
            lab = Lab(context.new_page(), address)
            lab.open()
            upload(lab, "a.ffd", FILES["a.ffd"])
            compared(lab, "no absolute scale")
        lab.box("spacing").fill("80")
        lab.box("spacing").blur()
        expect(lab.page.locator("#offline")).to_be_visible()
        with serving(OURS, urlsplit(address).port):
            lab.settle()
            expect(lab.page.locator("#offline")).to_be_hidden()
            assert_shows(lab, row(2, 80))
            assert "a.ffd, 7 GHz" in lab.names()


@pytest.mark.slow
@pytest.mark.parametrize("script", ["gate.js", "dash_renderer", "plotly.min"])
def test_script_that_fails_to_load_leaves_a_message(browser, address, script):
    with browser.new_context() as context:
        page = context.new_page()
        page.route(f"**/*{script}*", lambda route: route.abort())
        page.goto(address)
        expect(page.get_by_text("did not load")).to_be_in_viewport(timeout=60_000)


@pytest.mark.slow
def test_page_waits_for_plotly_over_a_slow_network(browser, address):
    with browser.new_context() as context:
        lab, held = Lab(context.new_page(), address), []
        lab.page.clock.install()
        lab.page.route("**/*plotly.min*", lambda route: held.append(route))
        with lab.page.expect_request("**/*plotly.min*"):
            lab.page.goto(address, wait_until="commit")
        lab.page.clock.fast_forward("02:00")
        held[0].continue_()
        expect(lab.page.locator("#pattern-plot .trace").first).to_be_attached(timeout=30_000)
        lab.settle()
        assert_shows(lab, core.Scenario())


@pytest.mark.slow
def test_tab_chosen_before_a_slow_server_has_read_the_link_is_kept_with_it(lab):
    link, held = f"{lab.address}#{write_link(row(2, 80), {})}", []
    lab.page.goto("about:blank")
    lab.page.route("**/_dash-update-component*", lambda route: held.append(route), times=1)
    with lab.page.expect_request("**/_dash-update-component*"):
        lab.page.goto(link)
    lab.page.get_by_role("tab", name="Pulse", exact=True).click()
    lab.page.wait_for_timeout(500)
    held[0].continue_()
    expect(lab.box("spacing")).to_have_value("80")
    lab.settle()
    expect(lab.page.get_by_role("tab", selected=True)).to_have_text("Pulse")
    expect(lab.page.locator("#pulse-plot .js-plotly-plot")).to_be_visible()


def test_reset_clears_overlays_and_back_restores_them(lab):
    upload(lab, "a.ffd", FILES["a.ffd"])
    compared(lab, "no absolute scale")
    lab.press("Reset")
    assert "a.ffd, 7 GHz" not in lab.names()
    lab.page.go_back()
    compared(lab, "no absolute scale")


@pytest.mark.slow
def test_several_files_open_in_turn_past_a_cancelled_one(lab, tmp_path):
    for name in ("a.txt", "a.ffd", "a.ffs"):
        (tmp_path / name).write_text(FILES[name])
    lab.page.set_input_files("#open input", sorted(tmp_path.iterdir()))
    lab.page.get_by_text("separate overlays").click()
    lab.page.click("#answer-given")
    expect(lab.page.get_by_role("dialog")).to_contain_text("does not state its frequency")
    lab.page.keyboard.press("Escape")
    expect(lab.page.locator("#files .chip")).to_have_count(2)

    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(51 * 2**20)
    lab.page.set_input_files("#open input", tmp_path / "huge.csv")
    expect(lab.page.locator("#alert")).to_contain_text("huge.csv is over 50 MB")


@pytest.mark.slow
def test_replies_never_disturb_typing_or_a_drag(lab):
    lab.pick("layout", "Custom")
    lab.box("positions").press("Control+End")
    lab.box("positions").press_sequentially("\n0, 60.5\n0, -70", delay=40)  # by way of refusals
    lab.settle()
    assert lab.box("positions").input_value() == "25, 0\n-25, 0\n0, 60.5\n0, -70"

    lab.pick("layout", "Linear")
    move = lab.hold("count")
    move(-30)
    lab.settle()
    expect(lab.page.locator("#spacing")).to_have_count(0)
    move(9)  # the same grip, while other controls go and come
    lab.page.mouse.up()
    lab.settle()
    assert lab.value("count") > 2
    assert_shows(lab, row(int(lab.value("count")), 50))


def test_link_is_copied_and_edits_leave_the_history_alone(lab):
    lab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    entries = lab.page.evaluate("history.length")
    lab.drag("spacing", 40)
    lab.page.click(".menu summary")
    lab.press("Copy the link")
    expect(lab.page.locator("#alert")).to_have_text("The link is copied.")
    link = lab.page.evaluate("navigator.clipboard.readText()")
    assert link == lab.link()
    assert read_link(link)[0] == row(2, lab.value("spacing"))
    assert lab.page.evaluate("history.length") == entries


@pytest.mark.slow
def test_folded_control_opens_by_keyboard_or_to_show_its_fault(lab):
    lab.page.get_by_role("button", name="Element dimensions").press("Enter")
    lab.type("bicone-rim_mm", 3)
    expected = core.pattern(core.Scenario({"rim_mm": 3})).gain_dbi.ravel()
    np.testing.assert_allclose(lab.curve("full-wave", "r")[:360], expected, atol=1e-3)
    lab.type("bicone-rim_mm", "x", "refused")
    lab.press("Element dimensions", "refused")
    assert "'x'" in lab.fault("bicone-rim_mm")
