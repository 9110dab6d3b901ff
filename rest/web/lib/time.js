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

/**
 * The moments that have this local time: two in the hour that the clocks repeat, and none in the
 * hour that they skip.
 * @param {string} text As localText() gives it
 */
export function momentsOf(text) {
  const naive = Date.parse(`${text}${text.includes("T") ? "" : "T00:00"}Z`);
  if (Number.isNaN(naive)) return [];
  const offsets = new Set([offsetAt(naive - DAY), offsetAt(naive + DAY)]);
  return [...offsets]
    .filter((offset) => offsetAt(naive - offset) === offset)
    .map((offset) => naive - offset);
}

/**
 * The first moment of a local day. In some zones the clocks skip midnight.
 * @param {string} day Such as 2026-10-25
 * @param {number} later So many days after it
 */
export function startOfDay(day, later = 0) {
  const wanted = new Date(Date.parse(day) + later * DAY).toISOString().slice(0, LENGTHS.day);
  return momentsOf(wanted)[0] ?? momentsOf(`${wanted}T01:00`)[0];
}

/**
 * Such as UTC+2 or UTC−3:30.
 * @param {number} time
 */
export function showOffset(time) {
  const minutes = Math.round(offsetAt(time) / MINUTE);
  if (minutes === 0) return "UTC";
  const [hours, rest] = [Math.floor(Math.abs(minutes) / 60), Math.abs(minutes) % 60];
  return `UTC${minutes < 0 ? "−" : "+"}${hours}${rest === 0 ? "" : `:${String(rest).padStart(2, "0")}`}`;
}

/**
 * @param {number | string} when
 * @param {"minute" | "second" | "millisecond"} precision
 */
export function showTime(when, precision = "second") {
  const time = new Date(when).getTime();
  return `${localText(time, precision).replace("T", " ")} ${showOffset(time)}`;
}

/**
 * The second time has its day only if that is another.
 * @param {number | string} start
 * @param {number | string} end
 * @param {Parameters<typeof showTime>[1]} precision
 */
export function showSpan(start, end, precision = "minute") {
  const [from, to] = [start, end].map((time) => showTime(time, precision).split(" "));
  const first = from[2] === to[2] ? from.slice(0, 2) : from;
  return `${first.join(" ")} to ${to.slice(from[0] === to[0] ? 1 : 0).join(" ")}`;
}

/** @param {number} milliseconds */
export function showDuration(milliseconds) {
  if (milliseconds < 999.5) return `${Number(milliseconds.toPrecision(3))} ms`;
  if (milliseconds < 2 * MINUTE) return `${Number((milliseconds / 1000).toPrecision(3))} s`;
  const inTwoUnits = (/** @type {string[]} */ [large, small], size = 1, ratio = 60) => {
    const count = Math.round(milliseconds / size);
    const whole = `${Math.floor(count / ratio)} ${large}`;
    return count % ratio === 0 ? whole : `${whole} ${count % ratio} ${small}`;
  };
  if (milliseconds < 2 * HOUR) return inTwoUnits(["min", "s"], 1000);
  if (milliseconds < 2 * DAY) return inTwoUnits(["h", "min"], MINUTE);
  return inTwoUnits(["days", "h"], HOUR, 24);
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

/** @type {Record<string, string>} */
const REFERENCES = {
  gps: "GPS",
  local: "The merging unit's local clock",
  ntp: "NTP, without GPS",
  holdover: "Holdover: it has lost its reference",
  none: "None: it runs free",
  signal: "The signal's own times",
};

/** @param {Clock} clock */
export const showReference = ({ reference }) => REFERENCES[reference] ?? reference;
