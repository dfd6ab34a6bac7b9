import assert from "node:assert/strict";

import { assertUsable, browserTest, figures, open, serve, settled } from "./harness.js";

const server = await serve();
const write = (documents) => server.call("POST", "indexes/default/documents", documents);
await write([
  { id: 1, title: "Heron", text: "river river river bird" },
  { id: 2, title: "Otter", text: "river river swims well" },
  { id: 3, title: "Vole", text: "river bank small mammal" },
]);
await write([
  { id: 3, title: "Vole", text: "river river river river" },
  { id: 4, title: "Pike", text: "river fish with teeth" },
]);
await server.call("DELETE", "indexes/default/documents/2");
const entry = (page, snapshot) => page.getByRole("listitem", { name: `Snapshot ${snapshot}` });

browserTest("one query on two snapshots has its moves marked, above their diff", async (page) => {
  await open(page, server, { view: "history" });
  await page.getByLabel("From").selectOption("1");
  await page.getByLabel("Query").fill("river");
  assert.deepEqual(await figures(page), { Added: "1", Changed: "1", Removed: "1", Redirects: "0" });
  const side = (at) => page.locator(".ranking").nth(at).locator("a, .badge").allTextContents();
  assert.deepEqual(await side(0), ["Heron", "Otter", "gone", "Vole"]);
  assert.deepEqual(await side(1), ["Vole", "up 2", "Heron", "down 1", "Pike", "new"]);
  assert.deepEqual(await page.locator("tbody tr").allTextContents(), [
    "removedOtter2",
    "changedVole3",
    "addedPike4",
  ]);
  await assertUsable(page);
});

browserTest("an old snapshot can be searched", async (page) => {
  await open(page, server, { view: "history" });
  assert.match(await entry(page, 1).textContent(), /3 documents.* added, 0 B shared/);
  await entry(page, 1).getByRole("link", { name: "Search" }).click();
  await page.getByRole("combobox", { name: "Search" }).fill("swims");
  await page.getByRole("link", { name: "Otter" }).waitFor();
  await page.getByRole("link", { name: "Go to the newest" }).click();
  await page.getByRole("heading", { name: "Nothing matches" }).waitFor();
});

browserTest(
  "tagging and rolling back reach the server, and a bad tag is explained",
  async (page) => {
    await open(page, server, { view: "history" });
    await entry(page, 1).getByRole("button", { name: "Tag" }).click();
    await page.getByLabel("Name").fill("no/slashes");
    await page.keyboard.press("Enter");
    assert.match(await page.getByRole("alert").textContent(), /not a valid tag name/);
    await assertUsable(page);
    await page.getByLabel("Name").fill("first");
    await page.keyboard.press("Enter");
    await entry(page, 1).getByText("first").waitFor();
    assert.equal((await server.call("GET", "indexes/default?snapshot=first")).snapshot, 1);

    await entry(page, 1).getByRole("button", { name: "Roll back" }).click();
    await page.getByRole("dialog").getByRole("button", { name: "Roll back" }).click();
    await entry(page, 4).getByText("Rolled back to 1").waitFor();
    await settled(page);
    assert.equal((await server.call("GET", "indexes/default/documents/2")).title, "Otter");
  },
  { refusals: /400/ },
);
