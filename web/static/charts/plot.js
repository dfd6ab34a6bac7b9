// A drawing area with axes that fits its container. Marks are placed by shares of it, from 0 to 1.

import { fill, h, svg } from "../ui/dom.js";
import { Axis } from "./axis.js";

/** @import { Attributes } from "../ui/dom.js" */
/** @import { Span } from "./axis.js" */
/** @typedef {{x: number, y: number}} Point Shares of the area, from its lower left corner. */

/** @param {number} share */
export const clamp = (share) => Math.min(1, Math.max(0, share));

/** @param {number} share */
export const along = (share) => `${(100 * share).toFixed(3)}%`;

/**
 * @param {Span} across
 * @param {Span} up
 * @param {Attributes} [attributes]
 * @param {string} [tip]
 */
export function box(across, up, attributes = {}, tip) {
  const [[left, right], [low, high]] = [across, up].map((span) => span.map(clamp).sort((a, b) => a - b));
  const place = { x: along(left), width: along(right - left), y: along(1 - high), height: along(high - low) };
  return svg("rect", { ...place, ...attributes }, tip && svg("title", {}, tip));
}

export class Plot {
  /** The data. */
  marks = svg("g");
  /** What the pointer moves, above the data. */
  overlay = svg("g", { class: "overlay" });
  #grid = svg("g", { class: "grid" });
  #across = h("div", { class: "ticks across", "aria-hidden": "true" });
  #up = h("div", { class: "ticks up", "aria-hidden": "true" });
  /** @type {Axis | undefined} */
  x;
  /** @type {Axis | undefined} */
  y;

  /**
   * @param {string} label
   * @param {string} [kind] A class that sets its height.
   */
  constructor(label, kind = "") {
    const drawing = svg("svg", { "aria-hidden": "true" }, this.#grid, this.marks, this.overlay);
    this.area = h("div", { class: "area", role: "img", "aria-label": label }, drawing);
    this.element = h("div", { class: `plot ${kind}` }, this.#up, this.area, this.#across);
    new ResizeObserver(() => this.#drawTicks()).observe(this.area);
  }

  /**
   * @param {Axis} x
   * @param {Axis} [y]
   */
  setAxes(x, y) {
    this.x = x;
    this.y = y;
    this.#drawTicks();
  }

  #drawTicks() {
    const across = this.x?.ticks(Math.max(4, this.area.clientWidth / 95)) ?? [];
    const up = this.y?.ticks(this.area.clientHeight / 45) ?? [];
    const label = (/** @type {(typeof up)[0]} */ tick) => h("span", { "--share": tick.share }, tick.label);
    fill(this.#across, across.map(label));
    fill(this.#up, up.map(label));
    const levels = up.map(({ share }) => along(1 - share));
    fill(
      this.#grid,
      levels.map((y) => svg("line", { x1: 0, x2: "100%", y1: y, y2: y })),
    );
  }

  /**
   * Draws a histogram.
   * @param {Axis} x
   * @param {{span: Span, value: number, tip: string}[]} bars
   */
  drawBars(x, bars) {
    const values = bars.map((bar) => bar.value);
    const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
    const y = new Axis(values.every(Number.isInteger) ? "integer" : "decimal", [low, high > low ? high : 1]);
    this.setAxes(x, y);
    const draw = (/** @type {(typeof bars)[0]} */ { span: [from, to], value, tip }) => {
      const gap = (to - from) * 0.08;
      return box([from + gap, to - gap], [y.share(0), y.share(value)], { class: "bar" }, tip);
    };
    fill(this.marks, bars.filter((bar) => bar.value).map(draw));
  }

  /** @param {MouseEvent} event */
  #point(event) {
    const { left, bottom, width, height } = this.area.getBoundingClientRect();
    return { x: clamp((event.clientX - left) / width), y: clamp((bottom - event.clientY) / height) };
  }

  /**
   * @param {(start: Point) => (now: Point) => void} begin Called when a drag starts; gives what follows it.
   */
  onDrag(begin) {
    this.area.classList.add("draggable");
    this.area.addEventListener("pointerdown", (down) => {
      if (down.button !== 0) return;
      const move = begin(this.#point(down));
      const drag = new AbortController();
      const { signal } = drag;
      this.area.setPointerCapture(down.pointerId);
      this.area.addEventListener("pointermove", (event) => move(this.#point(event)), { signal });
      this.area.addEventListener("lostpointercapture", () => drag.abort(), { signal });
    });
  }

  /**
   * Lets the arrow keys do what a drag does; Shift makes the steps larger.
   * @param {(step: Point) => void} nudge
   */
  onArrows(nudge) {
    /** @type {Record<string, Span | undefined>} */
    const directions = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
    this.area.tabIndex = 0;
    this.area.role = "application";
    this.area.addEventListener("keydown", (event) => {
      const direction = directions[event.key];
      if (!direction || event.altKey || event.metaKey) return;
      event.preventDefault();
      const size = event.shiftKey ? 0.1 : 0.01;
      nudge({ x: direction[0] * size, y: direction[1] * size });
    });
  }
}

/**
 * A span moved by `step`, but not past either end.
 * @param {Span} span
 * @param {number} step
 * @returns {Span}
 */
export function shifted([from, to], step) {
  const allowed = Math.max(Math.min(0, -from), Math.min(Math.max(0, 1 - to), step));
  return [from + allowed, to + allowed];
}

/**
 * @param {number} one
 * @param {number} other
 * @returns {Span}
 */
export const spanning = (one, other) => [Math.min(one, other), Math.max(one, other)];

/**
 * Lets a span be drawn, moved by its middle and resized by its edges.
 * @param {Plot} plot
 * @param {() => Span | undefined} current
 * @param {(span: Span) => void} change
 */
export function brush(plot, current, change) {
  plot.onDrag(({ x: start }) => {
    const span = current();
    if (!span) return ({ x }) => change(spanning(start, x));
    const reach = 7 / plot.area.clientWidth;
    const edge = span[1] - span[0] > 3 * reach ? span.findIndex((end) => Math.abs(end - start) < reach) : -1;
    if (edge >= 0) return ({ x }) => change(spanning(span[1 - edge], x));
    const isInside = span[0] - reach < start && start < span[1] + reach && span[1] - span[0] < 1;
    return ({ x }) => change(isInside ? shifted(span, x - start) : spanning(start, x));
  });
  plot.onArrows(({ x }) => change(shifted(current() ?? [0.4, 0.6], x)));
}

/**
 * A brushed span, with what lies outside it veiled.
 * @param {Span} span
 */
export function brushMarks([from, to]) {
  return [
    box([0, from], [0, 1], { class: "veil" }),
    box([to, 1], [0, 1], { class: "veil" }),
    box([from, Math.max(to, from + 0.001)], [0, 1], { class: "selection" }),
  ];
}
