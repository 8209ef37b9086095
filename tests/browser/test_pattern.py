import numpy as np
import pytest
from playwright.sync_api import expect

import core
from tests.support import row


def assert_shows(lab, scenario, model="full-wave"):
    expected = np.maximum(core.pattern(scenario, model).gain_dbi.ravel(), -20)
    np.testing.assert_allclose(lab.curve(model, "r")[:360], expected, atol=1e-3)


def test_plot_follows_both_sliders_before_release_and_ends_equal_to_core(lab):
    assert_shows(lab, core.Scenario())
    for slider in ("spacing", "frequency"):
        move = lab.hold(slider)
        for pixels in (30, 60):
            before = lab.curve("full-wave", "r")
            move(pixels)
            lab.settle()
            assert np.abs(lab.curve("full-wave", "r") - before).max() > 0.1
        lab.page.mouse.up()
    lab.settle()
    final = row(2, lab.value("spacing"), frequency_ghz=lab.value("frequency"))
    assert final.array.spacing_mm > 70
    assert final.frequency_ghz > 9
    for model in ("full-wave", "sc", "point-source"):
        assert_shows(lab, final, model)
    error = core.pattern_error(core.pattern(final, "sc"), core.pattern(final))[0]
    assert lab.figure("Error of single scattering") == f"{100 * error:.1f} %"


@pytest.mark.slow
def test_sliders_cannot_make_elements_overlap(lab):
    lab.drag("spacing", -200)
    assert lab.value("spacing") == 33
    lab.pick("layout", "Circular")
    lab.type("count", 12)
    lab.drag("spacing", -200)
    assert lab.value("spacing") == 64  # 33 mm / (2 sin 15°), up to the slider's step
    expect(lab.page.locator("#spacing-label")).to_have_text("Radius")
    assert lab.page.locator("#top-view .antenna").count() == 12


@pytest.mark.slow
def test_controls_reach_the_physics(lab):
    lab.pick("element", "Thin dipole")
    lab.pick("layout", "Grid")
    lab.pick("fed", "3")
    lab.pick("termination", "Other load")
    lab.type("load-im", "-12,5")
    lab.pick("models", "double scattering (18)")
    scenario = core.Scenario({"kind": "dipole"}, {"kind": "grid"}, 3, [50, -12.5])
    assert_shows(lab, scenario)
    assert_shows(lab, scenario, "sc-double")
    lab.pick("layout", "Linear")  # port 3 is gone, so the last one is fed
    expect(lab.page.locator("#fed")).to_have_text("2")


@pytest.mark.slow
def test_every_kind_of_pattern_plot_draws(lab):
    lab.pick("pattern-cut", "Elevation")
    lab.pick("pattern-axes", "Cartesian")
    lab.pick("pattern-scale", "Linear")
    behind = core.pattern(core.Scenario(), theta=np.pi / 3, phi=np.pi).field
    np.testing.assert_allclose(lab.curve("full-wave")[120], np.linalg.norm(behind), rtol=1e-4)
    lab.pick("pattern-scale", "Phase")
    lab.pick("pattern-show", "Parts")
    assert lab.names() == ["full-wave", "direct", "coupled", "scattered"]
    lab.pick("pattern-show", "3-D")
    assert lab.traces()[0]["type"] == "surface"
    expect(lab.page.locator("[data-control=pattern-cut]")).to_be_hidden()


def test_bad_value_is_refused_beside_its_control_and_nothing_is_lost(lab):
    lab.type("frequency", "7e9", "refused")
    assert "in hertz?" in lab.fault("frequency")
    assert lab.box("frequency").input_value() == "7e9"
    assert_shows(lab, core.Scenario())
    lab.type("frequency", 4)
    assert_shows(lab, core.Scenario(frequency_ghz=4))
    expect(lab.page.locator(".fault")).to_have_count(0)


@pytest.mark.slow
def test_weak_pattern_stays_on_the_plot(lab):
    lab.type("frequency", 0.5)
    expected = core.pattern(core.Scenario(frequency_ghz=0.5)).gain_dbi.ravel()
    assert expected.max() < -20
    np.testing.assert_allclose(lab.curve("full-wave", "r")[:360], expected, atol=1e-3)


@pytest.mark.slow
def test_gate_reopens_after_a_lost_reply(lab):
    lab.page.evaluate("""() => {  // the gate's patience of 10 s is cut short
        const wait = setTimeout;
        window.setTimeout = (then, ms, ...rest) => wait(then, Math.min(ms, 2000), ...rest);
    }""")
    lab.page.route("**/_dash-update-component*", lambda _unanswered: None, times=1)
    lab.type("spacing", 80)
    assert_shows(lab, row(2, 80))


@pytest.mark.slow
def test_large_array_shows_fast_models_while_full_wave_is_pending(lab):
    lab.pick("layout", "Grid")
    lab.type("rows", 7)
    lab.type("columns", 7, "busy")
    expect(lab.page.locator(".legend")).to_contain_text("full-wave (pending)", timeout=60_000)
    assert "full-wave" not in lab.names()
    grid = core.Scenario(array={"kind": "grid", "rows": 7, "columns": 7})
    lab.settle()
    assert_shows(lab, grid, "sc")
    assert "full-wave" in lab.names()
    expect(lab.page.locator("#progress")).to_be_empty()
