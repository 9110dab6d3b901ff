// A setting's label, editor, help and messages, from its row of the schema. Lists and objects are
// made of further fields.
import { button } from "../lib/controls.js";
import { fill, html, patch } from "../lib/dom.js";
import { asSentence, asTitle } from "../lib/quantities.js";
import { scalarEditor, tickEditor } from "./scalar_editors.js";

let fieldCount = 0;

/** @param {string} key In any spelling that the instrument takes */
const plainKey = (key) => key.trim().toLowerCase().replace(/[-_]/g, " ");

/**
 * @param {unknown} object
 * @param {string} key
 */
export const memberOf = (object, key) =>
  Object.entries(object ?? {}).find(([name]) => plainKey(name) === plainKey(key))?.[1];

/**
 * The field whose key begins a place such as "mqtt.url: …", and the rest of that text.
 * @template {{row: Setting}} F
 * @param {F[]} fields
 * @param {string} text
 */
export function fieldNamedIn(fields, text) {
  const field = fields.find(
    ({ row: { key } }) => text.startsWith(key) && /^[:.[]/.test(text.slice(key.length)),
  );
  return { field, rest: text.slice(field?.row.key.length) };
}

/**
 * A key that ends with its unit does not say it twice.
 * @param {Setting} row
 */
export function labelOf({ key, unit }) {
  if (!unit) return asTitle(key);
  const suffix = ` ${unit.toLowerCase()}`;
  return `${asTitle(key.endsWith(suffix) ? key.slice(0, -suffix.length) : key)}, ${unit}`;
}

/** @param {Setting} row */
function helpOf({ help, minimum, maximum, choices, may_be_off, secret, type }) {
  const hasRange = minimum !== null && choices === null;
  const sentences = [
    help,
    hasRange && `From ${minimum} to ${maximum}${may_be_off ? ", or `off`" : ""}.`,
    !hasRange && may_be_off && type !== "object" && "It may be `off`.",
    secret && "It is not shown, and stays unless you change it.",
  ];
  const parts = sentences.filter(Boolean).join(" ").split("`");
  return parts.map((text, index) => (index % 2 === 1 ? html("code", {}, text) : text));
}

/**
 * @param {Setting[]} rows
 * @returns {Editor}
 */
function objectEditor(rows) {
  const fields = rows.map(fieldOf);
  return {
    element: html(
      "div",
      { class: "fields" },
      fields.map(({ element }) => element),
    ),
    get: () => Object.fromEntries(fields.map((field) => [field.row.key, field.get()])),
    set: (value) => fields.forEach((field) => field.set(memberOf(value, field.row.key))),
    blame(cause) {
      const { field, rest } = fieldNamedIn(fields, cause.replace(/^(\.|: )/, ""));
      fields.forEach((one) => one.blame(one === field ? rest : ""));
      return field ? "" : cause;
    },
  };
}

/**
 * @param {string} name
 * @param {number} most
 * @param {() => Editor} makeItem
 * @returns {Editor}
 */
function listEditor(name, most, makeItem) {
  /** @type {{editor: Editor, element: HTMLElement}[]} */
  let items = [];
  const list = html("div", { class: "items" });
  const add = button(most === 1 ? `Set up ${name}` : `Add to ${name}`, () => {
    append(undefined).element.querySelector("input")?.focus();
    noteChange();
  });

  function noteChange() {
    add.hidden = items.length >= most;
    list.dispatchEvent(new Event("input", { bubbles: true }));
  }
  /** @param {unknown} value */
  function append(value) {
    const editor = makeItem();
    editor.set(value);
    const remove = button("Remove", () => {
      items = items.filter((other) => other !== item);
      item.element.remove();
      noteChange();
    });
    if (!editor.element.matches("div")) editor.element.ariaLabel = `Item of ${name}`;
    const item = { editor, element: html("div", { class: "item" }, editor.element, remove) };
    items.push(item);
    list.append(item.element);
    return item;
  }
  return {
    element: html("div", {}, list, add),
    get: () => (items.length > 0 ? items.map(({ editor }) => editor.get() ?? "") : undefined),
    set(value) {
      items = [];
      fill(list);
      [value ?? []].flat().forEach(append);
      add.hidden = items.length >= most;
    },
    blame(cause) {
      const [place = "", index = most === 1 ? 0 : -1] = cause.match(/^(?:: )?\[(\d+)\]/) ?? [];
      const left = items.map(({ editor }, at) =>
        editor.blame(at === Number(index) ? cause.slice(place.length) : ""),
      );
      return left[Number(index)] ?? cause;
    },
  };
}

/**
 * An object that may be absent.
 * @param {Setting} row
 * @returns {Editor}
 */
function optionalEditor({ key, fields }) {
  const list = listEditor(key, 1, () => objectEditor(fields ?? []));
  return {
    ...list,
    get: () => /** @type {unknown[] | undefined} */ (list.get())?.[0],
    set: (value) => list.set(typeof value === "object" ? value : undefined),
  };
}

/**
 * An object of numbers under names of the user's choice.
 * @param {Setting} row
 * @returns {Editor}
 */
function tableEditor(row) {
  const plain = { ...row, help: "", default: null, default_rule: null, required: true };
  const columns = [
    { ...plain, key: "name", type: "text", minimum: null, may_be_off: false },
    { ...plain, key: "limit", type: "number", may_be_off: true },
  ];
  const list = listEditor(row.key, Infinity, () => objectEditor(columns));
  return {
    ...list,
    get() {
      const entries = /** @type {{name?: string, limit?: unknown}[] | undefined} */ (list.get());
      return (
        entries && Object.fromEntries(entries.map(({ name, limit }) => [name ?? "", limit ?? ""]))
      );
    },
    set: (value) => list.set(Object.entries(value ?? {}).map(([name, limit]) => ({ name, limit }))),
  };
}

/** @param {Setting} row */
function editorOf(row) {
  const { key, type, most_items, choices, fields } = row;
  if (type === "table") return tableEditor(row);
  if (!most_items) return fields ? optionalEditor(row) : scalarEditor(row);
  if (choices) return tickEditor(row);
  const item = { ...row, default_rule: null, required: true };
  return listEditor(key, most_items, () => (fields ? objectEditor(fields) : scalarEditor(item)));
}

/**
 * @param {Setting} row
 * @returns {Editor & {row: Setting, title: HTMLElement, note: HTMLElement}}
 */
export function fieldOf(row) {
  const editor = editorOf(row);
  const id = `field-${++fieldCount}`;
  const problem = html("p", { class: "bad problem", role: "alert", id: `${id}-problem` });
  const note = html("p", { class: "unsure note", role: "status" });
  const help = html("p", { class: "faint", id: `${id}-help` }, helpOf(row));
  const isSingle = !editor.element.matches("div");
  const title = html(isSingle ? "label" : "legend", { for: isSingle && id }, labelOf(row));
  editor.element.id = id;
  editor.element.setAttribute("aria-describedby", `${problem.id} ${help.id}`);
  const element = isSingle
    ? html(
        "div",
        { class: "field", "data-key": row.key },
        title,
        editor.element,
        problem,
        note,
        help,
      )
    : html(
        "fieldset",
        { class: "field", "data-key": row.key },
        title,
        help,
        editor.element,
        problem,
        note,
      );
  return {
    ...editor,
    row,
    element,
    title,
    note,
    blame(cause) {
      const left = editor.blame(cause).replace(/^(\.|: )/, "");
      patch(problem, left !== "" && asSentence(left));
      return "";
    },
  };
}
