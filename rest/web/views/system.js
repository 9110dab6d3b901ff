// What an administrator does to the instrument as a whole: update, backup, restore and the clock.
import { ask, download, repeat, send } from "../lib/api.js";
import { button, labelled, passwordInput } from "../lib/controls.js";
import { fill, html, patch } from "../lib/dom.js";
import { asTitle } from "../lib/quantities.js";
import { session } from "../lib/session.js";
import { showTime } from "../lib/time.js";
import { card, facts, remark, tools } from "../lib/widgets.js";
import { loginForm } from "./login.js";

/**
 * @typedef {{outcome: string, version: string, user: string, time: string, cause: string}} Attempt
 * @typedef {{supported: boolean, version: string, slot: string, stage: string, percent: number,
 *   step: string, last: Attempt | null}} UpdateState
 */

/** @param {HTMLInputElement} input */
function chosenFile(input) {
  const file = input.files?.[0];
  if (!file) throw new Error("Choose a file first.");
  return file;
}

/**
 * Sends a file, and shows in `place` how much of it has gone.
 * @param {HTMLElement} place
 * @param {string} route
 * @param {File} file
 * @param {Record<string, string>} headers
 */
async function sendShowing(place, route, file, headers = {}) {
  const bar = html("progress", { max: 1, value: 0, "aria-label": "Sent" });
  fill(place, bar);
  try {
    return await send(route, file, headers, (share) => (bar.value = share));
  } finally {
    fill(place);
  }
}

/** @param {Attempt} attempt */
function describeAttempt({ outcome, version, user, time, cause }) {
  const who = user === "" ? "" : `, sent by ${user}`;
  const why = cause === "" ? "" : `: ${cause}`;
  return `${version || "A file"}${who}, ${showTime(Date.parse(time))}. ${asTitle(outcome)}${why}`;
}

/** @param {UpdateState} state */
function describeUpdate({ version, slot, stage, percent, step, last }) {
  const bar = html("progress", { max: 100, value: percent, "aria-label": asTitle(stage) });
  return facts([
    ["Version", `${version}, in slot ${slot}`],
    ["Now", stage === "idle" ? "Ready for an update" : [`${asTitle(stage)} `, bar, ` ${step}`]],
    ["Last update", last ? describeAttempt(last) : "None"],
  ]);
}

/** @param {AbortSignal} signal */
function updateCard(signal) {
  const state = html("div", { class: "tools" });
  const sent = html("p");
  const bundle = html("input", { type: "file", accept: ".raucb" });
  const install = () => sendShowing(sent, "/update/upload", chosenFile(bundle));
  const form = html(
    "div",
    { hidden: true },
    tools(labelled("Bundle", bundle), button("Install and reboot", install)),
    sent,
    remark("The new version is kept only if the instrument is healthy on it."),
  );
  repeat(1000, signal, async () => {
    /** @type {UpdateState | null} */
    const now = await ask("/update/status", {}, AbortSignal.timeout(8000)).catch(() => null);
    if (now === null) return; // The page's header says that there is no connection
    form.hidden = !now.supported;
    patch(
      state,
      now.supported ? describeUpdate(now) : remark("Only a card's image is updated from here."),
    );
  });
  return card("Update", state, form);
}

function backupCard() {
  const [passphrase, again] = [passwordInput("new"), passwordInput("new")];
  const results = html("input", { type: "checkbox" });
  function save() {
    if (passphrase.value !== again.value) throw new Error("The two passphrases differ.");
    const order = { passphrase: passphrase.value, results: results.checked };
    return download("/backup/download", order, "sagitta-backup.tar");
  }
  return card(
    "Backup",
    tools(
      labelled("New passphrase", passphrase),
      labelled("The same again", again),
      labelled("With the results", results),
      button("Save a backup", save),
    ),
    remark("It holds the settings, users, keys and counters. Nobody can recover the passphrase."),
  );
}

function restoreCard() {
  const archive = html("input", { type: "file", accept: ".tar" });
  const passphrase = html("input", { type: "password", autocomplete: "off" });
  const choices = {
    results: html("input", { type: "checkbox", checked: true }),
    network: html("input", { type: "checkbox", checked: true }),
    calibration: html("input", { type: "checkbox" }),
  };
  const outcome = html("p", { role: "status" });
  async function restore() {
    const file = chosenFile(archive);
    if (!confirm("Replace this instrument's settings, users, keys and counters?")) return;
    const query = Object.entries(choices).map(([name, box]) => `${name}=${box.checked}`);
    const { notes } = await sendShowing(outcome, `/backup/restore?${query.join("&")}`, file, {
      "X-Passphrase": passphrase.value,
    });
    fill(outcome, ["The backup is restored, and the instrument restarts.", ...notes].join(" "));
  }
  return card(
    "Restore",
    tools(
      labelled("Backup", archive),
      labelled("Its passphrase", passphrase),
      labelled("Its results", choices.results),
      labelled("Its addresses", choices.network),
      labelled("Its calibration", choices.calibration),
      button("Restore and restart", restore),
    ),
    outcome,
    remark("Take the calibration only on the very unit that the backup is from."),
  );
}

function clockCard() {
  const outcome = html("p", { role: "status" });
  async function set() {
    fill(outcome);
    await ask("/tools/time", { time: new Date().toISOString() });
    fill(outcome, "The clock is set.");
  }
  return card(
    "Clock",
    tools(button("Set it to this computer's time", set)),
    outcome,
    remark("This is for a site without NTP. Results stay marked as not synchronised."),
  );
}

/** @type {View} */
export function system({ signal }) {
  if (session.role !== "admin") return loginForm("Log in as an administrator");
  return [updateCard(signal), backupCard(), restoreCard(), clockCard()];
}
