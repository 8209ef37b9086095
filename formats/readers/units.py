"""Units as people write them, in lower case, each with its factor."""

import math

from .results import TIME_UNITS

HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}

DEGREES = dict.fromkeys(("deg", "degree", "degrees"), 1.0) | dict.fromkeys(
    ("rad", "radian", "radians"), 180 / math.pi
)

VOLTS = {"v": 1.0, "mv": 1e-3, "uv": 1e-6, "kv": 1e3, "volt": 1.0, "volts": 1.0, "millivolts": 1e-3}

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "um": 1e-3, "in": 25.4, "mil": 0.0254}
MILLIMETRES |= {"inch": 25.4, "inches": 25.4, "mils": 0.0254} | {
    f"{prefix}{metre}": factor
    for prefix, factor in (("", 1000.0), ("centi", 10.0), ("milli", 1.0))
    for metre in ("metre", "metres", "meter", "meters")
}

SECONDS = TIME_UNITS | {"msec": 1e-3, "usec": 1e-6, "nsec": 1e-9, "psec": 1e-12}
SECONDS |= {
    f"{prefix}{word}": 1000.0**-power
    for power, prefix in enumerate(("", "milli", "micro", "nano", "pico"))
    for word in ("second", "seconds", "sec")
}
