"""One folder for each family of shapes. Its `elements.py` lists what a scenario may hold of it."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any


def every_element() -> list[Any]:
    """The element classes of all the families, by kind."""
    families = (import_module(f"{__name__}.{e.name}.elements") for e in iter_modules(__path__))
    return sorted((kind for each in families for kind in each.ELEMENTS), key=lambda e: e.kind)
