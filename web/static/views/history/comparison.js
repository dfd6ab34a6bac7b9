// Two snapshots compared: one query on both, with the moves marked, and the pages that differ.

import * as api from "../../api.js";
import * as state from "../../state.js";
import { cursorLinks, figures, table } from "../../ui/controls.js";
import { h } from "../../ui/dom.js";
import * as format from "../../ui/format.js";

/** @import { Diff, Results } from "../../replies.js" */
/** @typedef {{from: string, to: string}} Pair */

const SHOWN = 10;
/** Ranks are compared this deep, so that a hit from just below those shown is not called new. */
const COMPARED = 100;

/**
 * @param {string} tone
 * @param {string} text
 */
const badge = (tone, text) => h("span", { class: `badge ${tone}` }, text);

/**
 * @param {number} rank
 * @param {number} other Its rank in the other snapshot, or -1.
 * @param {boolean} isLater Whether `rank` is of the second snapshot.
 * @param {boolean} isWhole Whether all of the other snapshot's hits are known.
 */
function move(rank, other, isLater, isWhole) {
  if (other < 0 && !isWhole)
    return badge(isLater ? "good" : "bad", `${isLater ? "was not in" : "leaves"} top ${COMPARED}`);
  if (other < 0) return isLater ? badge("good", "new") : badge("bad", "gone");
  if (other === rank) return null;
  if (!isLater) return other >= SHOWN && badge("bad", `falls to ${other + 1}`);
  return other > rank ? badge("good", `up ${other - rank}`) : badge("warm", `down ${rank - other}`);
}

/**
 * @param {string} index
 * @param {Pair} pair
 * @param {AbortSignal} signal
 */
export async function sideBySide(index, { from, to }, signal) {
  const q = state.get("q");
  if (!q.trim()) return h("p", { class: "muted" }, "Type a query to see how its ranking moved.");
  const search = (/** @type {string} */ snapshot) =>
    api.get(api.route("indexes", index, "search"), { q, snapshot, limit: COMPARED, count: true }, signal);
  /** @type {Results[]} */
  const sides = await Promise.all([from, to].map(search));
  const columns = sides.map(({ snapshot, total, hits }, side) => {
    const other = sides[1 - side];
    const items = hits.slice(0, SHOWN).map((hit, rank) =>
      h(
        "li",
        {},
        state.viewLink({ q, snapshot, doc: hit.id }, {}, format.title(hit)),
        move(
          rank,
          other.hits.findIndex(({ id }) => id === hit.id),
          side === 1,
          other.hits.length === other.total,
        ),
        h("span", { class: "score" }, hit.score.toFixed(2)),
      ),
    );
    const name = h(
      "h3",
      {},
      `Snapshot ${snapshot} `,
      h("span", { class: "muted small" }, format.count(total ?? 0, "result")),
    );
    return h("div", {}, name, h("ol", { class: "ranking" }, items));
  });
  return h("div", { class: "sides" }, columns);
}

/**
 * @param {string} index
 * @param {Pair} pair
 * @param {AbortSignal} signal
 */
export async function differences(index, { from, to }, signal) {
  /** @type {Diff} */
  const diff = await api.get(
    api.route("indexes", index, "diff"),
    { from, to, after: state.get("after"), limit: 20 },
    signal,
  );
  if (!diff.pages.length) return h("p", { class: "muted" }, "The two snapshots hold the same pages.");
  const rows = diff.pages.map(({ id, before, after }) => {
    const page = after ?? before;
    const notes = [
      before && after && before.title !== after.title && `was “${before.title}”`,
      page?.redirect && `redirects to “${page.redirect}”`,
    ];
    const title = format.title({ id, title: page?.title ?? "" });
    return [
      !before ? badge("good", "added") : after ? badge("warm", "changed") : badge("bad", "removed"),
      [
        state.viewLink({ doc: id, snapshot: after ? to : from }, {}, title),
        notes.map((note) => note && h("span", { class: "muted" }, ` · ${note}`)),
      ],
      id,
    ];
  });
  const { number } = format;
  const redirects = diff.redirects_added + diff.redirects_changed + diff.redirects_removed;
  return [
    figures({
      Added: number(diff.added),
      Changed: number(diff.changed),
      Removed: number(diff.removed),
      Redirects: number(redirects),
    }),
    table(["Change", "Page", "#Id"], rows),
    cursorLinks("after", diff.next),
  ];
}
