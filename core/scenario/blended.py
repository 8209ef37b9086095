"""A lone board that answers from its family's blend: in milliseconds, and provisionally."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NoReturn, Self

import numpy as np

from ..array.circuit import port_currents, source_voltages
from ..errors import NoDataError
from ..memory import PASSING, remembered
from ..shapes.board.blend import Blend, Member
from ..solver.scene import Body, directions
from ..solver.shortcuts import PLAIN
from ..units import MM, Array, wavenumber
from .checks import checked
from .scenario import Scenario


@dataclass(frozen=True)
class BlendedScenario(Scenario):
    """It has its network and its far fields, and only within the band of its `family`."""

    blend: Blend = checked(None, lambda _, given: given, stored=False)  # type: ignore[assignment]

    @classmethod
    def of(cls, scenario: Scenario, blend: Blend) -> Self:
        given = {each.name: getattr(scenario, each.name) for each in fields(scenario)}
        given["shortcuts"] = PLAIN  # so that nothing remembered by its scene can pass for solved
        return cls(**given, blend=blend)

    @property
    def _member(self) -> Member:
        assert self.family
        spacing = self.array.size_mm * MM if self.family.row else 0
        return self.family.member(spacing, self.element.permittivity)  # type: ignore[attr-defined]

    def impedance(self, band: Array, coupled: bool = True) -> Array:
        assert self.family
        low, top = self.family.band
        if band.min() < low or band.max() > top:
            raise NoDataError("these frequencies wait until the board is solved")
        return _driven(self.blend, self._member, band.tobytes())[0]

    def sweep(self, frequencies: Array | float) -> NoReturn:
        """All else that is asked of a scenario starts here, and would solve the board."""
        raise NoDataError("that waits until the board is solved")

    def fields(
        self,
        models: Sequence[str],
        band: Array,
        theta: Array,
        phi: Array,
        loads: Array,
        quick: bool,
    ) -> dict[str, Array]:
        """With nothing else near, all the models agree."""
        currents = port_currents(self.impedance(band), loads, source_voltages(self, band))
        grid = (each.tobytes() for each in (band, theta, phi))
        by_port = _fields(self.blend, self._member, self.scene.bodies[0], *grid)
        field = (by_port @ currents[..., None]).reshape(len(band), len(theta), len(phi), 2)
        return {name: field for name in models if name in self.models}


@remembered(PASSING)
def _driven(blend: Blend, member: Member, band: bytes) -> tuple[Array, Array]:
    return blend.driven(member, wavenumber(1.0) * np.frombuffer(band))


@remembered(PASSING)  # each port in turn asks for it
def _fields(
    blend: Blend, member: Member, body: Body, band: bytes, thetas: bytes, phis: bytes
) -> Array:
    """r·E[frequency, direction and polarisation, port], for 1 A at that port."""
    k, currents = wavenumber(1.0) * np.frombuffer(band), _driven(blend, member, band)[1]
    theta, phi = map(np.ravel, np.meshgrid(*map(np.frombuffer, (thetas, phis)), indexing="ij"))
    own = blend.far_fields(member, k, currents, *body.pose.own_angles(theta, phi)[:2])
    if any(body.place):
        own *= np.exp(1j * np.outer(k, directions(theta, phi) @ body.place))[..., None, None]
    return own.reshape(len(k), -1, currents.shape[2])
