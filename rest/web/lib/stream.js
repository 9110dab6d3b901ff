import { repeat, session } from "./api.js";

const HEADER_BYTES = 24;
const LONGEST_SILENCE_MS = 5000;

/**
 * @typedef {object} Listener
 * @property {(values: Values) => void} values
 * @property {(layout: Layout, frames: number[][], follows: boolean) => void} [samples]
 * @property {(cause: string) => void} trouble Empty while values are coming
 * @property {() => void} [event]
 */

/**
 * @param {ArrayBuffer} bytes
 * @param {Layout} layout
 */
function framesIn(bytes, layout) {
  const words = new Int32Array(bytes, HEADER_BYTES);
  const width = layout.channels.length + 1;
  return Array.from({ length: words.length / width }, (_, frame) =>
    layout.channels.map((channel, index) => words[frame * width + index] * channel.scale),
  );
}

/**
 * @param {object} wishes
 * @param {Listener} listener
 * @param {AbortSignal} signal
 * @returns {Promise<void>} Once the connection has ended
 */
function listen(wishes, listener, signal) {
  const socket = new WebSocket(`${location.origin.replace("http", "ws")}/stream`);
  socket.binaryType = "arraybuffer";
  /** @type {Layout | undefined} */
  let layout;
  let follows = false;
  let cause = "No live values are coming.";
  const watch = () => setTimeout(() => listener.trouble(cause), LONGEST_SILENCE_MS);
  let watchdog = watch();

  // Closing it while it connects would be logged as an error.
  const close = () => socket.readyState === WebSocket.OPEN && socket.close();
  signal.addEventListener("abort", close);
  socket.onopen = () =>
    signal.aborted ? close() : socket.send(JSON.stringify({ ...session.credentials, ...wishes }));
  socket.onmessage = ({ data }) => {
    if (data instanceof ArrayBuffer) {
      if (layout) listener.samples?.(layout, framesIn(data, layout), follows);
      follows = true;
      return;
    }
    const message = JSON.parse(data);
    if (message.error) cause = `No live values: ${message.error}.`;
    if (message.type === "layout") layout = message;
    if (message.type === "layout" || message.type === "missed") follows = false;
    if (message.type === "event") listener.event?.();
    if (message.type === "values") {
      clearTimeout(watchdog);
      watchdog = watch();
      listener.trouble("");
      listener.values(message.values);
    }
  };
  return new Promise((resolve) => {
    socket.onclose = () => {
      clearTimeout(watchdog);
      signal.removeEventListener("abort", close);
      listener.trouble(cause);
      resolve();
    };
  });
}

/**
 * Follows /stream, and connects again whenever that breaks off.
 * @param {Parameters<typeof listen>} parts
 */
export function subscribe(...parts) {
  repeat(3000, parts[2], () => listen(...parts));
}
