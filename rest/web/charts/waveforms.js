// Samples, RMS traces and digital inputs on one axis of time, which zoom together.
import { html } from "../lib/dom.js";
import { phaseOf } from "../lib/quantities.js";
import { elapsed } from "../lib/time.js";
import { card } from "../lib/widgets.js";
import { linkedCharts } from "./lines.js";

/** @typedef {import("./lines.js").Row} Row */
/** @typedef {Omit<import("./lines.js").Lines, "showX" | "axis">} Panel */

const KINDS = [
  { prefix: "v_", title: "Voltage", unit: "V" },
  { prefix: "a_", title: "Current", unit: "A" },
];
const DIGITAL_INPUTS = Array.from({ length: 12 }, (_, bit) => bit);

// A longer pause between two values is drawn as a gap.
const LONGEST_STEP_MS = 50;

/** @param {number | Date} x */
export const showOffsetMs = (x) => `${Number(Number(x).toFixed(3))}\u00a0ms`.replace("-", "−");

/**
 * The rows of several waveforms, with a gap between two that do not overlap.
 * @param {Samples[]} waveforms In the order of time
 * @param {string} origin The time that is 0 ms
 * @param {(samples: Samples, index: number) => (number | null)[]} cellsOf
 */
function joinedRows(waveforms, origin, cellsOf) {
  /** @type {Row[]} */
  const rows = [];
  for (const samples of waveforms) {
    const reached = rows.at(-1)?.[0] ?? -Infinity;
    samples.timestamps.forEach((time, index) => {
      const x = elapsed(origin, time);
      if (x <= reached) return;
      const cells = cellsOf(samples, index);
      if (index === 0 && rows.length > 0) rows.push([reached, ...cells.map(() => null)]);
      rows.push([x, ...cells]);
    });
  }
  return rows;
}

/**
 * @param {Samples[]} waveforms
 * @param {string} origin
 * @returns {Panel[]}
 */
export function samplePanels(waveforms, origin) {
  return KINDS.map(({ prefix, title, unit }) => {
    const codes = Object.keys(waveforms[0] ?? {}).filter((code) => code.startsWith(prefix));
    const rows = joinedRows(waveforms, origin, (samples, index) =>
      codes.map((code) => samples[code][index]),
    );
    return { description: title, unit, series: codes.map(phaseOf), rows };
  });
}

/**
 * A panel for each digital input that is on at some time.
 * @param {Samples[]} waveforms
 * @param {string} origin
 * @returns {Panel[]}
 */
export function inputPanels(waveforms, origin) {
  const levelOf = (/** @type {number | null} */ bits, /** @type {number} */ bit) =>
    ((bits ?? 0) >> bit) & 1;
  return DIGITAL_INPUTS.filter((bit) =>
    waveforms.some(({ inputs }) => inputs.some((bits) => levelOf(bits, bit))),
  ).map((bit) => ({
    description: `Digital input ${bit + 1}`,
    unit: "",
    series: [{ name: `DI${bit + 1}`, colour: "other" }],
    rows: joinedRows(waveforms, origin, ({ inputs }, index) => [levelOf(inputs[index], bit)]),
    options: { fillGraph: true },
    size: "flat",
  }));
}

/**
 * Each channel has its own times, so a row has one value.
 * @param {NonNullable<GridEvent["traces"]>} traces
 * @returns {Panel[]}
 */
export function tracePanels(traces) {
  return KINDS.map(({ prefix, title, unit }) => {
    const codes = Object.keys(traces).filter((code) => code.startsWith(prefix));
    /** @type {Row[]} */
    const rows = [];
    for (const code of codes) {
      const { offsets_s, values } = traces[code];
      const add = (/** @type {number} */ x, /** @type {number} */ value) =>
        rows.push([x, ...codes.map((other) => (other === code ? value : null))]);
      offsets_s.forEach((offset, index) => {
        add(1000 * offset, values[index]);
        if (1000 * (offsets_s[index + 1] - offset) > LONGEST_STEP_MS) add(1000 * offset + 1, NaN);
      });
    }
    return {
      description: `${title}, RMS over one cycle`,
      unit,
      series: codes.map(phaseOf),
      rows: rows.sort((a, b) => a[0] - b[0]),
      options: { connectSeparatedPoints: true },
    };
  });
}

/** @param {Panel} panel */
export const hasValues = ({ series, rows }) => series.length > 0 && rows.length > 0;

/**
 * @param {Panel[]} panels Each with values
 * @param {[number, number]} range
 * @param {(range: [number, number] | null) => void} onZoom
 */
export function waveformCard(panels, range, onZoom) {
  const axis = { axisLabelFormatter: showOffsetMs, pixelsPerLabel: 60, axisLabelWidth: 70 };
  const lines = panels.map((panel) => ({ ...panel, showX: showOffsetMs, axis }));
  const { elements, show } = linkedCharts(lines, range, onZoom);
  const titled = panels.map(({ description }, index) => [
    html("h2", {}, description),
    elements[index],
  ]);
  return { element: card("", titled), show };
}
