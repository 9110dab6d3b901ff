import { html, patch, svg } from "../lib/dom.js";
import { showValue } from "../lib/quantities.js";
import { axes, figure, roundUp } from "./figure.js";

/**
 * @typedef {object} Bars
 * @property {string[]} labels
 * @property {{name: string, colour: string, values: number[]}[]} series
 * @property {string} unit
 * @property {number} labelWidth
 */

/**
 * A group of bars for each label, with one bar of each series.
 * @param {number} width
 * @param {number} height
 * @param {Bars} data
 */
function drawBars(width, height, { labels, series, unit, labelWidth }) {
  const high = roundUp(
    Math.max(0, ...series.flatMap(({ values }) => values.filter(Number.isFinite))),
  );
  const { x, y, grid, labelBelow } = axes({ width, height, low: 0, high, steps: 2, unit });
  const slot = 1 / labels.length;
  const barWidth = (0.8 * (x(slot) - x(0))) / series.length;
  const every = Math.ceil(labelWidth / (x(slot) - x(0)));
  const bars = series.map(({ colour, values }, place) =>
    values.map((value, index) => {
      if (!Number.isFinite(value)) return null;
      const left = x((index + 0.1) * slot) + place * barWidth;
      const shape = { x: left, y: y(value), width: barWidth, height: y(0) - y(value) };
      return svg("rect", { class: `solid ${colour}`, ...shape });
    }),
  );
  // A finger is wider than a bar, so each group has the whole height of its slot to be pointed at.
  const slots = labels.map((_, index) => {
    const shape = { x: x(index * slot), y: y(high), width: x(slot) - x(0), height: y(0) - y(high) };
    return svg("rect", { class: "slot", "data-slot": index, ...shape });
  });
  const below = labels.map(
    (label, index) => index % every === 1 % every && labelBelow((index + 0.5) * slot, label),
  );
  return [grid, bars, slots, below];
}

/**
 * Its legend has the values of the group that was last pointed at or tapped.
 * @param {string} description
 * @param {number} height
 * @param {() => Bars} current
 * @param {(label: string) => string} nameOfGroup
 */
export function barChart(description, height, current, nameOfGroup = (label) => label) {
  const legend = html("div", { class: "legend" });
  let chosen = -1;
  function showLegend() {
    const { labels, series, unit } = current();
    const has = chosen in labels;
    const keys = series.map(({ name, colour, values }) =>
      html("span", { class: `key ${colour}` }, name, has && ` ${showValue(values[chosen], unit)}`),
    );
    patch(legend, keys, has && html("span", { class: "faint" }, nameOfGroup(labels[chosen])));
  }
  /** @param {Event} event */
  function choose({ target }) {
    if (target instanceof SVGElement && target.dataset.slot) chosen = Number(target.dataset.slot);
    showLegend();
  }
  const bars = figure(description, height, (...size) => drawBars(...size, current()));
  showLegend();
  return {
    element: html("div", { pointerover: choose }, legend, bars.element),
    redraw() {
      bars.redraw();
      showLegend();
    },
  };
}
