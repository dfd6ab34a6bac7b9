// A stretch of integers, decimals or times: its ticks, its labels, and its values as the API spells them.

import * as format from "../ui/format.js";

/** @typedef {"integer" | "decimal" | "time"} KeyType */
/** @typedef {number | bigint | string} Key */
/** @typedef {[number, number]} Span */

const DAY = 86_400_000;
const CLOCK_STEPS = [1, 5, 15, 60, 300, 900, 3600, 10_800, 21_600, 43_200].map((seconds) => seconds * 1000);
const TIME_STEPS = [...CLOCK_STEPS, DAY, 2 * DAY, 7 * DAY, 14 * DAY];

/**
 * The least of 1, 2 or 5 times a power of ten that is at least `rough`.
 * @param {number} rough
 */
function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
}

/**
 * @param {number} step
 * @param {Span} span
 */
function multiples(step, [from, to]) {
  const first = Math.ceil(from / step);
  const length = Math.min(50, Math.floor(to / step) - first + 1);
  return Array.from({ length }, (_, at) => (first + at) * step);
}

/**
 * A key as a number; times are milliseconds. NaN if it is not one of the type.
 * @param {KeyType} type
 * @param {Key} key
 */
export function position(type, key) {
  if (type !== "time") return key === "" ? NaN : Number(key);
  const text = String(key).trim().replace(" ", "T");
  return Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text);
}

/**
 * A key as a person reads it. Years and other small integers go without separators.
 * @param {Key} key
 */
export function spell(key) {
  if (typeof key === "string") return key.replace("T", " ").replace(/Z$/, "");
  return Number.isInteger(Number(key)) && Math.abs(Number(key)) >= 1e4 ? format.number(key) : String(key);
}

export class Axis {
  /**
   * @param {KeyType} type
   * @param {Span} span A span of one value is widened.
   */
  constructor(type, [from, to]) {
    const margin = to > from ? 0 : Math.max(type === "time" ? 1000 : 1, Math.abs(from) * 1e-15);
    this.type = type;
    this.from = from - margin;
    this.to = Math.max(from, to) + margin;
    this.length = this.to - this.from;
  }

  /**
   * @param {KeyType} type
   * @param {{min: Key, max: Key}} extent
   */
  static over(type, { min, max }) {
    // A time's microseconds are lost in a position, so the end is moved past them.
    const rest = type === "time" && /\.\d{4}/.test(String(max)) ? 1 : 0;
    return new Axis(type, [position(type, min), position(type, max) + rest]);
  }

  /**
   * The stretch between two keys; this axis's own end stands in for one that is missing or malformed.
   * @param {string} from
   * @param {string} to
   */
  between(from, to) {
    const [start, end] = [from, to].map((key) => position(this.type, key));
    return new Axis(this.type, [
      Number.isFinite(start) ? start : this.from,
      Number.isFinite(end) ? end : this.to,
    ]);
  }

  /**
   * How far along a key lies, from 0 to 1.
   * @param {Key} key
   */
  share(key) {
    return (position(this.type, key) - this.from) / this.length;
  }

  /**
   * The key that lies `share` of the way along, with no more digits than a pointer can choose.
   * @param {number} share
   */
  key(share) {
    const exact = share === 1 ? this.to : this.from + share * this.length;
    const isEnd = share === 0 || share === 1;
    if (this.type === "integer") return BigInt(Math.round(exact)).toString();
    if (this.type === "decimal") {
      const digits = Math.min(100, Math.max(0, 3 - Math.floor(Math.log10(this.length))));
      return String(isEnd ? exact : Number(exact.toFixed(digits)));
    }
    const unit = isEnd ? 1 : ([3_600_000, 60_000, 1000].find((step) => step * 1000 < this.length) ?? 1);
    const rounded = new Date(Math.round(exact / unit) * unit);
    return spell(rounded.toISOString().replace(".000", ""));
  }

  /**
   * The ends of this stretch made `factor` times as long, around `centre`, and kept inside `whole`.
   * @param {number} factor
   * @param {number} centre A share of this axis.
   * @param {Axis} whole
   */
  zoomed(factor, centre, whole) {
    const least = this.type === "decimal" ? whole.length * 1e-9 : 4;
    const length = Math.min(whole.length, Math.max(least, this.length * factor));
    const start = this.from + centre * this.length - length / 2;
    const from = Math.max(whole.from, Math.min(whole.to - length, start));
    const next = length === whole.length ? whole : new Axis(this.type, [from, from + length]);
    return [next.key(0), next.key(1)];
  }

  /**
   * At most about `most` round values.
   * @param {number} most
   * @returns {{share: number, label: string}[]}
   */
  ticks(most) {
    const rough = this.length / Math.max(2, most);
    const ticks = this.type === "time" ? this.#timeTicks(rough) : this.#numberTicks(rough);
    return ticks.map(({ value, label }) => ({ share: (value - this.from) / this.length, label }));
  }

  /** @param {number} rough */
  #numberTicks(rough) {
    const step = Math.max(roundStep(rough), this.type === "integer" ? 1 : 0);
    const largest = Math.max(Math.abs(this.from), Math.abs(this.to));
    const isBrief = largest >= 1e4 && step * 100 >= largest;
    const label = (/** @type {number} */ value) =>
      isBrief ? format.compact(value) : spell(Number(value.toPrecision(15)));
    return multiples(step, [this.from, this.to]).map((value) => ({ value, label: label(value) }));
  }

  /** @param {number} rough */
  #timeTicks(rough) {
    const labelled = (/** @type {number[]} */ values, /** @type {Intl.DateTimeFormatOptions} */ parts) => {
      const style = new Intl.DateTimeFormat("en-GB", { ...parts, timeZone: "UTC" });
      return values.map((value) => ({ value, label: style.format(value) }));
    };
    const step = TIME_STEPS.find((candidate) => candidate >= rough);
    if (step) {
      const values = multiples(step, [this.from, this.to]);
      if (step >= DAY) return labelled(values, { day: "numeric", month: "short" });
      if (step < 60_000) return labelled(values, { timeStyle: "medium" });
      return labelled(values, { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });
    }
    const months =
      [1, 2, 3, 6].find((count) => count * 31 * DAY >= rough) ??
      12 * Math.max(1, roundStep(rough / 365 / DAY));
    const [first, last] = [this.from, this.to]
      .map((value) => new Date(value))
      .map((date) => (date.getUTCFullYear() - 2000) * 12 + date.getUTCMonth());
    const values = multiples(months, [first, last])
      .map((month) => Date.UTC(2000, month))
      .filter((value) => value >= this.from);
    return labelled(values, months < 12 ? { month: "short", year: "numeric" } : { year: "numeric" });
  }
}
