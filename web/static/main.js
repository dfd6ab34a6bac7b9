// The shell: navigation, the choice of index and theme, and the view that the URL names.

import * as api from "./api.js";
import * as state from "./state.js";
import { button, select } from "./ui/controls.js";
import { fill, h, icon } from "./ui/dom.js";
import { Panel, empty } from "./ui/panel.js";
import { historyView } from "./views/history/view.js";
import { jobsView } from "./views/jobs/view.js";
import { mapsView } from "./views/maps/view.js";
import { overviewView } from "./views/overview.js";
import { referenceView } from "./views/reference/view.js";
import { searchView } from "./views/search/view.js";
import { termsView } from "./views/terms/view.js";
import { welcome } from "./views/welcome.js";

/** @import { Server } from "./replies.js" */

/**
 * @typedef {object} Context
 * @property {string} index The chosen index; empty if the server has none.
 * @property {Server} server
 * @property {AbortSignal} signal Aborted when the view is left.
 * @property {(changes: state.Changes) => void} reload Goes to a state and reads everything anew, after a write.
 */
/**
 * @typedef {object} View
 * @property {HTMLElement} element
 * @property {() => void} update Called at the start, and on each change of state.
 */

/** @type {{name: string, label: string, open: (context: Context) => View | Promise<View>, needsIndex?: true}[]} */
const VIEWS = [
  { name: "", label: "Search", open: searchView, needsIndex: true },
  { name: "history", label: "History", open: historyView, needsIndex: true },
  { name: "terms", label: "Terms", open: termsView, needsIndex: true },
  { name: "maps", label: "Maps", open: mapsView },
  { name: "jobs", label: "Jobs", open: jobsView },
  { name: "overview", label: "Overview", open: overviewView },
  { name: "api", label: "API", open: referenceView },
];
const THEME = "sumac-theme";

const stage = new Panel();
const picker = h("div");
const tabs = VIEWS.map(({ name, label }) => state.viewLink({ view: name }, {}, label));
/** @type {View | undefined} */
let view;

function toggleTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const theme = (document.documentElement.dataset.theme || system) === "dark" ? "light" : "dark";
  document.documentElement.dataset.theme = theme;
  localStorage.setItem(THEME, theme === system ? "" : theme);
}

/**
 * @param {string[]} names
 * @param {string} index
 */
function showPicker(names, index) {
  const choose = (/** @type {string} */ name) =>
    state.goToView({ index: name, view: state.get("view"), q: state.get("q") });

  const control = select(
    [...new Set([...names, index])].map((name) => [name]),
    index,
    choose,
  );
  const hadFocus = picker.contains(document.activeElement);
  fill(picker, index && h("label", { class: "field inline" }, h("span", {}, "Index"), control));
  if (hadFocus) control.focus();
}

/** @param {state.Changes} changes */
function reload(changes) {
  view = undefined;
  stage.forget();
  state.goToView(changes);
}

/**
 * @param {(typeof VIEWS)[number]} entry
 * @param {AbortSignal} signal
 */
async function open(entry, signal) {
  view = undefined;
  /** @type {Server} */
  const server = await api.get(api.route("indexes"), {}, signal);
  const names = [...server.indexes, ...server.unreadable].map(({ name }) => name);
  const index = state.get("index") || (names.includes(server.default) ? server.default : (names[0] ?? ""));
  showPicker(names, index);
  if (entry.needsIndex && !index) return welcome();
  if (entry.needsIndex && !server.indexes.some(({ name }) => name === index)) {
    const damage = server.unreadable.find(({ name }) => name === index);
    if (damage) throw new Error(damage.error.message);
    const overview = state.viewLink({ index: null, view: "overview" }, {}, "See what this server holds");
    return empty(`There is no index named “${index}”`, overview);
  }
  const opened = await entry.open({ index, server, signal, reload });
  signal.throwIfAborted();
  view = opened;
  view.update();
  return view.element;
}

/** @type {string | undefined} */
let shown;

async function render() {
  const entry = VIEWS.find(({ name }) => name === state.get("view")) ?? VIEWS[0];
  tabs.forEach((tab, at) => (tab.ariaCurrent = VIEWS[at] === entry ? "page" : null));
  document.title = [state.get("q"), entry.name && entry.label, "Sumac"].filter(Boolean).join(" · ");
  const key = `${entry.name}/${state.get("index")}`;
  const isNew = key !== shown;
  shown = key;
  if (!isNew) view?.update();
  await stage.show(key, (signal) => open(entry, signal));
  if (!isNew) return;
  scrollTo(0, 0);
  if (!entry.name && !state.get("q") && !picker.contains(document.activeElement)) focusSearch();
}

function focusSearch() {
  const input = stage.element.querySelector("input[data-search]");
  if (!(input instanceof HTMLInputElement)) return;
  input.focus();
  input.select();
}

addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof Element && event.target.closest("input, select, dialog");
  if (event.key !== "/" || isTyping || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  focusSearch();
});

document.documentElement.dataset.theme = localStorage.getItem(THEME) ?? "";
const themeButton = button(icon("theme"), toggleTheme, {
  class: "quiet",
  "aria-label": "Switch between light and dark",
});
document.querySelector("#views")?.append(...tabs);
document.querySelector("#settings")?.append(picker, themeButton);
document.querySelector("#main")?.append(stage.element);
state.watch(render);
