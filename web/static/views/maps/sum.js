// A sum map: a histogram, with a brush that gives a range's count, sum, least and greatest value.

import { Axis, spell } from "../../charts/axis.js";
import { Plot, brush, brushMarks } from "../../charts/plot.js";
import * as state from "../../state.js";
import { button, card, field, figures, select, table } from "../../ui/controls.js";
import { fill, h } from "../../ui/dom.js";
import * as format from "../../ui/format.js";
import { Panel } from "../../ui/panel.js";
import { columnName, keyField, read } from "./source.js";

/** @import { Key, Span } from "../../charts/axis.js" */
/** @import { Bucket, RangeMap } from "./source.js" */

/**
 * @param {RangeMap} map
 * @param {{key: Key, value: number, label: string | null}[]} entries
 */
function entryTable(map, entries) {
  if (!entries.length) return h("p", { class: "muted" }, "No row lies in this range.");
  const labelled = entries.some((entry) => entry.label);
  return table(
    [
      format.capital(columnName(map, "key")),
      ...(labelled ? ["Label"] : []),
      `#${format.capital(columnName(map, "value"))}`,
    ],
    entries.map(({ key, value, label }) => [spell(key), ...(labelled ? [label] : []), format.number(value)]),
  );
}

/** @param {RangeMap} map */
export function sumView(map) {
  const whole = Axis.over(map.types.key, map.extent.key);
  const shown = () => whole.between(state.get("left"), state.get("right"));
  const plot = new Plot("Histogram. The arrow keys move the chosen range.");
  const [caption, totals, greatest] = [new Panel({ class: "muted small" }), new Panel(), new Panel()];
  const [from, to] = [keyField("From", "from"), keyField("To", "to")];
  const measures = [
    ["", `Sum of ${columnName(map, "value")}`],
    ["count", "Number of rows"],
  ];
  const measure = select(measures, "", (value) => state.go({ measure: value }));
  const zoom = button("Zoom to range", () =>
    state.go({ left: state.get("from"), right: state.get("to"), from: null, to: null }),
  );
  const reset = button("Show all", () => state.go({ left: null, right: null, from: null, to: null }));

  /** @returns {Span | undefined} */
  function chosen() {
    if (!state.get("from") && !state.get("to")) return undefined;
    const [start, end] = [state.get("from"), state.get("to")].map((key) => shown().share(key));
    return [Number.isNaN(start) ? 0 : start, Number.isNaN(end) ? 1 : end];
  }
  brush(plot, chosen, ([start, end]) => state.adjust({ from: shown().key(start), to: shown().key(end) }));

  /** @param {AbortSignal} signal */
  async function drawHistogram(signal) {
    const [axis, isCount] = [shown(), state.get("measure") === "count"];
    const query = { from: state.get("left"), to: state.get("right"), buckets: innerWidth < 700 ? 48 : 120 };
    /** @type {{buckets: Bucket[]}} */
    const { buckets } = await read(map, "histogram", query, signal);
    const bars = buckets.map((bucket, at) => ({
      span: /** @type {Span} */ ([at / buckets.length, (at + 1) / buckets.length]),
      value: isCount ? bucket.count : Number(bucket.sum),
      tip: `From ${spell(bucket.from)}: ${format.count(bucket.count, "row")}, sum ${format.number(bucket.sum)}`,
    }));
    plot.drawBars(axis, bars);
    return `By ${columnName(map, "key")}. Drag across the bars to choose a range, then move it or pull its edges.`;
  }

  function update() {
    const span = chosen();
    const range = { from: state.get("from") || state.get("left"), to: state.get("to") || state.get("right") };
    fill(plot.overlay, span && brushMarks(span));
    from.update(shown().key(0));
    to.update(shown().key(1));
    measure.value = state.get("measure");
    zoom.disabled = !span;
    reset.disabled = !range.from && !range.to;
    caption.show(["left", "right", "measure"].map(state.get), drawHistogram);
    totals.follow(range, async (signal) => {
      const { count, sum, min, max } = await read(map, "range", range, signal);
      const { number } = format;
      return figures({ Count: number(count), Sum: number(sum), Minimum: number(min), Maximum: number(max) });
    });
    greatest.follow(range, async (signal) =>
      entryTable(map, (await read(map, "top", range, signal)).entries),
    );
  }

  const controls = h(
    "div",
    { class: "row fields" },
    field("Bars", measure),
    from.element,
    to.element,
    zoom,
    reset,
  );
  const chart = h("div", { class: "card" }, totals.element, plot.element, caption.element, controls);
  return {
    element: h("div", { class: "stack" }, chart, card("Greatest values in the range", greatest.element)),
    update,
  };
}
