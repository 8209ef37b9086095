import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from layouts.tours import SHORT_TOUR


def clock(lab):
    return lab.page.inner_text("#film-clock")


@pytest.mark.slow
def test_wave_plays_pauses_and_follows_the_spacing(lab):
    lab.tab("Wave")
    first = clock(lab)
    expect(lab.page.locator("#film-clock")).not_to_have_text(first)
    lab.press("Pause")
    still, picture = clock(lab), lab.curve("full-wave", "z")
    lab.page.wait_for_timeout(200)
    assert clock(lab) == still
    for _ in range(12):  # half a period
        lab.page.press("#film-time", "ArrowRight")
    lab.page.wait_for_timeout(200)
    np.testing.assert_allclose(lab.curve("full-wave", "z"), -picture, atol=0.6)

    lab.pick("wave-show", "Magnitude")
    expect(lab.page.locator("#player")).to_be_hidden()
    lab.drag("spacing", 10)
    x, level = lab.curve("full-wave", "x"), lab.curve("full-wave", "z")
    assert abs(x[np.nanargmax(level) % len(x)] - lab.value("spacing") / 2) < 4
    lab.pick("wave-show", "Currents")
    assert lab.traces()[0]["type"] == "mesh3d"


@pytest.mark.slow
def test_film_keeps_still_for_reduced_motion_and_gives_a_waveform_and_a_gif(lab):
    lab.page.emulate_media(reduced_motion="reduce")
    lab.tab("Wave")
    lab.pick("wave-show", "Pulse")
    lab.pick("wave-beside", "Beside")
    expect(lab.page.locator("#film-play")).to_have_text("Play")
    frame = lab.page.locator("#wave-plot .nsewdrag").first.bounding_box()
    lab.page.mouse.move(frame["x"] + 0.9 * frame["width"], frame["y"] + frame["height"] / 2)
    lab.page.wait_for_timeout(200)
    lab.page.mouse.down()
    lab.page.mouse.up()
    expect(lab.box("wave-across")).to_have_value("56")
    lab.settle()
    times, alone = (lab.curve("fed element alone", axis) for axis in "xy")
    assert abs(times[np.abs(alone).argmax()] - 31 / 300) < 0.05

    name, path = lab.download("Save GIF")
    with Image.open(path) as film:
        assert (name, film.format, film.n_frames) == ("wave.gif", "GIF", 96)
        assert film.width >= 1280


def test_film_fills_the_screen_until_escape(lab):
    lab.tab("Wave")
    lab.press("Full screen")
    plot = lab.page.locator(".plot").bounding_box()
    assert plot["width"] * plot["height"] > 0.85 * lab.page.evaluate("innerWidth * innerHeight")
    expect(lab.page.locator("#film-play")).to_be_in_viewport()
    lab.page.keyboard.press("Escape")
    expect(lab.page.locator("#side")).to_be_visible()


@pytest.mark.slow
def test_first_visitor_is_invited_to_a_tour_that_is_in_sight_and_turns_by_key(lab):
    lab.page.set_viewport_size({"width": 1280, "height": 720})
    lab.press("New here? Take the five-minute tour")
    expect(lab.page.locator("#tour-next")).to_be_focused(timeout=60_000)
    equations = set()
    for number, step in enumerate(SHORT_TOUR):
        expect(lab.page.locator("#tour h2")).to_contain_text(step.title, timeout=60_000)
        lab.settle()
        if step.equation_number:
            equations.add(lab.page.locator(".equation svg").first.inner_html())
        for part in ("#tour", ".plot", "#key-figures") if step is not SHORT_TOUR[-1] else ():
            if part != "#key-figures" or step.cards:
                expect(lab.page.locator(part)).to_be_in_viewport(ratio=1)
        lab.page.keyboard.press(["ArrowRight", "PageDown"][number % 2])
    assert len(equations) == len({step.equation_number for step in SHORT_TOUR} - {None})
    expect(lab.page.locator("#notes")).to_contain_text("stand-in is not to blame")
    lab.open()
    expect(lab.page.locator("#invitation")).to_be_hidden()
