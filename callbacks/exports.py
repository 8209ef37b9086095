"""Everything that the page can download: a file's name and its contents."""

from collections.abc import Callable
from functools import partial

import core
from core import InputError
from formats.csv_out import calibration_csv, figure_csv
from formats.far_field_out import embedded_patterns_zip
from formats.scenario_file import write_scenario
from formats.touchstone_out import write_touchstone

from .band import sweep_band
from .report import build_report
from .state import Page
from .views import render
from .views.ranging import chosen_ports
from .work import Work

File = tuple[str, bytes]


def _plot_data(page: Page) -> File:
    view = render(page, Work())
    if not view.figure:
        raise InputError("this view has no plot to export")
    return f"{page['tab']}.csv", figure_csv(view.figure).encode()


def _touchstone(page: Page) -> File:
    ports = core.network(page.scenario, sweep_band(page.scenario))
    return f"array.s{page.scenario.count}p", write_touchstone(ports).encode()


def _embedded(suffix: str, page: Page) -> File:
    return f"element-patterns-{suffix}.zip", embedded_patterns_zip(page.scenario, suffix)


def _calibration(page: Page) -> File:
    channel = int(page["ranging-channel"])
    result = core.ranging(page.scenario, channel, chosen_ports(page))
    return f"calibration-channel-{channel}.csv", calibration_csv(result).encode()


EXPORTS: dict[str, Callable[[Page], File]] = {
    "scenario": lambda page: ("scenario.json", write_scenario(page.scenario).encode()),
    "report": lambda page: ("design-review.html", build_report(page).encode()),
    "csv": _plot_data,
    "touchstone": _touchstone,
    "ffd": partial(_embedded, "ffd"),
    "ffs": partial(_embedded, "ffs"),
    "calibration": _calibration,
}
