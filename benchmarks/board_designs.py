"""Large and thin boards, drawn from formulas, for timing the solver. None is a tuned antenna."""

from typing import Any

import numpy as np

from core import Scenario

Outline = list[list[float]]


def rectangle(x: float, z: float, width: float, height: float) -> Outline:
    corners = (-1, -1), (1, -1), (1, 1), (-1, 1)
    return [[x + a * width / 2, z + b * height / 2] for a, b in corners]


def _alone(frequency_ghz: float, **board: Any) -> Scenario:
    element = {"kind": "board", **board}
    return Scenario.from_dict(
        {
            "element": element,
            "array": {"count": 1},
            "termination": 50,
            "frequency_ghz": frequency_ghz,
        }
    )


def tapered_slot(width: float, height: float, line: float, ghz: float, **slab: float) -> Scenario:
    """A Vivaldi in the back copper that opens along +z. A microstrip of width `line` runs from the
    side across its slot, and ends in a square stub. It has no mirror."""
    low, slot = -height / 2, 0.4 * line
    cavity, throat = 0.06 * width, low + 0.3 * height
    bottom, crossing = low + 0.2 * height, low + 0.25 * height
    along = np.linspace(0, 1, 13)
    half_widths = slot / 2 + (0.42 * width - slot / 2) * np.expm1(3 * along) / np.expm1(3)
    right = [[cavity, bottom - 2 * cavity], [cavity, bottom], [slot / 2, bottom]]
    right += (
        np.column_stack([half_widths, throat + along * (height / 2 - throat)]).round(3).tolist()
    )
    right += [[width / 2, height / 2], [width / 2, low]]
    ground = [*right, *([-x, z] for x, z in reversed(right))]
    start, stub = -width / 2, 2.5 * line
    upper = [[start, line / 2], [line, line / 2], [line, stub / 2], [line + stub, stub / 2]]
    feed = [[x, crossing + z] for x, z in (*upper, *([x, -z] for x, z in reversed(upper)))]
    return _alone(
        ghz,
        outline_mm=rectangle(0, 0, width, height),
        **slab,
        front_mm=[feed],
        back_mm=[ground],
        ports=[{"kind": "through", "at_mm": [start, crossing], "width_mm": line, "turn_deg": 90}],
    )


def thin_slot() -> Scenario:
    return tapered_slot(26, 32, 1.1, 7, thickness_mm=0.5, permittivity=3.55, loss_tangent=0.004)


def large_vivaldi(scale: float = 1, loss_tangent: float = 0.02) -> Scenario:
    """155 × 215 mm of FR-4 at 6 GHz, unless its outline is scaled."""
    slab = {"thickness_mm": 1.6, "permittivity": 4.4, "loss_tangent": loss_tangent}
    return tapered_slot(round(155 * scale), round(215 * scale), 3, 6, **slab)


def log_periodic() -> Scenario:
    """Twelve dipoles on 205 × 160 mm of FR-4, whose arms alternate between the faces."""
    boom, port, shrink = 1.5, -100.0, 0.82
    sizes = shrink ** np.arange(11, -1, -1)
    places = port + 4 + 190 * (sizes - sizes[0]) / (1 - sizes[0])

    def face(first_side: int) -> Outline:
        edges: dict[int, Outline] = {1: [], -1: []}
        for n, (x, size) in enumerate(zip(places.round(2).tolist(), sizes.tolist(), strict=True)):
            side, half, tip = first_side * (-1) ** n, round(4 * size, 2), round(75 * size, 2)
            arm = (x - half, boom), (x - half, tip), (x + half, tip), (x + half, boom)
            edges[side] += [[along, side * out] for along, out in arm]
        return [[port, -boom], *edges[-1], [100, -boom], [100, boom], *edges[1][::-1], [port, boom]]

    return _alone(
        6,
        outline_mm=rectangle(0, 0, 205, 160),
        thickness_mm=1.6,
        permittivity=4.4,
        loss_tangent=0.02,
        front_mm=[face(1)],
        back_mm=[face(-1)],
        ports=[{"kind": "through", "at_mm": [port, 0], "width_mm": 2 * boom, "turn_deg": 90}],
    )
