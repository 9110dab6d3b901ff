// Finds the likeliest mistakes in the connections, from the phasors of the fundamentals.

import { isAlive, showValue } from "./quantities.js";

/** @typedef {{code: string, size: number, degrees: number}} Phasor */
/** @typedef {{volts?: number, amperes?: number}} Ratings The transformers' primary values, if known */
/** @typedef {{phase: number, isReversed: boolean}} Connection */

const PHASES = ["AN", "BN", "CN"];
const USUAL_LAG = 20;
const HIGH_LEG_RATIO = 1.5; // Well above any unbalance, and well below a real high leg

// No sound supply is this far from nominal, while a wrong ratio or √3 is further.
const LARGEST_DEVIATION = 0.2;
const LARGEST_OVERLOAD = 1.5;

// A transformer that is rated between lines sees 58 % of that to neutral, or half on a split phase.
const SHARES_OF_RATING = [0.4, 1.25];

// What a mistake must explain before it is believed, in the measure of misfit().
const COST_OF_MISTAKE = 0.15;

// On two opposite legs, two swapped CTs read the same as two reversed ones. This settles the tie.
const EXTRA_COST_OF_SWAP = 1e-6;

/** @param {number} degrees */
const wrapped = (degrees) => ((((degrees + 180) % 360) + 360) % 360) - 180;

/** @param {number} lag */
const misfit = (lag) => 1 - Math.cos(((lag - USUAL_LAG) * Math.PI) / 180);

/** @param {{code: string}} current */
const inputOf = (current) => PHASES.indexOf(current.code.slice(2));

/**
 * The nominal value and angle that the instrument's table of wirings gives a voltage.
 * @param {Grid} grid
 * @param {string} code
 */
export function nominalOf({ wiring_details: details, nominal_voltage: nominal }, code) {
  return details.voltages.find((voltage) => voltage.code === code) ?? { code, nominal, degrees: 0 };
}

/**
 * The angle by which each voltage leads the next.
 * @param {{degrees: number}[]} voltages
 */
const stepsOf = (voltages) =>
  voltages.map(({ degrees }, index) =>
    wrapped(degrees - voltages[(index + 1) % voltages.length].degrees),
  );

/**
 * A mistake in the voltages' levels, or null.
 * @param {Grid} grid
 * @param {Phasor[]} voltages
 * @param {Ratings} ratings
 */
function levelMistake(grid, voltages, { volts }) {
  const nominals = voltages.map(({ code }) => nominalOf(grid, code).nominal);
  const shares = voltages.map(({ size }, index) => size / nominals[index]);
  const reads = (/** @type {number} */ index) =>
    `Voltage ${index + 1} reads ${showValue(voltages[index].size, "V")}`;
  const isAnyAbsent = shares.some((share) => share < 0.5);
  const ofHighLeg = isAnyAbsent ? null : highLegMistake(voltages, nominals);
  if (ofHighLeg) return ofHighLeg;

  const off = shares.findIndex((share) => Math.abs(share - 1) > LARGEST_DEVIATION);
  if (off >= 0) {
    const side = shares[off] > 1 ? "above" : "below";
    return `${reads(off)}, far ${side} the nominal ${showValue(nominals[off], "V")}: check the connection, the ratio and the nominal voltage.`;
  }
  const [least, most] = SHARES_OF_RATING.map((share) => share * (volts ?? NaN));
  const unfit = voltages.findIndex(({ size }) => size < least || size > most);
  return unfit < 0
    ? null
    : `${reads(unfit)}, which does not suit a transformer for ${showValue(volts, "V")}: check the ratio.`;
}

/**
 * @param {Grid} grid
 * @param {Phasor[]} currents
 * @param {Ratings} ratings
 */
function overloadMistakes(grid, currents, { amperes = Infinity }) {
  const rated = Math.min(amperes, grid.nominal_current);
  const which = rated === amperes ? "the CT's" : "the nominal";
  const high = currents.find(({ size }) => size > LARGEST_OVERLOAD * rated);
  if (!high) return [];
  return [
    `Current ${inputOf(high) + 1} reads ${showValue(high.size, "A")}, far above ${which} ${showValue(rated, "A")}: check the ratio and the nominal current.`,
  ];
}

/**
 * @param {Phasor[]} voltages
 * @param {number[]} nominals
 */
function highLegMistake(voltages, nominals) {
  if (!voltages[0].code.endsWith("N")) return null;
  const expected = highLegOf(nominals);
  const found = highLegOf(voltages.map(({ size }) => size));
  if (found === expected) return null;
  if (found < 0) return `Voltage ${expected + 1} should be the high leg, but no voltage is higher.`;
  return expected < 0
    ? `Voltage ${found + 1} looks like a high leg, which this wiring does not have.`
    : `The high leg is at input ${found + 1}, but this wiring has it at input ${expected + 1}.`;
}

/**
 * The place of the one of three voltages that is far above both others, or −1.
 * @param {number[]} sizes
 */
function highLegOf(sizes) {
  const isHigh = (/** @type {number} */ size, /** @type {number} */ index) =>
    sizes.every((other, place) => place === index || size > HIGH_LEG_RATIO * other);
  return sizes.length === 3 ? sizes.findIndex(isHigh) : -1;
}

