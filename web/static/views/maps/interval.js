// An interval map: its density as an overview, a stretch of it as bars, and a line that stabs them.

import { Axis, position, spell } from "../../charts/axis.js";
import { Plot, along, box, brush, brushMarks, clamp } from "../../charts/plot.js";
import * as state from "../../state.js";
import { button, card, field, figures, select, table } from "../../ui/controls.js";
import { fill, h, svg } from "../../ui/dom.js";
import * as format from "../../ui/format.js";
import { Panel } from "../../ui/panel.js";
import { keyField, read } from "./source.js";

/** @import { Key, Span } from "../../charts/axis.js" */
/** @import { Bucket, RangeMap } from "./source.js" */
/** @typedef {{start: Key, end: Key, group: string | null, label: string | null}} Interval */

/** A stretch with more intervals is drawn as their density. */
const MOST_BARS = 600;
/** The view opens on a stretch with no more than this. */
const OPENING_BARS = 150;
const LISTED = 50;

/** @param {RangeMap} map */
function chosenGroup(map) {
  const named = map.groups.find(({ group }) => group === state.get("group"));
  return named ?? (map.groups.length === 1 ? map.groups[0] : undefined);
}

/**
 * Finds a crowded stretch that is short enough to draw as bars, and a point in it that stabs something.
 * @param {RangeMap} map
 * @param {AbortSignal} signal
 */
async function openingStretch(map, signal) {
  const group = chosenGroup(map);
  const { min, max } = group ?? map.extent.key;
  let stretch = { from: min, to: max, count: group?.rows ?? map.rows };
  for (let round = 0; round < 6 && stretch.count > (round ? OPENING_BARS : MOST_BARS); round++) {
    const buckets = Math.min(200, Math.ceil((2 * stretch.count) / OPENING_BARS));
    const query = { from: String(stretch.from), to: String(stretch.to), group: group?.group, buckets };
    /** @type {{buckets: Bucket[]}} */
    const reply = await read(map, "density", query, signal);
    const densest = reply.buckets.reduce((best, bucket) => (bucket.count > best.count ? bucket : best), {
      ...stretch,
      count: 0,
    });
    if (densest.count > stretch.count * 0.9) break;
    stretch = densest;
  }
  const axis = Axis.over(map.types.key, { min: stretch.from, max: stretch.to });
  const query = { from: axis.key(0), to: axis.key(1), group: group?.group, limit: OPENING_BARS };
  /** @type {{intervals: Interval[]}} */
  const { intervals } = await read(map, "overlap", query, signal);
  const { start, end } = intervals[intervals.length >> 1] ?? { start: stretch.from, end: stretch.to };
  return { axis, point: axis.key((clamp(axis.share(start)) + clamp(axis.share(end))) / 2) };
}

/**
 * Puts each interval in the lowest lane where it fits, counted from the top.
 * @param {Axis} axis
 * @param {Interval[]} intervals
 * @param {number} width Of the plot, in pixels.
 */
function barsOf(axis, intervals, width) {
  /** @type {number[]} */
  const laneEnds = [];
  const placed = intervals
    .map((interval) => ({ interval, from: clamp(axis.share(interval.start)) }))
    .sort((a, b) => a.from - b.from)
    .map(({ interval, from }) => {
      const to = Math.max(clamp(axis.share(interval.end)), from + 2 / width);
      const free = laneEnds.findIndex((end) => end + 2 / width < from);
      const lane = free < 0 ? laneEnds.length : free;
      laneEnds[lane] = to;
      return { interval, from, to, lane };
    });
  const height = 1 / Math.max(12, laneEnds.length);
  return placed.map(({ interval, from, to, lane }) => {
    const top = 1 - lane * height;
    const tip = `${interval.label ?? "Interval"}: ${spell(interval.start)} to ${spell(interval.end)}`;
    const bar = box([from, to], [top - height * 0.95, top - height * 0.15], { rx: 2 }, tip);
    const fits =
      laneEnds.length <= 18 && interval.label && interval.label.length * 6.5 + 10 < (to - from) * width;
    const label =
      fits && svg("text", { x: along(from), dx: 6, y: along(1 - top + height * 0.55) }, interval.label);
    return { interval, element: svg("g", { class: "interval" }, bar, label) };
  });
}

/** @param {{count: number, intervals: Interval[]}} stabbed */
function intervalTable({ count, intervals }) {
  if (!count) return h("p", { class: "muted" }, "No interval covers this point.");
  const grouped = intervals.some((interval) => interval.group);
  const rows = intervals.map(({ label, group, start, end }) => [
    label ?? "–",
    ...(grouped ? [group] : []),
    spell(start),
    spell(end),
  ]);
  return [
    table(["Label", ...(grouped ? ["Group"] : []), "#Start", "#End"], rows),
    count > rows.length &&
      h("p", { class: "muted small" }, `The first ${rows.length} of ${format.number(count)}.`),
  ];
}

/**
 * @param {RangeMap} map
 * @param {AbortSignal} signal
 */
