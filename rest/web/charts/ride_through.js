import { svg } from "../lib/dom.js";
import { axes } from "./figure.js";

const SHORTEST_S = 0.005;
const LONGEST_S = 100;
const HIGHEST = 160;

/** @param {number} seconds */
function shareOf(seconds) {
  const kept = Math.min(Math.max(seconds, SHORTEST_S), LONGEST_S);
  return Math.log(kept / SHORTEST_S) / Math.log(LONGEST_S / SHORTEST_S);
}

/**
 * @param {Curve} curve
 * @param {number} seconds
 * @param {number} percent
 */
export function tolerates(curve, seconds, percent) {
  const at = (/** @type {Curve["lower"]} */ steps) =>
    steps.find((step) => seconds <= (step.up_to_s ?? Infinity))?.percent;
  return percent >= (at(curve.lower) ?? 0) && percent <= (at(curve.upper) ?? Infinity);
}

/**
 * @param {number} width
 * @param {number} height
 * @param {Curve} curve
 * @param {{seconds: number, percent: number, title: string, href: string}[]} points
 */
export function drawRideThrough(width, height, curve, points) {
  const { x, y, grid, labelBelow } = axes({
    width,
    height,
    low: 0,
    high: HIGHEST,
    steps: 8,
    unit: "%",
  });
  const edges = [curve.lower, curve.upper]
    .filter((steps) => steps.length > 0)
    .map((steps) => {
      const moves = steps.map(
        (step) => `${y(step.percent)}H${x(shareOf(step.up_to_s ?? LONGEST_S))}`,
      );
      return svg("path", { class: "curve", d: `M${x(0)} ${moves.join("V")}` });
    });
  const marks = points.map(({ seconds, percent, title, href }) => {
    const [colour, shape] = tolerates(curve, seconds, percent)
      ? ["other", "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0"]
      : ["beyond", "m0-7 7 12h-14z"];
    const d = `M${x(shareOf(seconds))} ${y(Math.min(percent, HIGHEST))}${shape}`;
    // The list has the same links, for the keyboard.
    return svg(
      "a",
      { href, tabindex: -1 },
      svg("path", { class: `solid ${colour}`, d }, svg("title", {}, title)),
    );
  });
  return [
    grid,
    edges,
    marks,
    [0.01, 0.1, 1, 10, 100].map((seconds) => labelBelow(shareOf(seconds), `${seconds} s`)),
  ];
}
