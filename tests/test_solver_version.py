"""Bodies on a user's disk are found by SOLVER_VERSION, so it must rise when their numbers change.

This is no test of physics: the record is of our own results. After raising the version, write it
again with `python -m tests.test_solver_version`.
"""

import json
from dataclasses import fields

import numpy as np
import pytest

import core
from core.solver import store
from core.solver.points import mutual_impedance
from core.solver.preparation import Clearance, Preparation
from core.solver.scene import Body, Pose
from core.solver.store import SOLVER_VERSION
from tests.support import ROOT

RECORD = ROOT / "tests/prepared_bodies.json"
CASES = {
    "level bicone": ("bicone", Clearance(0.004, level=True)),
    "discone under metal": ("discone", Clearance(beyond=0.008)),
    "plate from its band": ("flat-dipole", Clearance(0.002)),
    "plate that faces metal": ("flat-dipole", Clearance(anywhere=0.008)),
    "board": ("board", Clearance(0.008)),
}


def fingerprint(kind, clearance):
    """Its layout, and numbers that do not depend on the signs or order of its currents."""
    shape = core.Scenario({"kind": kind}).element.shape
    body = shape.prepare(Preparation(shape, clearance), 7e9)
    sent = body.radiation.toward(np.array([1.0, 2.0]), np.array([0.3, 2.5])).sum(axis=1)
    neighbour = body.sources.placed(Body(Pose(shape), (0.04, 0.01, 0.0)))
    coupling = mutual_impedance(body.k, body.sources, neighbour)
    response = np.linalg.inv(body.own_impedance)
    echo, bounce = sent @ response @ sent.T, sent @ response @ coupling @ response @ sent.T
    numbers = [body.own_impedance[0, 0], sent[0, 0], echo[0, 1], bounce[0, 1]]
    layout = {each.name: list(np.shape(getattr(body, each.name))) for each in fields(body)}
    layout.pop("clearance", None)
    return {"layout": layout, "numbers": [f"{each:.8g}" for each in numbers]}


@pytest.mark.parametrize("case", CASES)
def test_prepared_numbers_change_only_with_the_version(case, monkeypatch):
    monkeypatch.setattr(store, "_archive", None)
    record, now = json.loads(RECORD.read_text()), fingerprint(*CASES[case])
    assert record["version"] == SOLVER_VERSION, "write the record again; see this file's head"
    then, advice = record[case], "prepared bodies have changed, so raise SOLVER_VERSION"
    assert now["layout"] == then["layout"], advice
    assert [*map(complex, now["numbers"])] == pytest.approx(
        [*map(complex, then["numbers"])], rel=1e-4
    ), advice


if __name__ == "__main__":
    if RECORD.exists() and json.loads(RECORD.read_text())["version"] == SOLVER_VERSION:
        raise SystemExit("raise SOLVER_VERSION first")
    found = {name: fingerprint(*each) for name, each in CASES.items()}
    lines = (
        f"{json.dumps(k)}: {json.dumps(v)}" for k, v in {"version": SOLVER_VERSION, **found}.items()
    )
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
