"""The physics of UWB Array Lab. The names here are the public API; see docs/api.md.

Scenarios are in mm, GHz, ns and degrees. Functions take and give SI units and radians, unless a
name carries another unit.
"""

from .array.measures import pattern_error, ripple_db
from .array.models import MODELS
from .array.network import isolated_network, network
from .array.patterns import field_parts, pattern, received_voltage
from .errors import InputError
from .scenario.scenario import Scenario

__version__ = "0.1.0"

__all__ = [
    "MODELS",
    "InputError",
    "Scenario",
    "field_parts",
    "isolated_network",
    "network",
    "pattern",
    "pattern_error",
    "received_voltage",
    "ripple_db",
]
