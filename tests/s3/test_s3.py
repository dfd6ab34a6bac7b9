"""Pushes and pulls through S3."""

import json
import os
import subprocess

import pytest


@pytest.fixture
def start(s3_environment, tmp_path):
    def start(data, *arguments):
        return subprocess.Popen(
            [os.environ["SUMAC_BIN"], *arguments, "--json", "--data", tmp_path / data],
            env=s3_environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    return start


def finish(process, given=None):
    out, err = process.communicate(given)
    assert process.returncode == 0, err
    return json.loads(out)


def add(start, data, name):
    page = json.dumps({"id": name, "title": name, "text": "tree"})
    finish(start(data, "index", "--update", "-"), page)


def trees(start, data):
    return [hit["id"] for hit in finish(start(data, "search", "tree"))["hits"]]


def test_a_replica_gets_only_what_is_new(start):
    url = "s3://bucket/some prefix/one"
    for name in ["ash", "elm"]:
        add(start, "primary", name)
        added = finish(start("primary", "snapshots"))["snapshots"][0]["bytes_added"]
        assert finish(start("primary", "push", url))["bytes"] == added
        assert finish(start("replica", "pull", url))["bytes"] == added
    assert trees(start, "replica") == ["ash", "elm"]
    assert finish(start("replica", "verify"))["snapshots"] == 2


def test_a_second_pusher_is_refused(start):
    url = "s3://bucket/two"
    add(start, "first", "ash")
    add(start, "second", "elm")
    finish(start("first", "push", url))
    second = start("second", "push", url)
    assert "has not pulled" in second.communicate()[1]
    assert second.returncode == 1
    finish(start("replica", "pull", url))
    assert trees(start, "replica") == ["ash"]


def test_a_missing_bucket_is_named(start):
    pull = start("replica", "pull", "s3://absent/x")
    error = pull.communicate()[1]
    assert pull.returncode == 1
    assert "s3://absent/x" in error
    assert "NoSuchBucket" in error
