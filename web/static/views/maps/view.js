// The Maps view: the list of range maps, and the chosen one drawn as its kind asks.

import * as api from "../../api.js";
import * as state from "../../state.js";
import { button, heading } from "../../ui/controls.js";
import { fill, h, icon } from "../../ui/dom.js";
import * as format from "../../ui/format.js";
import { Panel, empty, failure } from "../../ui/panel.js";
import { intervalView } from "./interval.js";
import { pointsView } from "./points.js";
import { sumView } from "./sum.js";
import { uploadTable } from "./upload.js";

/** @import { Context, View } from "../../main.js" */
/** @import { RangeMap } from "./source.js" */

const KINDS = { sum: sumView, interval: intervalView, points: pointsView };

/**
 * @param {Context} context
 * @returns {Promise<View>}
 */
export async function mapsView({ index, signal, reload }) {
  /** @type {{maps: RangeMap[]}} */
  const { maps } = await api.get(api.route("maps"), {}, signal);
  const [drawing, problem] = [new Panel(), h("div")];
  /** @type {View | undefined} */
  let view;

  async function upload() {
    const name = await uploadTable(maps.map((map) => map.name));
    if (name) reload({ view: "maps", map: name });
  }
  async function derive() {
    try {
      await api.send("POST", api.route("indexes", index, "derive"));
      reload({ view: "maps", map: `${index}-edits` });
    } catch (error) {
      fill(problem, failure(error));
    }
  }

  const tabs = maps.map(({ name, kind, rows }) =>
    state.viewLink(
      { view: "maps", map: name },
      {},
      h("strong", {}, name),
      h("span", {}, `${kind} · ${format.count(rows, "row")}`),
    ),
  );

  function update() {
    const name = state.get("map") || maps[0]?.name;
    tabs.forEach((tab, at) => (tab.ariaCurrent = maps[at].name === name ? "true" : null));
    view?.update();
    drawing.show([name, state.get("group")], async (signal) => {
      requestAnimationFrame(() =>
        tabs.find((tab) => tab.ariaCurrent)?.scrollIntoView({ block: "nearest", inline: "center" }),
      );
      view = undefined;
      if (!name)
        return empty(
          "No maps yet",
          "A map answers questions about ranges of keys, intervals or points. Upload a table to make one.",
        );
      /** @type {RangeMap} */
      const map = await api.get(api.route("maps", name), {}, signal);
      if (!map.rows) return empty("This map has no rows", "Upload a table under its name to add some.");
      view = await KINDS[map.kind](map, signal);
      view.update();
      return view.element;
    });
  }

  const element = h(
    "div",
    { class: "stack" },
    heading(
      "Maps",
      "Sums, intervals and points, answered from the trees without a scan.",
      index &&
        button(`Derive from ${index}`, derive, {
          title: "Makes maps of its pages' edits, lifespans and places",
        }),
      button([icon("upload"), "Upload a table"], upload, { class: "primary" }),
    ),
    problem,
    h("nav", { class: "tabs", "aria-label": "Maps" }, tabs),
    drawing.element,
  );
  return { element, update };
}
