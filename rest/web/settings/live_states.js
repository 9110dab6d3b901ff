// How each output and service is doing, beside its settings.
import { ask, repeat } from "../lib/api.js";
import { button } from "../lib/controls.js";
import { fill, html, patch } from "../lib/dom.js";
import { asSentence, counted, showValue } from "../lib/quantities.js";
import { fetched } from "../lib/refresh.js";
import { session } from "../lib/session.js";
import { showDuration, showReference, showTime } from "../lib/time.js";

/**
 * @param {string} text
 * @param {string | null} error
 */
const line = (text, error = null) =>
  html("p", { class: error ? "bad" : "" }, text, error && ` ✗ ${asSentence(error)}`);

/** @param {string | null} time */
const lastSuccess = (time) =>
  time ? `Last delivered at ${showTime(time)}.` : "Nothing has been delivered since the start.";

/** @param {number | null} port */
const listening = (port) => (port === null ? "No port is open." : `It listens on port ${port}.`);

/** @type {Record<string, (status: Status) => Child>} By the schema's groups */
const STATES = {
  Time: ({ clock }) => [
    line(
      `It is ${showTime(clock.time)}. The clock is ${clock.synchronised ? "" : "not "}synchronised.`,
    ),
    line(`Its reference: ${showReference(clock)}.`),
  ],
  Network: ({ confirm_within_s: seconds }) => [
    line(`This page reaches the instrument at ${location.host}.`),
    seconds !== null &&
      line(
        "A change is on trial.",
        `it is rolled back in ${showDuration(1000 * seconds)}, unless it is confirmed`,
      ),
  ],
  Push: ({ push }) =>
    push.length === 0
      ? line("No centre is set.")
      : push.map(({ name, due_files, last_success, next_attempt, error }) => {
          const next = next_attempt ? ` The next attempt is at ${showTime(next_attempt)}.` : "";
          return line(
            `${name}: ${counted(due_files, "file")} due. ${lastSuccess(last_success)}${next}`,
            error,
          );
        }),
  MQTT: ({ mqtt }) =>
    mqtt === null
      ? line("No broker is set.")
      : line(
          `${mqtt.connected ? "Connected" : "Not connected"}, with ${counted(mqtt.queued, "message")} waiting.`,
          mqtt.error,
        ),
  Alerts: ({ alerts }) =>
    alerts.length === 0
      ? line("No alert is set.")
      : alerts.map(({ to, queued, last_success, error }) =>
          line(`${to}: ${queued} waiting. ${lastSuccess(last_success)}`, error),
        ),
  Modbus: ({ modbus }) =>
    line(listening(modbus.port) + (modbus.serial ? " The serial line is served." : "")),
  "IEC 61850": ({ iec61850: { port, goose } }) => [
    line(listening(port)),
    goose && line(`GOOSE is set for ${goose.interface}.`, goose.error),
  ],
  "IEC 104": ({ iec104: { port, connections, started, buffered, lost } }) => [
    line(listening(port)),
    port !== null &&
      line(
        `${counted(connections, "connection")}, of which ${started} started; ${counted(buffered, "change")} buffered, and ${lost} lost.`,
      ),
  ],
};

/** @type {Record<string, {text: string, route: string, success: string}>} */
const ACTIONS = {
  Push: {
    text: "Push the files now",
    route: "/tools/push",
    success: "The files that are here go out now.",
  },
  Alerts: {
    text: "Send a test",
    route: "/tools/alert",
    success: "A test is queued for each destination.",
  },
  Network: { text: "Confirm the change", route: "/config/confirm", success: "The change is kept." },
};

/** @param {AbortSignal} signal */
function subdevices(signal) {
  const part = fetched(async () => {
    /** @type {{name: string, error: string | null, values: {name: string, value: number | null, unit: string}[]}[]} */
    const devices = await ask("/data/subdevices", {}, signal);
    return devices.map(({ name, error, values }) => {
      const readings = values.map((one) => `${one.name} ${showValue(one.value, one.unit)}`);
      return line(`${name}: ${readings.join(", ") || "no values"}.`, error);
    });
  });
  repeat(2000, signal, part.renew);
  return part.element;
}

/**
 * @param {(typeof ACTIONS)[string]} action
 * @param {() => boolean} hasChanges
 */
function actionOf({ text, route, success }, hasChanges) {
  const outcome = html("span", { role: "status" });
  async function act() {
    fill(outcome);
    if (hasChanges())
      throw new Error("Save the changes first, since this uses the saved settings.");
    await ask(route);
    fill(outcome, ` ${success}`);
  }
  return html("p", {}, button(text, act), outcome);
}

/**
 * Null for a group that has no state.
 * @param {string} group
 * @param {Context} context
 * @param {() => boolean} hasChanges Whether the group has unsaved ones
 */
export function liveState(group, { status, signal }, hasChanges) {
  if (!(group in STATES)) return null;
  const state = html("div", { class: "live" });
  const action =
    group in ACTIONS && session.role !== "viewer" && actionOf(ACTIONS[group], hasChanges);
  function show() {
    patch(state, STATES[group](status()));
    if (action && group === "Network") action.hidden = status().confirm_within_s === null;
  }
  show();
  addEventListener("status", show, { signal });
  return html("div", { class: "state" }, state, group === "Modbus" && subdevices(signal), action);
}
