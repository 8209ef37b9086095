"""The first column of a board's S, by openEMS. Prints JSON.

Its arguments are a scenario file, the size of a cell in mm, and then frequencies in hertz. The
ports must be `through` ones that lie along an axis, and the copper must have no holes. It stands
alone, so that it can run in the system's Python, where Debian installs openEMS.
"""

import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from CSXCAD import ContinuousStructure
from openEMS import openEMS

vars(np).update(float=float, int=int, complex=complex)  # old names that Debian’s 0.0.35 still uses

EPSILON_0, LIGHT_MM_S = 8.8541878e-12, 2.9979e11
AIR_OVER_WAVELENGTH = 0.44  # the longest; the absorber takes eight cells of the air
CELLS_TO_A_WAVELENGTH = 21  # the shortest, in the air


def strip_of(port: dict[str, Any]) -> Any:
    """Gives the two ends of a port's strip, as [end, (x, y)]."""
    along = np.array([0, 1] if port.get("turn_deg") else [1, 0])
    return np.round(port["at_mm"] + np.outer([-0.5, 0.5], along * port["width_mm"]), 6)


def grid_lines(board: dict[str, Any], axis: int, cell: float) -> list[float]:
    """Puts a line on each port's ends and on each edge that runs across the axis, the longest
    first. One within half a cell of another is left out, since it would shorten the time step."""
    outlines = [
        np.array(each) for each in (board["outline_mm"], *board["front_mm"], *board["back_mm"])
    ]
    starts, ends = np.vstack(outlines), np.vstack([np.roll(each, 1, axis=0) for each in outlines])
    steps = np.abs(ends - starts)
    longest_first = np.argsort(-steps[:, 1 - axis])
    edges = starts[longest_first[steps[longest_first, axis] < cell / 4], axis]
    ports = np.ravel([strip_of(each)[:, axis] for each in board["ports"]])
    lines: list[float] = []
    for each in (*ports, *edges, starts[:, axis].min(), starts[:, axis].max()):
        if all(abs(each - other) > cell / 2 for other in lines):
            lines.append(float(each))
    return sorted(lines)


def model(board: dict[str, Any], cell: float, band: Any) -> tuple[Any, list[Any]]:
    """The board lies in the model's x–y plane, with its back at z = 0."""
    fdtd, structure, top = openEMS(EndCriteria=1e-4), ContinuousStructure(), board["thickness_mm"]
    middle, air = band.mean(), AIR_OVER_WAVELENGTH * LIGHT_MM_S / band.min()
    fdtd.SetGaussExcite(middle, 0.6 * middle)
    fdtd.SetBoundaryCond(["PML_8"] * 6)
    fdtd.SetCSX(structure)
    grid = structure.GetGrid()
    grid.SetDeltaUnit(1e-3)
    by_axis: tuple[Any, ...] = (
        grid_lines(board, 0, cell),
        grid_lines(board, 1, cell),
        np.linspace(0, top, 4),
    )
    for axis, lines in zip("xyz", by_axis, strict=True):
        grid.AddLine(axis, lines)
        if axis != "z":
            grid.SmoothMeshLines(axis, cell, 1.4)
        grid.AddLine(axis, [lines[0] - air, lines[-1] + air])
    grid.SmoothMeshLines("all", LIGHT_MM_S / band.max() / CELLS_TO_A_WAVELENGTH, 1.4)
    for axis in "xyz":  # smoothing can move a line by a rounding error, and so off its copper
        grid.SetLines(axis, np.unique(np.round(grid.GetLines(axis), 6)))

    # openEMS has a conductivity, which gives our loss at the middle of the band.
    siemens = 2 * np.pi * middle * EPSILON_0 * board["permittivity"] * board["loss_tangent"]
    slab = structure.AddMaterial("slab", epsilon=board["permittivity"], kappa=float(siemens))
    slab.AddLinPoly(np.array(board["outline_mm"], float).T, "z", 0, top)
    metal = structure.AddMetal("faces")
    for height, outlines in ((0, board["back_mm"]), (top, board["front_mm"])):
        for outline in outlines:
            metal.AddPolygon(np.array(outline, float).T, "z", height, priority=10)
    for via in board.get("vias", []):
        x, y = (
            grid.GetLines(n)[np.abs(grid.GetLines(n) - via["at_mm"][n]).argmin()] for n in (0, 1)
        )
        metal.AddBox([x, y, 0], [x, y, top], priority=10)
    ports = []
    for index, port in enumerate(board["ports"]):
        start, end = strip_of(port).tolist()
        corners = [*start, 0], [*end, top]
        ports.append(fdtd.AddLumpedPort(index + 1, 50, *corners, "z", float(not index), priority=5))
    return fdtd, ports


if __name__ == "__main__":
    frequencies, began = np.array(sys.argv[3:], float), time.perf_counter()
    fdtd, ports = model(
        json.loads(Path(sys.argv[1]).read_text())["element"], float(sys.argv[2]), frequencies
    )
    with tempfile.TemporaryDirectory() as folder:
        fdtd.Run(folder, verbose=0)
        for each in ports:
            each.CalcPort(folder, frequencies)
    s = np.transpose([each.uf_ref / ports[0].uf_inc for each in ports])
    parts = np.stack([s.real, s.imag], axis=-1).tolist()
    print("\n" + json.dumps({"seconds": time.perf_counter() - began, "s": parts}))
