"""The record of a fit: which measurement a board's εr and loss tangent came from."""

import re
from dataclasses import dataclass
from typing import Any

from ..checks import Part, checked, flag, list_of, number, text
from ..errors import invalid
from ..shapes.element import Element, check_loss_tangent, check_permittivity
from ..units import GHZ, HIGHEST_GHZ, LOWEST_GHZ, NS
from .arrays import MAX_ELEMENTS

MAX_NAME_LENGTH = 255
DIGEST_LENGTH = 16

_check_edge = number(LOWEST_GHZ, HIGHEST_GHZ, "GHz")
_check_delays = list_of(number(-1000, 1000, "ns"), 1, MAX_ELEMENTS, "numbers")


def _check_name(name: str, value: Any) -> str:
    if len(given := text(name, value)) > MAX_NAME_LENGTH or not given.isprintable():
        raise invalid(name, value, f"printable text of at most {MAX_NAME_LENGTH} characters")
    return given


def _check_digest(name: str, value: Any) -> str:
    if not re.fullmatch(f"[0-9a-f]{{{DIGEST_LENGTH}}}", digest := text(name, value)):
        raise invalid(name, value, f"{DIGEST_LENGTH} hexadecimal digits")
    return digest


@dataclass(frozen=True)
class FitRecord(Part):
    """A scenario's note of the fit that gave its fed board's substrate. No solution reads it."""

    key = "fit"
    required = (
        "digest",
        "low_ghz",
        "high_ghz",
        "delays_ns",
        "residual",
        "has_phase",
        "permittivity",
        "loss_tangent",
    )
    file_name: str = checked("", _check_name)  # the user's text; empty if none was given
    digest: str = checked("", _check_digest)  # the file's `MeasuredPorts.digest`
    low_ghz: float = checked(LOWEST_GHZ, _check_edge)
    high_ghz: float = checked(HIGHEST_GHZ, _check_edge)
    delays_ns: tuple[float, ...] = checked((0.0,), _check_delays)  # one way, by fitted port
    residual: float = checked(0.0, number(0, 1e10))  # RMS in complex S, or in |S| with no phase
    has_phase: bool = checked(True, flag)
    permittivity: float = checked(1.0, check_permittivity)
    loss_tangent: float = checked(0.0, check_loss_tangent)

    def check_together(self) -> None:
        if self.high_ghz <= self.low_ghz:
            raise invalid(self.path("high_ghz"), self.high_ghz, f"above {self.path('low_ghz')}")

    @property
    def band(self) -> tuple[float, float]:
        """The lowest and highest frequency that were fitted, in hertz."""
        return self.low_ghz * GHZ, self.high_ghz * GHZ

    @property
    def delays(self) -> tuple[float, ...]:
        """The one-way delay to each fitted port, in seconds."""
        return tuple(each * NS for each in self.delays_ns)

    def describes(self, element: Element) -> bool:
        """Says whether the element is a board that has the fitted εr and loss tangent."""
        return element.substrate == (self.permittivity, self.loss_tangent)


def recordable_name(file_name: str) -> str:
    """Gives a file's name, cut to the length and the characters that a record allows."""
    kept = text("file_name", file_name)[:MAX_NAME_LENGTH]
    return "".join(each if each.isprintable() else " " for each in kept)
