"""A board on every view, in the report, and on the command line."""

import json

import numpy as np
import pytest

import api
import core
from core.progress import watch_progress
from formats.writers.scenario import write_scenario
from tests.boards import COARSE, alone, dipole, patch, through
from tests.server.test_requests import every_view
from tests.support import rectangle, row, table_of
from views.render import render
from views.report import standard_report
from views.scheduler import Scheduler
from views.settings import settings_from, values_of

pytestmark = pytest.mark.xdist_group("boards")  # they share solved boards

ON_CHANNEL_9 = {"frequency_ghz": 8, "pulse": {"kind": "hrp", "channel": 9}, "termination": 50}
TWO_PORTS = patch(ports=[through(2, -2), through(-2, -2)])
DESIGNS = {
    "separate": row(2, 30, element=dipole(), refinement=COARSE, **ON_CHANNEL_9),
    "shared": alone(TWO_PORTS, refinement=COARSE, **ON_CHANNEL_9),
}
VIEW = {"map-channels": "9", "ranging-channel": "9", "tolerance": 0, "tolerance-er": 0}
VIEWS = [e for e in every_view() if e["tab"] != "spacing" and e.get("ranging-show") != "all"]


def view_of(scenario, view):
    return render(settings_from(values_of(scenario, VIEW | view)), Scheduler())


@pytest.mark.parametrize("view", VIEWS, ids=lambda view: "-".join(view.values()))
@pytest.mark.parametrize("design", [pytest.param("separate", marks=pytest.mark.slow), "shared"])
def test_every_view_draws_a_board_or_says_why_not(coarse_meshes, design, view):
    shown = view_of(DESIGNS[design], view)
    needs_a_lone_element = {"parts", "coefficient", "terms"} & set(view.values())
    if design == "shared" and needs_a_lone_element:
        assert "share a board" in shown.warnings[0]
    else:
        assert shown.figure["data"]
        assert "…" not in [each.value for each in shown.key_figures.values()]


def test_a_shared_board_has_no_models_and_times_from_its_mean(coarse_meshes):
    shared = DESIGNS["shared"]
    for ask in (lambda: core.pattern(shared, "sc"), lambda: core.scattering_coefficient(shared)):
        with pytest.raises(core.InputError, match="share a board"):
            ask()
    assert not [name for name in view_of(shared, {}).key_figures if "Error" in name]
    response = core.array_response(shared, 9)
    assert response.reference == "mean"
    assert response.bias_mm.mean(axis=1) == pytest.approx(0, abs=1e-6)
    # Both receivers load their ports, whatever the scenario says of unfed ones.
    unloaded = core.array_response(shared.replaced(termination="open"), 9)
    assert unloaded.phase == pytest.approx(response.phase)


def test_the_page_the_report_and_the_command_agree_on_efficiency(coarse_meshes, run, tmp_path):
    scenario = DESIGNS["shared"]
    (tmp_path / "a.json").write_text(write_scenario(scenario))
    shares = table_of(run("efficiency", tmp_path / "a.json")[1]).iloc[0]
    assert shares[["reflected", "in_loads", "in_substrate", "radiated"]].sum() == pytest.approx(1)
    assert 0 < shares.in_substrate < shares.radiated
    figures = view_of(scenario, {}).key_figures
    assert figures["Radiation efficiency"].value == f"{100 * shares.radiation_efficiency:.0f} %"
    assert figures["Total efficiency"].value == f"{100 * shares.radiated:.0f} %"
    report = standard_report(scenario, VIEW)
    assert f"<td>{figures['Radiation efficiency'].value}</td>" in report
    assert "permittivity εr 4.4" in report
    assert "conductors in air" not in report


def test_a_mistyped_port_is_named_beside_its_box():
    values = values_of(alone(patch()), {})
    with pytest.raises(core.InputError, match="Ports, line 2, is 'through") as refusal:
        settings_from(values | {"board-ports": values["board-ports"] + "\nthrough 1, 2"})
    assert refusal.value.field == "board-ports"


def test_a_solve_reports_rising_progress_and_can_be_cancelled():
    scenario, seen = alone(patch(permittivity=3.21)), []

    def cancel_late(fraction):
        seen.append(fraction)
        if fraction > 0.6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), watch_progress(cancel_late):
        core.network(scenario)
    assert len(set(seen)) > 5
    assert 0 < abs(core.network(scenario).s.item()) < 1


def test_a_finer_mesh_is_reported_for_a_plate_with_a_resonant_slot(run, tmp_path):
    """The changes are those between two calls of `network`, and the dip is in its samples."""
    outlines = [rectangle(-6, 0.5, 6, 9), rectangle(-6, -9, 6, -0.5), rectangle(-5, 4, 5, 4.6)]
    scenario = alone({"kind": "plate", "outlines_mm": outlines}, frequency_ghz=6)
    (tmp_path / "a.json").write_text(json.dumps(scenario.to_dict()))
    code, out, said = run("convergence", tmp_path / "a.json", "--freq", "4.2:8:0.1")
    table, band = table_of(out).set_index("quantity"), np.linspace(4.2e9, 8e9, 39)
    usual, finer = (core.network(scenario.replaced(refinement=r), band).s.ravel() for r in (1, 1.5))
    assert (code, "1.5 times smaller" in said) == (0, True)
    assert table.change["s"] == pytest.approx(np.abs(finer - usual).max(), rel=1e-3)
    assert table.finer["unknowns"] > 1.4 * table.usual["unknowns"]
    assert table.usual["resonance_ghz"] == pytest.approx(
        band[np.abs(usual).argmin()] / 1e9, abs=0.05
    )
    assert table.finer["resonance_ghz"] == pytest.approx(
        band[np.abs(finer).argmin()] / 1e9, abs=0.05
    )


def test_a_finer_mesh_is_reported_for_a_board():
    found = core.convergence(alone(dipole()), 7e9)
    assert found.unknowns[1] > 1.4 * found.unknowns[0]
    assert 1e-5 < found.s_change.item() < 0.01
    assert api.to_frame(found).quantity.tolist() == ["unknowns", "s", "pattern"]


@pytest.mark.slow
def test_the_build_tolerance_moves_a_board_s_permittivity(coarse_meshes):
    """The small print is the range of the figure at εr ± 0.2."""
    design = alone(patch(), **ON_CHANNEL_9)
    shown = view_of(design, {"tab": "review", "tolerance": 0.5, "tolerance-er": 0.2})
    band = np.r_[7.7376, np.arange(7.75, 8.2, 0.125), 8.2368] * 1e9
    worst = [
        20 * np.log10(np.abs(core.network(alone(patch(permittivity=each)), band).s).max())
        for each in (4.2, 4.4, 4.6)
    ]
    cell = next(row[2] for row in shown.table if row[0] == "Reflection")
    assert cell.endswith(f"{worst[1]:.1f} dB\nεr ±0.2: {min(worst):.1f} to {max(worst):.1f} dB")


@pytest.mark.slow
def test_the_report_records_the_finer_mesh_or_says_that_it_was_not_checked(coarse_meshes):
    design = alone(patch(), **ON_CHANNEL_9)
    assert view_of(design, {"tab": "review"}).key_figures["Finer mesh"].value == "not checked"
    checked = view_of(design, {"tab": "review", "mesh-check": True}).key_figures["Finer mesh"]
    found = core.convergence(design, np.r_[7.7376, np.arange(7.75, 8.2, 0.125), 8.2368] * 1e9)
    assert checked.value == f"{found.s_change.max():.3f} in S"
    assert f"<td>{checked.value}</td>" in standard_report(design, VIEW | {"mesh-check": True})
