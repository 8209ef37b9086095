"""The physics of UWB Array Lab. The names here are the public API; see docs/api.md.

Scenarios are in mm, GHz, ns and degrees. Functions take and give SI units and radians, unless a
name carries another unit.
"""

from .array.coefficients import cross_section, scattering_coefficient, scattering_terms
from .array.measures import pattern_error, ripple_db
from .array.models import MODELS
from .array.near_field import near_field
from .array.network import coupling_db, isolated_network, network
from .array.patterns import field_parts, pattern, received_voltage
from .array.power import power_shares
from .claims import paper_claims
from .errors import InputError
from .pulses.mask import fcc_back_off_db
from .pulses.measures import envelope_width, fidelity, group_delay, ringing
from .pulses.radiated import excitation, radiated_pulse
from .pulses.receiver import correlator_snr, received_pulse, reference_pulse, snrd_db
from .pulses.window import energy_outside_band
from .reviews.beam import beam_figures
from .reviews.convergence import convergence
from .reviews.correlation import envelope_correlation, pattern_correlation
from .reviews.coverage import link_figures
from .reviews.element import matched_band, surface_current
from .reviews.ranging import ranging
from .reviews.response import array_response
from .reviews.spacing import spacing_map
from .reviews.substrate import substrate_fit
from .room.link import link
from .scenario.scenario import Scenario

__version__ = "0.1.0"

__all__ = [
    "MODELS",
    "InputError",
    "Scenario",
    "array_response",
    "beam_figures",
    "convergence",
    "correlator_snr",
    "coupling_db",
    "cross_section",
    "energy_outside_band",
    "envelope_correlation",
    "envelope_width",
    "excitation",
    "fcc_back_off_db",
    "fidelity",
    "field_parts",
    "group_delay",
    "isolated_network",
    "link",
    "link_figures",
    "matched_band",
    "near_field",
    "network",
    "paper_claims",
    "pattern",
    "pattern_correlation",
    "pattern_error",
    "power_shares",
    "radiated_pulse",
    "ranging",
    "received_pulse",
    "received_voltage",
    "reference_pulse",
    "ringing",
    "ripple_db",
    "scattering_coefficient",
    "scattering_terms",
    "snrd_db",
    "spacing_map",
    "substrate_fit",
    "surface_current",
]
