import { svg } from "../lib/dom.js";
import { showValue } from "../lib/quantities.js";
import { axes, roundUp } from "./figure.js";

/**
 * A group of bars for each label, with one bar of each series.
 * @param {number} width
 * @param {number} height
 * @param {{labels: string[], series: {colour: string, values: number[]}[], unit: string, labelWidth: number}} data
 */
export function drawBars(width, height, { labels, series, unit, labelWidth }) {
  const high = roundUp(Math.max(...series.flatMap(({ values }) => values)));
  const { x, y, grid, labelBelow } = axes({ width, height, low: 0, high, steps: 2, unit });
  const slot = 1 / labels.length;
  const barWidth = (0.8 * (x(slot) - x(0))) / series.length;
  const every = Math.ceil(labelWidth / (x(slot) - x(0)));
  const bars = series.map(({ colour, values }, place) =>
    values.map((value, index) => {
      const left = x((index + 0.1) * slot) + place * barWidth;
      const shape = { x: left, y: y(value), width: barWidth, height: y(0) - y(value) };
      const title = svg("title", {}, `${labels[index]}: ${showValue(value, unit)}`);
      return svg("rect", { class: `solid ${colour}`, ...shape }, title);
    }),
  );
  const below = labels.map(
    (label, index) => index % every === 1 % every && labelBelow((index + 0.5) * slot, label),
  );
  return [grid, bars, below];
}
