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
    .replace(/\b(thd|rvc|pqdif|ied|mms|mb)\b/g, (short) => short.toUpperCase());
  return plain[0].toUpperCase() + plain.slice(1);
}

/** @param {GridEvent} event */
export function showMagnitude({ type, magnitude }) {
  if (["manual", "waveform", "input", "no_sync", "memory_full", "voltage_anomaly"].includes(type))
    return "–";
  return showValue(magnitude, ["over_pst", "over_plt"].includes(type) ? "" : "%");
}
