import { drawBars } from "../charts/bars.js";
import { figure } from "../charts/figure.js";
import { drawPhasors, phasorVariables } from "../charts/phasors.js";
import { Scope } from "../charts/scope.js";
import { ask, between, repeat } from "../lib/api.js";
import { fill, html } from "../lib/dom.js";
import { asTitle, phaseOf, showValue } from "../lib/quantities.js";
import { subscribe } from "../lib/stream.js";
import { DAY, MINUTE, showDuration, showTime, zoneName } from "../lib/time.js";
import { card, choice, facts, fetched, phaseKey, remark, table } from "../lib/widgets.js";
import { describeEvent, linkToEvent } from "./event.js";

const ORDERS = Array.from({ length: 24 }, (_, index) => index + 2);
const POWERS = [
  ["Active power", "p", "W"],
  ["Reactive power", "q", "var"],
  ["Power factor", "pf", ""],
];

/** @type {Record<string, [string, string]>} */
const VERDICTS = { pass: ["good", "✓"], fail: ["bad", "✗"], incomplete: ["unsure", "?"] };

/** @type {Record<string, string>} */
const REFERENCES = {
  gps: "GPS",
  local: "The merging unit's local clock",
  ntp: "NTP, without GPS",
  holdover: "Holdover: it has lost its reference",
  none: "None: it runs free",
  signal: "The signal's own times",
};

/** @param {Grid} grid */
function variablesOf({ voltages, currents }) {
  const ofChannel = (/** @type {string} */ code) => [
    code,
    `${code}_THD`,
    ...phasorVariables(code),
    ...ORDERS.map((order) => `${code}_harm_${order}`),
  ];
  const powers = POWERS.flatMap(([, prefix]) =>
    ["AN", "BN", "CN", "TOTAL"].map((phase) => `${prefix}_${phase}`),
  );
  return ["freq", "v_unbalance", ...powers, ...[...voltages, ...currents].flatMap(ofChannel)];
}

/**
 * @param {Grid} grid
 * @param {Values} values
 */
function liveValues({ voltages, currents }, values) {
  const row = (
    /** @type {string} */ name,
    /** @type {string[]} */ codes,
    /** @type {string} */ unit,
  ) => [
    name,
    ...voltages.map((_, index) => showValue(values[codes[index]], unit, unit === "%" ? 3 : 4)),
  ];
  const thd = (/** @type {string[]} */ codes) => codes.map((code) => `${code}_THD`);
  const rows = [
    row("Voltage", voltages, "V"),
    row("Voltage THD", thd(voltages), "%"),
    ...(currents.length > 0
      ? [row("Current", currents, "A"), row("Current THD", thd(currents), "%")]
      : []),
  ];
  /** @type {[string, Child][]} */
  const totals = POWERS.map(([name, prefix, unit]) => [
    name,
    showValue(values[`${prefix}_TOTAL`], unit),
  ]);
  return [
    table(
      [
        [""],
        ...voltages.map((code) => /** @type {[Child, string]} */ ([phaseKey(code), "number"])),
      ],
      rows,
    ),
    voltages[0] === "v_AB" && remark("The currents are those of L1, L2 and L3."),
    html("p"),
    facts([
      ["Frequency", showValue(values.freq, "Hz")],
      ["Unbalance", showValue(values.v_unbalance, "%", 3)],
      ...(currents.length > 0 ? totals : []),
    ]),
  ];
}

/** @param {Context} context */
function verdictCards({ signal }) {
  /** @type {Promise<Compliance>} */
  let report;
  const parts = [0, 1].map((index) =>
    fetched(async () => {
      const { verdict, reason } = (await report).standards[index];
      const [colour, sign] = VERDICTS[verdict] ?? ["faint", "–"];
      return [
        html("span", { class: `verdict ${colour}` }, `${sign} ${asTitle(verdict)}`),
        html("p", {}, `${reason} `, html("a", { href: "#/reports" }, "Report")),
      ];
    }),
  );
  repeat(10 * MINUTE, signal, () => {
    report = ask("/report", {}, signal);
    return Promise.all(parts.map((part) => part.refresh()));
  });
  return [
    card("EN 50160, last week", parts[0].element),
    card("IEEE 519, last week", parts[1].element),
  ];
}

