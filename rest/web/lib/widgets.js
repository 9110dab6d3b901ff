import { fill, html } from "./dom.js";
import { phaseOf } from "./quantities.js";
import { DAY } from "./time.js";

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

/** @param {unknown} error */
export const causeOf = (error) => (error instanceof Error ? error.message : String(error));

/**
 * A phase's name beside its colour.
 * @param {string} code
 * @param {string} text
 */
export function phaseKey(code, text = phaseOf(code).name) {
  return html("span", { class: `key ${phaseOf(code).colour}` }, text);
}

/**
 * @param {string} name
 * @param {HTMLElement} control
 */
export const labelled = (name, control) => html("label", {}, html("span", {}, name), control);

/**
 * @param {[value: string, text: string][]} options
 * @param {string} chosen
 */
export function choice(options, chosen = options[0][0]) {
  const items = options.map(([value, text]) =>
    html("option", { value, selected: value === chosen }, text),
  );
  return html("select", {}, items);
}

/** @param {string} chosen In days; the values are that too */
export function periodChoice(chosen) {
  const select = choice(
    [
      ["1", "Last day"],
      ["7", "Last week"],
      ["31", "Last month"],
      ["366", "Last year"],
    ],
    chosen,
  );
  return { select, length: () => Number(select.value) * DAY };
}

/**
 * It shows beside itself why its action failed.
 * @param {string} text
 * @param {() => unknown} action
 */
export function button(text, action) {
  const failure = html("span", { class: "bad", role: "alert" });
  const element = html("button", { type: "button" }, text);
  element.addEventListener("click", async () => {
    if (element.ariaBusy === "true") return;
    failure.remove();
    element.ariaBusy = "true";
    try {
      await action();
    } catch (error) {
      fill(failure, ` ${causeOf(error)}`);
      element.after(failure);
    }
    element.ariaBusy = "false";
  });
  return element;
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

/**
 * A table that shows its items a hundred at a time.
 * @template Item
 * @param {Parameters<typeof table>[0]} columns
 * @param {Item[]} items
 * @param {(item: Item) => Child[]} cellsOf
 */
export function longTable(columns, items, cellsOf) {
  const holder = html("div");
  let shown = 0;
  const more = button("Show more", showMore);
  function showMore() {
    shown += 100;
    fill(holder, table(columns, items.slice(0, shown).map(cellsOf)));
    more.hidden = shown >= items.length;
  }
  showMore();
  return [holder, more];
}

/**
 * A part of a view that is fetched: it shows that it is loading, then the content or the error.
 * @param {() => Promise<Child>} load
 */
export function fetched(load) {
  const element = html("div", {}, empty("Loading…"));
  let turn = 0;
  async function refresh(isQuiet = false) {
    const mine = ++turn;
    element.ariaBusy = String(!isQuiet);
    const content = await load().catch((error) =>
      html(
        "p",
        { class: "notice bad", role: "alert" },
        causeOf(error),
        button("Try again", refresh),
      ),
    );
    if (mine === turn) {
      fill(element, content);
      element.ariaBusy = "false";
    }
  }
  return { element, refresh };
}

/**
 * @param {string} view
 * @param {Record<string, string>} params
 */
export const linkTo = (view, params) => `#/${view}?${new URLSearchParams(params)}`;
