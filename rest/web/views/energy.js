import { drawBars } from "../charts/bars.js";
import { figure } from "../charts/figure.js";
import { ask, between, repeat } from "../lib/api.js";
import { html } from "../lib/dom.js";
import { showValue } from "../lib/quantities.js";
import { DAY, fromLocalText, localText, showTime } from "../lib/time.js";
import { card, empty, fetched, remark, table } from "../lib/widgets.js";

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
function loadProfile({ load_profile: { current, previous } }) {
  const periods = [previous, current].filter((period) => period !== null);
  if (periods.length === 0) return empty("No period has begun yet.");
  const headings = periods.map(({ start, end }) =>
    numeric([start, end].map((time) => showTime(time, "minute").slice(11)).join("–")),
  );
  const rows = DEMANDS.map(([name, code, unit]) => [
    name,
    ...periods.map(({ values }) => showValue(values[code], unit)),
  ]);
  return table([[""], ...headings], rows);
}

/** @param {Context} context */
async function dailyEnergy({ now, signal }) {
  const vars = FLOWS.slice(0, 2).map(([, code]) => `${code}_TOTAL_sum`);
  const first = fromLocalText(localText(now() - 30 * DAY, "day"));
  /** @type {Periodic} */
  const data = await ask("/data/periodic", { ...between(first, now()), vars }, signal);
  /** @type {Map<string, number[]>} */
  const days = new Map();
  data.timestamps1.forEach((time, index) => {
    const day = showTime(time, "day").slice(5);
    days.set(
      day,
      vars.map((code, flow) => (days.get(day)?.[flow] ?? 0) + (data[code][index] ?? 0)),
    );
  });
  if (days.size === 0) return empty("No 10 min interval is stored yet.");
  const series = ["other", "beyond"].map((colour, flow) => ({
    colour,
    values: [...days.values()].map((sums) => sums[flow]),
  }));
  if (series[1].values.every((value) => value === 0)) series.pop();
  const bars = { labels: [...days.keys()], series, unit: "Wh", labelWidth: 44 };
  return [
    html(
      "div",
      { class: "legend" },
      series.map(({ colour }, flow) => html("span", { class: `key ${colour}` }, FLOWS[flow][0])),
    ),
    figure("Active energy of each day", 240, (...size) => drawBars(...size, bars)).element,
  ];
}

/** @type {View} */
export function energy(context) {
  const meter = fetched(async () => {
    /** @type {Meter} */
    const state = await ask("/data/meter", {}, context.signal);
    return html(
      "div",
      { class: "cards live" },
      card("Counters", counters(state)),
      card("Load profile", loadProfile(state)),
    );
  });
  repeat(2000, context.signal, () => meter.refresh(true));
  const days = fetched(() => dailyEnergy(context));
  days.refresh();
  return [meter.element, card("Active energy by day", days.element)];
}
