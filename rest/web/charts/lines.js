// Long series on one axis that can be zoomed, drawn by dygraphs.
import { html, keepApart, patch } from "../lib/dom.js";
import { scaleFor, showValue } from "../lib/quantities.js";
import { watchGestures } from "./gestures.js";

// Dygraphs' legend is made of HTML strings with inline styles, which the security policy forbids.
Dygraph.PLUGINS = Dygraph.PLUGINS.filter((plugin) => plugin !== Dygraph.Plugins.Legend);

// A steady signal gets an axis of this share of its value, so that the labels differ.
const NARROWEST_AXIS = 0.002;

/** @typedef {number | null | [min: number, value: number, max: number]} Cell */
/** @typedef {[x: number, ...cells: Cell[]]} Row */
/** @typedef {[from: number, to: number]} Range */

/**
 * @typedef {object} Lines
 * @property {string} description
 * @property {{name: string, colour: string}[]} series
 * @property {string} unit
 * @property {Row[]} rows
 * @property {(x: number) => string} showX
 * @property {import("dygraphs").dygraphs.PerAxisOptions} axis Of x
 * @property {import("dygraphs").dygraphs.Options} [options]
 * @property {Range[]} [marked]
 * @property {string} [size] A class of the style sheet
 */

/**
 * @param {Cell} cell
 * @param {string} unit
 */
function showCell(cell, unit) {
  if (!Array.isArray(cell)) return showValue(cell, unit);
  const [low, value, high] = cell.map((one) => showValue(one, unit));
  return low === high ? value : `${value} (${low} to ${high})`;
}

/**
 * @param {Row[]} rows
 * @param {number} x
 */
function nearestRow(rows, x) {
  const after = rows.findIndex((row) => row[0] >= x);
  if (after <= 0) return after === 0 ? 0 : rows.length - 1;
  return rows[after][0] - x < x - rows[after - 1][0] ? after : after - 1;
}

/**
 * @param {Row[]} rows
 * @param {Range} range
 * @returns {Range}
 */
function valueRangeOf(rows, [from, to]) {
  let [low, high] = [Infinity, -Infinity];
  const [first, last] = [nearestRow(rows, from), nearestRow(rows, to)];
  for (const [, ...cells] of rows.slice(Math.max(0, first - 1), last + 2)) {
    for (const value of cells.flat()) {
      if (value !== null && value < low) low = value;
      if (value !== null && value > high) high = value;
    }
  }
  if (low > high || (low === 0 && high === 0)) return [0, 1];
  const lack = Math.max(0, NARROWEST_AXIS * Math.max(-low, high) - (high - low));
  return [low - lack / 2, high + lack / 2];
}

/**
 * @param {Lines} lines
 * @param {Range} range
 * @returns {import("dygraphs").dygraphs.Options}
 */
function viewOf({ rows, unit, axis }, range) {
  const valueRange = valueRangeOf(rows, range);
  const scale = scaleFor(Math.max(-valueRange[0], valueRange[1]), unit);
  const axisLabelFormatter = (/** @type {number | Date} */ value) => {
    const number = Number((Number(value) / scale.divisor).toFixed(9));
    return `${Number(number.toPrecision(6))}\u00a0${scale.unit}`.replace(/^-/, "−");
  };
  return {
    dateWindow: range,
    valueRange,
    axes: { x: axis, y: { axisLabelWidth: 68, axisLabelFormatter } },
  };
}

/** @param {Lines} lines */
function legendOf({ series, rows, unit, showX, options }) {
  const element = html("div", { class: "legend" });
  // Series with times of their own take turns in the rows.
  const reach = options?.connectSeparatedPoints ? series.length : 0;
  const cellAt = (/** @type {number} */ row, /** @type {number} */ column) =>
    rows.slice(Math.max(0, row - reach), row + 1).findLast((one) => one[column] !== null)?.[
      column
    ] ?? null;

  function show(row = -1) {
    const keys = series.map(({ name, colour }, index) =>
      html(
        "span",
        { class: `key ${colour}` },
        name,
        row >= 0 && ` ${showCell(cellAt(row, index + 1), unit)}`,
      ),
    );
    patch(element, keys, row >= 0 && html("span", { class: "faint" }, showX(rows[row][0])));
  }
  show();
  return { element, show };
}