/** @param {Context} context */
function recentEvents({ now, signal }) {
  return fetched(async () => {
    /** @type {GridEvent[]} */
    const events = await ask("/data/events/list", between(now() - DAY, now() + DAY), signal);
    const last = events.at(-1);
    return [
      html(
        "span",
        { class: "verdict" },
        `${events.length || "No"} event${events.length === 1 ? "" : "s"}`,
      ),
      last
        ? html(
            "p",
            {},
            "The last: ",
            html("a", { href: linkToEvent(last) }, describeEvent(last)),
            ` at ${showTime(last.start).slice(11)}.`,
          )
        : html("p", {}, "Nothing has disturbed the grid."),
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
function instrumentState({ status, signal }) {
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
      ["Time", `${showTime(clock.time)} ${zoneName()}`],
      ["Clock", REFERENCES[clock.reference] ?? clock.reference],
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
  repeat(2000, signal, () => state.refresh(true));
  return state.element;
}

/**
 * Of a data folder that is shown as it is.
 * @param {Context} context
 */
function storedOverview(context) {
  const { grid, clock } = context.status();
  const events = recentEvents(context);
  events.refresh();
  return html(
    "div",
    { class: "stack" },
    html(
      "div",
      { class: "cards" },
      verdictCards(context),
      card("Events, last 24 h", events.element),
    ),
    card(
      "Stored results",
      html(
        "p",
        {},
        `Nothing is being measured. The results end at ${showTime(clock.time, "minute")} ${zoneName()}, and “last” counts back from there.`,
      ),
      grid.imported.map((note) => html("p", {}, note)),
    ),
  );
}

/** @type {View} */
export function overview(context) {
  const { grid, source } = context.status();
  if (source.kind === "none") return storedOverview(context);
  /** @type {Values} */
  let values = {};
  const scope = new Scope();
  const kind = choice([
    ["V", "Voltage"],
    ["A", "Current"],
  ]);
  kind.ariaLabel = "Of the spectrum";
  kind.hidden = grid.currents.length === 0;

  const spectrum = figure("Harmonics in percent of the fundamental", 220, (width, height) => {
    const series = (kind.value === "V" ? grid.voltages : grid.currents).map((code) => ({
      colour: phaseOf(code).colour,
      values: ORDERS.map(
        (order) =>
          (100 * (values[`${code}_harm_${order}`] ?? 0)) / (values[`${code}_harm_1`] || Infinity),
      ),
    }));
    return drawBars(width, height, {
      labels: ORDERS.map(String),
      series,
      unit: "%",
      labelWidth: 20,
    });
  });
  const phasors = figure("Phasors of the fundamentals", 250, (...size) =>
    drawPhasors(...size, grid, values),
  );
  const waves = [
    figure("Voltage waveforms", 130, (...size) => scope.draw(...size, grid.voltages, "V")),
    figure("Current waveforms", 130, (...size) => scope.draw(...size, grid.currents, "A")),
  ].slice(0, grid.currents.length > 0 ? 2 : 1);
  const numbers = html("div", {}, liveValues(grid, values));
  const trouble = html("p", { class: "notice unsure", role: "status", hidden: true });
  const live = [
    card("Live values", numbers),
    card("Phasors", phasors.element),
    card(
      "Waveforms",
      waves.map(({ element }) => element),
    ),
    card("Harmonics", kind, spectrum.element),
  ];
  live.forEach((part) => part.classList.add("live"));

  const events = recentEvents(context);
  let hasNewEvents = true;
  repeat(2000, context.signal, async () => {
    if (!hasNewEvents) return;
    hasNewEvents = false;
    await events.refresh(true);
  });
  const body = html(
    "div",
    { class: "stack" },
    html(
      "div",
      { class: "cards" },
      verdictCards(context),
      card("Events, last 24 h", events.element),
    ),
    trouble,
    html("div", { class: "cards" }, live[0], live[1], card("Instrument", instrumentState(context))),
    html("div", { class: "cards wide" }, live[2], live[3]),
  );
  const wishes = {
    channels: [...grid.voltages, ...grid.currents],
    decimation: 12,
    vars: variablesOf(grid),
    events: true,
  };
  subscribe(
    wishes,
    {
      values(next) {
        values = next;
        fill(numbers, liveValues(grid, values));
        [spectrum, phasors, ...waves].forEach(({ redraw }) => redraw());
      },
      samples: (...parts) => scope.add(...parts),
      event: () => (hasNewEvents = true),
      trouble(cause) {
        if (trouble.textContent !== cause) fill(trouble, cause);
        trouble.hidden = cause === "";
        body.classList.toggle("is-stale", cause !== "");
      },
    },
    context.signal,
  );
  return body;
}
