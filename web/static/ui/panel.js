// A region that shows the reply to its newest request, and the loading, empty and error states.

import { fill, h, set } from "./dom.js";
import { capital } from "./format.js";

/** @import { Attributes, Child } from "./dom.js" */
/** @typedef {(signal: AbortSignal) => Child | Promise<Child>} Source */

export class Panel {
  #request = new AbortController();
  /** @type {string | undefined} */
  #key;
  /** @type {(() => void) | undefined} */
  #queued;
  #busy = false;

  /** @param {Attributes} [attributes] */
  constructor(attributes = {}) {
    this.element = h("div", attributes);
    this.element.classList.add("panel");
  }

  /**
   * Shows what `source` gives, unless the panel already stands for `key`. The request before is
   * abandoned, so a slow reply never overwrites a newer one. The old content stays meanwhile.
   * @param {unknown} key
   * @param {Source} source
   */
  async show(key, source) {
    if (JSON.stringify(key) === this.#key) return;
    this.#key = JSON.stringify(key);
    this.#request.abort();
    const { signal } = (this.#request = new AbortController());
    this.#setBusy(true);
    let content;
    try {
      content = await source(signal);
    } catch (error) {
      content = failure(error, () => {
        this.forget();
        this.show(key, source);
      });
    }
    if (signal.aborted) return;
    const hadFocus = this.element.contains(document.activeElement);
    fill(this.element, content);
    if (hadFocus && !this.element.contains(document.activeElement)) {
      this.element.tabIndex = -1;
      this.element.focus({ preventScroll: true });
    }
    this.#setBusy(false);
    const queued = this.#queued;
    this.#queued = undefined;
    queued?.();
  }

  /**
   * Like `show`, for a drag: the request under way may finish, and only the newest waits behind it.
   * @param {unknown} key
   * @param {Source} source
   */
  follow(key, source) {
    if (this.#busy) this.#queued = () => this.show(key, source);
    else this.show(key, source);
  }

  /** Makes the next `show` load, whatever its key. */
  forget() {
    this.#key = undefined;
  }

  /** @param {boolean} busy */
  #setBusy(busy) {
    this.#busy = busy;
    set(this.element, { "aria-busy": busy && "true" });
  }
}

/** @param {unknown} error */
const describe = (error) => capital(error instanceof Error ? error.message : String(error));

/**
 * @param {unknown} error
 * @param {() => void} [retry]
 */
export function failure(error, retry) {
  return h(
    "div",
    { class: "failure", role: "alert" },
    h("p", {}, describe(error)),
    retry && h("button", { type: "button", onclick: retry }, "Try again"),
  );
}

/**
 * @param {string} heading
 * @param {Child[]} advice
 */
export function empty(heading, ...advice) {
  return h("div", { class: "empty" }, h("h2", {}, heading), h("p", {}, advice));
}
