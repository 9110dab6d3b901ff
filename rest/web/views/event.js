// One event: what happened, its stages, and its waveforms and RMS trace.
import {
  hasValues,
  inputPanels,
  samplePanels,
  showOffsetMs,
  tracePanels,
  waveformCard,
} from "../charts/waveforms.js";
import { HOW_TO_ZOOM, zoomButtons } from "../charts/zoom_buttons.js";
import { linkTo } from "../lib/address.js";
import { ask, between, download } from "../lib/api.js";
import { button } from "../lib/controls.js";
import { html } from "../lib/dom.js";
import { ABOUT_RSE, describeEvent, showNotes, showPhases } from "../lib/event_words.js";
import { asSentence, asTitle, showValue } from "../lib/quantities.js";
import { fetched } from "../lib/refresh.js";
import { elapsed, showDuration, showTime } from "../lib/time.js";
import { card, empty, facts, group, remark, table, tools } from "../lib/widgets.js";

/** @typedef {[number, number]} Range In milliseconds from the event's start */

const MARGIN_MS = 100;
const LONGEST_OVERVIEW_MS = 5000;

/**
 * @param {string} waveform_id
 * @param {string} text
 */
export function comtradeButton(waveform_id, text = "COMTRADE") {
  const query = { waveform_id, format: "zipcomtrade" };
  return waveform_id !== "" && button(text, () => download("/data/waveform", query, "event.zip"));
}

/** @param {NonNullable<GridEvent["fault"]>} fault */
function faultFacts({ type, current_a, clearing_s, distance_km, beyond_transformer }) {
  const conductors = [...type].map((letter) =>
    letter === "G" ? "earth" : `L${"ABC".indexOf(letter) + 1}`,
  );
  /** @type {[string, Child][]} */
  const all = [
    ["Fault", conductors.join("–") + (beyond_transformer ? ", beyond a transformer" : "")],
    ["Fault current", current_a !== null && showValue(current_a, "A", 3)],
    ["Cleared in", clearing_s !== null && showDuration(1000 * clearing_s)],
    ["Distance", distance_km !== null && `about ${showValue(distance_km, "km", 3)}`],
  ];
  return all;
}

/** @param {GridEvent} event */
function eventFacts(event) {
  const { cause, fault, phase_jump_deg: jump } = event;
  /** @type {[string, Child][]} */
  const all = [
    ["Start", showTime(event.start, "millisecond")],
    [
      event.open ? "Still on at" : "End",
      event.end !== event.start && showTime(event.end, "millisecond"),
    ],
    ["Phases", showPhases(event)],
    ["Cause", cause !== undefined && asTitle(cause)],
    ...(fault ? faultFacts(fault) : []),
    ["Phase jump", typeof jump === "number" && showValue(jump, "°", 3)],
    ["Notes", showNotes(event)],
  ];
  return facts(all.filter(([, value]) => value));
}

/** @param {NonNullable<GridEvent["stages"]>} stages */
function stageTable(stages) {
  const rows = stages.map((stage) => [
    asTitle(stage.kind),
    showOffsetMs(Math.round(1000 * stage.offset_s)),
    showDuration(1000 * stage.duration_s),
    `${stage.magnitude.toFixed(1)}\u00a0%`,
    showPhases(stage),
  ]);
  return table(
    [["Stage"], ["From", "number"], ["Length", "number"], ["Down to", "number"], ["Phases"]],
    rows,
  );
}

/**
 * @param {GridEvent} event
 * @param {AbortSignal} signal
 */
async function linkToRecording(event, signal) {
  const [start, end] = [Date.parse(event.start) - MARGIN_MS, Date.parse(event.end) + MARGIN_MS];
  /** @type {Recording} */
  const { stretches } = await ask("/data/recording", between(start, end), signal);
  const href = linkTo("waveforms", {
    start: between(start, end).start,
    s: String((end - start) / 1000),
  });
  return stretches.length > 0 && html("a", { href }, "Open it in the continuous recording");
}

