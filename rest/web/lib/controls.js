// The parts of a view that take the user's choices.
import { causeOf, isPassing } from "./api.js";
import { fill, html, patch } from "./dom.js";
import { asSentence } from "./quantities.js";
import { localText, momentsOf, showOffset, startOfDay, zoneName } from "./time.js";
import { table } from "./widgets.js";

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

/** @param {"new" | "current"} which */
export const passwordInput = (which) =>
  html("input", { type: "password", autocomplete: `${which}-password` });

/**
 * It shows beside itself why its action failed, for as long as that holds.
 * @param {string} text
 * @param {() => unknown} action
 */
export function button(text, action) {
  const failure = html("span", { class: "bad", role: "alert" });
  const element = html("button", { type: "button", click }, text);
  async function click() {
    if (element.ariaBusy === "true") return;
    failure.remove();
    element.ariaBusy = "true";
    try {
      await action();
    } catch (error) {
      fill(failure, ` ${asSentence(causeOf(error))}`);
      element.after(failure);
      if (isPassing(error)) addEventListener("status", () => failure.remove(), { once: true });
    }
    element.ariaBusy = "false";
  }
  return element;
}

/**
 * A field for a local time. In the hour that the clocks repeat, it also asks which is meant.
 * @param {string} name
 * @param {"minute" | "millisecond"} precision
 */
export function timeField(name, precision) {
  const step = precision === "minute" ? 60 : 0.001;
  const input = html("input", { type: "datetime-local", step, input: offerOffsets });
  const offset = html("select");
  const which = labelled("Which of the two", offset);
  which.hidden = true;

  function offerOffsets() {
    const moments = momentsOf(input.value);
    which.hidden = moments.length < 2;
    const words = ["The first", "The second"];
    patch(
      offset,
      moments.map((time, index) => html("option", {}, `${words[index]}, ${showOffset(time)}`)),
    );
  }
  return {
    elements: [labelled(`${name}, ${zoneName()}`, input), which],
    isEmpty: () => input.value === "",
    get() {
      if (input.value === "") throw new Error(`“${name}” needs a whole date and time.`);
      const moments = momentsOf(input.value);
      if (moments.length === 0) throw new Error(`The clocks of ${zoneName()} skip that time.`);
      return moments[Math.max(0, offset.selectedIndex)] ?? moments[0];
    },
    /** @param {number} time */
    set(time) {
      input.value = localText(time, precision);
      offerOffsets();
      offset.selectedIndex = momentsOf(input.value).findLastIndex((moment) => moment <= time);
    },
  };
}

/**
 * Two fields for whole local days, of which the last counts too.
 * @param {URLSearchParams} params
 * @param {number} start What it shows unless the address says otherwise
 * @param {number} end
 */
export function dayRange(params, start, end) {
  const field = (/** @type {string} */ key, /** @type {number} */ time) =>
    html("input", { type: "date", value: params.get(key) ?? localText(time, "day") });
  const [first, last] = [field("first", start), field("last", end)];
  return {
    elements: [labelled(`First day, ${zoneName()}`, first), labelled("Last day", last)],
    params: () => ({ first: first.value, last: last.value }),
    /** @returns {[number, number]} */
    get() {
      if (!first.value || !last.value) throw new Error("Give the first day and the last.");
      if (last.value < first.value) throw new Error("The last day lies before the first.");
      return [startOfDay(first.value), startOfDay(last.value, 1)];
    },
  };
}

const PAGE_OF_ROWS = 100;

/**
 * A table that shows its items a hundred at a time.
 * @template Item
 * @param {Parameters<typeof table>[0]} columns
 * @param {Item[]} items
 * @param {(item: Item) => Child[]} cellsOf
 * @param {{shown?: number, onMore?: (shown: number) => void}} place
 */
export function longTable(columns, items, cellsOf, { shown = 0, onMore } = {}) {
  shown = Math.max(shown, PAGE_OF_ROWS);
  const holder = html("div");
  const more = button("Show more", () => {
    shown += PAGE_OF_ROWS;
    onMore?.(shown);
    draw();
  });
  function draw() {
    fill(holder, table(columns, items.slice(0, shown).map(cellsOf)));
    more.hidden = shown >= items.length;
  }
  draw();
  return [holder, more];
}
