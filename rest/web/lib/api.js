// The instrument's routes. A login is a cookie that this script cannot read.

export class ApiError extends Error {
  /**
   * @param {number} status 0 if there was no answer
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * Whether the same request may succeed once the connection or the login is back.
 * @param {unknown} error
 */
export const isPassing = (error) => error instanceof ApiError && [0, 401].includes(error.status);

/** @param {unknown} error */
export const causeOf = (error) => (error instanceof Error ? error.message : String(error));

// With this header, a refusal does not open the browser's own login dialog.
const FROM_SCRIPT = { "X-Requested-With": "page" };

let connection = new AbortController();

// A connection that is cut fails no request by itself for minutes.
export function giveUpOpenQuestions() {
  connection.abort();
  connection = new AbortController();
}

/** @returns {never} */
function noAnswer() {
  throw new ApiError(0, "The instrument does not answer.");
}

/**
 * @param {string} route
 * @param {object} body
 * @param {AbortSignal} [signal]
 */
async function request(route, body, signal) {
  const options = { method: "POST", headers: FROM_SCRIPT, body: JSON.stringify(body), signal };
  const response = await fetch(route, options).catch(noAnswer);
  if (!response.ok) {
    const answer = await response.json().catch(() => ({ error: response.statusText }));
    throw new ApiError(response.status, answer.error);
  }
  return response;
}

/**
 * @param {string} route
 * @param {object} body
 * @param {AbortSignal} [signal]
 */
export async function askForText(route, body = {}, signal) {
  const either = AbortSignal.any(signal ? [signal, connection.signal] : [connection.signal]);
  return (await request(route, body, either)).text().catch(noAnswer);
}

/**
 * @param {Parameters<typeof askForText>} parts
 * @returns {Promise<any>}
 */
export async function ask(...parts) {
  return JSON.parse(await askForText(...parts));
}

// A header holds bytes, and the instrument reads them as UTF-8.
const asBytes = (/** @type {string} */ text) =>
  String.fromCharCode(...new TextEncoder().encode(text));

/**
 * Sends a file as the body. This is no fetch(), which cannot tell how much has gone.
 * @param {string} route
 * @param {File} file
 * @param {Record<string, string>} headers
 * @param {(share: number) => void} onProgress
 * @returns {Promise<any>}
 */
export async function send(route, file, headers, onProgress) {
  const transfer = new XMLHttpRequest();
  transfer.open("POST", route);
  transfer.responseType = "json";
  for (const [name, value] of Object.entries({ ...FROM_SCRIPT, ...headers })) {
    transfer.setRequestHeader(name, asBytes(value));
  }
  transfer.upload.addEventListener("progress", ({ loaded, total }) => onProgress(loaded / total));
  await new Promise((resolve) => {
    transfer.addEventListener("loadend", resolve);
    transfer.send(file);
  });
  if (transfer.status !== 200) {
    throw new ApiError(transfer.status, transfer.response?.error ?? "The upload broke off.");
  }
  return transfer.response;
}

/**
 * Saves an answer as a file, under the name that it comes with or else this one.
 * @param {string} route
 * @param {object} body
 * @param {string} name
 */
export async function download(route, body, name) {
  const response = await request(route, body);
  const link = document.createElement("a");
  link.download = response.headers.get("Content-Disposition")?.match(/"(.+)"/)?.[1] ?? name;
  link.href = URL.createObjectURL(await response.blob().catch(noAnswer));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * @param {number} start Milliseconds since 1970
 * @param {number} end
 * @returns {Times}
 */
export function between(start, end) {
  return { start: new Date(start).toISOString(), end: new Date(end).toISOString() };
}

/**
 * Does it now, and again each time that it has ended and the pause has passed.
 * @param {number} pause
 * @param {AbortSignal} signal
 * @param {() => Promise<unknown>} chore
 */
export async function repeat(pause, signal, chore) {
  while (!signal.aborted) {
    await chore();
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
