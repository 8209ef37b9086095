"""The shapes, with one folder for each kind. A folder's `elements.py` lists its antennas."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any


def every_element() -> list[Any]:
    """Lists the element classes of all the folders, sorted by `kind`."""
    folders = (each.name for each in iter_modules(__path__) if each.ispkg)
    modules = (import_module(f"{__name__}.{name}.elements") for name in folders)
    return sorted((kind for each in modules for kind in each.ELEMENTS), key=lambda e: e.kind)
