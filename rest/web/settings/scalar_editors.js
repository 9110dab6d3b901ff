// The controls for one value of a setting. The instrument judges what is typed, so no limit of a
// setting is repeated here.
import { html } from "../lib/dom.js";

/** @type {Record<string, string>} */
const WORDS = { true: "Yes", false: "No" };
const NUMERIC = ["integer", "number", "ratio"];

/** @param {unknown} value */
const textOf = (value) => (value === undefined || value === null ? "" : String(value));

/** @param {Setting} row */
function defaultOf(row) {
  const fixed = row.most_items || row.type === "object" ? "" : textOf(row.default);
  const text = row.default_rule?.replaceAll("`", "") ?? WORDS[fixed] ?? fixed;
  if (text === "") return row.required ? "Required" : "None";
  return `Default: ${text}`;
}

/**
 * @param {Setting} row
 * @param {string} text
 */
function valueOf(row, text) {
  const trimmed = row.secret ? text : text.trim();
  if (trimmed === "") return undefined;
  if (row.type === "boolean" && trimmed in WORDS) return trimmed === "true";
  const isNumber =
    NUMERIC.includes(row.type) && /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(trimmed);
  return isNumber ? Number(trimmed) : trimmed;
}

/** @param {Setting} row */
function controlOf(row) {
  const choices = row.type === "boolean" ? Object.keys(WORDS) : row.choices?.map(String);
  if (choices) {
    const options = choices.map((value) => html("option", { value }, WORDS[value] ?? value));
    return html("select", {}, html("option", { value: "" }, defaultOf(row)), options);
  }
  const common = { placeholder: defaultOf(row), autocapitalize: "off", spellcheck: "false" };
  // A password field would drop a key's line ends, so the style sheet hides this text instead.
  if (row.type === "pem")
    return html("textarea", { ...common, rows: 3, class: row.secret && "secret" });
  if (row.secret)
    return html("input", { ...common, type: "password", autocomplete: "new-password" });
  return html("input", { ...common, autocomplete: "off" });
}

/**
 * @param {Setting} row
 * @returns {Editor}
 */
export function scalarEditor(row) {
  const control = controlOf(row);
  return {
    element: control,
    get: () => valueOf(row, control.value),
    set(value) {
      const text = textOf(value);
      // The instrument takes more spellings than it lists, and shows a value as it was written.
      if (
        control instanceof HTMLSelectElement &&
        ![...control.options].some((one) => one.value === text)
      ) {
        control.append(html("option", { value: text }, text));
      }
      control.value = text;
    },
    blame(cause) {
      control.ariaInvalid = String(cause !== "");
      return cause;
    },
  };
}

/**
 * For a list whose items are among a few choices.
 * @param {Setting} row
 * @returns {Editor}
 */
export function tickEditor(row) {
  const boxes = (row.choices ?? []).map((value) => html("input", { type: "checkbox", value }));
  const ticks = boxes.map((box) => html("label", { class: "tick" }, box, box.value));
  return {
    element: html("div", { class: "group" }, ticks),
    get() {
      const chosen = boxes.filter(({ checked }) => checked).map(({ value }) => value);
      return chosen.length > 0 ? chosen : undefined;
    },
    set(value) {
      const chosen = [value].flat().map((item) => textOf(item).toLowerCase());
      boxes.forEach((box) => (box.checked = chosen.includes(box.value.toLowerCase())));
    },
    blame: (cause) => cause.replace(/^\[\d+\]/, ""),
  };
}
