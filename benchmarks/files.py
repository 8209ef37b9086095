"""Reading imported files, against their size."""

import time
from argparse import Namespace
from collections.abc import Callable, Iterator

import numpy as np

from formats.readers import read_file

_FIELD = "1.234567e-01 -2.345678e-01 3.456789e-01 -4.567890e-01"


def _grid(rows: int, template: str) -> str:
    """`rows` directions in rings of 1,000, by a template with {theta}, {phi} and {field}."""
    theta, phi = np.meshgrid(
        np.linspace(1, 179, rows // 1000), np.arange(1000) * 0.36, indexing="ij"
    )
    return "".join(
        template.format(theta=t, phi=p, field=_FIELD)
        for t, p in zip(theta.flat, phi.flat, strict=True)
    )


_MAKERS: dict[str, Callable[[int], str]] = {
    "a.s2p": lambda rows: (
        "# MHz S RI R 75\n" + "".join(f"{n + 1} {_FIELD} {_FIELD}\n" for n in range(rows // 2))
    ),
    "a.ffd": lambda rows: (
        f"1 179 {rows // 1000}\n0 359.64 1000\nFrequencies 1\nFrequency 7e9\n"
        + _grid(rows, "{field}\n")
    ),
    "a.ffs": lambda rows: (
        f"3.0\nFarfield\n1\n0 0 0\n0 0 1\n1 0 0\n1\n1\n1\n7e9\n1000 {rows // 1000}\n"
        + _grid(rows, "{phi:.2f} {theta:.3f} {field}\n")
    ),
    "a.out": lambda rows: (
        "FREQUENCY : 7000 MHz\n--- RADIATION PATTERNS ---\n"
        + _grid(rows, "{theta:.3f} {phi:.2f} 0 0 0 0 0 LINEAR {field}\n")
    ),
    "scope.csv": lambda rows: (
        "time_ns,volts\n" + "".join(f"{n / 40:.3f},{n % 7 / 7:.7f}\n" for n in range(4 * rows))
    ),
}


def reading(_: Namespace) -> Iterator[str]:
    """a large file of each kind, and one ten times its size"""
    for name, make in _MAKERS.items():
        read_file(name, make(2000).encode())
        results = []
        for rows in (50_000, 500_000):
            data = make(rows).encode()
            began = time.perf_counter()
            read_file(name, data)
            results.append(f"{len(data) / 2**20:.1f} MB in {time.perf_counter() - began:.2f} s")
        yield f"{name}: {'; '.join(results)}"
