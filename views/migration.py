"""The migration of views that were saved before all tabs shared one requirement."""

from typing import Any

# What the Spacing tab held until it was touched. Its limits were saved even if never seen.
_UNTOUCHED = {
    "map-channels": "",
    "map-low": 3.1,
    "map-high": 10.6,
    "limit-coupling_db": -18,
    "limit-ripple_db": 4,
}


def has_requirement(view: Any) -> bool:
    return isinstance(view, dict) and "field-of-view" in view


def migrated(view: dict[str, Any]) -> dict[str, Any]:
    """Gives a saved view with its requirement in today's form.

    A view that was saved on Ranging, with a channel chosen there and nothing chosen on Spacing,
    takes that channel as its requirement. Any other keeps its band and limits.
    """
    if has_requirement(view) or view.get("tab") != "ranging":
        return view
    limits = {key: "" for key in view if key.startswith("limit-")}
    is_untouched = all(
        view.get(key, usual) == usual for key, usual in (limits | _UNTOUCHED).items()
    )
    if is_untouched and view.get("ranging-channel", "5") != "5":
        return view | limits | {"map-channels": view["ranging-channel"]}
    return view
