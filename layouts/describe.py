"""A scenario in words."""

from core import Scenario
from core.array.models import FULL_WAVE
from core.measured.array import AnyArray, ImportedArray

from .gallery import GALLERY

_NAMES = {"dipole": "dipole", "monocone": "monocone", "vivaldi": "Vivaldi"}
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


def body_label(scenario: Scenario, number: int) -> str:
    """For a body numbered as in `scattering_terms`."""
    past = abs(number) - scenario.count
    return (f"M{past}" if past > 0 else str(abs(number))) + "′" * (number < 0)


def exact_name(array: AnyArray) -> str:
    """Of the curve that no approximation gives."""
    return "imported" if isinstance(array, ImportedArray) else FULL_WAVE


def array_text(scenario: AnyArray) -> str:
    if isinstance(scenario, ImportedArray):
        return f"An imported array of {scenario.count} ports"
    kinds, count = {each.kind for each in scenario.every_element}, scenario.count
    kind = kinds.pop()
    name = "mixed element" if kinds else _NAMES.get(kind) or GALLERY[kind].name.lower()
    size = f"{scenario.array.size_mm:.4g} mm" + " radius" * (scenario.array.kind == "circular")
    parts = (
        [f"1 {name}"] if count == 1 else [f"{count} {name}s {_LAYOUTS[scenario.array.kind]}", size]
    )
    if turns := set(scenario.turns_deg) - {0}:
        alike = len(set(scenario.turns_deg)) == 1 and len(scenario.turns_deg) == count
        parts.append(f"turned {turns.pop():g}°" if alike else "turned")
    if obstacles := len(scenario.obstacles):
        parts.append(f"{obstacles} obstacle{'s' * (obstacles > 1)}")
    if plane := scenario.plane:
        parts.append(f"{plane.kind} at {plane.distance_mm:g} mm")
    return ", ".join(parts)


def summary(scenario: Scenario) -> str:
    ports = (
        "all fed" if scenario.fed == "all" else f"{scenario.fed} fed, {termination_text(scenario)}"
    )
    return f"{array_text(scenario)}, {scenario.frequency_ghz:g} GHz, {ports}"


def detector_text(detector: str, level_db: float, array: AnyArray) -> str:
    usual = "the mean peak" if isinstance(array, ImportedArray) else "a lone element’s peak"
    return {
        "peak": "detecting the correlator’s peak",
        "edge": f"detecting the edge {-level_db:g} dB under each signal’s own peak",
        "threshold": f"detecting a threshold {-level_db:g} dB under {usual}",
    }[detector]


def sentence(text: str) -> str:
    return text[0].upper() + text[1:]
