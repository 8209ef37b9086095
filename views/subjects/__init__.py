"""Subjects: the arrays under review, as the views, the report and the command line see them."""

from core import Scenario
from core.measured.array import ImportedArray
from core.scenario.driven import DrivenArray

from .imported import ImportedSubject
from .solved import SolvedSubject
from .subject import Overlay, Subject

__all__ = ["Overlay", "SolvedSubject", "Subject", "subject_of"]

_KINDS: dict[type, type[Subject]] = {Scenario: SolvedSubject, ImportedArray: ImportedSubject}


def subject_of(array: DrivenArray, overlays: tuple[Overlay, ...] = ()) -> Subject:
    """Wraps a scenario or an imported array in its own kind of subject."""
    return next(_KINDS[each] for each in type(array).__mro__ if each in _KINDS)(array, overlays)
