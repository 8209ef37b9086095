"""Builds the wheel. A clone's folders import each other by their own names, as in any Dash app;
the wheel holds them all under `uwbarray`, so each such import gets that prefix."""

import re
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FOLDERS = ("assets", "callbacks", "commands", "core", "formats", "layouts", "runtime", "views")

_OURS = "|".join(("app", *FOLDERS))
_ADDED = {
    "__main__.py": "import sys\n\nfrom .commands.cli import main\n\nsys.exit(main())\n",
    "py.typed": "",
}


def prefixed(source: str) -> str:
    source = re.sub(rf"^( *)from ({_OURS})\b", r"\1from uwbarray.\2", source, flags=re.MULTILINE)
    return re.sub(
        rf"^( *)import ({_OURS})\b", r"\1from uwbarray import \2", source, flags=re.MULTILINE
    )


class OnePackage(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            raise RuntimeError("uwbarray has no editable install: run `python app.py` in the clone")
        root = Path(self.root)
        sources = {"__init__.py": root / "api.py", "app.py": root / "app.py"}
        for path in (each for folder in FOLDERS for each in (root / folder).rglob("*")):
            if path.suffix in (".py", ".js", ".css", ".html"):
                sources[path.relative_to(root).as_posix()] = path
        texts = {name: path.read_text(encoding="utf-8") for name, path in sources.items()}

        self._staging = tempfile.TemporaryDirectory()
        for name, text in (texts | _ADDED).items():
            staged = Path(self._staging.name, name)
            staged.parent.mkdir(parents=True, exist_ok=True)
            staged.write_bytes((prefixed(text) if name.endswith(".py") else text).encode())
            build_data["force_include"][str(staged)] = f"uwbarray/{name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._staging.cleanup()
