"""The linear circuit between the solver's ports and the user's.

The solver gives an impedance matrix for all of its ports. The circuit may close some of them with
a load, as a part on a board does, and may put a two-port before any other, as a matching network
does. The ports that are not closed are the user's. Changing the circuit needs no new solution.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from .units import Array

OfFrequency: TypeAlias = Callable[[Array], Array]
"""A function from hertz[frequency] to values[frequency, ...]."""


class Connected(NamedTuple):
    """An antenna array as the user sees it through a circuit."""

    impedance: Array  # [frequency, user's port, user's port]
    transfer: Array | None  # [frequency, solver's port, user's port]; None if they are the same

    def solver_currents(self, currents: Array) -> Array:
        """Converts currents[frequency, user's port] to those that flow in the solver's ports."""
        if self.transfer is None:
            return currents
        return np.asarray(self.transfer @ currents[..., None])[..., 0]


@dataclass(frozen=True, eq=False)
class Circuit:
    """The loads and two-ports on the solver's ports, by port from 0.

    If there are none, the ports are wired straight through.
    """

    loads: Mapping[int, OfFrequency] = field(default_factory=dict)  # ohms[frequency]
    # The ABCD matrix [frequency, 2, 2], from the user's side to the antenna's.
    two_ports: Mapping[int, OfFrequency] = field(default_factory=dict)

    @property
    def is_direct(self) -> bool:
        return not (self.loads or self.two_ports)

    def user_ports(self, solver_ports: int) -> Array:
        """Gives the solver's port behind each of the user's."""
        return np.array([each for each in range(solver_ports) if each not in self.loads])

    def connect(self, impedance: Array, frequencies: Array) -> Connected:
        """Joins the circuit to the solver's Z[frequency, port, port].

        The solver's ports have V = Z·I. The user's have the voltage A·V + B·I and the current
        C·V + D·I (Pozar, Microwave Engineering, section 4.4). A closed port has V + Z_load·I = 0,
        which is that current's equation with C = 1, D = Z_load, and nothing flowing in.
        """
        if self.is_direct:
            return Connected(impedance, None)
        count = impedance.shape[1]
        chains = np.tile(np.eye(2, dtype=complex), (len(frequencies), count, 1, 1))
        for port, two_port in self.two_ports.items():
            chains[:, port] = two_port(frequencies)
        for port, load in self.loads.items():
            chains[:, port, 1, 0], chains[:, port, 1, 1] = 1, load(frequencies)
        (a, b), (c, d) = np.moveaxis(chains, (2, 3), (0, 1))[..., None]
        identity, users = np.eye(count), self.user_ports(count)
        transfer = np.linalg.inv(c * impedance + d * identity)[:, :, users]
        return Connected((a * impedance + b * identity)[:, users] @ transfer, transfer)


DIRECT = Circuit()
