// Samples and RMS traces on one axis of time, which zoom together.
import { html } from "../lib/dom.js";
import { elapsed } from "../lib/time.js";
import { button, card, remark } from "../lib/widgets.js";
import { lineChart } from "./lines.js";

/** @typedef {{title: string, unit: string, codes: string[], rows: [number, ...(number | null)[]][]}} Panel */

const KINDS = [
  { prefix: "v_", title: "Voltage", unit: "V" },
  { prefix: "a_", title: "Current", unit: "A" },
];

/**
 * @param {Samples} samples
 * @param {string} origin The time that is 0 ms
 * @returns {Panel[]}
 */
export function samplePanels(samples, origin) {
  const times = samples.timestamps.map((time) => elapsed(origin, time));
  return KINDS.map(({ prefix, title, unit }) => {
    const codes = Object.keys(samples).filter((code) => code.startsWith(prefix));
    return {
      title,
      unit,
      codes,
      rows: times.map((x, index) => [x, ...codes.map((code) => samples[code][index])]),
    };
  });
}

/**
 * Each channel has its own times, so a row has one value.
 * @param {NonNullable<GridEvent["traces"]>} traces
 * @returns {Panel[]}
 */
export function tracePanels(traces) {
  return KINDS.map(({ prefix, title, unit }) => {
    const codes = Object.keys(traces).filter((code) => code.startsWith(prefix));
    /** @type {Panel["rows"]} */
    const rows = codes.flatMap((code) =>
      traces[code].offsets_s.map(
        (offset, index) =>
          /** @type {Panel["rows"][0]} */ ([
            1000 * offset,
            ...codes.map((other) => (other === code ? traces[code].values[index] : null)),
          ]),
      ),
    );
    return {
      title: `${title}, RMS over one cycle`,
      unit,
      codes,
      rows: rows.sort((a, b) => a[0] - b[0]),
    };
  });
}

/** @param {Panel[]} panels */
export function waveformCards(panels) {
  const shown = panels.filter(({ codes, rows }) => codes.length > 0 && rows.length > 0);
  const first = Math.min(...shown.map(({ rows }) => rows[0][0]));
  const last = Math.max(...shown.map(({ rows }) => rows[rows.length - 1][0]));
  const showX = (/** @type {number | Date} */ x) =>
    `${Number(Number(x).toFixed(3))}\u00a0ms`.replace("-", "−");
  /** @type {[number, number]} */
  let range = [first, last];

  const zoomTo = (/** @type {number} */ from, /** @type {number} */ to) => {
    const length = Math.min(Math.max(to - from, 1), last - first);
    const start = Math.min(Math.max(from, first), last - length);
    range = [start, start + length];
    charts.forEach(({ chart }) => chart()?.updateOptions({ dateWindow: range }));
  };
  const move = (/** @type {number} */ from, /** @type {number} */ to) => () =>
    zoomTo(range[0] + from * (range[1] - range[0]), range[0] + to * (range[1] - range[0]));
  const charts = shown.map(({ title, unit, codes, rows }) =>
    lineChart({
      description: title,
      codes,
      unit,
      rows,
      showX,
      options: {
        dateWindow: range,
        connectSeparatedPoints: title.includes("RMS"),
        zoomCallback: (from, to) =>
          charts.some(({ chart }) => chart()?.isZoomed("x") === false)
            ? zoomTo(first, last)
            : zoomTo(from, to),
        axes: { x: { axisLabelFormatter: showX, pixelsPerLabel: 50 } },
      },
    }),
  );
  const buttons = [
    button("Earlier", move(-0.5, 0.5)),
    button("Later", move(0.5, 1.5)),
    button("Zoom in", move(0.25, 0.75)),
    button("Zoom out", move(-0.5, 1.5)),
  ];
  return [
    html(
      "div",
      { class: "tools" },
      html("div", { class: "group" }, buttons),
      remark("Or drag across a chart; a double click goes back."),
    ),
    card(
      "",
      shown.map(({ title }, index) => [html("h2", {}, title), charts[index].element]),
    ),
  ];
}
