// The view and its choices stand in the address, so that Back, a reload and a link all lead there.

/**
 * @param {string} view
 * @param {Record<string, string>} params
 */
export const linkTo = (view, params) => `#/${view}?${new URLSearchParams(params)}`;

/**
 * Notes the present view's choices, without a new entry in the history.
 * @param {Record<string, string>} params
 */
export function keepInAddress(params) {
  history.replaceState(history.state, "", linkTo(viewInAddress().name, params));
}

export function viewInAddress() {
  const [name, query] = location.hash.slice(2).split("?");
  return { name, params: new URLSearchParams(query) };
}

/** @type {Map<number, number>} How far each entry of the history was scrolled when it was left */
const places = new Map();
let entry = numberEntry();
history.scrollRestoration = "manual";

function numberEntry() {
  history.replaceState(history.state ?? { entry: Math.random() }, "");
  return history.state.entry;
}

/** Call it when the address has changed. It returns how far the new view had been scrolled. */
export function changePlace() {
  places.set(entry, scrollY);
  entry = numberEntry();
  return places.get(entry) ?? 0;
}

/**
 * A view grows as its parts are loaded, so this goes on until it is high enough, or the user acts.
 * @param {number} place
 * @param {AbortSignal} signal
 */
export function scrollBackTo(place, signal) {
  const observer = new ResizeObserver(() => {
    scrollTo(0, place);
    if (scrollY >= place - 1) observer.disconnect();
  });
  observer.observe(document.body);
  const stop = () => observer.disconnect();
  signal.addEventListener("abort", stop);
  for (const action of ["wheel", "pointerdown", "keydown"]) {
    addEventListener(action, stop, { signal, passive: true });
  }
}
