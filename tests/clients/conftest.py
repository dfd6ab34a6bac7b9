"""Serves the demo wiki on loopback, from the binary that SUMAC_BIN names."""

import json
import os
import subprocess
from collections.abc import Iterator

import pytest


@pytest.fixture(scope="session")
def host(tmp_path_factory: pytest.TempPathFactory) -> Iterator[str]:
    """The server's address and port."""
    data = tmp_path_factory.mktemp("data")
    command = [os.environ["SUMAC_BIN"], "serve", "--demo", "--data", str(data)]
    command += ["--json", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        try:
            yield json.loads(server.stdout.readline())["address"]
        finally:
            server.terminate()


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch: pytest.MonkeyPatch) -> None:
    """Keeps requests on this machine where the environment names a proxy."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
