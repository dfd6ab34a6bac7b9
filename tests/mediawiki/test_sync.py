"""`sumac sync` follows a real MediaWiki, and its index then equals a build of a fresh dump."""

import itertools
import json
import os
import sqlite3
import subprocess
import time
import urllib.request
from contextlib import closing

import pytest

# Replies hold five entries, so that a few changes need several.
SMALL_REPLIES = """
$wgHooks['APIGetAllowedParams'][] = function ($module, &$parameters) {
    if (isset($parameters['limit'])) {
        $parameters['limit'][ApiBase::PARAM_MAX] = 5;
    }
};
"""


class Index:
    def __init__(self, wiki, folder):
        self.wiki = wiki
        self.folder = folder
        self.builds = itertools.count()

    def command(self, *arguments):
        return [os.environ["SUMAC_BIN"], "--data", str(self.folder), *arguments]

    def run(self, *arguments):
        command = self.command("--json", *arguments)
        return json.loads(subprocess.check_output(command))

    def sync(self, *options):
        return self.run("sync", self.wiki.api_url, *options)

    def assert_current(self, namespaces="0"):
        """Indexing the fresh dump changes nothing, and its own build ranks the same."""
        build = ["index", str(self.wiki.dump()), "--namespaces", namespaces]
        copy, fresh = (f"{name}{next(self.builds)}" for name in ("copy", "fresh"))
        self.run("branch", copy)
        again = self.run(*build, "--index", copy)
        assert not again["published"], again
        self.run(*build, "--index", fresh)
        search = ["search", "otter OR river OR mink", "--limit", "1000"]
        hits = self.run(*search)["hits"]
        assert hits and hits == self.run(*search, "--index", fresh)["hits"]


@pytest.fixture(scope="module")
def wiki(new_wiki):
    wiki = new_wiki(settings=SMALL_REPLIES)
    wiki.edit("River", "A river has an [[otter]] & <b>fish</b>.\n[[Category:Water]]")
    wiki.edit("Otter", "An otter lives in a [[river]].")
    wiki.edit("Category:Water", "Where an otter swims.")
    # Changes are dated to the second, and a sync follows them only if the oldest is before its position.
    time.sleep(1)
    return wiki


@pytest.fixture
def index(wiki, tmp_path):
    return Index(wiki, tmp_path)


def move(wiki, old, new, **options):
    wiki.write("move", **{"from": old, "to": new}, **options)


def wait_until(happened):
    deadline = time.monotonic() + 60
    while not happened():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_each_kind_of_change_is_followed(wiki, index):
    for title in ["Moved", "Leaves", "User:Draft", "Deleted", "Restored", "Twice"]:
        wiki.edit(title, f"{title}: an otter by the [[river]].")
    wiki.edit("Back", "A mink.")
    move(wiki, "Back", "Forth")
    wiki.write("delete", title="Restored")
    assert index.sync()["compared"]
    index.assert_current()

    wiki.edit("Otter", "An otter swims in a [[river]], unlike a [[Mink|mink]].")
    wiki.edit("Mink", "A mink.")
    wiki.edit("Lutra", "#REDIRECT [[Otter#Diet]]")
    wiki.edit("Talk:Otter", "An otter that is not indexed.")
    move(wiki, "Moved", "Zürich & otters")
    move(wiki, "Forth", "Back")
    move(wiki, "Leaves", "User:Left", noredirect=1)
    move(wiki, "User:Draft", "Arrived", noredirect=1)
    wiki.write("delete", title="Deleted")
    wiki.write("undelete", title="Restored")
    wiki.write("delete", title="Twice")
    wiki.edit("Twice", "Another otter under the same title.")
    synced = index.sync()
    assert (synced["compared"], synced["added"], synced["removed"]) == (False, 4, 3)
    index.assert_current()
    assert not index.sync()["published"]


def test_a_partial_restore_brings_back_an_older_revision(wiki, index):
    first = wiki.write("edit", title="Partly", text="An otter.")["edit"]["newtimestamp"]
    wait_until(lambda: wiki.api(action="query", curtimestamp=1)["curtimestamp"] > first)
    wiki.edit("Partly", "Vandalism.")
    index.sync()
    wiki.write("delete", title="Partly")
    wiki.write("undelete", title="Partly", timestamps=first)
    index.sync()
    assert index.run("search", "vandalism")["hits"] == []
    index.assert_current()


def test_an_index_of_a_dump_is_updated_in_its_own_namespaces(wiki, index):
    wiki.edit("Dumped", "An otter.")
    index.run("index", str(wiki.dump()), "--namespaces", "0,14")
    wiki.write("delete", title="Dumped")
    wiki.edit("Category:Water", "Where an otter and a mink swim.")
    synced = index.sync()
    assert (synced["added"], synced["changed"], synced["removed"]) == (0, 1, 1)
    index.assert_current("0,14")
    index.sync("--namespaces", "all")
    index.assert_current("all")


def test_a_kill_and_an_outage_lose_nothing(wiki, index):
    index.sync()
    follow = index.command("sync", wiki.api_url, "--every", "100ms")
    with subprocess.Popen(follow, stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            for number in range(4):
                wiki.edit(f"Before the kill {number}", "An otter.")
        finally:
            process.kill()
    wiki.edit("After the kill", "An otter.")

    serve = ["serve", "--json", "--listen", "127.0.0.1:0", "--sync", wiki.api_url]
    serve = index.command(*serve, "--sync-every", "200ms")
    with subprocess.Popen(serve, stdout=subprocess.PIPE) as server:
        try:
            url = json.loads(server.stdout.readline())["url"]

            def has(word):
                route = f"{url}/api/v1/indexes/default/search?q={word}"
                with urllib.request.urlopen(route) as reply:
                    return json.load(reply)["hits"]

            wait_until(lambda: has("intitle:after"))
            wiki.stop()
            wiki.script("edit", "During the outage", stdin="An otter.")
            assert has("otter")
            wiki.start()
            wait_until(lambda: has("outage"))
        finally:
            server.terminate()
    index.assert_current()


def test_pages_are_compared_when_the_recent_changes_are_too_short(wiki, index):
    wiki.edit("Forgotten", "An otter.")
    index.sync()
    wiki.write("delete", title="Forgotten")
    wiki.edit("River", "A river has an [[otter]] and a [[mink]].")
    with closing(sqlite3.connect(wiki.folder / "my_wiki.sqlite")) as database, database:
        database.execute("DELETE FROM recentchanges")
    wiki.edit("Remembered", "An otter.")
    synced = index.sync()
    assert synced["compared"]
    assert (synced["added"], synced["changed"], synced["removed"]) == (1, 1, 1)
    index.assert_current()
