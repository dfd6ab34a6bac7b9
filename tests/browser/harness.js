// Starts the real server and a browser. Every test fails if its page logs an error.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

import axe from "axe-core";
import { chromium } from "playwright-core";

export const HOSTILE = "<img src=x onerror=alert(1)>";
export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

const binary = process.env.SUMAC_BIN ?? fileURLToPath(new URL("../../target/debug/sumac", import.meta.url));
const onPath = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
assert.ok(existsSync(binary), `${binary} is missing: build it, or set SUMAC_BIN`);
assert.ok(executablePath, "chromium is not on the PATH: install it, or set CHROMIUM");

const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const running = new Set();
after(() => Promise.all([browser.close(), ...[...running].map((server) => server.stop())]));

/** Serves a new data folder on a free port, until the file's tests end. */
export async function serve(...options) {
  const data = mkdtempSync(path.join(tmpdir(), "sumac-browser-"));
  const child = spawn(binary, ["serve", "--data", data, "--listen", "127.0.0.1:0", ...options]);
  const exited = once(child, "exit");
  process.on("exit", () => child.kill("SIGKILL"));
  const origin = await new Promise((resolve, reject) => {
    let output = "";
    const read = (chunk) => {
      output += chunk;
      const address = /(http:\/\/127\.0\.0\.1:\d+)\D/.exec(output);
      if (address) resolve(address[1]);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    exited.then(() => reject(new Error(`the server ended: ${output}`)));
  });
  const server = {
    origin,
    /** Calls the API. A body that is not a string is sent as JSON. */
    async call(method, route, body) {
      const json = typeof body === "object" && {
        headers: { "content-type": "application/json" },
        body: JSON.stringify(body),
      };
      const response = await fetch(`${origin}/api/v1/${route}`, { method, body, ...json });
      const text = await response.text();
      assert.ok(response.ok, `${method} ${route}: ${text}`);
      return text && JSON.parse(text);
    },
    async stop() {
      running.delete(server);
      child.kill("SIGKILL");
      await exited;
      rmSync(data, { recursive: true, force: true });
    },
  };
  running.add(server);
  return server;
}

/**
 * A test with a page of its own. `refusals` matches the failed requests that it provokes, which Chromium
 * logs as errors; the other options are those of a Playwright context.
 */
export function browserTest(name, body, { refusals, ...options } = {}) {
  test(name, async () => {
    const context = await browser.newContext({ viewport: { width: 1280, height: 900 }, ...options });
    context.setDefaultTimeout(30_000);
    const page = await context.newPage();
    const problems = [];
    page.on("console", (message) => {
      const isProvoked =
        message.text().startsWith("Failed to load resource") && refusals?.test(message.text());
      if (message.type() === "error" && !isProvoked) problems.push(message.text());
    });
    page.on("pageerror", (error) => problems.push(error.stack));
    try {
      await body(page);
    } finally {
      await context.close();
      assert.deepEqual(problems, []);
    }
  });
}

/** Waits until nothing on the page is loading. */
export async function settled(page) {
  await page.locator("main > .panel > *").first().waitFor();
  await page.locator("[aria-busy]").first().waitFor({ state: "detached" });
}

export async function open(page, server, query = "") {
  await page.goto(`${server.origin}/?${new URLSearchParams(query)}`);
  await settled(page);
}

/** The large numbers of a view, by name. */
export async function figures(page) {
  await settled(page);
  const pairs = await page
    .locator(".figures > div")
    .evaluateAll((all) => all.map((figure) => [...figure.children].map((part) => part.textContent)));
  return Object.fromEntries(pairs);
}

/** Drags between two points of an element, given as shares of its width and height. */
export async function drag(page, target, from, to) {
  await target.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await target.boundingBox();
  await page.mouse.move(x + from[0] * width, y + from[1] * height);
  await page.mouse.down();
  await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 4 });
  await page.mouse.up();
}

/** Checks that the page fits its window, and that axe-core finds nothing serious in light or in dark. */
export async function assertUsable(page) {
  await settled(page);
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  assert.ok(width <= page.viewportSize().width, `the page is ${width} pixels wide`);
  await page.evaluate(axe.source);
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    assert.deepEqual(
      serious.map(({ id, nodes }) => `${colorScheme} ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
      [],
    );
  }
}

/** Holds back the requests that `matches` picks, and gives what lets them through and waits for their end. */
export async function holdBack(page, matches) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const held = [];
  const ended = new Map();
  for (const event of ["requestfinished", "requestfailed"])
    page.on(event, (request) => ended.get(request)?.());
  page.on("request", (request) => {
    if (matches(new URL(request.url()))) held.push(new Promise((resolve) => ended.set(request, resolve)));
  });
  await page.route(matches, (route) => released.then(() => route.fallback()));
  return async () => {
    assert.ok(held.length > 0, "no request was held back");
    release();
    await Promise.all(held);
    await page.evaluate(
      () => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))),
    );
  };
}

export const upload = (name, text) => ({
  name,
  mimeType: "application/octet-stream",
  buffer: Buffer.from(text),
});
