// How events are put into words, the same in every view.
import { linkTo } from "./address.js";
import { asTitle, phaseOf, showValue } from "./quantities.js";
import { elapsed, showDuration } from "./time.js";

const WITHOUT_MAGNITUDE = [
  "manual",
  "waveform",
  "input",
  "no_sync",
  "memory_full",
  "voltage_anomaly",
];

// The magnitude of these is the size of a change. That of the others is the level that was reached.
const CHANGES = ["rvc", "transient", "signalling"];

/** @type {Record<string, string>} */
const TYPES = {
  rvc: "Rapid voltage change",
  over_thd: "Rise of the THD",
  over_pst: "Rise of the flicker Pst",
  over_plt: "Rise of the flicker Plt",
  over_unbalance: "Rise of the unbalance",
  no_sync: "Clock not synchronised",
};

/** @type {Record<string, string>} */
const NOTES = {
  "RSE good": "a real dip",
  "RSE bad": "the voltage transformers saturated, and the grid probably had no dip",
  "RSE unknown": "the voltage transformers may have saturated",
  upstream: "the cause lies towards the supply",
  downstream: "the cause lies towards the load",
  clipped: "the inputs' range was exceeded",
  "data missing": "it spans a gap in the measurement",
  unfinished: "the instrument stopped during it",
  damaged: "the store has lost a part of it",
};

export const ABOUT_RSE =
  "RSE is the Italian grid's research body. The label that is named after it tells real dips from those that only saturated voltage transformers show.";

/** @param {{event_id: string, start: string}} event */
export const linkToEvent = ({ event_id, start }) => linkTo("event", { id: event_id, start });

/** @param {string} type */
export const showType = (type) => TYPES[type] ?? asTitle(type);

/** @param {GridEvent} event */
export const hasMagnitude = ({ type }) => !WITHOUT_MAGNITUDE.includes(type);

/**
 * Such as "to 62.4 %", which reads on from the type.
 * @param {GridEvent} event
 */
export function showMagnitude(event) {
  const { type, magnitude } = event;
  if (!hasMagnitude(event)) return "";
  if (["over_pst", "over_plt"].includes(type)) return `to ${showValue(magnitude, "", 3)}`;
  const decimals = type.endsWith("frequency") ? 2 : 1;
  return `${CHANGES.includes(type) ? "of" : "to"} ${magnitude.toFixed(decimals)}\u00a0%`;
}

/** @param {GridEvent} event */
export const showLength = (event) =>
  (event.open || event.info.includes("unfinished") ? "over " : "") +
  showDuration(elapsed(event.start, event.end));

/** @param {{phases: string[]}} event Or one of its stages */
export const showPhases = ({ phases }) => phases.map((phase) => phaseOf(phase).name).join(", ");

/** @param {GridEvent} event */
export const showNotes = (event) =>
  event.info.map((note) => (note in NOTES ? `${note} (${NOTES[note]})` : note)).join(", ");

/** @param {GridEvent} event */
export function describeEvent(event) {
  if (!hasMagnitude(event)) return showType(event.type);
  const base = ["dip", "swell", "interruption"].includes(event.type) ? " of nominal" : "";
  return `${showType(event.type)} ${showMagnitude(event)}${base} for ${showLength(event)}`;
}
