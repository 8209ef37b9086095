"""The Room tab: a dragged tag, and the map of the floor."""

import time
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import numpy as np

from core import Scenario
from core.array.field_of_view import FieldOfView
from core.reviews.coverage import Site, coverage_of
from core.reviews.response import Receiver
from core.reviews.room_receiver import DEFAULT_SENSITIVITY_DBM, RoomReceiver
from core.room.link import site_of, tag_antenna
from formats.writers.link import write_link

from .page import browser_page, drag, fresh_drag, open_page, wait_for_state
from .processes import OURS, serving

_PATCHES = {
    "element": {"kind": "printed-patch"},
    "array": {"spacing_mm": 17},
    "shared_board": True,
    "frequency_ghz": 8,
    "room": {"size_m": [12, 9, 3], "walls": "concrete", "ceiling": "concrete", "tilt_deg": 15},
    "tag": {"element": {"kind": "flat-dipole"}},
}
_CASES: dict[str, tuple[dict[str, Any], int]] = {
    "bicones in the default room": ({}, 5),
    "patches in a concrete hall": (_PATCHES, 9),
}


def tag_and_map(options: Namespace) -> Iterator[str]:
    """a dragged tag beside the empty app, and 40 × 30 places once the antennas are solved"""
    for name, (design, channel) in _CASES.items():
        scenario, rates = Scenario.from_dict(design), []
        link = write_link(scenario, {"tab": "room", "ranging-channel": str(channel)})
        with serving(OURS) as (address, _pid), browser_page() as page:
            page.set_default_timeout(300_000)
            open_page(page, f"{address}#{link}", "room")
            for _ in range(options.rounds):
                wait_for_state(page, "ready")
                page.wait_for_timeout(2000)
                rates.append(drag(page, '#room-plot .nsewdrag[data-subplot="xy"]', "room")[0])
        ratios = [rate / fresh_drag(None)[0] for rate in rates]
        yield (
            f"{name}: {np.median(rates):.1f} redraws a second, "
            f"{np.median(ratios):.2f} of the empty app ({min(ratios):.2f}–{max(ratios):.2f}); "
            f"the map takes {_map_seconds(scenario, channel):.1f} s"
        )


def _map_seconds(scenario: Scenario, channel: int) -> float:
    room, tag = site_of(scenario)
    pair = RoomReceiver.of(
        scenario, tag_antenna(tag.element), Receiver(channel), (1, 2), FieldOfView()
    )
    began = time.perf_counter()
    coverage_of(pair, Site(room, tag, DEFAULT_SENSITIVITY_DBM), "floor")
    return time.perf_counter() - began
