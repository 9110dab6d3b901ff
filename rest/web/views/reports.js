import { download, request } from "../lib/api.js";
import { html } from "../lib/dom.js";
import { fromLocalText, zoneName } from "../lib/time.js";
import { button, card, choice, fetched, labelled } from "../lib/widgets.js";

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

/** @type {View} */
export function reports({ signal }) {
  const standard = choice([
    ["", "Both"],
    ["en50160", "EN 50160"],
    ["ieee519", "IEEE 519"],
  ]);
  const [start, end] = [0, 1].map(() => html("input", { type: "date" }));
  const midnightOf = (/** @type {HTMLInputElement} */ input) =>
    input.value ? new Date(fromLocalText(input.value)).toISOString() : null;

  const content = fetched(async () => {
    const query = {
      standard: standard.value || null,
      start: midnightOf(start),
      end: midnightOf(end),
    };
    const frame = frameFor(
      await (await request("/report", { ...query, format: "html" }, signal)).text(),
    );
    const files = ["html", "json"].map((format) =>
      button(`Save as ${format.toUpperCase()}`, () =>
        download("/report", { ...query, format }, `report.${format}`),
      ),
    );
    return [
      html(
        "div",
        { class: "group" },
        button("Print", () => frame.contentWindow?.print()),
        files,
      ),
      frame,
    ];
  });
  content.refresh();
  return [
    html(
      "div",
      { class: "tools" },
      labelled("Standard", standard),
      labelled(`From midnight, ${zoneName()}`, start),
      labelled("Until the start of", end),
      button("Make the report", content.refresh),
      html("span", { class: "faint" }, "Without dates it covers the last week."),
    ),
    card("", content.element),
  ];
}
