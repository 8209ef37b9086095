"""docs/architecture.md says that a new shape is one folder and one entry in the gallery."""

import shutil
import subprocess
import sys

import pytest

from hatch_build import FOLDERS
from tests.support import ROOT

ENTRY = """
from core.shapes.strips.elements import TwoStrips

_EXHIBITS += (
    Exhibit(
        TwoStrips(),
        Look(COPPER, lambda shape, *rest: on_a_face(shape.plate, *rest)),
        "Two strips",
        "Their distance sets the coupling.",
        (("apart_mm", "Apart", 3, 20, 0.5),),
    ),
)
GALLERY = """
EVERY_VIEW = """
import api, core
from layouts.tabs import TABS
from views.exports import EXPORTS
from views.scheduler import Scheduler
from views.settings import DEFAULTS, settings_from
from views.render import render
from callbacks.draw import solve
from callbacks.messages import PageState
from views.jobs import Jobs

values = DEFAULTS | {"element": "two-strips", "two-strips-apart_mm": 7, "spacing": 30, "fed": "4"}
values |= {"pulse-kind": "hrp", "map-low": 6.9, "map-high": 7, "pulse-spacings": "40"}
for tab in TABS[:-1]:
    shows = [each for each in tab.toolbar if each.id.endswith("-show")]
    for view in [{c.id: option} for c in shows for option in c.options] or [{}]:
        drawn = render(settings_from(values | view | {"tab": tab.id}), Scheduler())
        assert drawn.figure if tab.has_plot else drawn.table, (view, drawn.warnings)
        assert "nan" not in str(drawn.key_figures)
settings = settings_from(values)
assert settings.scenario.count == 4
assert core.Scenario.from_dict(settings.scenario.to_dict()) == settings.scenario
assert b"Not available" not in EXPORTS["report"](settings)[1]
jobs = Jobs()
assert not solve(PageState(values), jobs).refusal
jobs.close()
"""


@pytest.mark.slow
def test_a_shape_with_two_ports_needs_no_other_edit(tmp_path):
    shutil.copy(ROOT / "api.py", tmp_path)
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copytree(ROOT / "tests/new_shape", tmp_path / "core/shapes/strips")
    gallery = tmp_path / "layouts/gallery.py"
    gallery.write_text(gallery.read_text("utf-8").replace("GALLERY = ", ENTRY), "utf-8")
    done = subprocess.run(
        [sys.executable, "-c", EVERY_VIEW], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
