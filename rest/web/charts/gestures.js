// What a mouse or fingers mean on a chart. A vertical swipe is left to the browser, which scrolls:
// the style sheet gives the surface `touch-action: pan-y`.
import { html } from "../lib/dom.js";

const SHORTEST_DRAG_PX = 10;

/**
 * Places are in pixels from the surface's left edge.
 * @typedef {object} Gestures
 * @property {(place: number) => void} tap
 * @property {(from: number, to: number) => void} drag
 * @property {(from: number[], to: number[], isDone: boolean) => void} pinch Of two fingers
 * @property {() => void} reset
 */

/**
 * @param {HTMLElement} surface
 * @param {Gestures} gestures
 */
export function watchGestures(surface, gestures) {
  /** @type {Map<number, {from: number, to: number}>} By the pointer's id */
  const pointers = new Map();
  const band = html("div", { class: "band", hidden: true });
  surface.append(band);
  const placeOf = (/** @type {PointerEvent} */ event) =>
    event.clientX - surface.getBoundingClientRect().left;

  /** @param {boolean} isDone */
  function pinch(isDone) {
    const both = [...pointers.values()];
    gestures.pinch(
      both.map(({ from }) => from),
      both.map(({ to }) => to),
      isDone,
    );
  }

  /** @param {PointerEvent} event */
  function end(event) {
    const pointer = pointers.get(event.pointerId);
    if (!pointer) return;
    const { from, to } = pointer;
    if (pointers.size === 2) {
      pinch(true);
    } else if (event.type === "pointerup") {
      if (Math.abs(to - from) < SHORTEST_DRAG_PX) gestures.tap(to);
      else gestures.drag(Math.min(from, to), Math.max(from, to));
    }
    pointers.clear();
    band.hidden = true;
  }

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || pointers.size === 2) return;
    pointers.forEach((pointer) => (pointer.from = pointer.to));
    pointers.set(event.pointerId, { from: placeOf(event), to: placeOf(event) });
    surface.setPointerCapture(event.pointerId);
  });
  surface.addEventListener("pointermove", (event) => {
    const pointer = pointers.get(event.pointerId);
    if (!pointer) return;
    pointer.to = placeOf(event);
    const width = Math.abs(pointer.to - pointer.from);
    band.hidden = pointers.size === 2 || width < SHORTEST_DRAG_PX;
    band.style.left = `${Math.min(pointer.from, pointer.to)}px`;
    band.style.width = `${width}px`;
    if (pointers.size === 2) pinch(false);
  });
  surface.addEventListener("pointerup", end);
  surface.addEventListener("pointercancel", end);
  surface.addEventListener("dblclick", gestures.reset);
}