/**
 * Says which parts of the event have samples, unless one waveform has it all.
 * @param {Range[]} covered
 * @param {number} length
 */
function coverageNote(covered, length) {
  const isWhole = covered.some(
    ([from, to], index) => to >= length && from <= (covered[index - 1]?.[1] ?? 0),
  );
  if (covered.length === 0 || isWhole) return null;
  const parts = covered.map((range) => range.map((x) => showOffsetMs(Math.round(x))).join(" to "));
  const text = `The event lasts ${showDuration(length)}, and its samples cover only ${parts.join(" and ")}.`;
  return html("p", { class: "notice unsure" }, text);
}

/**
 * @param {GridEvent} event
 * @param {Samples[]} waveforms
 */
function charts({ start, end, traces }, waveforms) {
  const analogue = [...samplePanels(waveforms, start), ...tracePanels(traces ?? {})];
  analogue.sort((a, b) => b.unit.localeCompare(a.unit));
  const panels = [...analogue, ...inputPanels(waveforms, start)].filter(hasValues);
  if (panels.length === 0) return card("", empty("This event has no waveform."));

  const first = Math.min(...panels.map(({ rows }) => rows[0][0]));
  const last = Math.max(...panels.map(({ rows }) => rows[rows.length - 1][0]));
  const covered = waveforms.map(
    ({ timestamps }) =>
      /** @type {Range} */ ([0, timestamps.length - 1].map((at) => elapsed(start, timestamps[at]))),
  );
  /** @type {Range} */
  let range = last - first > LONGEST_OVERVIEW_MS && covered.length > 0 ? covered[0] : [first, last];
  const { element, show } = waveformCard(panels, range, (next) => zoomTo(next ?? [first, last]));

  /**
   * @param {Range} next
   * @param {boolean} seeksSamples It goes to the event's start if its middle would have no samples
   */
  function zoomTo([from, to], seeksSamples = false) {
    const length = Math.min(Math.max(to - from, 1), last - first);
    const middle = (from + to) / 2;
    const isEmpty = covered.length > 0 && !covered.some(([a, b]) => middle >= a && middle <= b);
    const wanted = seeksSamples && isEmpty ? -length / 4 : from;
    const begin = Math.min(Math.max(wanted, first), last - length);
    range = [begin, begin + length];
    show(range);
  }
  const places = covered.map((part, index) =>
    button(["Its start", "Its end"][index], () => zoomTo(part)),
  );
  return [
    coverageNote(covered, elapsed(start, end)),
    tools(
      zoomButtons(() => range, zoomTo),
      group(
        places,
        button("All", () => zoomTo([first, last])),
      ),
      remark(HOW_TO_ZOOM),
    ),
    element,
  ];
}

/** @type {View} */
export function event({ params, signal }) {
  const content = fetched(async () => {
    const time = Date.parse(params.get("start") ?? "") || 0;
    /** @type {GridEvent[]} */
    const near = await ask(
      "/data/events/list",
      { ...between(time - 1, time + 1), traces: true },
      signal,
    );
    const found = near.find(({ event_id }) => event_id === params.get("id"));
    if (!found) return card("", empty("This event is not stored, or no longer."));
    const { waveform_id, end_waveform_id = "", stages = [] } = found;
    const ids = waveform_id ? [waveform_id, end_waveform_id].filter(Boolean) : [];
    const waveforms = await Promise.all(
      ids.map((id) => ask("/data/waveform", { waveform_id: id, inputs: true }, signal)),
    );
    const about = card(
      describeEvent(found),
      html("p", { class: "lead" }, asSentence(found.sentence)),
      eventFacts(found),
      found.info.some((note) => note.startsWith("RSE")) && remark(ABOUT_RSE),
      stages.length > 0 && stageTable(stages),
      html(
        "p",
        { class: "group" },
        comtradeButton(waveform_id),
        comtradeButton(end_waveform_id, "COMTRADE of its end"),
        await linkToRecording(found, signal),
      ),
    );
    return [about, charts(found, waveforms)];
  });
  content.refresh();
  return content.element;
}
