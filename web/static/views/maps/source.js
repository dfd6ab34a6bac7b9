// What the three kinds of map view share: the map's description, its queries, and fields for its keys.

import * as api from "../../api.js";
import * as state from "../../state.js";
import { field, sync, textInput } from "../../ui/controls.js";

/** @import { Key, KeyType } from "../../charts/axis.js" */

/**
 * @typedef {object} RangeMap
 * @property {string} name
 * @property {number} snapshot
 * @property {"sum" | "interval" | "points"} kind
 * @property {number} rows
 * @property {Record<string, KeyType>} types
 * @property {Record<string, string | undefined>} columns
 * @property {Record<string, {min: Key, max: Key}>} extent
 * @property {{group: string | null, rows: number, min: Key, max: Key}[]} groups
 */
/** @typedef {{from: Key, to: Key, count: number, sum: number | bigint}} Bucket */

/**
 * Asks the snapshot that was described, so that all parts of a view agree.
 * @param {RangeMap} map
 * @param {string} question
 * @param {api.Query} query
 * @param {AbortSignal} signal
 */
export const read = (map, question, query, signal) =>
  api.get(api.route("maps", map.name, question), { ...query, snapshot: map.snapshot }, signal);

/**
 * The heading of the table's column that became this part of a row.
 * @param {RangeMap} map
 * @param {string} part
 */
export const columnName = (map, part) => map.columns?.[part] ?? part;

/**
 * A field for typing the parameter `name`, which a drag also sets.
 * @param {string} label
 * @param {string} name
 */
export function keyField(label, name) {
  const input = textInput({ class: "key" });
  input.addEventListener("change", () => state.go({ [name]: input.value.trim() }));
  return {
    element: field(label, input),
    /** @param {string} fallback What holds while it is empty. */
    update(fallback) {
      sync(input, state.get(name));
      input.placeholder = fallback;
    },
  };
}
