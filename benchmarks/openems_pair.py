"""The paper's pair, 50 mm apart with port 2 on 50 ohms, by openEMS. Prints JSON.

Its arguments are the cell on the metal in millimetres, and then frequencies in hertz. It stands
alone, so that it can run in the system's Python, where Debian installs openEMS.
"""

import json
import sys
import tempfile
import time
from typing import Any

import numpy as np
from CSXCAD import ContinuousStructure
from CSXCAD.CSPrimitives import CSPrimRotPoly
from openEMS import openEMS

vars(np).update(float=float, int=int, complex=complex)  # old names that Debian’s 0.0.35 still uses

RHO_MM, Z_MM = [0, 1, 15.5, 15.5, 6, 0], [0.5, 0.5, 8, 12, 18.5, 18.5]
PLACES_MM = (25, -25)
AIR_MM, AIR_CELL_MM = 32, 1.5  # the absorber takes eight cells of it


def model(cell: float) -> tuple[Any, list[Any], Any]:
    fdtd, structure = openEMS(EndCriteria=1e-4), ContinuousStructure()
    fdtd.SetGaussExcite(7e9, 6e9)
    fdtd.SetBoundaryCond(["PML_8"] * 6)
    fdtd.SetCSX(structure)
    grid = structure.GetGrid()
    grid.SetDeltaUnit(1e-3)
    for axis, reach in zip("xyz", (41, 16, 18.5), strict=True):
        on_metal = np.arange(-reach, reach + cell / 2, cell)
        grid.AddLine(axis, [-reach - AIR_MM, *on_metal, reach + AIR_MM])
    grid.SmoothMeshLines("all", AIR_CELL_MM, 1.4)

    metal, ports = structure.AddMetal("bicones"), []
    for number, x in enumerate(PLACES_MM, 1):
        for side in (1, -1):
            outline = [side * np.array(Z_MM), RHO_MM]
            # AddRotPoly fails in Debian's 0.0.35, so the axis and angle are set afterwards.
            cone = CSPrimRotPoly(
                metal.GetParameterSet(),
                metal,
                points=outline,
                norm_dir="y",
                elevation=0,
                priority=10,
            )
            cone.SetRotAxisDir("z")
            cone.SetAngle(0, 2 * np.pi)
            cone.AddTransform("Translate", [x, 0, 0])
        corners = [x - 1, -1, -0.5], [x + 1, 1, 0.5]
        ports.append(fdtd.AddLumpedPort(number, 50, *corners, "z", float(number == 1), priority=5))
    return fdtd, ports, fdtd.CreateNF2FFBox(opt_resolution=[2, 2, 2])


def radiated(cell: float, frequencies: Any) -> Any:
    """r·E_theta along +x for 1 V behind port 1, with its phase referred to the origin."""
    fdtd, ports, box = model(cell)
    with tempfile.TemporaryDirectory() as folder:
        fdtd.Run(folder, verbose=0)
        ports[0].CalcPort(folder, frequencies)
        far = box.CalcNF2FF(folder, frequencies, [90], [0], radius=1)
    at_one_metre = np.ravel(far.E_theta) / (2 * ports[0].uf_inc)
    return at_one_metre * np.exp(2j * np.pi * frequencies / 299_792_458)


if __name__ == "__main__":
    began = time.perf_counter()
    field = radiated(float(sys.argv[1]), np.array(sys.argv[2:], float))
    seconds = time.perf_counter() - began
    print("\n" + json.dumps({"seconds": seconds, "field": [[v.real, v.imag] for v in field]}))
