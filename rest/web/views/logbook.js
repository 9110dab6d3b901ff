import { keepInAddress } from "../lib/address.js";
import { ask, between } from "../lib/api.js";
import { button, choice, dayRange, labelled, longTable } from "../lib/controls.js";
import { html } from "../lib/dom.js";
import { asTitle } from "../lib/quantities.js";
import { fetched } from "../lib/refresh.js";
import { DAY, showTime } from "../lib/time.js";
import { card, empty } from "../lib/widgets.js";

/** @type {Record<string, [string, string]>} */
const SEVERITIES = { info: ["", ""], warning: ["unsure", "⚠ "], error: ["bad", "✗ "] };

/** @param {LogEntry} entry */
const textsOf = (entry) => [
  showTime(entry.time, "millisecond"),
  asTitle(entry.kind),
  entry.sentence,
  entry.operator,
];

/**
 * Whether the entry, as it is shown, has all the words, in any order.
 * @param {LogEntry} entry
 * @param {string} words
 */
function matches(entry, words) {
  const shown = textsOf(entry).join(" ").toLowerCase();
  return words
    .toLowerCase()
    .split(/\s+/)
    .every((word) => shown.includes(word));
}

/** @param {LogEntry} entry */
function cellsOf(entry) {
  const [time, kind, sentence, operator] = textsOf(entry);
  const [colour, sign] = SEVERITIES[entry.severity];
  return [
    time,
    [html("strong", { class: colour }, sign + kind), html("div", {}, sentence)],
    operator,
  ];
}

/** @type {View} */
export function logbook({ now, params, signal }) {
  // The logbook's times are the computer's, also while a recording is replayed.
  const days = dayRange(params, Math.min(now(), Date.now()) - 6 * DAY, Math.max(now(), Date.now()));
  const severity = choice([
    ["info warning error", "All"],
    ["warning error", "Warnings and errors"],
    ["error", "Errors"],
  ]);
  const words = html("input", { type: "search", value: params.get("words") ?? "" });

  const content = fetched(async () => {
    keepInAddress({ ...days.params(), words: words.value });
    /** @type {LogEntry[]} */
    const entries = await ask("/logbook/list", between(...days.get()), signal);
    const shown = entries
      .filter((entry) => severity.value.includes(entry.severity) && matches(entry, words.value))
      .reverse();
    if (shown.length === 0) return empty("No entry matches.");
    return longTable(
      [
        ["Time", "wraps"],
        ["What happened", "prose"],
        ["Operator", "optional"],
      ],
      shown,
      cellsOf,
    );
  });
  content.refresh();
  return [
    html(
      "div",
      { class: "tools", change: content.refresh },
      days.elements,
      labelled("Severity", severity),
      labelled("Contains", words),
      button("Refresh", content.refresh),
    ),
    card("", content.element),
  ];
}
