import { barChart } from "../charts/bars.js";
import { figure } from "../charts/figure.js";
import { drawPhasors, phasorVariables } from "../charts/phasors.js";
import { Scope } from "../charts/scope.js";
import { repeat } from "../lib/api.js";
import { choice } from "../lib/controls.js";
import { html, patch } from "../lib/dom.js";
import { isAlive, phaseOf, showValue } from "../lib/quantities.js";
import { byGrid } from "../lib/refresh.js";
import { subscribe } from "../lib/stream.js";
import { MINUTE, showTime } from "../lib/time.js";
import { card, facts, phaseKey, remark, table } from "../lib/widgets.js";
import { instrumentState, recentEvents, verdictCards } from "./overview_cards.js";

const HIGHEST_ORDER = 50;
const ORDERS = Array.from({ length: HIGHEST_ORDER - 1 }, (_, index) => index + 2);
const POWERS = [
  ["Active power", "p", "W"],
  ["Reactive power", "q", "var"],
  ["Power factor", "pf", ""],
];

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
function liveValues(grid, values) {
  const { voltages, currents } = grid;
  const row = (
    /** @type {string} */ name,
    /** @type {string[]} */ codes,
    /** @type {string} */ unit,
  ) => [
    name,
    ...voltages.map((_, index) => showValue(values[codes[index]], unit, unit === "%" ? 3 : 4)),
  ];
  const thd = (/** @type {string[]} */ codes) =>
    codes.map((code) => (isAlive(grid, code, values[`${code}_harm_1`]) ? `${code}_THD` : ""));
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
        `Nothing is being measured. The results end at ${showTime(clock.time, "minute")}, and “last” counts back from there.`,
      ),
      grid.imported.map((note) => html("p", {}, note)),
    ),
  );
}

/**
 * @param {Grid} grid
 * @param {() => Values} current
 */
function spectrumCard(grid, current) {
  const kind = choice([
    ["V", "Voltage"],
    ["A", "Current"],
  ]);
  kind.ariaLabel = "Of the spectrum";
  kind.hidden = grid.currents.length === 0;
  const note = remark();
  const channels = () => (kind.value === "V" ? grid.voltages : grid.currents);
  const hasSignal = (/** @type {string} */ code) =>
    isAlive(grid, code, current()[`${code}_harm_1`]);

  /** @param {string} code */
  function seriesOf(code) {
    const amplitude = (/** @type {number} */ order) => current()[`${code}_harm_${order}`] ?? NaN;
    return {
      ...phaseOf(code),
      values: ORDERS.map((order) => (100 * amplitude(order)) / amplitude(1)),
    };
  }
  const bars = () => ({
    labels: ORDERS.map(String),
    series: channels().filter(hasSignal).map(seriesOf),
    unit: "%",
    labelWidth: 20,
  });
  const chart = barChart(
    "Harmonics in percent of the fundamental",
    220,
    bars,
    (order) => `order ${order}`,
  );
  function redraw() {
    chart.redraw();
    const dead = channels()
      .filter((code) => !hasSignal(code))
      .map((code) => phaseOf(code).name);
    patch(note, dead.length > 0 && `Too little signal for harmonics on ${dead.join(", ")}.`);
  }
  return { element: card("Harmonics", kind, chart.element, note), redraw };
}

/** @param {Context} context */
function liveOverview(context) {
  const { grid } = context.status();
  /** @type {Values} */
  let values = {};
  const scope = new Scope();
  const spectrum = spectrumCard(grid, () => values);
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
    spectrum.element,
  ];
  live.forEach((part) => part.classList.add("live"));

  const events = recentEvents(context);
  let dueAt = 0;
  repeat(1000, context.signal, async () => {
    if (Date.now() < dueAt) return;
    dueAt = Date.now() + MINUTE;
    await events.renew();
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
        patch(numbers, liveValues(grid, values));
        [spectrum, phasors, ...waves].forEach(({ redraw }) => redraw());
      },
      samples: (...parts) => scope.add(...parts),
      event: () => (dueAt = 0),
      trouble(cause) {
        patch(trouble, cause);
        trouble.hidden = cause === "";
        body.classList.toggle("is-stale", cause !== "");
      },
    },
    context.signal,
  );
  return body;
}

/** @type {View} */
export const overview = (context) =>
  byGrid(context, context.status().source.kind === "none" ? storedOverview : liveOverview);
