import json
import re

import api
import core
from tests.support import ROOT


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def example(name, language):
    return re.search(f"```{language}\n(.*?)```", page(name), re.DOTALL)[1]


def test_api_page_names_every_public_function():
    names = [*core.__all__, *api.__all__]
    assert [name for name in names if not re.search(f"`{name}[`(]", page("api.md"))] == []


def test_scenario_example_is_the_default():
    assert core.Scenario.from_dict(json.loads(example("formats.md", "json"))) == core.Scenario()


def test_architecture_lists_each_of_dashs_own_classes_that_the_style_sheets_use():
    sheets = "".join(path.read_text("utf-8") for path in (ROOT / "assets").glob("*.css"))
    listed = set(re.findall(r"`(dash-[a-z-]+)`", page("architecture.md")))
    assert set(re.findall(r"\.(dash-[a-z-]+)", sheets)) == listed


def test_board_example_opens():
    assert core.Scenario.from_dict(json.loads(example("boards.md", "json"))).count == 1
