"""A projector, a phone, and a laptop at 200 % zoom; light and dark."""

import pytest
from playwright.sync_api import expect

from core import Scenario
from formats.writers.link import write_link
from layouts.tabs import TABS
from layouts.tours import SHORT_TOUR

SCREENS = {
    "projector": {"width": 1280, "height": 720},
    "phone": {"width": 390, "height": 844, "has_touch": True, "is_mobile": True},
    "zoomed": {"width": 640, "height": 360, "device_scale_factor": 2},
}
SMALL_TARGETS = """() => [...document.querySelectorAll(
    "button:not(.body, #skip), summary, .dash-input, .dash-options-list-option")]
  .filter((e) => e.checkVisibility() && e.offsetHeight < 42).map((e) => e.id || e.innerText)"""


@pytest.mark.slow
@pytest.mark.parametrize("screen", SCREENS)
def test_plot_and_slider_are_in_sight_together_on_every_tab(visit, screen):
    lab = visit(**SCREENS[screen])
    for tab in TABS:
        lab.page.evaluate("scrollTo(0, 0)")
        if screen != "phone":  # where the row of tabs scrolls
            expect(lab.page.locator(f"#{tab.id}-tab")).to_be_in_viewport(ratio=0.99)
        lab.page.click(f"#{tab.id}-tab")
        lab.page.wait_for_selector(f"#{tab.id}-panel #notes p", state="attached")
        assert lab.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        if tab.has_plot:
            for slider in lab.page.locator("#side [role=slider]").all()[:2]:
                slider.scroll_into_view_if_needed()
                slider.click(trial=True)
                expect(lab.page.locator(".plot")).to_be_in_viewport(ratio=0.98)
        if screen == "phone":
            assert lab.page.evaluate(SMALL_TARGETS) == []
    assert lab.page.locator("#side .control").count() == 0  # nothing there changes the claims


@pytest.mark.slow
def test_on_a_short_phone_the_slider_and_each_steps_words_and_buttons_are_in_sight(visit):
    short = SCREENS["phone"] | {"width": 390, "height": 664}
    lab = visit(**short)
    for part in (".plot", "[data-control=spacing]", "#key-figures p >> nth=0"):
        expect(lab.page.locator(part)).to_be_in_viewport(ratio=1)
    lab.press("Menu")
    for name in ("Undo", "Pin", "Open…", "Report", "Reset"):
        button = lab.page.locator("header button").and_(lab.page.get_by_role("button", name=name))
        expect(button).to_be_in_viewport(ratio=1)
    lab.press("New here? Take the five-minute tour")
    for step in SHORT_TOUR:
        expect(lab.page.locator("#tour h2")).to_contain_text(step.title, timeout=60_000)
        lab.settle()
        words, bar = (lab.page.locator(e).bounding_box() for e in (".load", "#tour-next"))
        assert 0 < words["y"] + words["height"] < bar["y"]
        for card in lab.page.locator("#key-figures strong").all():
            assert card.bounding_box()["y"] + card.bounding_box()["height"] < bar["y"]
        lab.page.evaluate("scrollTo(0, 10000)")
        expect(lab.page.locator("#tour-next")).to_be_in_viewport(ratio=1)
        lab.page.locator("#tour-next").tap(force=True)
    verdict = lab.page.locator("#table td:last-child").first.bounding_box()
    assert verdict["x"] + verdict["width"] < 390


OVERPRINTED = """() => {
  const boxes = (all) => [...document.querySelectorAll(all)].map((e) => e.getBoundingClientRect());
  const meet = (a, b) => a.left < b.right && b.left < a.right
    && a.top < b.bottom && b.top < a.bottom;
  const words = boxes(".annotation-text, .legendtext, .radial-axis text");
  return boxes(".angularaxistick text").filter((a) => words.some((b) => meet(a, b))).length;
}"""


@pytest.mark.slow
def test_on_a_phone_nothing_is_cut_off_overprinted_or_out_of_sight(visit):
    lab = visit(**SCREENS["phone"])
    assert lab.page.locator(".angularaxistick text").count() == 12
    assert lab.page.evaluate(OVERPRINTED) == 0
    lab.open("#" + write_link(Scenario(), {"tab": "shape"}))
    expect(lab.page.locator("#shape-tab")).to_be_in_viewport(ratio=0.99)
    lab.page.set_viewport_size({"width": 667, "height": 375})
    lab.open("#" + write_link(Scenario(), {"tour": "5"}))
    expect(lab.page.locator("#tour-end")).to_be_in_viewport(ratio=0.99)
    assert lab.page.evaluate(OVERPRINTED) == 0


@pytest.mark.slow
def test_swipe_over_the_plot_scrolls_the_page(visit):
    lab = visit(**SCREENS["phone"])
    finger, plot = (
        lab.page.context.new_cdp_session(lab.page),
        lab.page.locator(".plot").bounding_box(),
    )
    x, y = plot["x"] + plot["width"] / 2, plot["y"] + plot["height"] * 0.7
    for kind, rise in (("Start", 0), *(("Move", 15 * n) for n in range(1, 11)), ("End", None)):
        points = [] if rise is None else [{"x": x, "y": y - rise}]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    lab.page.wait_for_function("scrollY > 80")


def test_page_and_plot_follow_the_colour_scheme(lab):
    def colours():
        paper = "document.querySelector('.js-plotly-plot').layout.paper_bgcolor"
        return lab.page.evaluate(f"[getComputedStyle(document.body).backgroundColor, {paper}]")

    assert colours() == ["rgb(255, 255, 255)", "white"]
    with lab.page.expect_response("**/_dash-update-component*"):
        lab.page.emulate_media(color_scheme="dark")
    lab.settle()
    assert colours() == ["rgb(18, 23, 34)", "#121722"]


@pytest.mark.slow
def test_skip_link_keeps_the_design_and_the_glossary_opens(lab):
    address = lab.page.url
    lab.page.keyboard.press("Tab")
    lab.page.keyboard.press("Enter")
    expect(lab.page.locator("main")).to_be_focused()
    assert lab.page.url.startswith(address)
    lab.press("Glossary")
    expect(lab.page.locator("#side dl")).to_contain_text("In files: sc-nearest")
