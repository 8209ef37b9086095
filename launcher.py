"""The installed `uwbarray` command."""

import importlib
import sys
from pathlib import Path


def main() -> int:
    # The folders import each other by their top-level names, as they do in a clone.
    sys.path.insert(0, str(Path(__file__).parent))
    return int(importlib.import_module("app").main())
