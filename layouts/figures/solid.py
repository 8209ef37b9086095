"""The pattern in three dimensions."""

from typing import Any

import numpy as np

from core.array.patterns import Pattern

from ..theme import PHASE_COLOURS
from .common import Figure, figure, numbers
from .pattern import SCALES, Scale

SOLID_GRID = np.radians(np.arange(0, 181.0, 4)), np.radians(np.arange(0, 361.0, 4))


def solid_figure(pattern: Pattern, scale: Scale) -> Figure:
    """The radius is the magnitude; the colour is the chosen scale, which may be phase."""
    shape = Scale("dbi", scale.component, scale.sources) if scale.name == "phase" else scale
    low, high = shape.limits(magnitude := shape.of(pattern))
    radius = ((magnitude - low) / (high - low)).clip(0)
    theta, phi = np.meshgrid(pattern.theta, pattern.phi, indexing="ij")
    limits = scale.limits(colour := scale.of(pattern))
    title, column, _ = SCALES[scale.name]
    surface = {
        "type": "surface",
        "name": "pattern",
        "x": (radius * np.sin(theta) * np.cos(phi)).round(3).tolist(),
        "y": (radius * np.sin(theta) * np.sin(phi)).round(3).tolist(),
        "z": (radius * np.cos(theta)).round(3).tolist(),
        "surfacecolor": numbers(np.maximum(np.nan_to_num(colour), limits[0])),
        "cmin": limits[0],
        "cmax": limits[1],
        "colorscale": PHASE_COLOURS if scale.name == "phase" else "Viridis",
        "colorbar": {"title": {"text": title, "side": "right"}, "thickness": 14, "len": 0.8},
        "lighting": {"ambient": 0.8, "diffuse": 0.4, "specular": 0.05},
        "hoverinfo": "skip",
        "meta": {
            "columns": {"surfacecolor": column},
            "rows": ["theta_deg", numbers(np.degrees(pattern.theta))],
            "across": ["phi_deg", numbers(np.degrees(pattern.phi))],
        },
    }
    scene: dict[str, Any] = {
        f"{name}axis": {"range": [-1, 1], "title": {"text": name}, "showticklabels": False}
        for name in "xyz"
    }
    scene |= {
        "aspectmode": "cube",
        "camera": {"eye": {"x": 1.1, "y": -1.25, "z": 0.7}, "center": {"z": -0.15}},
    }
    margin = {"l": 0, "r": 0, "t": 0, "b": 0}
    return figure([surface], "solid", scene=scene, margin=margin, showlegend=False)
