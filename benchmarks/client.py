"""Calls the page's callbacks as a browser would, for load tests and the server's own tests."""

import json
import time
from collections.abc import Callable
from typing import Any, Self
from urllib.request import Request, urlopen

Post = Callable[[str, dict[str, Any]], dict[str, Any]]


class Client:
    def __init__(self, dependencies: list[dict[str, Any]], post: Post) -> None:
        on_server = (each for each in dependencies if not each["clientside_function"])
        self._by_input = {each["inputs"][0]["id"]: each for each in on_server}
        self._post = post
        self._shown: dict[str, int] = {}
        self._serial = 0

    @classmethod
    def over_http(cls, address: str) -> Self:
        def post(path: str, body: dict[str, Any] | None) -> Any:
            data = json.dumps(body).encode() if body else None
            request = Request(address + path, data, {"Content-Type": "application/json"})
            with urlopen(request, timeout=120) as response:
                return json.load(response)

        return cls(post("_dash-dependencies", None), post)

    def call(self, first_input: str, *values: Any) -> Any:
        """The outputs, by id and property, for these values of the inputs and then the states."""
        callback, given = self._by_input[first_input], iter(values)
        outputs = [
            dict(zip(("id", "property"), each.rsplit(".", 1), strict=True))
            for each in callback["output"].strip(".").split("...")
        ]
        body = {
            "output": callback["output"],
            "outputs": outputs if len(outputs) > 1 else outputs[0],
            **{
                part: [each | {"value": next(given)} for each in callback[part]]
                for part in ("inputs", "state")
            },
        }
        reply = self._post("_dash-update-component", body)
        return (
            reply["sideUpdate"] | reply["response"] if "sideUpdate" in reply else reply["response"]
        )

    def draw(self, request: dict[str, Any]) -> Any:
        tab = request.get("values", {}).get("tab")
        known = f"{tab}-request" in self._by_input
        return self.call(f"{tab}-request" if known else "pattern-request", request)

    def settled(self, values: dict[str, Any], **more: Any) -> dict[str, Any]:
        """Polls until nothing is pending. Gives the last value sent for each component."""
        drawn: dict[str, Any] = {}
        for _ in range(1200):
            self._serial += 1
            drawn |= self.draw(
                {"values": values, "shown": self._shown, "serial": self._serial} | more
            )
            self._shown = drawn["reply"]["data"]["shown"]
            if drawn["reply"]["data"]["status"] != "busy":
                return drawn
            time.sleep(0.1)
        raise TimeoutError("the view never settled")
