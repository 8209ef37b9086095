"""Bodies, bands and blends on a user's disk are found by SOLVER_VERSION, so it must rise when their
numbers change.

This is no test of physics: the record is of our own results. After raising the version, write it
again with `python -m tests.test_solver_version`.
"""

import json
from dataclasses import fields
from functools import partial

import numpy as np
import pytest

import core
from core.shapes.board.blending import blend_of
from core.shapes.board.prepared import band_for
from core.solver import store
from core.solver.points import mutual_impedance
from core.solver.preparation import IN_PREPARING, Clearance, Preparation
from core.solver.scene import Body, Pose
from core.solver.shortcuts import Shortcut
from core.solver.store import SOLVER_VERSION
from core.units import wavenumber
from tests.boards import alone, patch
from tests.support import ROOT

RECORD = ROOT / "tests/prepared_bodies.json"
BODIES = {
    "level bicone": ("bicone", Clearance(0.004, level=True)),
    "discone under metal": ("discone", Clearance(beyond=0.008)),
    "plate from its band": ("flat-dipole", Clearance(0.002)),
    "plate that faces metal": ("flat-dipole", Clearance(anywhere=0.008)),
    "board": ("board", Clearance(0.008)),
}
THETA, PHI = np.array([1.0, 2.0]), np.array([0.3, 2.5])


def of_body(kind, clearance):
    shape = core.Scenario({"kind": kind}).element.shape
    body = shape.prepare(Preparation(shape, clearance), 7e9)
    layout = {each.name: list(np.shape(getattr(body, each.name))) for each in fields(body)}
    layout.pop("clearance", None)
    return layout, numbers_of(shape, body)


def of_board_band():
    shape = alone(patch()).element.shape
    preparation = Preparation(shape, Clearance(0.008), IN_PREPARING | Shortcut.SWEEP_BAND)
    band, body = band_for(preparation, 8e9), shape.prepare(preparation, 8e9)
    # The echoes are left out: which weak currents they keep varies with the rounding.
    numbers = [*numbers_of(shape, body)[:2], band.nodes.sum(), band.path, band.slab_points.std()]
    return axes_of(band), numbers


def of_blend():
    family = alone(patch()).family
    blend, member, k = blend_of(family), family.member(0, 4.0), wavenumber(np.array([7e9]))
    impedance, currents = blend.driven(member, k)
    sent = blend.far_fields(member, k, currents, THETA, PHI).sum()
    return axes_of(blend), [impedance.item(), sent, blend.in_air.sum(), blend.in_slab.sum()]


def axes_of(stored):
    """Gives each field's type and rank. The size of a basis varies with the machine's rounding."""
    arrays = {each.name: np.asarray(getattr(stored, each.name)) for each in fields(stored)}
    return {name: f"{each.dtype}[{each.ndim}]" for name, each in arrays.items()}


def numbers_of(shape, body):
    """Gives numbers that do not depend on the signs or order of its currents."""
    sent = body.radiation.toward(THETA, PHI).sum(axis=1)
    neighbour = body.sources.placed(Body(Pose(shape), (0.04, 0.01, 0.0)))
    coupling = mutual_impedance(body.k, body.sources, neighbour)
    response = np.linalg.inv(body.own_impedance)
    echo, bounce = sent @ response @ sent.T, sent @ response @ coupling @ response @ sent.T
    return [body.own_impedance[0, 0], sent[0, 0], echo[0, 1], bounce[0, 1]]


CASES = {name: partial(of_body, *each) for name, each in BODIES.items()}
CASES |= {"board's band": of_board_band, "blend": of_blend}


def fingerprint(case):
    layout, numbers = CASES[case]()
    return {"layout": layout, "numbers": [f"{each:.8g}" for each in numbers]}


@pytest.mark.parametrize("case", CASES)
def test_prepared_numbers_change_only_with_the_version(case, monkeypatch):
    monkeypatch.setattr(store, "_archive", None)
    record, now = json.loads(RECORD.read_text()), fingerprint(case)
    assert record["version"] == SOLVER_VERSION, "write the record again; see this file's head"
    then, advice = record[case], "what is kept on disk has changed, so raise SOLVER_VERSION"
    assert now["layout"] == then["layout"], advice
    assert [*map(complex, now["numbers"])] == pytest.approx(
        [*map(complex, then["numbers"])], rel=1e-4
    ), advice


if __name__ == "__main__":
    if RECORD.exists() and json.loads(RECORD.read_text())["version"] == SOLVER_VERSION:
        raise SystemExit("raise SOLVER_VERSION first")
    found = {name: fingerprint(name) for name in CASES}
    lines = (
        f"{json.dumps(k)}: {json.dumps(v)}" for k, v in {"version": SOLVER_VERSION, **found}.items()
    )
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
