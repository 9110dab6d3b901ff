// Every setting of the schema, in its groups, below the wiring check.
import { ask, repeat } from "../lib/api.js";
import { button, choice, labelled } from "../lib/controls.js";
import { fill, html, patch } from "../lib/dom.js";
import { asSentence } from "../lib/quantities.js";
import { byGrid, fetched } from "../lib/refresh.js";
import { session } from "../lib/session.js";
import { card, remark } from "../lib/widgets.js";
import { labelOf } from "../settings/field.js";
import { SettingsForm } from "../settings/form.js";
import { liveState } from "../settings/live_states.js";
import { loginForm } from "./login.js";
import { wiringCheck } from "./wiring.js";

/** @typedef {import("../settings/form.js").Entry} Entry */
/** @typedef {{confirm_within_s?: number, note?: string, not_in_force?: Record<string, string>}} Upload */

const TYPING_PAUSE_MS = 300;

/**
 * The primary value on a transformer's plate, if its ratio is given as one.
 * @param {unknown} ratio Such as "20000/100"
 */
const primaryOf = (ratio) => Number(String(ratio).match(/^([^/:]+)[/:]/)?.[1]) || undefined;

/**
 * @param {string} name
 * @param {Entry[]} entries
 * @param {Context} context
 */
function groupCard(name, entries, context) {
  const mayChange = session.role === "admin" || session.role === entries[0].row.role;
  return card(
    name,
    liveState(name, context, () => entries.some(({ isChanged }) => isChanged)),
    session.role === "operator" && !mayChange && remark("Only an admin may change these."),
    html(
      "fieldset",
      { class: "fields", disabled: !mayChange },
      entries.map(({ field }) => field.element),
    ),
  );
}

/**
 * The groups, below the fields that narrow them down.
 * @param {SettingsForm} form
 * @param {Context} context
 */
function groupCards(form, context) {
  const groups = [...Map.groupBy(form.entries, ({ row }) => row.group)].map(([name, entries]) => ({
    name,
    entries,
    element: groupCard(name, entries, context),
  }));
  const chosen = choice([
    ["", "All"],
    ...groups.map(({ name }) => /** @type {[string, string]} */ ([name, name])),
  ]);
  const words = html("input", { type: "search" });
  function narrow() {
    const wanted = words.value.toLowerCase().split(/\s+/);
    for (const { name, entries, element } of groups) {
      for (const { row, field } of entries) {
        const text = `${name} ${row.key} ${row.other_key ?? ""} ${row.help}`.toLowerCase();
        field.element.hidden = !wanted.every((word) => text.includes(word));
      }
      element.hidden =
        !["", name].includes(chosen.value) || entries.every(({ field }) => field.element.hidden);
    }
  }
  const filters = html(
    "div",
    { class: "tools", input: narrow },
    labelled("Group", chosen),
    labelled("Find a setting", words),
  );
  return { filters, cards: groups.map(({ element }) => element) };
}

/**
 * The nominal voltage is to neutral or between lines, by the wiring that the form shows.
 * @param {SettingsForm} form
 * @param {Grid} grid
 */
function labelNominalVoltage({ entries }, grid) {
  const [wiring, nominal] = ["wiring", "nominal voltage"].map(
    (key) => entries.find(({ row }) => row.key === key)?.field,
  );
  const isOfLines = grid.wiring_details.without_neutral.includes(
    String(wiring?.get() ?? grid.wiring),
  );
  if (nominal)
    patch(nominal.title, `${labelOf(nominal.row)}, line to ${isOfLines ? "line" : "neutral"}`);
}

/**
 * @param {Upload} answer
 * @returns {[colour: string, text: string]}
 */
function outcomeOf({ confirm_within_s: seconds, note, not_in_force: failed = {} }) {
  const keys = Object.keys(failed);
  const more = [
    note && asSentence(note),
    seconds &&
      `Confirm the network, or log in at the new address, within ${seconds} s. Otherwise it is rolled back.`,
  ];
  const lead =
    keys.length > 0
      ? `Saved, but not in force: ${keys.join(", ")}. The reason is beside the field.`
      : "Saved, and in force.";
  return [
    keys.length > 0 || seconds ? "unsure" : "good",
    [lead, ...more].filter(Boolean).join(" "),
  ];
}

/**
 * Save and Undo. Save is possible only once the instrument has judged what the form shows.
 * @param {SettingsForm} form
 * @param {() => Promise<void>} download
 * @param {AbortSignal} signal
 */
function actionBar(form, download, signal) {
  const outcome = html("span", { role: "status", id: "outcome" });
  const say = (colour = "", text = "") =>
    fill(outcome, text !== "" && html("span", { class: colour }, text));
  let timer = 0;

  async function check() {
    const result = await form.check();
    if (result === null) return;
    save.disabled = !result.isSound || !form.hasChanges;
    say("bad", result.trouble && asSentence(result.trouble));
    if (result.mustRepeat) addEventListener("status", check, { once: true, signal });
  }
  function onInput() {
    form.outdateCheck();
    save.disabled = true;
    say();
    clearTimeout(timer);
    timer = setTimeout(check, TYPING_PAUSE_MS);
  }
  function undo() {
    clearTimeout(timer);
    form.release();
    save.disabled = true;
    say();
  }
  const save = button("Save", async () => {
    const sent = form.changes;
    /** @type {Upload} */
    const answer = await ask("/config/upload", sent);
    await download();
    if (JSON.stringify(form.changes) === JSON.stringify(sent)) undo();
    for (const entry of form.entries.filter(({ row }) => row.key in sent)) {
      entry.showNotInForce(answer.not_in_force?.[entry.row.key]);
    }
    say(...outcomeOf(answer));
  });
  save.className = "primary";
  save.disabled = true;
  return {
    element: html("div", { class: "tools actions" }, save, button("Undo", undo), outcome),
    onInput,
  };
}

/** @type {View} */
export function settings(context) {
  const { status, signal, guard } = context;
  /** @type {Record<string, unknown>} */
  let values = {};
  const content = fetched(async () => {
    /** @type {{settings: Setting[]}} */
    const schema = await ask("/config/schema", {}, signal);
    const form = new SettingsForm(schema.settings);
    let downloads = 0;
    async function download() {
      const mine = ++downloads;
      const answer = await ask("/config/download", {}, signal);
      if (mine !== downloads) return;
      values = answer;
      form.follow(values);
      form.entries.forEach((entry) => entry.showNotInForce(status().not_in_force[entry.row.key]));
      labelNominalVoltage(form, status().grid);
    }
    await download();
    repeat(2000, signal, () => download().catch(() => {})); // The header says what has failed
    guard(() => form.hasChanges);

    const actions = actionBar(form, download, signal);
    const { filters, cards } = groupCards(form, context);
    function input() {
      actions.onInput();
      labelNominalVoltage(form, status().grid);
    }
    return [
      filters,
      html("div", { class: "stack", input }, cards),
      session.role !== "viewer" && actions.element,
    ];
  });
  content.refresh();
  const ratings = () => ({
    volts: primaryOf(values["voltage ratio"]),
    amperes: primaryOf(values["current ratio"]),
  });
  return [
    session.role === "viewer" && loginForm("Log in as an operator or admin to change settings"),
    status().source.kind !== "none" && byGrid(context, (inner) => wiringCheck(inner, ratings)),
    content.element,
  ];
}
