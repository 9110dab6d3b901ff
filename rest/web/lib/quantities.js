// How values and phases are written, the same in every view.

const PREFIXES = ["", "k", "M", "G", "T"];
const PREFIXED_UNITS = ["V", "A", "W", "var", "VA", "Wh", "varh", "VAh", "B"];

/** @type {Record<string, [string, string]>} Its name, and the class that gives its colour */
const PHASES = {
  AN: ["L1", "l1"],
  BN: ["L2", "l2"],
  CN: ["L3", "l3"],
  AB: ["L1–L2", "l1"],
  BC: ["L2–L3", "l2"],
  CA: ["L3–L1", "l3"],
  NG: ["N", "other"],
  N: ["N", "other"],
  TOTAL: ["Total", "other"],
};

/** @param {string} code Of a variable, a channel or a phase */
export function phaseOf(code) {
  const [name, colour] = PHASES[code.split("_").find((part) => part in PHASES) ?? ""] ?? [
    code,
    "l1",
  ];
  return { name, colour };
}

/**
 * The prefix that suits values up to this size.
 * @param {number} size
 * @param {string} unit
 */
export function scaleFor(size, unit) {
  const thousands = PREFIXED_UNITS.includes(unit) ? Math.floor(Math.log10(size) / 3) : 0;
  const step = Math.min(Math.max(thousands || 0, 0), PREFIXES.length - 1);
  return { divisor: 1000 ** step, unit: PREFIXES[step] + unit };
}

/**
 * @param {number | null | undefined} value
 * @param {string} unit
 * @param {number} digits Significant ones
 */
export function showValue(value, unit = "", digits = unit === "Hz" ? 5 : 4) {
  if (value === null || value === undefined || Number.isNaN(value)) return "–";
  const scale = scaleFor(Math.abs(value), unit);
  const scaled = value / scale.divisor;
  const whole = Math.max(1, Math.floor(Math.log10(Math.abs(scaled))) + 1);
  const text = scaled.toFixed(Math.max(0, digits - whole)).replace(/^-(?=[0.]*$)/, "");
  return `${text.replace("-", "−")}${["", "°"].includes(unit) ? "" : "\u00a0"}${scale.unit}`;
}

/** @param {string} words Such as over_thd */
export function asTitle(words) {
  const plain = words
    .replaceAll("_", " ")
    .replace(
      /\b(thd|rvc|pqdif|ied|mms|mqtt|ntp|sftp|url|ca|vlan|appid|goose|dhcp|dns\d|iec104|[vi]4)\b/g,
      (short) => short.toUpperCase(),
    );
  return plain[0].toUpperCase() + plain.slice(1);
}

/**
 * Below these shares of its nominal value a channel is dead, and its harmonics are only noise.
 * @param {Grid} grid
 * @param {string} code Of a channel
 * @param {number | null | undefined} fundamental
 */
export function isAlive(grid, code, fundamental) {
  const floor = code.startsWith("v_") ? 0.05 * grid.nominal_voltage : 0.01 * grid.nominal_current;
  return (fundamental ?? 0) >= floor;
}

/**
 * @param {number} count
 * @param {string} noun In the singular
 */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} clause As the instrument gives a cause */
export const asSentence = (clause) =>
  clause.charAt(0).toUpperCase() + clause.slice(1) + (/[.?]$/.test(clause) ? "" : ".");
