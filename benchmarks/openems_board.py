"""The first column of a board's S, by openEMS. Prints JSON.

Its arguments are a scenario file whose ports are unturned `through` ones, and then frequencies in
hertz. It stands alone, so that it can run in the system's Python, where Debian installs openEMS.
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

CELL_MM, AIR_MM, AIR_CELL_MM = 0.25, 24, 1.6  # the absorber takes eight cells of the air
EPSILON_0 = 8.8541878e-12


def model(board: dict[str, Any], middle: float) -> tuple[Any, list[Any]]:
    """The board lies in the model's x–y plane, with its back at z = 0."""
    fdtd, structure, top = openEMS(EndCriteria=1e-4), ContinuousStructure(), board["thickness_mm"]
    fdtd.SetGaussExcite(middle, 0.6 * middle)
    fdtd.SetBoundaryCond(["PML_8"] * 6)
    fdtd.SetCSX(structure)
    grid = structure.GetGrid()
    grid.SetDeltaUnit(1e-3)
    drawn = np.vstack([board["outline_mm"], *board["front_mm"], *board["back_mm"]])
    for axis, lines in zip("xyz", (*drawn.T, np.linspace(0, top, 4)), strict=True):
        grid.AddLine(axis, np.unique(lines))
        if axis != "z":
            grid.SmoothMeshLines(axis, CELL_MM, 1.4)
        grid.AddLine(axis, [lines.min() - AIR_MM, lines.max() * (axis != "z") + AIR_MM])
    grid.SmoothMeshLines("all", AIR_CELL_MM, 1.4)

    # openEMS has a conductivity, which gives our loss at the middle of the band.
    siemens = 2 * np.pi * middle * EPSILON_0 * board["permittivity"] * board["loss_tangent"]
    slab = structure.AddMaterial("slab", epsilon=board["permittivity"], kappa=float(siemens))
    slab.AddLinPoly(np.array(board["outline_mm"], float).T, "z", 0, top)
    metal = structure.AddMetal("faces")
    for height, outlines in ((0, board["back_mm"]), (top, board["front_mm"])):
        for outline in outlines:
            metal.AddPolygon(np.array(outline, float).T, "z", height, priority=10)
    ports = []
    for index, port in enumerate(board["ports"]):
        (x, y), width = port["at_mm"], port["width_mm"]
        corners = [x - width / 2, y, 0], [x + width / 2, y, top]
        ports.append(fdtd.AddLumpedPort(index + 1, 50, *corners, "z", float(not index), priority=5))
    return fdtd, ports


if __name__ == "__main__":
    frequencies, began = np.array(sys.argv[2:], float), time.perf_counter()
    fdtd, ports = model(json.loads(Path(sys.argv[1]).read_text())["element"], frequencies.mean())
    with tempfile.TemporaryDirectory() as folder:
        fdtd.Run(folder, verbose=0)
        for each in ports:
            each.CalcPort(folder, frequencies)
    s = np.transpose([each.uf_ref / ports[0].uf_inc for each in ports])
    parts = np.stack([s.real, s.imag], axis=-1).tolist()
    print("\n" + json.dumps({"seconds": time.perf_counter() - began, "s": parts}))
