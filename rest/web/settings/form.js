// What the user has changed among the settings, and what the instrument says of it.
import { ask, causeOf, isPassing } from "../lib/api.js";
import { patch } from "../lib/dom.js";
import { asSentence } from "../lib/quantities.js";
import { fieldNamedIn, fieldOf, memberOf } from "./field.js";

/** @typedef {{problem: string | null, derived?: Record<string, number>, note?: string | null}} Check */

// A setting of the form. Once it has been typed in, it is saved as it stands, and nothing else
// writes into it.
export class Entry {
  isTouched = false;
  /** @type {unknown} */
  #saved;
  #savedAsShown = "";
  /** @type {number | undefined} */
  #derived;
  #notes = { derived: "", meanwhile: "", notInForce: "" };

  /** @param {Setting} row */
  constructor(row) {
    this.row = row;
    this.field = fieldOf(row);
    this.field.element.addEventListener("input", () => (this.isTouched = true));
  }

  get isChanged() {
    return this.isTouched && JSON.stringify(this.field.get() ?? null) !== this.#savedAsShown;
  }

  /** @param {unknown} value As the instrument has it */
  follow(value) {
    if (this.#savedAsShown !== "" && JSON.stringify(value) === JSON.stringify(this.#saved)) return;
    this.#saved = value;
    const shown = this.isTouched ? fieldOf(this.row) : this.field;
    shown.set(value);
    this.#savedAsShown = JSON.stringify(shown.get() ?? null);
    if (this.isChanged)
      this.#note("meanwhile", "This was changed elsewhere meanwhile. Saving replaces that change.");
  }

  // Forgets what was typed.
  release() {
    this.isTouched = false;
    this.#savedAsShown = "";
    this.#derived = undefined;
    this.#note("meanwhile", "");
    this.#note("derived", "");
    this.field.blame("");
    this.follow(this.#saved);
  }

  /**
   * @param {number | undefined} value What saving would make of it, if that is not what was there
   * @param {string | null | undefined} reason
   */
  showDerived(value, reason) {
    if (!this.isTouched && value !== this.#derived) this.field.set(value ?? this.#saved);
    this.#derived = value;
    const text = this.isTouched
      ? asSentence(`it will be saved as ${value}: ${reason}`)
      : `It follows your other changes, from ${this.#saved} to ${value}. Type a value to keep another.`;
    this.#note("derived", value === undefined ? "" : text);
  }

  /** @param {string | undefined} cause */
  showNotInForce(cause) {
    this.#note("notInForce", cause ? `Not in force: ${cause}.` : "");
  }

  /**
   * @param {"derived" | "meanwhile" | "notInForce"} kind
   * @param {string} text
   */
  #note(kind, text) {
    this.#notes[kind] = text;
    patch(this.field.note, Object.values(this.#notes).filter(Boolean).join(" "));
  }
}

/** @param {Entry[]} entries Nothing at all restores the default */
const changesOf = (entries) =>
  Object.fromEntries(entries.map(({ row, field }) => [row.key, field.get() ?? null]));

export class SettingsForm {
  #checks = 0;

  /** @param {Setting[]} rows */
  constructor(rows) {
    this.entries = rows.map((row) => new Entry(row));
  }

  get #touched() {
    return this.entries.filter(({ isTouched }) => isTouched);
  }

  get hasChanges() {
    return this.entries.some(({ isChanged }) => isChanged);
  }

  get changes() {
    return changesOf(this.#touched);
  }

  /** @param {Record<string, unknown>} values */
  follow(values) {
    this.entries.forEach((entry) => entry.follow(memberOf(values, entry.row.key)));
  }

  release() {
    this.outdateCheck();
    this.entries.forEach((entry) => entry.release());
  }

  outdateCheck() {
    ++this.#checks;
  }

  /**
   * The instrument names one mistake at a time, so each is set aside to find the next. A rule
   * between keys of its group may then fail only for that reason, and is not believed.
   */
  async #findMistakes() {
    /** @type {Map<Entry | undefined, string>} Under no entry, one that names no setting */
    const causes = new Map();
    for (let left = this.#touched; left.length > 0;) {
      /** @type {Check} */
      const answer = await ask("/config/check", changesOf(left));
      if (answer.problem === null) return { causes, answer };
      const { field: entry, rest } = fieldNamedIn(
        this.entries,
        answer.problem.replace(/^configuration: /, ""),
      );
      const isInDoubt = [...causes.keys()].some(
        (other) => !entry || other?.row.group === entry.row.group,
      );
      if (!isInDoubt || rest.startsWith(": expected")) causes.set(entry, rest);
      if (!entry || !left.includes(entry)) break;
      left = left.filter((other) => other !== entry);
    }
    return { causes };
  }

  /**
   * Shows mistakes and derived changes beside their fields. Null if the form has changed meanwhile.
   * @returns {Promise<{isSound: boolean, trouble: string, mustRepeat?: boolean} | null>}
   */
  async check() {
    const mine = ++this.#checks;
    try {
      const { causes, answer } = await this.#findMistakes();
      if (mine !== this.#checks) return null;
      for (const entry of this.entries) {
        entry.field.blame(causes.get(entry) ?? "");
        entry.showDerived(answer?.derived?.[entry.row.key], answer?.note);
      }
      const keys = [...causes.keys()].map((entry) => entry?.row.key);
      const trouble =
        causes.get(undefined) ?? (causes.size > 0 ? `check ${keys.join(" and ")}` : "");
      return { isSound: causes.size === 0, trouble };
    } catch (error) {
      return mine === this.#checks
        ? { isSound: false, trouble: causeOf(error), mustRepeat: isPassing(error) }
        : null;
    }
  }
}
