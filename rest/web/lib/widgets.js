// The parts of a view that only show something.
import { html } from "./dom.js";
import { phaseOf } from "./quantities.js";

/**
 * @param {string} title
 * @param {Child[]} children
 */
export function card(title, ...children) {
  return html("section", { class: "card" }, title !== "" && html("h2", {}, title), children);
}

/** @param {string} text */
export const empty = (text) => html("p", { class: "empty" }, text);

/** @param {Child[]} children */
export const remark = (...children) => html("p", { class: "faint" }, children);

/** @param {Child[]} children */
export const tools = (...children) => html("div", { class: "tools" }, children);

/** @param {Child[]} buttons */
export const group = (...buttons) => html("div", { class: "group" }, buttons);

/**
 * A phase's name beside its colour.
 * @param {string} code
 * @param {string} text
 */
export function phaseKey(code, text = phaseOf(code).name) {
  return html("span", { class: `key ${phaseOf(code).colour}` }, text);
}

/** @param {[string, Child][]} pairs */
export function facts(pairs) {
  return html(
    "dl",
    {},
    pairs.map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]),
  );
}

/**
 * @param {[heading: Child, classes?: string][]} columns
 * @param {Child[][]} rows
 */
export function table(columns, rows) {
  const row = (/** @type {"td" | "th"} */ tag, /** @type {Child[]} */ cells) =>
    html(
      "tr",
      {},
      cells.map((cell, index) => html(tag, { class: columns[index][1] ?? false }, cell)),
    );
  const head = html(
    "thead",
    {},
    row(
      "th",
      columns.map(([heading]) => heading),
    ),
  );
  const body = html(
    "tbody",
    {},
    rows.map((cells) => row("td", cells)),
  );
  return html("div", { class: "scroll" }, html("table", {}, head, body));
}
