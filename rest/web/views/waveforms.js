// Any moment of the continuous recording.
import { hasValues, inputPanels, samplePanels, waveformCard } from "../charts/waveforms.js";
import { HOW_TO_ZOOM, zoomButtons } from "../charts/zoom_buttons.js";
import { keepInAddress } from "../lib/address.js";
import { ask, between, download } from "../lib/api.js";
import { button, labelled, timeField } from "../lib/controls.js";
import { html } from "../lib/dom.js";
import { linkToEvent } from "../lib/event_words.js";
import { counted } from "../lib/quantities.js";
import { fetched } from "../lib/refresh.js";
import { session } from "../lib/session.js";
import { showDuration, showSpan, showTime } from "../lib/time.js";
import { card, empty, group, remark, tools } from "../lib/widgets.js";

/** @typedef {[number, number]} Span */

// More samples than these make a chart slow. A file may have as many as the route gives.
const LONGEST_CHART_MS = 2000;

/**
 * The parts of a span that have no samples. The times are good to a millisecond.
 * @param {Span} span
 * @param {Times[]} stretches
 */
function missingIn([start, end], stretches) {
  /** @type {Span[]} */
  const missing = [];
  let reached = start;
  for (const stretch of stretches) {
    missing.push([reached, Math.min(Date.parse(stretch.start), end)]);
    reached = Math.max(reached, Date.parse(stretch.end));
  }
  missing.push([reached, end]);
  return missing.filter(([from, to]) => to - from > 1);
}

/** @param {Span[]} missing */
function gapNotice(missing) {
  const parts = missing.slice(0, 3).map((gap) => showSpan(...gap, "millisecond"));
  const more =
    missing.length > parts.length
      ? `, nor in ${counted(missing.length - parts.length, "more gap")}`
      : "";
  const text = `Nothing is recorded from ${parts.join(", nor from ")}${more}. The chart and the files lack that.`;
  return missing.length > 0 && html("p", { class: "notice unsure" }, text);
}

/** @param {Recording} recording */
function extentOf({ stretches, gaps }) {
  const whole = showSpan(stretches[0].start, stretches[stretches.length - 1].end, "second");
  const exception = gaps.length === 0 ? "" : `, apart from ${counted(gaps.length, "gap")}`;
  return remark(`Every sample is recorded from ${whole}${exception}.`);
}

/**
 * @param {Span} span
 * @param {(span: Span) => void} load For a zoom that leaves the samples that are there
 * @param {AbortSignal} signal
 */
async function charts([start, end], load, signal) {
  const times = between(start, end);
  const waveforms = [await ask("/data/waveform", { ...times, inputs: true }, signal)];
  const origin = times.start.replace("Z", "000Z");
  const panels = [...samplePanels(waveforms, origin), ...inputPanels(waveforms, origin)].filter(
    hasValues,
  );
  /** @type {Span} */
  const whole = [0, end - start];
  let range = whole;
  const { element, show } = waveformCard(panels, range, (next) => zoomTo(next ?? whole));

  /** @param {Span} next */
  function zoomTo([from, to]) {
    if (from < 0 || to > whole[1]) return load([start + from, start + to]);
    range = [from, Math.max(to, from + 1)];
    show(range);
  }
  const note = remark(`0 ms is ${showTime(start, "millisecond")}. ${HOW_TO_ZOOM}`);
  return [
    tools(
      zoomButtons(() => range, zoomTo),
      note,
    ),
    element,
  ];
}

/** @type {View} */
export function waveforms({ params, signal }) {
  const moment = timeField("From", "millisecond");
  const length = html("input", { inputmode: "decimal", size: 6, value: params.get("s") ?? "0.1" });
  let showsLatest = Number.isNaN(Date.parse(params.get("start") ?? ""));
  if (!showsLatest) moment.set(Date.parse(params.get("start") ?? ""));

  function lengthMs() {
    const milliseconds = Math.round(1000 * Number(length.value.replace(",", ".")));
    if (!(milliseconds >= 2)) throw new Error("The length must be 0.002 s or more.");
    return milliseconds;
  }
  /** @returns {Span} */
  const span = () => [moment.get(), moment.get() + lengthMs()];

  /** @param {Span} next */
  function load([from, to]) {
    moment.set(Math.floor(from));
    length.value = String(Math.max(2, Math.round(to - from)) / 1000);
    content.refresh();
  }

  const content = fetched(async () => {
    /** @type {Recording} */
    const recording = await ask("/data/recording", {}, signal);
    const { on, stretches } = recording;
    if (stretches.length === 0) {
      return card(
        "",
        empty(
          on ? "No samples have been recorded yet." : "The continuous recording is switched off.",
        ),
      );
    }
    const newest = stretches[stretches.length - 1];
    if (showsLatest)
      moment.set(Math.max(Date.parse(newest.start), Date.parse(newest.end) - lengthMs() - 1));
    showsLatest = false;
    const [start, end] = span();
    keepInAddress({ start: between(start, end).start, s: length.value });

    const missing = missingIn([start, end], stretches);
    const first = missing[0]?.[0] === start ? missing[0][1] : start;
    if (first >= end - 1)
      return [extentOf(recording), card("", empty("No samples of that moment are recorded."))];
    const isLong = end - start > LONGEST_CHART_MS;
    return [
      extentOf(recording),
      gapNotice(missing),
      isLong &&
        remark(
          `The chart has the first ${showDuration(LONGEST_CHART_MS)}, and a file has all ${showDuration(end - start)}.`,
        ),
      await charts(
        isLong ? [first, Math.min(end, first + LONGEST_CHART_MS)] : [start, end],
        load,
        signal,
      ),
    ];
  });
  content.refresh();

  // What is saved is what the fields say, and the chart follows them.
  const saveAs = (/** @type {string} */ format) => async () => {
    await content.refresh();
    await download("/data/waveform", { ...between(...span()), format }, "waveform.csv");
  };
  function showLatest() {
    showsLatest = true;
    return content.refresh();
  }
  async function trigger() {
    if (session.role === "viewer") throw new Error("Log in as an operator for this.");
    location.hash = linkToEvent(await ask("/data/trigger"));
  }
  return [
    html(
      "div",
      { class: "tools", input: () => (showsLatest &&= moment.isEmpty()) },
      moment.elements,
      labelled("Length, s", length),
      group(button("Show", content.refresh), button("Latest", showLatest)),
      group(button("COMTRADE", saveAs("zipcomtrade")), button("CSV", saveAs("csv"))),
      button("Keep a waveform now", trigger),
    ),
    content.element,
  ];
}
