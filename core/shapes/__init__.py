"""One folder for each family of shapes. Its `elements.py` lists what a scenario may hold of it."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any


def every_element() -> list[Any]:
    """Lists the element classes of all the families, sorted by kind."""
    folders = (each.name for each in iter_modules(__path__) if each.ispkg)
    families = (import_module(f"{__name__}.{name}.elements") for name in folders)
    return sorted((kind for each in families for kind in each.ELEMENTS), key=lambda e: e.kind)
