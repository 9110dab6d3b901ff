// Small charts in SVG, drawn at the width that they have so that their text keeps its size.
import { html, keepApart, patch, svg } from "../lib/dom.js";
import { scaleFor } from "../lib/quantities.js";

/**
 * @param {string} description
 * @param {number} height
 * @param {(width: number, height: number) => Child} draw
 */
export function figure(description, height, draw) {
  const picture = svg("svg", { width: "100%", height, role: "group", "aria-label": description });
  const element = keepApart(html("div", {}, picture));
  const redraw = () => patch(picture, element.clientWidth > 0 && draw(element.clientWidth, height));
  new ResizeObserver(redraw).observe(element);
  return { element, redraw };
}

/**
 * A round number that is not below this one.
 * @param {number} value
 */
export function roundUp(value) {
  const decade = 10 ** Math.floor(Math.log10(value || 1));
  return decade * ([1, 2, 3, 4, 5, 6, 8].find((step) => step * decade >= value) ?? 10);
}

/**
 * Maps x from 0 to 1, and y from `low` to `high`, onto a figure.
 * @param {{width: number, height: number, low: number, high: number, steps: number, unit: string}} shape
 */
export function axes({ width, height, low, high, steps, unit }) {
  const [left, right, top, bottom] = [58, width - 18, 8, height - 20];
  const x = (/** @type {number} */ share) => left + share * (right - left);
  const y = (/** @type {number} */ value) =>
    bottom - ((value - low) / (high - low)) * (bottom - top);
  const scale = scaleFor(high, unit);
  const grid = Array.from({ length: steps + 1 }, (_, step) => {
    const value = low + ((high - low) * step) / steps;
    const text = `${Number((value / scale.divisor).toPrecision(3))} ${scale.unit}`.replace(
      "-",
      "−",
    );
    return [
      svg("path", { class: "grid", d: `M${left} ${y(value)}H${right}` }),
      svg("text", { x: left - 5, y: y(value) + 4, "text-anchor": "end" }, text),
    ];
  });
  const labelBelow = (/** @type {number} */ share, /** @type {string} */ text) =>
    svg("text", { x: x(share), y: bottom + 15, "text-anchor": "middle" }, text);
  return { x, y, grid, labelBelow };
}