export async function intervalView(map, signal) {
  const type = map.types.key;
  const group = chosenGroup(map)?.group;
  const whole = Axis.over(type, chosenGroup(map) ?? map.extent.key);
  const opening = await openingStretch(map, signal);
  const shown = () => opening.axis.between(state.get("left"), state.get("right"));
  const point = () => state.get("at") || (state.get("left") ? shown().key(0.5) : opening.point);

  const overview = new Plot("Density of all intervals. The arrow keys move the stretch shown.", "strip");
  const plot = new Plot("Intervals. The arrow keys move the stabbing line.");
  const [density, caption] = [1, 2].map(() => new Panel({ class: "muted small" }));
  const [totals, list] = [new Panel(), new Panel()];
  const at = keyField("Stab at", "at");
  /** @type {ReturnType<typeof barsOf>} */
  let bars = [];

  /** @returns {Span} */
  const stretch = () => [whole.share(shown().key(0)), whole.share(shown().key(1))];
  brush(overview, stretch, ([from, to]) =>
    state.adjust({ left: whole.key(from), right: whole.key(to), at: null }),
  );
  const stab = (/** @type {{x: number}} */ { x }) => state.adjust({ at: shown().key(clamp(x)) });
  plot.onDrag((start) => (stab(start), stab));
  plot.onArrows(({ x }) => {
    const step = Math.sign(x) * Math.max(Math.abs(x), type === "integer" ? 1 / shown().length : 0);
    stab({ x: (shown().share(point()) || 0) + step });
  });

  /** @param {number} factor */
  function zoom(factor) {
    const [left, right] = shown().zoomed(factor, shown().share(point()) || 0, whole);
    state.go({ left, right, at: point() });
  }

  /**
   * @param {Plot} target
   * @param {Axis} axis
   * @param {AbortSignal} signal
   */
  async function drawDensity(target, axis, signal) {
    const query = { from: axis.key(0), to: axis.key(1), group, buckets: innerWidth < 700 ? 80 : 200 };
    /** @type {{buckets: Bucket[]}} */
    const { buckets } = await read(map, "density", query, signal);
    const bar = (/** @type {Bucket} */ { from, to, count }) => ({
      span: /** @type {Span} */ ([axis.share(from), axis.share(to)]),
      value: count,
      tip: format.count(count, "interval"),
    });
    target.drawBars(axis, buckets.map(bar));
  }

  /** @param {AbortSignal} signal */
  async function drawStretch(signal) {
    const axis = shown();
    const query = { from: axis.key(0), to: axis.key(1), group, limit: MOST_BARS };
    const { count, intervals } = await read(map, "overlap", query, signal);
    const summary = `${format.count(count, "interval")} in this stretch`;
    if (count > MOST_BARS) {
      await drawDensity(plot, axis, signal);
      return `${summary}, drawn as their density. Zoom in to see each one.`;
    }
    bars = barsOf(axis, intervals, plot.area.clientWidth || innerWidth);
    plot.setAxes(axis);
    fill(
      plot.marks,
      bars.map((bar) => bar.element),
    );
    drawLine();
    return `${summary}. Drag the line across them.`;
  }

  function drawLine() {
    const [here, share] = [position(type, point()), shown().share(point())];
    for (const { interval, element } of bars) {
      element.classList.toggle(
        "stabbed",
        position(type, interval.start) <= here && here < position(type, interval.end),
      );
    }
    const x = along(share);
    const line = () => [
      svg("line", { class: "stab", x1: x, x2: x, y1: 0, y2: "100%" }),
      svg("circle", { class: "stab", cx: x, cy: 0, r: 6 }),
    ];
    fill(plot.overlay, share >= 0 && share <= 1 && line());
  }

  function update() {
    const query = { at: point(), group, limit: LISTED };
    at.update(point());
    drawLine();
    fill(overview.overlay, brushMarks(stretch()));
    density.show("all", async (signal) => {
      await drawDensity(overview, whole, signal);
      return "All intervals. Drag here to choose the stretch shown above.";
    });
    caption.follow([shown().from, shown().to], drawStretch);
    totals.follow(query, async (signal) => {
      const { count } = await read(map, "stab", { ...query, limit: 0 }, signal);
      return figures({
        "Stabbed at": spell(type === "time" ? query.at : Number(query.at)),
        Count: format.number(count),
      });
    });
    list.follow(query, async (signal) => intervalTable(await read(map, "stab", query, signal)));
  }

  const groups = [["", "All groups"], ...map.groups.flatMap(({ group }) => (group ? [[group]] : []))];
  const regroup = (/** @type {string} */ name) =>
    state.go({ group: name, left: null, right: null, at: null });
  const controls = h(
    "div",
    { class: "row fields" },
    map.groups.length > 1 && field("Group", select(groups, group ?? "", regroup)),
    at.element,
    button("Zoom in", () => zoom(1 / 3)),
    button("Zoom out", () => zoom(3)),
    button("Show all", () => state.go({ left: whole.key(0), right: whole.key(1) })),
  );
  const parts = [plot, caption, overview, density].map((part) => part.element);
  const chart = h(
    "div",
    { class: "card" },
    h("div", { class: "row apart" }, totals.element, controls),
    parts,
  );
  return { element: h("div", { class: "stack" }, chart, card("Under the line", list.element)), update };
}
