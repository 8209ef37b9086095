"""A scenario in words."""

from core import Scenario

_ELEMENTS = {"bicone": "bicone", "dipole": "dipole", "profile": "own profile"}
_LAYOUTS = {
    "linear": "in a row",
    "circular": "in a circle",
    "grid": "in a grid",
    "custom": "placed freely",
}


def size_name(scenario: Scenario) -> str:
    return "Radius" if scenario.array.kind == "circular" else "Spacing"


def termination_text(scenario: Scenario) -> str:
    load = scenario.termination
    return load if isinstance(load, str) else f"{load:g} Ω"


def array_text(scenario: Scenario) -> str:
    element = _ELEMENTS[scenario.element.kind]
    if scenario.count == 1:
        return f"1 {element}"
    size = f"{scenario.array.size_mm:.4g} mm" + " radius" * (scenario.array.kind == "circular")
    return f"{scenario.count} {element}s {_LAYOUTS[scenario.array.kind]}, {size}"


def summary(scenario: Scenario) -> str:
    ports = (
        "all fed" if scenario.fed == "all" else f"{scenario.fed} fed, {termination_text(scenario)}"
    )
    return f"{array_text(scenario)}, {scenario.frequency_ghz:g} GHz, {ports}"


def detector_text(detector: str, level_db: float) -> str:
    return {
        "peak": "detecting the correlator’s peak",
        "edge": f"detecting the edge {-level_db:g} dB under each signal’s own peak",
        "threshold": f"detecting a threshold {-level_db:g} dB under a lone element’s peak",
    }[detector]
