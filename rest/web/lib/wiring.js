// Finds the likeliest mistakes in the connections, from the phasors of the fundamentals.

/** @typedef {{code: string, size: number, degrees: number}} Phasor */
/** @typedef {{phase: number, isReversed: boolean}} Connection */

const PHASES = ["AN", "BN", "CN"];
const USUAL_LAG = 20;

// What a mistake must explain before it is believed, in the measure of misfit().
const COST_OF_MISTAKE = 0.15;

/** @param {number} degrees */
const wrapped = (degrees) => ((((degrees + 180) % 360) + 360) % 360) - 180;

/** @param {number} lag */
const misfit = (lag) => 1 - Math.cos(((lag - USUAL_LAG) * Math.PI) / 180);

/** @param {Phasor} current */
const inputOf = (current) => PHASES.indexOf(current.code.slice(2));

/**
 * The angles of the voltages to the star point. On three wires, U1 = (U12 − U31) / 3.
 * @param {Phasor[]} voltages
 */
function starAngles(voltages) {
  if (voltages[0].code !== "v_AB") return voltages.map(({ degrees }) => degrees);
  return voltages.map((line, index) => {
    const part = (/** @type {(angle: number) => number} */ take) =>
      [line, voltages[(index + 2) % 3]]
        .map(({ size, degrees }) => size * take((degrees * Math.PI) / 180))
        .reduce((plus, minus) => plus - minus);
    return (Math.atan2(part(Math.sin), part(Math.cos)) * 180) / Math.PI;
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
 * @param {number[]} angles Of the voltages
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
      const mistakes = Number(one.isReversed) + Number(one.phase !== inputOf(currents[index]));
      return sum + misfit(lagOf(one, index)) + COST_OF_MISTAKE * mistakes;
    }, 0);
  const best = waysToConnect(currents.length, [...angles.keys()]).reduce((one, other) =>
    costOf(other) < costOf(one) ? other : one,
  );
  const areAllReversed = best.every(({ isReversed }) => isReversed);
  return best.flatMap(({ phase, isReversed }, index) => {
    const input = inputOf(currents[index]);
    return [
      phase !== input &&
        `Current input ${input + 1} belongs to the voltage at input ${phase + 1}: phases look swapped.`,
      isReversed &&
        `The CT at input ${input + 1} looks reversed${areAllReversed ? ", unless the site exports" : ""}.`,
    ].filter((text) => text !== false);
  });
}

/**
 * @param {Grid} grid
 * @param {Phasor[]} voltages
 * @param {Phasor[]} currents
 * @returns {{mistakes: string[], doubts: string[]}}
 */
export function checkWiring(grid, voltages, currents) {
  const absent = voltages.findIndex(({ size }) => size < 0.5 * grid.nominal_voltage);
  if (absent >= 0) {
    return {
      mistakes: [`Voltage ${absent + 1} is below half the nominal one: check it, and the ratio.`],
      doubts: [],
    };
  }
  const angles = starAngles(voltages);
  const mistakes = [];
  if (angles.length === 3) {
    const steps = angles.map((angle, index) => wrapped(angle - angles[(index + 1) % 3]));
    if (steps.every((step) => Math.abs(step + 120) < 30)) {
      mistakes.push("The voltages rotate L1–L3–L2: two phases look swapped.");
    } else if (steps.some((step) => Math.abs(step - 120) >= 30)) {
      return {
        mistakes: ["The voltages are not 120° apart: one may be reversed, or on another's phase."],
        doubts: [],
      };
    }
  }
  const measured = currents.filter(({ code }) => grid.wiring !== "3-wire-2ct" || code !== "a_BN");
  const flowing = measured.filter(({ size }) => size >= 0.01 * grid.nominal_current);
  const doubts = measured
    .filter((current) => !flowing.includes(current))
    .map((current) => `Too little current flows at input ${inputOf(current) + 1} to check it.`);
  return { mistakes: [...mistakes, ...currentMistakes(angles, flowing)], doubts };
}
