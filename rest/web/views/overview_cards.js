// The overview's cards that come from the store and the status, and not from the stream.
import { ask, between, repeat } from "../lib/api.js";
import { html } from "../lib/dom.js";
import { describeEvent, linkToEvent } from "../lib/event_words.js";
import { asTitle, counted, showValue } from "../lib/quantities.js";
import { fetched } from "../lib/refresh.js";
import { DAY, MINUTE, showDuration, showReference, showTime, zoneName } from "../lib/time.js";
import { card, facts } from "../lib/widgets.js";

/** @type {Record<string, [string, string]>} */
const VERDICTS = { pass: ["good", "✓"], fail: ["bad", "✗"], incomplete: ["unsure", "?"] };

/** @param {Context} context */
export function verdictCards({ signal }) {
  /** @type {Promise<Compliance> | undefined} Both cards share the request that is under way */
  let asked;
  const report = () => (asked ??= ask("/report", {}, signal).finally(() => (asked = undefined)));
  const parts = [0, 1].map((index) =>
    fetched(async () => {
      const { verdict, reason } = (await report()).standards[index];
      const [colour, sign] = VERDICTS[verdict] ?? ["faint", "–"];
      return [
        html("span", { class: `verdict ${colour}` }, `${sign} ${asTitle(verdict)}`),
        html("p", {}, `${reason} `, html("a", { href: "#/reports" }, "Report")),
      ];
    }),
  );
  repeat(10 * MINUTE, signal, () => Promise.all(parts.map((part) => part.renew())));
  return [
    card("EN 50160, last week", parts[0].element),
    card("IEEE 519, last week", parts[1].element),
  ];
}

/** @param {Context} context */
export function recentEvents({ now, signal }) {
  return fetched(async () => {
    /** @type {GridEvent[]} */
    const events = await ask("/data/events/list", between(now() - DAY, now() + DAY), signal);
    const last = events.at(-1);
    return [
      html("span", { class: "verdict" }, last ? counted(events.length, "event") : "No events"),
      last
        ? html(
            "p",
            {},
            "The last: ",
            html("a", { href: linkToEvent(last) }, describeEvent(last)),
            `, at ${showTime(last.start)}.`,
          )
        : html("p", {}, "None was measured in that time."),
    ];
  });
}

/** @param {Source} source */
function describeSource({ kind, station, sample_rate, bandwidth_hz, flaws }) {
  const parts = [station === "" ? asTitle(kind) : `${asTitle(kind)} of ${station}`];
  if (sample_rate !== null) parts.push(`${sample_rate} samples a second`);
  if (bandwidth_hz !== null) parts.push(`harmonics up to ${bandwidth_hz} Hz`);
  const counts = Object.entries(flaws)
    .filter(([, count]) => count > 0)
    .map(([flaw, count]) => `${count} ${flaw}`);
  return parts.join(", ") + (counts.length > 0 ? `; ${counts.join(", ")}` : "");
}

/** @param {Context} context */
export function instrumentState({ status, signal }) {
  const state = fetched(async () => {
    /** @type {Recording} */
    const recording = await ask("/data/recording", {}, signal);
    const { source, clock, storage, grid, version } = status();
    const length = recording.stretches.reduce(
      (sum, { start, end }) => sum + Date.parse(end) - Date.parse(start),
      0,
    );
    return facts([
      ["Source", describeSource(source)],
      ["Time", `${showTime(clock.time)}${zoneName() === "UTC" ? "" : `, ${zoneName()}`}`],
      ["Clock", showReference(clock)],
      [
        "Storage",
        [
          `${showValue(storage.bytes, "B", 3)} of ${showValue(storage.room, "B", 3)}`,
          html("meter", { value: storage.bytes / storage.room, "aria-label": "Storage in use" }),
        ],
      ],
      ["Samples", `${showDuration(length)} recorded${recording.on ? "" : "; switched off"}`],
      [
        "Grid",
        `${grid.wiring}, ${showValue(grid.nominal_voltage, "V", 3)}, ${grid.nominal_frequency} Hz`,
      ],
      ["Version", version],
    ]);
  });
  repeat(2000, signal, state.renew);
  return state.element;
}
