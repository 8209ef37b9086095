"""Small sets of fabrication files. Every board is 30 × 20 mm, with its corner at 100, −70."""

import json

import numpy as np

from formats.readers.boards import read_board
from formats.readers.results import Answers
from tests.files.drawings import gerber, region
from tests.support import rectangle

SLAB = rectangle(100, -70, 130, -50)
FR4 = {"thickness": 1.0, "permittivity": 4.4, "loss_tangent": 0.02}


def disc(x, y, diameter):
    corners = x + 1j * y + diameter / 2 * np.exp(2j * np.pi * np.arange(64) / 64)
    return [(each.real, each.imag) for each in corners]


def layer(*dark, clear=(), then=(), function=""):
    head = f"%TF.FileFunction,{function}*%\n" if function else ""
    coats = zip("DCD", (dark, clear, then), strict=True)
    return gerber(head + "".join(f"%LP{p}*%\n" + "".join(map(region, e)) for p, e in coats))


def profile(ring=SLAB, function=""):
    """Drawn with a pen of 0.3 mm, whose middle is the board's edge."""
    head = f"%TF.FileFunction,{function}*%\n" if function else ""
    return gerber(f"{head}%ADD10C,0.3*%\nD10*\n" + region(ring)[5:-5])


def drills(*holes):
    tools = "".join(f"T{n}C{d}\n" for n, (_, _, d) in enumerate(holes, 1))
    places = "".join(f"T{n}\nX{x:.3f}Y{y:.3f}\n" for n, (x, y, _) in enumerate(holes, 1))
    return f"M48\nMETRIC\n{tools}%\n{places}M30\n".encode()


def job(*stack, files=()):
    """`stack` has the keys of each dielectric in turn."""
    copper = {"Type": "Copper", "Thickness": 0.035}
    layers = [copper, *(e for each in stack for e in ({"Type": "Dielectric", **each}, copper))]
    listed = [{"Path": path, "FileFunction": function} for path, function in files]
    return json.dumps({"MaterialStackup": layers, "FilesAttributes": listed}).encode()


# A patch with a probe at 112, −62 and a shorting via at 118, −57.
PATCH = layer(rectangle(109, -64, 121, -56))
GROUND = layer(SLAB, clear=[disc(112, -62, 4.1)], then=[disc(112, -62, 1.8)])
HOLES = drills((112, -62, 1.2), (118, -57, 0.4))


def kicad(front=PATCH, back=GROUND, holes=HOLES, **more):
    files = {"a-F_Cu.gbr": front, "a-B_Cu.gbr": back, "a-Edge_Cuts.gbr": profile(), "a.drl": holes}
    return {name: data for name, data in files.items() if data} | more


def opened(files, **answers):
    return read_board([*files.items()], Answers(**FR4 | answers))


def patch_of(files, **answers):
    return opened(files, **{"port": (112.3, -61.8)} | answers).content


def bounds(*outlines):
    points = np.vstack(outlines)
    return [*points.min(axis=0), *points.max(axis=0)]
