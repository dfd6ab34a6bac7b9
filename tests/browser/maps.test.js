import assert from "node:assert/strict";

import { assertUsable, browserTest, drag, figures, open, serve, settled, upload } from "./harness.js";

const server = await serve();
const load = (name, kind, rows) => server.call("POST", `maps/${name}/entries?kind=${kind}`, rows);
const range = (length, make) => Array.from({ length }, (_, at) => make(at));
const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0).toLocaleString("en");

const readings = range(1001, (key) => ({ key, value: ((key * 37) % 101) - 20 }));
const stays = range(2000, (at) => ({ start: at * 10, end: at * 10 + 25 + (at % 7), label: `stay ${at}` }));
const trees = range(2500, (at) => ({ x: at % 50, y: Math.floor(at / 50), weight: at % 9 }));
await load("readings", "sum", readings);
await load("stays", "interval", stays);
await load("trees", "points", trees);

const area = (page) => page.getByRole("application").first();
const numberIn = async (page, label) => Number(await page.getByLabel(label, { exact: true }).inputValue());

browserTest("a brush gives the count, sum, minimum and maximum of its range", async (page) => {
  await open(page, server, { view: "maps", map: "readings" });
  assert.equal((await figures(page)).Count, "1,001");
  async function assertBrushed(start) {
    const [from, to] = [await numberIn(page, "From"), await numberIn(page, "To")];
    assert.ok(Math.abs(from - start) < 3 && Math.abs(to - start - 200) < 3, `${from} to ${to}`);
    const values = readings.slice(from, to + 1).map(({ value }) => value);
    assert.deepEqual(await figures(page), {
      Count: String(values.length),
      Sum: total(values),
      Minimum: String(Math.min(...values)),
      Maximum: String(Math.max(...values)),
    });
  }
  await drag(page, area(page), [0.2, 0.5], [0.4, 0.5]);
  await assertBrushed(200);
  await drag(page, area(page), [0.3, 0.5], [0.6, 0.5]);
  await assertBrushed(500);
  await page.keyboard.press("Shift+ArrowRight");
  await assertBrushed(600);
  await assertUsable(page);
  const before = await figures(page);
  await page.getByRole("button", { name: "Zoom to range" }).click();
  assert.deepEqual(await figures(page), before);
  assert.ok(
    (await page.locator(".ticks.across span").allTextContents()).every((tick) => tick > 595 && tick < 805),
  );
});

browserTest("a sum too large for a double keeps its digits", async (page) => {
  await load("large", "sum", "key,value\n1,9007199254740993\n2,9007199254740994\n");
  await open(page, server, { view: "maps", map: "large" });
  assert.equal((await figures(page)).Sum, "18,014,398,509,481,987");
});

browserTest("the stabbing line marks and lists the intervals under it", async (page) => {
  await open(page, server, { view: "maps", map: "stays" });
  async function assertStabbed() {
    const at = await numberIn(page, "Stab at");
    const labels = stays.filter(({ start, end }) => start <= at && at < end).map(({ label }) => label);
    assert.equal((await figures(page)).Count, String(labels.length));
    assert.deepEqual(await page.locator("tbody td:first-child").allTextContents(), labels);
    assert.equal(await page.locator(".stabbed").count(), labels.length);
    return at;
  }
  await drag(page, area(page), [0.5, 0.5], [0.8, 0.5]);
  const dragged = await assertStabbed();
  await page.keyboard.press("ArrowLeft");
  assert.ok((await assertStabbed()) < dragged);
  await assertUsable(page);
  await page.getByRole("button", { name: "Show all" }).click();
  await page.getByText("2,000 intervals in this stretch, drawn as their density").waitFor();
});

browserTest("a window on the heat map gives its sum and points, also after zooming", async (page) => {
  await open(page, server, { view: "maps", map: "trees" });
  await drag(page, area(page), [0.02, 0.98], [0.1, 0.9]);
  const inside = trees.filter(({ x, y }) => x >= 1 && x <= 5 && y >= 1 && y <= 5);
  const expected = { Count: "25", "Sum of weight": total(inside.map(({ weight }) => weight)) };
  assert.deepEqual(await figures(page), expected);
  assert.equal(await page.locator("tbody tr").count(), 25);
  await assertUsable(page);
  const cells = () => page.locator("canvas").evaluate((canvas) => canvas.width);
  const before = await cells();
  await page.getByRole("button", { name: "Zoom in" }).click();
  assert.deepEqual(await figures(page), expected);
  assert.ok((await cells()) < before * 0.6);
});

browserTest(
  "a table is uploaded with the columns picked, and a bad row is named",
  async (page) => {
    const table = "Day,Visitors,Takings\n2024-03-01,12,30.5\n2024-03-02,7,20.25\n";
    await open(page, server, { view: "maps" });
    await page.getByRole("button", { name: "Upload a table" }).click();
    const dialog = page.getByRole("dialog");
    async function submit(text) {
      await dialog.getByLabel("A table").setInputFiles(upload("Museum visits.csv", text));
      await settled(page);
      await dialog.locator("[name=value]").selectOption("3");
      await assertUsable(page);
      await dialog.getByRole("button", { name: "Load" }).click();
    }
    await submit(`${table}2024-03-03,9,\n`);
    assert.match(await dialog.getByRole("alert").textContent(), /line 4/i);
    await submit(table);
    await page.waitForURL("**/?view=maps&map=museum-visits");
    assert.deepEqual(await figures(page), { Count: "2", Sum: "50.75", Minimum: "20.25", Maximum: "30.5" });
  },
  { refusals: /4(00|22)/ },
);
