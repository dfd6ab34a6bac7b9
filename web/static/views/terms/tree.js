// A posting tree drawn with its subtree maxima, and a threshold that greys out what `aug_filter` skips.

import * as state from "../../state.js";
import { fill, h, svg } from "../../ui/dom.js";
import * as format from "../../ui/format.js";

/** @typedef {{postings: number, leaves: number, max_weight: number, children: TreeNode[]}} TreeNode */
/** @typedef {{node: TreeNode, depth: number, x: number, parent?: Placed}} Placed */

const LEVEL_HEIGHT = 46;
const LABEL_WIDTH = 38;

/**
 * Spreads the lowest nodes evenly from 0 to 1, with each branch midway between its children.
 * @param {TreeNode} root
 */
function layOut(root) {
  /** @type {Placed[]} */
  const all = [];
  let slots = 0;
  /** @type {(node: TreeNode, parent?: Placed) => number} */
  function place(node, parent) {
    const placed = { node, parent, depth: parent ? parent.depth + 1 : 0, x: 0 };
    all.push(placed);
    const [left, right] = node.children.map((child) => place(child, placed));
    placed.x = node.children.length ? (left + right) / 2 : slots++ + 0.5;
    return placed.x;
  }
  place(root);
  for (const placed of all) placed.x /= slots;
  return all;
}

/**
 * @param {Placed[]} all
 * @param {number} threshold
 * @param {number} width In pixels.
 */
function draw(all, threshold, width) {
  const x = (/** @type {Placed} */ placed) => placed.x * width;
  const y = (/** @type {Placed} */ placed) => 22 + placed.depth * LEVEL_HEIGHT;
  const look = (/** @type {Placed} */ { node }) => ({ class: node.max_weight < threshold && "skipped" });
  const size = Math.min(12, (0.7 * width) / all.filter(({ node }) => !node.children.length).length);
  const edges = all.map(
    (placed) =>
      placed.parent &&
      svg("line", {
        ...look(placed),
        x1: x(placed.parent),
        y1: y(placed.parent),
        x2: x(placed),
        y2: y(placed),
      }),
  );
  /** @type {number[]} */
  const lastLabels = [];
  const nodes = all.map((placed) => {
    const { node, depth } = placed;
    const hasRoom = x(placed) - (lastLabels[depth] ?? -Infinity) >= LABEL_WIDTH;
    if (hasRoom) lastLabels[depth] = x(placed);
    const shape =
      node.leaves === 1
        ? svg("rect", { x: x(placed) - size / 2, y: y(placed) - 6, width: size, height: 12, rx: 2 })
        : svg("circle", { cx: x(placed), cy: y(placed), r: Math.min(5, size / 2 + 1) });
    const label =
      hasRoom &&
      svg(
        "text",
        { x: x(placed), y: y(placed) + (node.children.length ? -10 : 20) },
        node.max_weight.toFixed(3),
      );
    const tip = `${format.count(node.postings, "posting")}, none above ${node.max_weight.toFixed(4)}`;
    return svg("g", look(placed), shape, label, svg("title", {}, tip));
  });
  return [edges, nodes];
}

/** @param {TreeNode} root */
export function treeFigure(root) {
  const all = layOut(root);
  const lowest = all.map(({ node }) => node).filter((node) => !node.children.length);
  const maxima = lowest.map((node) => node.max_weight).sort((a, b) => a - b);
  const [min, max] = [
    Math.max(0, Math.floor(maxima[0] * 100 - 1) / 100),
    Math.floor(root.max_weight * 100 + 1) / 100,
  ];
  const middle = Math.floor(maxima[maxima.length >> 1] * 1000) / 1000;
  const height = 48 + LEVEL_HEIGHT * Math.max(...all.map(({ depth }) => depth));

  const drawing = svg("svg", { class: "tree", height, role: "img", "aria-label": "The posting tree" });
  const slider = h("input", { type: "range", id: "threshold", min, max, step: 0.001 });
  const [value, outcome] = [h("output", { for: "threshold" }), h("p", { role: "status" })];
  slider.addEventListener("input", () => state.adjust({ threshold: slider.value }));

  function update() {
    const threshold = state.getNumber("threshold", middle);
    const skipped = lowest
      .filter((node) => node.max_weight < threshold)
      .reduce((sum, node) => sum + node.postings, 0);
    const isCut = lowest.some((node) => node.leaves > 1 && node.max_weight >= threshold);
    slider.value = String(threshold);
    value.textContent = threshold.toFixed(3);
    fill(drawing, draw(all, threshold, drawing.clientWidth));
    fill(
      outcome,
      h("code", {}, "aug_filter"),
      ` skips ${isCut ? "at least " : ""}`,
      h("strong", {}, format.percent(skipped, root.postings)),
      ` of the postings: ${format.number(skipped)} of ${format.number(root.postings)}.`,
    );
  }

  const legend =
    "Each node holds the greatest weight beneath it, so a subtree below the threshold is never opened. Squares are leaves. Postings of retired documents count until a compaction.";
  const control = h(
    "div",
    { class: "threshold" },
    h("label", { for: "threshold" }, "Threshold"),
    slider,
    value,
  );
  const element = h(
    "div",
    { class: "stack" },
    h("p", { class: "muted small" }, legend),
    drawing,
    control,
    outcome,
  );
  new ResizeObserver(update).observe(drawing);
  return { element, update };
}
