import { button } from "../lib/controls.js";
import { group } from "../lib/widgets.js";

export const HOW_TO_ZOOM =
  "Drag across a chart or pinch it to zoom, and point at it or tap it for values.";

/** @type {Record<string, [number, number]>} The new range, in shares of the present one */
const MOVES = {
  Earlier: [-0.5, 0.5],
  Later: [0.5, 1.5],
  "Zoom in": [0.25, 0.75],
  "Zoom out": [-0.5, 1.5],
};

/**
 * @param {() => [number, number]} current
 * @param {(range: [number, number], isZoomIn: boolean) => void} show
 */
export function zoomButtons(current, show) {
  const buttons = Object.entries(MOVES).map(([name, [from, to]]) =>
    button(name, () => {
      const [start, end] = current();
      show([start + from * (end - start), start + to * (end - start)], to - from < 1);
    }),
  );
  return group(buttons);
}
