"""The printed elements that a scenario may have."""

from .board import Board
from .printed import PrintedDipole, PrintedMonopole, PrintedPatch

ELEMENTS = (PrintedDipole, PrintedMonopole, PrintedPatch, Board)
