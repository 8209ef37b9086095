"""Writes sionna-rays.csv. It needs the package sionna-rt, which the tests do not."""

import tempfile
from pathlib import Path

import mitsuba as mi
import numpy as np
from sionna import rt

SIZE, ANCHOR, TAG = (5, 4, 3), (1.3, 0.7, 2.2), (3.6, 2.9, 1.1)
ANCHOR_POSE, TAG_POSE = (20, 25), (-70, 50)  # turn, and tilt down
MATERIALS = ["brick"] * 4 + ["concrete", "wood"]
FACES = ("left wall", "right wall", "near wall", "far wall", "floor", "ceiling")


def face(number, folder):
    axis, end = divmod(number, 2)
    corners = np.zeros((4, 3))
    corners[:, [each for each in range(3) if each != axis]] = [(0, 0), (1, 0), (1, 1), (0, 1)]
    corners[:, axis] = end
    lines = [f"v {x} {y} {z}" for x, y, z in corners * SIZE]
    (path := Path(folder) / f"{number}.obj").write_text("\n".join([*lines, "f 1 2 3", "f 1 3 4\n"]))
    # So thick that nothing comes back from its far side.
    material = rt.ITURadioMaterial(f"of-{number}", MATERIALS[number], thickness=50)
    return rt.SceneObject(fname=str(path), name=f"face-{number}", radio_material=material)


def orientation(turn, tilt):
    return mi.Point3f(*np.radians([turn, 0, -tilt]).tolist())


scene = rt.load_scene()
scene.frequency = 6.4896e9
with tempfile.TemporaryDirectory() as folder:
    scene.edit(add=[face(number, folder) for number in range(6)])
scene.tx_array = scene.rx_array = rt.PlanarArray(
    num_rows=1, num_cols=1, pattern="dipole", polarization="V"
)
scene.add(rt.Transmitter("tag", mi.Point3f(*TAG), orientation(*TAG_POSE)))
scene.add(rt.Receiver("anchor", mi.Point3f(*ANCHOR), orientation(*ANCHOR_POSE)))
paths = rt.PathSolver()(scene, max_depth=3, refraction=False)
names = {scene.get(f"face-{number}").object_id: name for number, name in enumerate(FACES)}
real, imaginary = (each.numpy().ravel() for each in paths.a)
rows = ["bounces,delay_ns,s_re,s_im"]
for index in paths.tau.numpy().ravel().argsort():
    met = [names[each] for each in paths.objects.numpy()[:, 0, 0, index] if each in names]
    delay_ns = 1e9 * paths.tau.numpy().ravel()[index]
    rows.append(
        f'"{", ".join(met) or "direct"}",{delay_ns:.5f},{real[index]:.5e},{imaginary[index]:.5e}'
    )
Path(__file__).with_name("sionna-rays.csv").write_text("\n".join(rows) + "\n")
