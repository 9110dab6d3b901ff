// The bar above every view: the instrument's name, whether what is shown is fresh, and the alarm.
import { causeOf } from "../lib/api.js";
import { patch } from "../lib/dom.js";
import { asSentence } from "../lib/quantities.js";
import { showDuration } from "../lib/time.js";

/** @param {string} selector Of an element that index.html has */
export const part = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

let freshAt = Date.now();

/**
 * @param {string} state
 * @param {boolean} isFresh
 * @param {string[]} causes
 * @param {boolean} showsValues
 */
function showState(state, isFresh, causes, showsValues) {
  if (isFresh) freshAt = Date.now();
  patch(part("#freshness"), state);
  part("#freshness").className = `tag ${isFresh ? "good" : "bad"}`;
  document.body.classList.toggle("is-stale", !isFresh);
  const age = Date.now() - freshAt;
  const warning =
    showsValues && age > 2000 ? [`what is shown is at least ${showDuration(age)} old`] : [];
  const sentences = [...causes, ...warning].map(asSentence);
  part("#alarm").hidden = sentences.length === 0;
  patch(part("#alarm"), sentences.join(" "));
}

/** @param {Status} status */
export function showStatus({ name, grid, source, measuring, faults, warnings }) {
  document.title = name;
  patch(part("#name"), name);
  part("#simulated").hidden = !grid.simulated;
  part("#imported").hidden = grid.imported.length === 0;
  const isStored = source.kind === "none";
  const state = isStored ? "Stored results" : measuring ? "● Live" : "Stale: not measuring";
  showState(state, isStored || measuring, [...faults, ...warnings], true);
}

/**
 * @param {unknown} error Null if only a login is lacking
 * @param {boolean} showsValues
 */
export function showTrouble(error, showsValues) {
  if (error === null) showState("Not logged in", false, [], false);
  else showState("Stale: no connection", false, [causeOf(error)], showsValues);
}
