// Stored intervals over time, with a chart for each unit.
import { html } from "../lib/dom.js";
import { phaseOf } from "../lib/quantities.js";
import { showSpan, showTime } from "../lib/time.js";
import { remark } from "../lib/widgets.js";
import { linkedCharts } from "./lines.js";
import { timeTicks } from "./time_axis.js";
import { HOW_TO_ZOOM } from "./zoom_buttons.js";

/** @typedef {NonNullable<Awaited<ReturnType<typeof import("../lib/trend_data.js").loadTrend>>>} Trend */

const COLOURS = ["l1", "l2", "l3", "other", "beyond"];
const MOST_STEPS = 100;

/**
 * @param {Trend} trend
 * @param {Trend["series"]} series
 */
function plotted({ data, flags }, series) {
  /** @type {import("./lines.js").Row[]} */
  const rows = [];
  /** @type {[number, number][]} */
  const marked = [];
  const asSteps = data.timestamps1.length < MOST_STEPS;
  let reached = Infinity;
  data.timestamps1.forEach((text, index) => {
    const [start, end] = [text, data.timestamps2[index]].map(Date.parse);
    if (start > reached + 1000) rows.push([reached, ...series.map(() => null)]);
    const cells = series.map(({ cellAt }) => cellAt(data, index));
    for (const time of asSteps ? [start, end - 1] : [(start + end) / 2])
      rows.push([time, ...cells]);
    if (flags[index]) marked.push([start, end]);
    reached = end;
  });
  return { rows: rows.sort((a, b) => a[0] - b[0]), marked };
}

/**
 * A phase names a series only where all are one quantity on several phases.
 * @param {string[]} quantities Of one chart
 * @param {string[]} all
 */
function keysOf(quantities, all) {
  const kinds = new Set(all.map((quantity) => quantity.replace(/_[A-Z]+(?=_|$)/, "")));
  const phases = quantities.map(phaseOf);
  const hasOwnColours = new Set(phases.map(({ colour }) => colour)).size === phases.length;
  return quantities.map((quantity, index) => ({
    name: kinds.size === 1 ? phases[index].name : quantity,
    colour: hasOwnColours ? phases[index].colour : COLOURS[index % COLOURS.length],
  }));
}

/**
 * @param {Trend} trend
 * @param {[number, number]} range
 * @param {(range: [number, number] | null) => void} onZoom
 */
export function trendCharts(trend, range, onZoom) {
  const quantitiesOf = (/** @type {Trend["series"]} */ some) =>
    some.map(({ quantity }) => quantity);
  const units = [...new Set(trend.series.map(({ unit }) => unit))];
  const lines = units.map((unit) => {
    const series = trend.series.filter((one) => one.unit === unit);
    return {
      description: `${quantitiesOf(series).join(", ")} from ${showSpan(...range)}`,
      series: keysOf(quantitiesOf(series), quantitiesOf(trend.series)),
      unit,
      ...plotted(trend, series),
      showX: showTime,
      axis: { ticker: timeTicks, axisLabelWidth: 54 },
      options: { customBars: true, xAxisHeight: 34 },
      size: units.length === 1 ? "tall" : "",
    };
  });
  const band = trend.series.some(({ hasBand }) => hasBand) && ", between their minimum and maximum";
  const flagged = html("span", { class: "key flagged" }, "Flagged:");
  return html(
    "div",
    {},
    linkedCharts(lines, range, onZoom).elements,
    remark(`${trend.name} values`, band, `, from ${showSpan(...range)}. ${HOW_TO_ZOOM}`),
    remark(
      flagged,
      " a dip, a swell, an interruption or a gap touched the interval, so reports leave it out.",
    ),
  );
}
