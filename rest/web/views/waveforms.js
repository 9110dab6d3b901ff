// Any moment of the continuous recording.
import { samplePanels, waveformCards } from "../charts/waveforms.js";
import { ask, between, download, session } from "../lib/api.js";
import { html } from "../lib/dom.js";
import { fromLocalText, localText, showTime, zoneName } from "../lib/time.js";
import { button, card, choice, empty, fetched, labelled, remark } from "../lib/widgets.js";
import { linkToEvent } from "./event.js";

/** @type {View} */
export function waveforms({ signal }) {
  const moment = html("input", { type: "datetime-local", step: 0.001 });
  const length = choice([
    ["100", "0.1 s"],
    ["500", "0.5 s"],
    ["2000", "2 s"],
  ]);

  const content = fetched(async () => {
    /** @type {Recording} */
    const { on, stretches, gaps } = await ask("/data/recording", {}, signal);
    if (stretches.length === 0) {
      return card(
        "",
        empty(
          on ? "No samples have been recorded yet." : "The continuous recording is switched off.",
        ),
      );
    }
    const [first, last] = [stretches[0].start, stretches[stretches.length - 1].end].map(Date.parse);
    moment.value ||= localText(Math.max(first, last - Number(length.value) - 1), "millisecond");
    const start = fromLocalText(moment.value);
    const end = start + Number(length.value);
    const extent = remark(
      `Every sample is recorded from ${showTime(first)} to ${showTime(last)}`,
      gaps.length === 0 ? "." : `, apart from ${gaps.length} gap${gaps.length === 1 ? "" : "s"}.`,
    );
    if (
      !stretches.some((times) => Date.parse(times.start) + 1 < end && Date.parse(times.end) > start)
    ) {
      return [extent, card("", empty("No samples of that moment are recorded."))];
    }
    const times = between(start, end);
    const files = [
      ["COMTRADE", "zipcomtrade"],
      ["CSV", "csv"],
    ].map(([name, format]) =>
      button(name, () => download("/data/waveform", { ...times, format }, "waveform.csv")),
    );
    const panels = samplePanels(
      await ask("/data/waveform", times, signal),
      times.start.replace("Z", "000Z"),
    );
    return [extent, waveformCards(panels), html("div", { class: "group" }, files)];
  });
  content.element.className = "stack";
  content.refresh();

  const latest = button("Latest", () => {
    moment.value = "";
    return content.refresh();
  });
  const trigger = button("Keep a waveform now", async () => {
    if (session.role === "viewer") throw new Error("Log in as an operator for this.");
    location.hash = linkToEvent(await ask("/data/trigger"));
  });
  const tools = [
    labelled(`From, ${zoneName()}`, moment),
    labelled("Length", length),
    button("Show", content.refresh),
    latest,
    trigger,
  ];
  return [html("div", { class: "tools" }, tools), content.element];
}