/**
 * 1 if the voltages lie as the wiring has them, −1 if they rotate the other way, or else 0.
 * @param {number[]} steps
 * @param {number[]} expected
 */
function rotationOf(steps, expected) {
  const fits = (/** @type {number} */ sign) =>
    steps.every((step, index) => Math.abs(wrapped(step - sign * expected[index])) < 30);
  return [1, -1].find(fits) ?? 0;
}

/**
 * For each voltage input, the angle at which a balanced resistive load would draw its current.
 * @param {Grid} grid
 * @param {Phasor[]} voltages
 * @param {number} rotation
 */
function loadAngles(grid, voltages, rotation) {
  const { currents } = grid.wiring_details;
  const leadOf = (/** @type {NominalPhasor} */ current) =>
    current.degrees - nominalOf(grid, voltages[inputOf(current)].code).degrees;
  return voltages.map(({ degrees }, input) => {
    // A wiring that lacks a current input has phases that are all alike.
    const current = currents.find((one) => inputOf(one) === input) ?? currents[0];
    return degrees + (current && voltages[inputOf(current)] ? rotation * leadOf(current) : 0);
  });
}

/**
 * Every way in which so many currents can lie on these phases.
 * @param {number} count
 * @param {number[]} phases
 * @returns {Connection[][]}
 */
function waysToConnect(count, phases) {
  if (count === 0) return [[]];
  return phases.flatMap((phase) =>
    waysToConnect(
      count - 1,
      phases.filter((other) => other !== phase),
    ).flatMap((rest) => [false, true].map((isReversed) => [{ phase, isReversed }, ...rest])),
  );
}

/**
 * @param {number[]} angles Of the currents that a resistive load would draw
 * @param {Phasor[]} currents
 */
function currentMistakes(angles, currents) {
  const lagOf = (/** @type {Connection} */ { phase, isReversed }, /** @type {number} */ index) =>
    wrapped(angles[phase] - currents[index].degrees + (isReversed ? 180 : 0));
  const asWired = currents.map((current, index) =>
    lagOf({ phase: inputOf(current), isReversed: false }, index),
  );
  if (
    asWired.every((lag) => lag > -60 && lag < 85) &&
    Math.max(...asWired) - Math.min(...asWired) < 45
  )
    return [];

  const costOf = (/** @type {Connection[]} */ way) =>
    way.reduce((sum, one, index) => {
      const reversal = one.isReversed ? COST_OF_MISTAKE : 0;
      const isSwapped = one.phase !== inputOf(currents[index]);
      const swap = isSwapped ? COST_OF_MISTAKE + EXTRA_COST_OF_SWAP : 0;
      return sum + misfit(lagOf(one, index)) + reversal + swap;
    }, 0);
  const best = waysToConnect(currents.length, [...angles.keys()]).reduce((one, other) =>
    costOf(other) < costOf(one) ? other : one,
  );
  const otherCause =
    angles.length === 2 ? "the site exports or the CTs are swapped" : "the site exports";
  const caveat = best.every(({ isReversed }) => isReversed) ? `, unless ${otherCause}` : "";
  return best.flatMap(({ phase, isReversed }, index) => {
    const input = inputOf(currents[index]);
    return [
      phase !== input &&
        `Current input ${input + 1} belongs to the voltage at input ${phase + 1}: phases look swapped.`,
      isReversed && `The CT at input ${input + 1} looks reversed${caveat}.`,
    ].filter((text) => text !== false);
  });
}

/**
 * @param {Grid} grid
 * @param {Phasor[]} voltages
 * @param {Phasor[]} currents
 * @param {Ratings} ratings
 * @returns {{mistakes: string[], doubts: string[]}}
 */
export function checkWiring(grid, voltages, currents, ratings) {
  const ofLevel = levelMistake(grid, voltages, ratings);
  if (ofLevel) return { mistakes: [ofLevel], doubts: [] };

  const expected = stepsOf(voltages.map(({ code }) => nominalOf(grid, code)));
  const rotation = rotationOf(stepsOf(voltages), expected);
  if (rotation === 0) {
    const apart = [...new Set(expected.map((step) => `${Math.abs(step)}°`))].join(" and ");
    return {
      mistakes: [
        `The voltages are not ${apart} apart: one may be reversed, or on another's phase.`,
      ],
      doubts: [],
    };
  }
  const mistakes = rotation < 0 ? ["The voltages rotate L1–L3–L2: two phases look swapped."] : [];
  const angles = loadAngles(grid, voltages, rotation);
  const measured = currents.filter(({ code }) =>
    grid.wiring_details.currents.some((input) => input.code === code),
  );
  const flowing = measured.filter(({ code, size }) => isAlive(grid, code, size));
  const doubts = measured
    .filter((current) => !flowing.includes(current))
    .map((current) => `Too little current flows at input ${inputOf(current) + 1} to check it.`);
  mistakes.push(...overloadMistakes(grid, flowing, ratings), ...currentMistakes(angles, flowing));
  return { mistakes, doubts };
}
