import { barChart } from "../charts/bars.js";
import { trendCharts } from "../charts/trend.js";
import { ask, between, repeat } from "../lib/api.js";
import { html } from "../lib/dom.js";
import { showValue } from "../lib/quantities.js";
import { fetched } from "../lib/refresh.js";
import { DAY, MINUTE, localText, showSpan, showTime, startOfDay, zoneName } from "../lib/time.js";
import { loadTrend } from "../lib/trend_data.js";
import { card, empty, remark, table } from "../lib/widgets.js";

const FLOWS = [
  ["Consumed", "wh_consumed", "Wh"],
  ["Delivered", "wh_delivered", "Wh"],
  ["Inductive", "varh_inductive", "varh"],
  ["Capacitive", "varh_capacitive", "varh"],
  ["Apparent", "vah", "VAh"],
];
const DEMANDS = [
  ["Mean import", "p_import_avg", "W"],
  ["Mean export", "p_export_avg", "W"],
  ["Highest active power", "p_max", "W"],
  ["Mean inductive power", "q_import_avg", "var"],
  ["Mean apparent power", "s_avg", "VA"],
];
const TARIFFS = [1, 2, 3, 4];

/** @param {string} heading */
const numeric = (heading) => /** @type {[string, string]} */ ([heading, "number"]);

/** @param {Meter} meter */
function counters({ energy, since, tariff }) {
  if (since === null) return empty("Nothing has been counted yet.");
  const used = TARIFFS.filter((number) => number === tariff || energy[`vah_TOTAL_t${number}`]);
  const rows = FLOWS.map(([name, code, unit]) => [
    name,
    ...["", ...used.map((number) => `_t${number}`)].map((suffix) =>
      showValue(energy[`${code}_TOTAL${suffix}`], unit, 6),
    ),
  ]);
  return [
    table([[""], numeric("Total"), ...used.map((number) => numeric(`Tariff ${number}`))], rows),
    remark(`Counted since ${showTime(since)}. Tariff ${tariff} is in force.`),
  ];
}

/** @param {Meter} meter */
function demandPeriods({ load_profile: { current, previous } }) {
  const periods = [previous, current].filter((period) => period !== null);
  if (periods.length === 0) return empty("No period has begun yet.");
  /** @type {[string, string][]} */
  const headings = periods.map(({ start, end }) => [showSpan(start, end), "number wraps"]);
  const rows = DEMANDS.map(([name, code, unit]) => [
    name,
    ...periods.map(({ values }) => showValue(values[code], unit)),
  ]);
  return table([[""], ...headings], rows);
}

/** @param {Context} context */
function loadProfile({ now, signal }) {
  /** @type {[number, number] | null} */
  let zoomed = null;
  const curve = fetched(async () => {
    /** @type {[number, number]} */
    const range = zoomed ?? [now() - 7 * DAY, now()];
    const trend = await loadTrend({ quantities: ["p_TOTAL"], range, inPercent: null }, signal);
    if (!trend) return empty(`No power is stored from ${showSpan(...range)}.`);
    const [first] = trend.data.timestamps1.map(Date.parse);
    return trendCharts(trend, zoomed ?? [Math.max(range[0], first), range[1]], (next) => {
      zoomed = next && [Math.floor(next[0]), Math.ceil(Math.max(next[1], next[0] + 10 * MINUTE))];
      curve.refresh();
    });
  });
  curve.refresh();
  return curve.element;
}

/** @param {Context} context */
async function dailyEnergy({ now, signal }) {
  const vars = FLOWS.slice(0, 2).map(([, code]) => `${code}_TOTAL_sum`);
  const first = startOfDay(localText(now(), "day"), -30);
  /** @type {Periodic} */
  const data = await ask("/data/periodic", { ...between(first, now()), vars }, signal);
  /** @type {Map<string, number[]>} */
  const days = new Map();
  data.timestamps1.forEach((time, index) => {
    const day = localText(Date.parse(time), "day").slice(5);
    days.set(
      day,
      vars.map((code, flow) => (days.get(day)?.[flow] ?? 0) + (data[code][index] ?? 0)),
    );
  });
  if (days.size === 0) return empty("No 10 min interval is stored yet.");
  const series = ["other", "beyond"].map((colour, flow) => ({
    name: FLOWS[flow][0],
    colour,
    values: [...days.values()].map((sums) => sums[flow]),
  }));
  if (series[1].values.every((value) => value === 0)) series.pop();
  const bars = { labels: [...days.keys()], series, unit: "Wh", labelWidth: 44 };
  return html(
    "div",
    {},
    barChart("Active energy of each day", 240, () => bars).element,
    remark(`The days are those of ${zoneName()}.`),
  );
}

/** @type {View} */
export function energy(context) {
  const meter = fetched(async () => {
    /** @type {Meter} */
    const state = await ask("/data/meter", {}, context.signal);
    return html(
      "div",
      { class: "cards wide live" },
      card("Counters", counters(state)),
      card("The last two periods of demand", demandPeriods(state)),
    );
  });
  repeat(2000, context.signal, meter.renew);
  const days = fetched(() => dailyEnergy(context));
  days.refresh();
  return [
    meter.element,
    card("Load profile of active power", loadProfile(context)),
    card("Active energy by day", days.element),
  ];
}
