"""A client of `colluvia view`. Shared by its tests and its benchmark."""

import json
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from validation.runner import COMMAND


class Live:
    def __init__(self, address: str) -> None:
        self.address = address
        self.url = urlsplit(address)
        self.seen: dict[str, Any] = {"serial": 0, "scene": 0}

    def request(
        self, target: str, body: bytes | None = None, headers: dict[str, str] | None = None
    ) -> tuple[int, bytes]:
        """`target` goes as it is, so it needs its own token."""
        connection = HTTPConnection(self.url.netloc, timeout=60)
        try:
            connection.request("GET" if body is None else "POST", target, body, headers or {})
            response = connection.getresponse()
            return response.status, response.read()
        finally:
            connection.close()

    def get(self, path: str, query: str = "") -> bytes:
        status, body = self.request(f"{path}?{self.url.query}{query}")
        if status >= 300:
            raise RuntimeError(f"{status}: {body!r}")
        return body

    def command(self, verb: str, **fields: object) -> str:
        """Returns why it was refused, or nothing."""
        _, body = self.request(f"/command?{self.url.query}", json.dumps({"do": verb, **fields}).encode())
        return str(json.loads(body).get("refused", ""))

    def frame(self) -> dict[str, Any]:
        """The next frame's status, or the last if none comes."""
        if packet := self.get("/frame", f"&seen={self.seen['serial']}&scene={self.seen['scene']}"):
            self.seen = json.loads(packet[4 : 4 + int.from_bytes(packet[:4], "little")])
        return self.seen


@contextmanager
def serve(scenario: Path, *overrides: str) -> Iterator[Live]:
    command = [str(COMMAND), "view", str(scenario), *(f"--set={override}" for override in overrides)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Live((process.stdout.readline() if process.stdout else "").split()[1])
        finally:
            process.send_signal(signal.SIGINT)
    if process.returncode != 0:
        raise RuntimeError(f"colluvia view ended with {process.returncode}")
