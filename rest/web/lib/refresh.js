// The parts of a view that keep themselves up to date.
import { causeOf, isPassing } from "./api.js";
import { button } from "./controls.js";
import { fill, html, keepApart, patch } from "./dom.js";
import { asSentence } from "./quantities.js";
import { empty } from "./widgets.js";

/**
 * A part that is fetched: it shows that it is loading, then the content or the error. After a
 * failure of the connection or the login, it loads again as soon as the instrument answers.
 * @param {() => Promise<Child>} load
 */
export function fetched(load) {
  const element = keepApart(html("div", { class: "stack" }, empty("Loading…")));
  let turn = 0;
  let hasContent = false;

  /** @param {boolean} isQuiet It changes only the values, and keeps them if it fails for now */
  async function update(isQuiet) {
    const mine = ++turn;
    element.ariaBusy = String(!isQuiet);
    try {
      const content = await load();
      if (mine !== turn) return;
      (isQuiet ? patch : fill)(element, content);
      hasContent = true;
    } catch (error) {
      if (mine !== turn) return;
      const again = () => mine === turn && element.isConnected && update(isQuiet);
      if (isPassing(error)) addEventListener("status", again, { once: true });
      if (!(isQuiet && hasContent && isPassing(error))) showFailure(error);
    }
    element.ariaBusy = "false";
  }

  /** @param {unknown} error */
  function showFailure(error) {
    hasContent = false;
    const retry = button("Try again", () => update(false));
    fill(
      element,
      html("p", { class: "notice bad", role: "alert" }, asSentence(causeOf(error)), retry),
    );
  }
  return { element, refresh: () => update(false), renew: () => update(true) };
}

/**
 * A part that is built anew when the wiring or a nominal value changes. The rest of its view stays.
 * @param {Context} context
 * @param {(context: Context) => Child} build
 */
export function byGrid(context, build) {
  const element = html("div", { class: "stack" });
  let grid = "";
  let outdated = new AbortController();
  function follow() {
    if (grid === JSON.stringify(context.status().grid)) return;
    grid = JSON.stringify(context.status().grid);
    outdated.abort();
    outdated = new AbortController();
    fill(
      element,
      build({ ...context, signal: AbortSignal.any([context.signal, outdated.signal]) }),
    );
  }
  follow();
  addEventListener("status", follow, { signal: context.signal });
  return element;
}
