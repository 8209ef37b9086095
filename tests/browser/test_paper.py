import re

import numpy as np
import pytest
from playwright.sync_api import expect

import core
from layouts.tour import TOUR
from tests.support import row


@pytest.mark.slow
def test_tour_walks_every_figure_from_3_to_20(lab):
    assert sorted({int(re.match(r"\d+", step.figure)[0]) for step in TOUR}) == list(range(3, 21))
    lab.tab("Paper")
    expect(lab.page.locator("#table tr", has_text="satisfactory even at 50 mm")).to_contain_text(
        "fails"
    )
    lab.press("3 · Thin dipoles")
    for step in TOUR:
        expect(lab.page.locator("#tour h2")).to_have_text(
            f"Figure {step.figure} · {step.title}", timeout=60_000
        )
        lab.settle()
        expect(lab.page.locator(f"#{step.view['tab']}-plot .main-svg").first).to_be_visible()
        expect(lab.page.locator("#alert")).to_be_empty()
        assert "…" not in lab.page.inner_text("#key-figures")
        if step is not TOUR[-1]:
            lab.press("Next")
    expect(lab.page.get_by_role("button", name="Next")).to_be_disabled()
    lab.press("Previous")
    expect(lab.page.locator("#tour h2")).to_contain_text("Figure 19b")


@pytest.mark.slow
def test_pulse_follows_the_spacing_and_equals_core(lab):
    lab.tab("Pulse")
    lab.drag("spacing", 90)
    times = lab.curve("full-wave", "x") * 1e-9
    pulse = core.radiated_pulse(row(2, lab.value("spacing")))
    np.testing.assert_allclose(
        lab.curve("full-wave"), pulse.analytic(times).real.ravel(), atol=2e-4
    )

    lab.pick("pulse-show", "Echo map")
    lab.pick("pulse-part", "Echo only")
    lab.pick("pulse-trace", "Envelope")

    def echo_ns():
        return lab.curve("pulse")[lab.curve("pulse", "z")[:, 0].argmax()]

    near, spacing = echo_ns(), lab.value("spacing")
    lab.type(
        "spacing", spacing + 60
    )  # toward +x, the echo's path grows by one and a half times that
    assert abs(echo_ns() - near - 0.3) < 0.03

    lab.pick("pulse-kind", "Gaussian derivative")
    lab.type("derivative-order", 1)
    expect(lab.page.locator(".warning")).to_contain_text("outside the solved band")


def test_scattering_and_ports_views_draw(lab):
    lab.tab("Scattering")
    assert {trace["coloraxis"] for trace in lab.traces()[:2]} == {"coloraxis"}
    assert np.isnan(lab.curve("Exact", "z")[0]).all()
    lab.pick("scattering-show", "Cross-section")
    lab.pick("scattering-show", "Terms")
    assert lab.traces()[0]["x"] == ["1→2"]
    lab.tab("Ports")
    assert lab.names() == ["S11 in the array", "S11 isolated", "S21"]
    lab.pick("ports-show", "Smith chart")
    lab.pick("ports-show", "Z and S matrices")
    np.testing.assert_allclose(
        lab.curve("Z", "z"), np.abs(core.network(core.Scenario()).z[0]), atol=1e-3
    )
