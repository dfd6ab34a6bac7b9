// The small parts that several views are made of.

import * as state from "../state.js";
import { fill, h } from "./dom.js";
import { failure } from "./panel.js";

/** @import { Attributes, Child } from "./dom.js" */

/**
 * @param {string} title
 * @param {Child} summary
 * @param {Child[]} actions
 */
export function heading(title, summary, ...actions) {
  const words = h("div", {}, h("h1", {}, title), h("p", { class: "muted" }, summary));
  return h("div", { class: "heading" }, words, h("div", { class: "row" }, actions));
}

/**
 * @param {Child} title
 * @param {Child[]} content
 */
export const card = (title, ...content) => h("section", { class: "card" }, h("h2", {}, title), content);

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export const field = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);

/**
 * @param {Child} label
 * @param {() => void} onclick
 * @param {Attributes} [attributes]
 */
export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, label);

/**
 * @param {string[][]} choices Pairs of value and label.
 * @param {string} chosen
 * @param {(value: string) => void} [onchange]
 */
export function select(choices, chosen, onchange) {
  const options = choices.map(([value, label]) =>
    h("option", { value, selected: value === chosen }, label ?? value),
  );
  const element = h("select", {}, options);
  element.addEventListener("change", () => onchange?.(element.value));
  return element;
}

/** @param {Attributes} [attributes] */
export const textInput = (attributes = {}) =>
  h("input", {
    type: "text",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    ...attributes,
  });

/**
 * Sets an input's text without moving its caret needlessly.
 * @param {HTMLInputElement} input
 * @param {string} value
 */
export function sync(input, value) {
  if (input.value !== value) input.value = value;
}

/**
 * Large numbers with their names.
 * @param {Record<string, string>} values
 */
export function figures(values) {
  const figure = (/** @type {string[]} */ [name, value]) =>
    h("div", {}, h("dt", {}, name), h("dd", {}, value));
  return h("dl", { class: "figures" }, Object.entries(values).map(figure));
}

/**
 * @param {string[]} columns A name that starts with `#` heads a column of numbers.
 * @param {Child[][]} rows
 */
export function table(columns, rows) {
  const align = columns.map((name) => ({ class: name.startsWith("#") && "numeric" }));
  const names = columns.map((name) => name.replace(/^#/, ""));
  const head = names.map((name, at) => h("th", { scope: "col", ...align[at] }, name));
  const body = rows.map((row) =>
    h(
      "tr",
      {},
      row.map((cell, at) => h("td", align[at], cell)),
    ),
  );
  return h(
    "div",
    { class: "table", tabindex: 0, role: "group", "aria-label": `Table of ${names.join(", ")}` },
    h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body)),
  );
}

/**
 * A bar that repeats a number given beside it.
 * @param {number} share From 0 to 1.
 */
export const meter = (share) =>
  h("span", { class: "meter", "aria-hidden": "true", "--share": Math.min(1, Math.max(0, share || 0)) });

/**
 * Text to paste into a terminal, with a button that copies it.
 * @param {string} text
 */
export function command(text) {
  const code = h("code", {}, text);
  const copy = button("Copy", async () => {
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = "Copied";
    } catch {
      // Pages served over plain HTTP from another host have no clipboard.
      getSelection()?.selectAllChildren(code);
      copy.textContent = "Selected";
    }
  });
  copy.addEventListener("blur", () => (copy.textContent = "Copy"));
  return h("div", { class: "command" }, h("pre", {}, code), copy);
}

/** Says so if the view shows another snapshot than the newest. */
export function snapshotNotice() {
  const snapshot = state.get("snapshot");
  if (!snapshot) return null;
  const leave = state.link({ snapshot: null, page: null }, {}, "Go to the newest");
  return h("p", { class: "notice" }, `You are looking at snapshot ${snapshot}. `, leave);
}

/**
 * Links to the first and the next page of a list whose cursor is the parameter `name`.
 * @param {string} name
 * @param {string | null | undefined} next
 */
export function cursorLinks(name, next) {
  return h(
    "div",
    { class: "pager" },
    state.get(name) && state.link({ [name]: null }, { class: "button" }, "First page"),
    next && state.link({ [name]: next }, { class: "button" }, "Next page"),
  );
}

/**
 * Shows a form in a modal dialog. It stays open, with the reason, while `submit` fails.
 * @param {{title: string, content: Child, action: string, submit: () => unknown}} form
 * @returns {Promise<boolean>} Whether it was submitted.
 */
export function ask({ title, content, action, submit }) {
  const problem = h("div");
  const confirm = h("button", { class: "primary" }, action);
  const cancel = button("Cancel", () => dialog.close());
  const form = h(
    "form",
    {},
    h("h2", {}, title),
    content,
    problem,
    h("div", { class: "row end" }, cancel, confirm),
  );
  const dialog = h("dialog", { "aria-label": title }, form);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    confirm.disabled = true;
    fill(problem);
    try {
      await submit();
      dialog.close("done");
    } catch (error) {
      fill(problem, failure(error));
    }
    confirm.disabled = false;
  });
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "done");
    });
  });
}
