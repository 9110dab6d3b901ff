// Loads quantities over a time, from the finest intervals that suit it.
import { ask, between } from "./api.js";
import { isAlive } from "./quantities.js";
import { DAY, HOUR, MINUTE } from "./time.js";

/** The finest first. Beyond `upTo`, an interval is taken only if no coarser one is stored. */
const INTERVALS = [
  { interval: "150-cycle", name: "3 s", length: 3000, upTo: 2 * HOUR },
  { interval: "10min", name: "10 min", length: 10 * MINUTE, upTo: 15 * DAY },
  { interval: "2h", name: "2 h", length: 2 * HOUR, upTo: Infinity },
];

/** @type {Promise<Map<string, Variable>> | undefined} */
let catalogue;

export function variables() {
  catalogue ??= ask("/data/variables").then(
    (/** @type {Variable[]} */ list) => new Map(list.map((variable) => [variable.code, variable])),
    (error) => {
      catalogue = undefined;
      throw error;
    },
  );
  return catalogue;
}

/**
 * The channel of a harmonic or an interharmonic. Any other quantity has none, nor has a fundamental.
 * @param {string} quantity
 */
export const channelOfHarmonic = (quantity) =>
  quantity.match(/^([va]_[A-Z]+)_(?!harm_1$)[a-z]*harm_\d+$/)?.[1];

/**
 * The variables of a quantity's minimum, value and maximum. Where it has no band, all are one.
 * @param {Map<string, Variable>} known
 * @param {string} quantity
 * @param {string} interval
 */
function bandOf(known, quantity, interval) {
  const find = (/** @type {string[]} */ ...suffixes) =>
    suffixes
      .map((suffix) => quantity + suffix)
      .find((code) => known.get(code)?.intervals.includes(interval));
  const value = find("_avg", "_sum", "");
  return value ? [find("_min") ?? value, value, find("_max") ?? value] : [];
}

/**
 * @typedef {object} Series
 * @property {string} quantity
 * @property {string} unit
 * @property {string[]} vars What it is made from; none if the interval lacks it
 * @property {boolean} hasBand
 * @property {(data: Periodic, row: number) => [number, number, number] | null} cellAt
 */

/**
 * @param {Map<string, Variable>} known
 * @param {string} quantity
 * @param {string} interval
 * @param {Grid | null} inPercent With a grid, a harmonic is in percent of its fundamental
 * @returns {Series}
 */
function seriesOf(known, quantity, interval, inPercent) {
  const band = bandOf(known, quantity, interval);
  const channel = channelOfHarmonic(quantity);
  if (inPercent && channel && band.length > 0) {
    const vars = [band[1], `${channel}_harm_1_avg`];
    /** @type {Series["cellAt"]} */
    const cellAt = (data, row) => {
      const [value, fundamental] = vars.map((code) => data[code][row]);
      if (value === null || !fundamental || !isAlive(inPercent, channel, fundamental)) return null;
      const percent = (100 * value) / fundamental;
      return [percent, percent, percent];
    };
    return { quantity, unit: "%", vars, hasBand: false, cellAt };
  }
  /** @type {Series["cellAt"]} */
  const cellAt = (data, row) => {
    const [low, value, high] = band.map((code) => data[code][row]);
    return value === null ? null : [low ?? value, value, high ?? value];
  };
  const unit = known.get(band[1])?.unit ?? "";
  return { quantity, unit, vars: band, hasBand: band[0] !== band[2], cellAt };
}

/**
 * Null if nothing is stored. Its `query` asks for the intervals that end within the range.
 * @param {{quantities: string[], range: [number, number], inPercent: Grid | null}} wish
 * @param {AbortSignal} signal
 */
export async function loadTrend({ quantities, range: [start, end], inPercent }, signal) {
  const known = await variables();
  const wrong = quantities.find((quantity) => bandOf(known, quantity, "10min").length === 0);
  if (wrong !== undefined) throw new Error(`No quantity is called “${wrong}”.`);
  const flag = quantities.every((one) => one.includes("_plt")) ? "plt_flagged" : "flagged";

  const suited = INTERVALS.filter(({ upTo }) => end - start <= upTo);
  const tooFine = INTERVALS.filter((one) => !suited.includes(one)).reverse();
  let best = null;
  for (const { interval, name, length, upTo } of [...suited, ...tooFine]) {
    if (best !== null && (end - start > upTo || best.covered >= end - start)) break;
    const series = quantities.map((quantity) => seriesOf(known, quantity, interval, inPercent));
    if (series.some(({ vars }) => vars.length === 0)) continue;
    const vars = [...new Set(series.flatMap((one) => one.vars)), flag];
    const query = { ...between(start - length + 1, end), interval, vars };
    /** @type {Periodic} */
    const data = await ask(
      "/data/periodic",
      { ...query, ...between(start - length, end + length) },
      signal,
    );
    const covered = data.timestamps1.length * length;
    // A finer interval that misses little is worth more than a coarse one that juts out.
    if (covered > 0 && (best === null || covered - 3 * length > best.covered)) {
      best = { name, query, data, series, flags: data[flag], covered };
    }
  }
  return best;
}
