"""Everything that can be saved: a file's name and its contents."""

from collections.abc import Callable
from functools import partial

import core
from core import InputError
from formats.writers.far_field import embedded_patterns_zip
from formats.writers.scenario import write_scenario
from formats.writers.tables import calibration_columns, figure_csv, to_csv
from formats.writers.touchstone import write_touchstone

from .band import sweep_band
from .report import build_report
from .scheduler import Scheduler
from .settings import Settings
from .tabs import render
from .tabs.ranging import chosen_ports

File = tuple[str, bytes]


def _plot_data(settings: Settings) -> File:
    view = render(settings, Scheduler())
    if not view.figure:
        raise InputError("this view has no plot to export")
    return f"{settings['tab']}.csv", figure_csv(view.figure).encode()


def _touchstone(settings: Settings) -> File:
    ports = core.network(settings.scenario, sweep_band(settings.scenario))
    return f"array.s{settings.scenario.count}p", write_touchstone(ports).encode()


def _embedded(suffix: str, settings: Settings) -> File:
    return f"element-patterns-{suffix}.zip", embedded_patterns_zip(settings.scenario, suffix)


def _calibration(settings: Settings) -> File:
    channel = int(settings["ranging-channel"])
    result = core.ranging(settings.scenario, channel, chosen_ports(settings))
    return f"calibration-channel-{channel}.csv", to_csv(calibration_columns(result)).encode()


EXPORTS: dict[str, Callable[[Settings], File]] = {
    "scenario": lambda settings: ("scenario.json", write_scenario(settings.scenario).encode()),
    "report": lambda settings: ("design-review.html", build_report(settings).encode()),
    "csv": _plot_data,
    "touchstone": _touchstone,
    "ffd": partial(_embedded, "ffd"),
    "ffs": partial(_embedded, "ffs"),
    "calibration": _calibration,
}