/**
 * @param {Lines} lines
 * @returns {import("dygraphs").dygraphs.Options}
 */
function lookOf({ series, marked = [] }) {
  const style = getComputedStyle(document.documentElement);
  return {
    labels: ["x", ...series.map((_, index) => String(index))],
    colors: series.map(({ colour }) => style.getPropertyValue(`--${colour}`)),
    gridLineColor: style.getPropertyValue("--line"),
    axisLineColor: style.getPropertyValue("--faint"),
    strokeWidth: 1.5,
    rightGap: 12,
    yRangePad: 6,
    interactionModel: {},
    underlayCallback: (canvas, area, chart) => {
      canvas.fillStyle = "#f0e44299";
      for (const stretch of marked) {
        const [from, to] = stretch.map((x) => chart.toDomXCoord(x));
        const left = Math.max(from, area.x);
        if (to >= left) canvas.fillRect(left, area.y, Math.max(2, to - left), area.h);
      }
    },
  };
}

/**
 * It draws once it has been put into the page, and ends when it is taken out.
 * @param {Lines} lines
 * @param {Range} range
 * @param {(range: Range | null, isDone: boolean) => void} onZoom Null asks for the whole
 */
function lineChart(lines, range, onZoom) {
  const legend = legendOf(lines);
  const plot = html("div", {
    class: `lines ${lines.size ?? ""}`,
    role: "img",
    "aria-label": lines.description,
  });
  const surface = html("div", { class: "surface" }, plot);
  /** @type {InstanceType<typeof Dygraph> | undefined} */
  let chart;
  const observer = new ResizeObserver(() => {
    if (!plot.isConnected) {
      if (chart) observer.disconnect();
      chart?.destroy();
    } else if (plot.clientWidth > 0) {
      chart ??= new Dygraph(plot, /** @type {any} */ (lines.rows), {
        ...lookOf(lines),
        ...viewOf(lines, range),
        highlightCallback: (_event, _x, _points, row) => legend.show(row),
        ...lines.options,
      });
    }
  });
  observer.observe(plot);

  /** @type {Range | undefined} */
  let beforePinch;
  const shareAt = (/** @type {number} */ place) => {
    const area = chart?.getArea() ?? { x: 0, w: 1 };
    return (place - area.x) / area.w;
  };
  const xAt = (/** @type {number} */ place, [from, to] = range) =>
    from + shareAt(place) * (to - from);
  watchGestures(surface, {
    tap(place) {
      const row = nearestRow(lines.rows, xAt(place));
      chart?.setSelection(row);
      legend.show(row);
    },
    drag: (from, to) => onZoom([xAt(from), xAt(to)], true),
    // What was under each finger stays under it.
    pinch(from, to, isDone) {
      const held = from.map((place) => xAt(place, (beforePinch ??= range)));
      const length = (held[1] - held[0]) / (shareAt(to[1]) - shareAt(to[0]));
      const start = held[0] - shareAt(to[0]) * length;
      if (isDone) beforePinch = undefined;
      onZoom(length > 0 && length < Infinity ? [start, start + length] : range, isDone);
    },
    reset: () => onZoom(null, true),
  });
  return {
    element: keepApart(html("div", {}, legend.element, surface)),
    /** @param {Range} next */
    show(next) {
      range = next;
      chart?.updateOptions(viewOf(lines, range));
    },
  };
}

/**
 * Charts that zoom together. `onZoom` is told when a gesture has ended, and decides what is shown.
 * @param {Lines[]} all
 * @param {Range} range
 * @param {(range: Range | null) => void} onZoom
 */
export function linkedCharts(all, range, onZoom) {
  const show = (/** @type {Range} */ next) => charts.forEach((chart) => chart.show(next));
  /** @type {ReturnType<typeof lineChart>[]} */
  const charts = all.map((lines) =>
    lineChart(lines, range, (next, isDone) => (isDone || !next ? onZoom(next) : show(next))),
  );
  return { elements: charts.map(({ element }) => element), show };
}
