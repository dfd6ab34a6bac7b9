// The History view: the timeline, beside a comparison of two of its snapshots.

import * as api from "../../api.js";
import * as state from "../../state.js";
import { card, field, heading, select, sync, textInput } from "../../ui/controls.js";
import { h } from "../../ui/dom.js";
import { Panel, empty } from "../../ui/panel.js";
import { differences, sideBySide } from "./comparison.js";
import { timeline } from "./timeline.js";

/** @import { Context, View } from "../../main.js" */
/** @import { SnapshotInfo } from "../../replies.js" */

const FIRST_SHOWN = 20;

/**
 * @param {string} index
 * @param {SnapshotInfo[]} snapshots Newest first; two or more.
 * @returns {View}
 */
function comparison(index, snapshots) {
  const [rankings, diff] = [new Panel(), new Panel({ class: "stack" })];
  const choices = snapshots.map(({ snapshot, tags }) => [
    String(snapshot),
    [`Snapshot ${snapshot}`, ...tags].join(" · "),
  ]);
  const [from, to] = ["from", "to"].map((name) =>
    select(choices, "", (value) => state.go({ [name]: value, after: null })),
  );
  const query = textInput({ "data-search": true });
  query.addEventListener("input", () => state.adjust({ q: query.value }));

  function update() {
    const pair = { from: state.get("from") || choices[1][0], to: state.get("to") || choices[0][0] };
    from.value = pair.from;
    to.value = pair.to;
    sync(query, state.get("q"));
    rankings.show([pair, state.get("q")], (signal) => sideBySide(index, pair, signal));
    diff.show([pair, state.get("after")], (signal) => differences(index, pair, signal));
  }

  const controls = h(
    "div",
    { class: "row fields" },
    field("From", from),
    field("To", to),
    h("div", { class: "grow" }, field("Query", query)),
  );
  const element = h(
    "div",
    { class: "stack", id: "comparison" },
    card("Compare", controls, rankings.element),
    card("Pages that differ", diff.element),
  );
  return { element, update };
}

/**
 * @param {Context} context
 * @returns {Promise<View>}
 */
export async function historyView({ index, signal, reload }) {
  /** @type {{snapshots: SnapshotInfo[]}} */
  const { snapshots } = await api.get(api.route("indexes", index, "snapshots"), {}, signal);
  snapshots.sort((a, b) => b.snapshot - a.snapshot);
  const list = new Panel();
  const compared = snapshots.length > 1 ? comparison(index, snapshots) : undefined;
  const alone = empty(
    "Nothing to compare yet",
    "Every write publishes a snapshot. ",
    state.viewLink({ view: "jobs" }, {}, "Index a newer dump"),
    " to see what changes.",
  );
  const element = h(
    "div",
    { class: "stack" },
    heading("History", "Each snapshot can be searched, and stores only what it changed."),
    h(
      "div",
      { class: "sidebar wide" },
      card("Snapshots", list.element),
      compared?.element ?? h("div", { class: "card" }, alone),
    ),
  );
  return {
    element,
    update() {
      const limit = Math.max(1, state.getNumber("shown", FIRST_SHOWN));
      list.show(limit, () =>
        timeline(index, snapshots, limit, () => reload({ view: "history", q: state.get("q") })),
      );
      compared?.update();
    },
  };
}
