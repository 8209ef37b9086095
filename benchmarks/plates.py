"""Two flat dipoles: beside bempp-cl, from nothing, and on the page."""

import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import cast

import numpy as np

import core
from core import Scenario
from core.geometry.clearance import UNCROWDED
from core.shapes.flat.shape import Flat
from core.surfaces.triangulation import areas_of
from formats.writers.link import write_link

from .page import browser_page, drag, open_page
from .processes import OURS, peak_megabytes, serving
from .solver import bempp_pair, new_spacing_seconds

_FLAT = {"kind": "flat-dipole"}
_DRAGS = (("spacing", "pattern"), ("frequency", "pattern"), ("spacing", "pulse"))
# The page is still "ready" with the old design until the server has read the link.
_SHOWS = """([kind, height]) => {
    const {values} = dash_clientside.lab.state;
    const isRead = values["element"] === kind && values[`${kind}-height_mm`] === height;
    return isRead && document.body.dataset.state === "ready";
}"""
_ROUNDS = 3


def against_bempp(options: Namespace) -> Iterator[str]:
    """two flat dipoles at 7 GHz; bempp-cl has our triangles, every core, and compiled kernels"""
    pair = Scenario.from_dict({"element": _FLAT})
    apart, close = (
        new_spacing_seconds(2, 200, span, element=_FLAT) for span in ((50, 150), (18, 20))
    )
    yield f"new spacing: {1000 * apart:.2f} ms at 50–150 mm, {1000 * close:.2f} ms at 18–20 mm"
    plate = cast(Flat, pair.element.shape)
    mesh = plate.system(pair.frequency, UNCROWDED).mesh
    x, z = mesh.places.real, mesh.places.imag
    is_mirrored = areas_of(mesh.places[mesh.triangles]) < 0  # bempp-cl wants them all one way
    triangles = np.where(is_mirrored, mesh.triangles.T[::-1], mesh.triangles.T)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "plate.npz"
        np.savez(file, vertices=[x, 0 * x, z], triangles=triangles, feed=plate.feeds[0][:2])
        peer = yield from bempp_pair(options, core.network(pair).z[0, 1, 0], str(file))
    if peer:
        yield f"ratio: {peer / apart:,.0f} ×, and {peer / close:,.0f} × at 18–20 mm"


def on_the_page(_: Namespace) -> Iterator[str]:
    """flat dipoles, then bicones, each on a new server with an empty cache; medians of three"""
    results = np.empty((_ROUNDS, 2, 2 + len(_DRAGS)))
    peaks = []
    for turn, kind in np.ndindex(_ROUNDS, 2):
        with serving(OURS) as (address, pid), browser_page() as page:
            open_page(page, address)
            waits, rates = [], []
            for slider, tab in _DRAGS:
                # The pulse has a shape of its own, or idle work would have prepared it.
                element = {**(_FLAT, {})[kind], "height_mm": (22, 37.5)[kind] + (tab == "pulse")}
                link = write_link(Scenario.from_dict({"element": element}), {"tab": tab})
                began = time.perf_counter()
                page.evaluate("link => { location.hash = link }", link)
                wanted = element.get("kind", "bicone"), element["height_mm"]
                page.wait_for_function(_SHOWS, arg=wanted, polling=50, timeout=60_000)
                waits.append(time.perf_counter() - began)
                page.wait_for_timeout(500)
                rates.append(drag(page, slider, tab, pixels=50)[0])
            results[turn, kind] = waits[0], waits[2], *rates
            if kind == 0:
                peaks.append(peak_megabytes(pid))
    flat, round_ = np.median(results, axis=0)
    yield f"first pattern of a new shape: {flat[0]:.1f} s; bicones {round_[0]:.1f} s"
    yield f"first pulse of a new shape: {flat[1]:.1f} s; bicones {round_[1]:.1f} s"
    for (slider, tab), ours, theirs in zip(_DRAGS, flat[2:], round_[2:], strict=True):
        yield f"{tab}, {slider}: {ours:.1f} redraws/s, {ours / theirs:.2f} of the bicones' rate"
    yield f"server's peak: {', '.join(peaks)}"
