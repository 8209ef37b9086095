"""Reads a calibration's files as firmware would, with none of the product's code."""

import bisect
import math
import os
import re
import shutil
import struct
import subprocess

import pytest

_PROGRAM = """
#include <stdio.h>
#include "calibration.h"
#include "calibration.h"
int main(void)
{
    float phase;
    while (scanf("%f", &phase) == 1) printf("%f\\n", (double)(EXPRESSION));
    return 0;
}
"""


def from_csv(text):
    """Gives (phase, angle) pairs in degrees, as the other decoders do."""
    heading, *rows = text.splitlines()
    assert heading == "pdoa_deg,angle_deg"
    return [tuple(map(float, row.split(","))) for row in rows]


def from_qorvo_text(text):
    heading, *rows = (row for row in text.splitlines() if row and not row.startswith("#"))
    assert heading == "pdoa aoa"
    return _from_integers([round(float(each) * 2048) for row in rows for each in row.split(" ")])


def from_qorvo_bytes(text):
    assert re.fullmatch(r"[0-9a-f]{2}(:[0-9a-f]{2}){123}\n", text)
    return _from_integers(struct.unpack("<62h", bytes.fromhex(text.replace(":", ""))))


def _from_integers(values):
    phases, angles = values[::2], values[1::2]
    assert len(phases) == len(angles) == 31
    assert list(phases) == sorted(set(phases)), "the driver refuses phases that do not rise"
    return [
        tuple(math.degrees(e / 2048) for e in pair) for pair in zip(phases, angles, strict=True)
    ]


DECODERS = {"csv": from_csv, "qorvo": from_qorvo_text, "qorvo-hex": from_qorvo_bytes}


def looked_up(pairs, phase_deg, offset_deg=0):
    phase = min(max((phase_deg - offset_deg + 180) % 360 - 180, pairs[0][0]), pairs[-1][0])
    after = max(bisect.bisect_left([each[0] for each in pairs], phase), 1)
    (x0, y0), (x1, y1) = pairs[after - 1 : after + 1]
    return y0 + (y1 - y0) * (phase - x0) / (x1 - x0)


def compiled(header, expression, phases, folder):
    """Gives the C `expression` of `phase` for each of the phases. Any warning is an error."""
    if not (compiler := shutil.which("cc")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("this test needs cc on PATH")
    (folder / "calibration.h").write_text(header, encoding="ascii")
    (folder / "main.c").write_text(_PROGRAM.replace("EXPRESSION", expression))
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror"]
    subprocess.run([compiler, *strict, "main.c", "-o", "main"], cwd=folder, check=True)
    given = " ".join(map(str, phases))
    ran = subprocess.run([folder / "main"], input=given, capture_output=True, text=True, check=True)
    return [float(each) for each in ran.stdout.split()]
