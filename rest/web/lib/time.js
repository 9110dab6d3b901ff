// Times are milliseconds since 1970, and are shown in the instrument's time zone.

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** @type {{name: string, fixed: number, format: Intl.DateTimeFormat | null}} */
const zone = { name: "", fixed: 0, format: null };

/** @param {Clock} clock */
export function setZone(clock) {
  zone.name = clock.time_zone;
  zone.fixed = Date.parse(`${clock.local_time.slice(0, 23)}Z`) - Date.parse(clock.local_time);
  try {
    const options = /** @type {const} */ ({ dateStyle: "short", timeStyle: "medium" });
    const format = new Intl.DateTimeFormat("sv", { ...options, timeZone: clock.time_zone });
    zone.format = clock.daylight_saving ? format : null;
  } catch {
    zone.format = null; // The browser does not know the zone
  }
}

export const zoneName = () => zone.name;

/** @param {number} time */
export function offsetAt(time) {
  if (!zone.format) return zone.fixed;
  const second = Math.floor(time / 1000) * 1000;
  return Date.parse(`${zone.format.format(second).replace(" ", "T")}Z`) - second;
}

const LENGTHS = { day: 10, minute: 16, second: 19, millisecond: 23 };

/**
 * As an input of the type datetime-local has it.
 * @param {number} time
 * @param {keyof typeof LENGTHS} precision
 */
export function localText(time, precision) {
  return new Date(time + offsetAt(time)).toISOString().slice(0, LENGTHS[precision]);
}

/** @param {string} text As localText() gives it; NaN if it is empty */
export function fromLocalText(text) {
  const naive = Date.parse(`${text}${text.includes("T") ? "" : "T00:00"}Z`);
  return Number.isNaN(naive) ? NaN : naive - offsetAt(naive - offsetAt(naive));
}

/**
 * @param {number | string} time
 * @param {keyof typeof LENGTHS} precision
 */
export function showTime(time, precision = "second") {
  return localText(new Date(time).getTime(), precision).replace("T", " ");
}

/** @param {number} milliseconds */
export function showDuration(milliseconds) {
  if (milliseconds < 1000) return `${Number(milliseconds.toPrecision(3))} ms`;
  if (milliseconds < 2 * MINUTE) return `${Number((milliseconds / 1000).toPrecision(3))} s`;
  if (milliseconds < 2 * HOUR) return `${Math.round(milliseconds / MINUTE)} min`;
  if (milliseconds < 2 * DAY) return `${Math.round(milliseconds / HOUR)} h`;
  return `${Math.round(milliseconds / DAY)} days`;
}

/**
 * In milliseconds, with the microseconds that Date.parse() drops.
 * @param {string} start
 * @param {string} end
 */
export function elapsed(start, end) {
  const rest = (/** @type {string} */ time) => Number(time.slice(23, 26)) / 1000;
  return Date.parse(end) - Date.parse(start) + rest(end) - rest(start);
}
