"""The interface to a family: shapes that differ only in spacing and permittivity, on one mesh.

One reduced-order model in those parameters and in frequency then gives any member within
milliseconds. The page draws its answers as provisional, until the member's own solution is ready.
"""

from typing import NamedTuple, Protocol

from ..units import Array


class Member(NamedTuple):
    spacing: float  # between the antennas, in metres; ignored if there is only one
    permittivity: float


class FamilyModel(Protocol):
    @property
    def s_error(self) -> float:
        """The model's own estimate of its typical error in S."""

    def driven(self, member: Member, k: Array) -> tuple[Array, Array]:
        """Gives Z[frequency, port, port], and the currents [frequency, unknown, port] for 1 A at
        each port with the others open."""

    def far_fields(
        self, member: Member, k: Array, currents: Array, theta: Array, phi: Array
    ) -> Array:
        """Gives r·E[frequency, direction, (theta, phi), port] of those currents, for each pair of
        angles in the shape's own frame."""


class Family(Protocol):
    @property
    def band(self) -> tuple[float, float]:
        """The lowest and highest frequency that the mesh serves, in hertz."""

    def reduced_model(self) -> FamilyModel:
        """Makes the model, which takes up to two minutes, or loads it from the disk."""
