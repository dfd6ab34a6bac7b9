"""Schemathesis makes requests from /openapi.json: no reply may be a 5xx, or differ from the document."""

import json
import os
import subprocess

import pytest

TOKEN = "conformance"
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "unsupported_method",
]


@pytest.fixture
def url(tmp_path):
    imports = tmp_path / "imports"
    imports.mkdir()
    command = [
        os.environ["SUMAC_BIN"],
        "serve",
        "--demo",
        "--json",
        "--listen",
        "127.0.0.1:0",
    ]
    command += ["--data", tmp_path / "data", "--import-dir", imports, "--token", TOKEN]
    log = tmp_path / "log"
    with (
        log.open("w") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors) as server,
    ):
        try:
            yield json.loads(server.stdout.readline())["url"]
        finally:
            server.terminate()
    assert server.returncode == 0
    # A panic in a job reaches no reply.
    assert "panicked" not in log.read_text()


def schemathesis(url, folder, *options):
    command = [
        "schemathesis",
        "run",
        f"{url}/openapi.json",
        "--checks",
        ",".join(CHECKS),
    ]
    command += [
        "--header",
        f"Authorization: Bearer {TOKEN}",
        "--seed",
        "1",
        "--no-color",
    ]
    command += ["--suppress-health-check", "all", "--generation-database", "none"]
    subprocess.run([*command, *options], cwd=folder, check=True)


def test_requests_to_an_index_that_exists(url, tmp_path):
    (tmp_path / "schemathesis.toml").write_text('[parameters]\n"path.index" = "demo"\n')
    options = ["--exclude-operation-id", "delete_index", "--max-time", "40"]
    schemathesis(url, tmp_path, "--phases", "examples,coverage,fuzzing", *options)


def test_requests_with_any_names(url, tmp_path):
    schemathesis(url, tmp_path, "--phases", "examples,fuzzing", "--max-time", "20")
