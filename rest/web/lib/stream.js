import { repeat } from "./api.js";

const HEADER_BYTES = 24;
const LONGEST_SILENCE_MS = 5000;

/**
 * @typedef {object} Listener
 * @property {(values: Values) => void} values
 * @property {(layout: Layout, frames: number[][], follows: boolean) => void} [samples]
 * @property {(cause: string) => void} trouble Empty while values are coming
 * @property {() => void} [event] Also at each new connection, since events may have been missed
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
  let [heardAt, valuesAt] = [Date.now(), Date.now()];

  /** @param {any} message */
  function take(message) {
    if (message.error) cause = `No live values: ${message.error}.`;
    if (message.type === "layout") layout = message;
    if (message.type === "layout" || message.type === "missed") follows = false;
    if (message.type === "event" || message.type === "subscribed") listener.event?.();
    if (message.type === "values") {
      valuesAt = Date.now();
      listener.trouble("");
      listener.values(message.values);
    }
  }
  socket.onopen = () => socket.send(JSON.stringify(wishes));
  socket.onmessage = ({ data }) => {
    heardAt = Date.now();
    if (!(data instanceof ArrayBuffer)) return take(JSON.parse(data));
    if (layout) listener.samples?.(layout, framesIn(data, layout), follows);
    follows = true;
  };

  return new Promise((resolve) => {
    // The instrument sends something every 2 s. A connection that is cut would never say so itself.
    const watchdog = setInterval(() => {
      if (Date.now() - heardAt > LONGEST_SILENCE_MS) end();
      else if (Date.now() - valuesAt > LONGEST_SILENCE_MS) listener.trouble(cause);
    }, 1000);
    function end() {
      clearInterval(watchdog);
      signal.removeEventListener("abort", end);
      socket.onclose = socket.onmessage = null;
      // Closing it while it connects would be logged as an error.
      if (socket.readyState === WebSocket.CONNECTING) socket.onopen = () => socket.close();
      else socket.close();
      if (!signal.aborted) listener.trouble(cause);
      resolve();
    }
    socket.onclose = end;
    signal.addEventListener("abort", end);
  });
}

/**
 * Follows /stream, and connects again whenever that breaks off.
 * @param {Parameters<typeof listen>} parts
 */
export function subscribe(...parts) {
  repeat(3000, parts[2], () => listen(...parts));
}
