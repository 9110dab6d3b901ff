import { keepInAddress } from "../lib/address.js";
import { ask, between, download } from "../lib/api.js";
import { button, dayRange, labelled } from "../lib/controls.js";
import { html } from "../lib/dom.js";
import { showValue } from "../lib/quantities.js";
import { fetched } from "../lib/refresh.js";
import { DAY, localText, showSpan, showTime, startOfDay } from "../lib/time.js";
import { card, empty, remark, table } from "../lib/widgets.js";

/**
 * @typedef {object} FileRecord
 * @property {string} name
 * @property {string | null} start
 * @property {string | null} end
 * @property {number | null} bytes Null once it is gone
 * @property {string | null} pushed
 * @property {string | null} deleted
 */

/** @param {FileRecord} file */
function fateOf({ bytes, pushed, deleted }) {
  const gone = deleted === null ? "No longer here." : `Deleted at ${showTime(deleted)}.`;
  return [pushed !== null && `Pushed at ${showTime(pushed)}. `, bytes === null && gone];
}

/** @param {FileRecord} file */
function cellsOf(file) {
  const { name, start, end, bytes } = file;
  const save = () => download("/files/download", { fullpathname: `rec/${name}` }, name);
  return [
    [
      start !== null && (end === null ? showTime(start, "minute") : showSpan(start, end)),
      html("div", { class: "faint" }, name),
    ],
    fateOf(file),
    bytes !== null && showValue(bytes, "B", 3),
    bytes !== null && button("Save", save),
  ];
}

/**
 * @param {string} day Empty for files without a date
 * @param {FileRecord[]} ofDay
 */
function dayCard(day, ofDay) {
  const gone = ofDay.filter(({ bytes }) => bytes === null).length;
  const save = () =>
    download("/files/archive", between(startOfDay(day), startOfDay(day, 1)), "pqdif.zip");
  return card(
    day || "Without a date",
    table(
      [
        ["Results from", "prose"],
        ["", "prose narrow"],
        ["Size", "number"],
        ["", "number"],
      ],
      ofDay.map(cellsOf),
    ),
    day !== "" && gone < ofDay.length && html("p", {}, button(`Save ${day} as one zip`, save)),
    gone > 0 && remark(`${gone} of these ${ofDay.length} files are gone, and cannot be saved.`),
  );
}

/** @type {View} */
export function files({ now, params, signal }) {
  const days = dayRange(params, now() - 2 * DAY, now());
  const filter = html("input", { type: "search" });
  const content = fetched(async () => {
    keepInAddress(days.params());
    /** @type {FileRecord[]} */
    const all = await ask("/files/history", between(...days.get()), signal);
    const shown = all
      .filter(({ name }) => name.toLowerCase().includes(filter.value.toLowerCase()))
      .reverse();
    if (shown.length === 0) {
      const none = "These days have no files. A file is written at the end of each PQDIF period.";
      return card("", empty(all.length > 0 ? "No file matches." : none));
    }
    const byDay = Map.groupBy(shown, ({ start }) =>
      start ? localText(Date.parse(start), "day") : "",
    );
    return [...byDay].map(([day, ofDay]) => dayCard(day, ofDay));
  });
  content.refresh();
  const icd = button("IEC 61850 model (ICD)", () => download("/config/icd", {}, "sagitta.icd"));
  return [
    html(
      "div",
      { class: "tools", change: content.refresh },
      days.elements,
      labelled("Name contains", filter),
      icd,
    ),
    content.element,
  ];
}
