import { ask, askForText, download } from "../lib/api.js";
import { button, choice, labelled } from "../lib/controls.js";
import { fill, html } from "../lib/dom.js";
import { fetched } from "../lib/refresh.js";
import { startOfDay, zoneName } from "../lib/time.js";
import { card, group, remark, tools } from "../lib/widgets.js";

/**
 * It is as high as the report, so that only the page scrolls.
 * @param {string} text
 */
function frameFor(text) {
  const frame = html("iframe", {
    title: "The report",
    sandbox: "allow-same-origin allow-modals",
    srcdoc: text,
  });
  frame.addEventListener("load", () => {
    const page = frame.contentDocument?.documentElement;
    if (page)
      new ResizeObserver(() => (frame.style.height = `${page.offsetHeight + 1}px`)).observe(page);
  });
  return frame;
}

/**
 * @param {HTMLSelectElement} select
 * @param {AbortSignal} signal
 */
async function offerStandards(select, signal) {
  /** @type {{standards: {name: string, default: boolean}[]}} */
  const { standards } = await ask("/report/standards", {}, signal);
  const names = standards.map(({ name }) => name);
  const usual = standards.filter((one) => one.default).map(({ name }) => name);
  const options = [
    ["", usual.join(" and ")],
    ...names.map((name) => [name, name]),
    [names.join(), "All"],
  ];
  fill(
    select,
    options.map(([value, text]) => html("option", { value }, text)),
  );
}

/** @type {View} */
export function reports({ signal }) {
  const standard = choice([["", "The usual ones"]]);
  const [start, end] = [0, 1].map(() => html("input", { type: "date" }));

  /** @param {HTMLInputElement} input */
  function midnightOf(input) {
    if (input.validity.badInput) throw new Error("A date is not complete.");
    return input.value ? new Date(startOfDay(input.value)).toISOString() : null;
  }
  const query = () => ({
    standard: standard.value || null,
    start: midnightOf(start),
    end: midnightOf(end),
  });

  /** @type {{query: string, frame: Promise<HTMLIFrameElement>} | undefined} */
  let shown;
  const content = fetched(async () => {
    shown = undefined;
    if (standard.length === 1) await offerStandards(standard, signal);
    const asked = query();
    const frame = frameFor(await askForText("/report", { ...asked, format: "html" }, signal));
    const loaded = new Promise((resolve) => frame.addEventListener("load", () => resolve(frame)));
    shown = { query: JSON.stringify(asked), frame: loaded };
    return frame;
  });
  content.refresh();

  // What is printed or saved is what the fields say, and the report on the screen follows them.
  const catchUp = () => shown?.query === JSON.stringify(query()) || content.refresh();
  async function print() {
    await catchUp();
    (await shown?.frame)?.contentWindow?.print();
  }
  const saves = ["html", "json"].map((format) =>
    button(`Save as ${format.toUpperCase()}`, async () => {
      await catchUp();
      await download("/report", { ...query(), format }, `report.${format}`);
    }),
  );
  return [
    tools(
      labelled("Standard", standard),
      labelled(`From midnight, ${zoneName()}`, start),
      labelled("Until the start of", end),
      button("Make the report", content.refresh),
      group(button("Print", print), saves),
      remark("Without dates it covers the last week."),
    ),
    card("", content.element),
  ];
}
