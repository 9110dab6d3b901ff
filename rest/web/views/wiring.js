import { figure } from "../charts/figure.js";
import { drawPhasors, phasorOf, phasorVariables } from "../charts/phasors.js";
import { html, patch } from "../lib/dom.js";
import { showValue } from "../lib/quantities.js";
import { subscribe } from "../lib/stream.js";
import { card, phaseKey, remark, table } from "../lib/widgets.js";
import { checkWiring, nominalOf } from "../lib/wiring.js";

/**
 * @param {Grid} grid
 * @param {Values} values
 */
function readings(grid, values) {
  /** @type {(code: string, name: string, unit: string, nominal: number) => Child[]} */
  const row = (code, name, unit, nominal) => {
    const [size, degrees] = phasorVariables(code).map((variable) => values[variable]);
    return [
      [`${name} `, phaseKey(code)],
      showValue(size, unit),
      showValue(nominal, unit),
      showValue(degrees, "°", 3),
    ];
  };
  return table(
    [[""], ["Reads", "number"], ["Nominal", "number"], ["Angle", "number"]],
    [
      ...grid.voltages.map((code) => row(code, "Voltage", "V", nominalOf(grid, code).nominal)),
      ...grid.currents.map((code) => row(code, "Current", "A", grid.nominal_current)),
    ],
  );
}

/**
 * @param {Context} context
 * @param {() => import("../lib/wiring.js").Ratings} ratings
 */
export function wiringCheck({ status, signal }, ratings) {
  const { grid } = status();
  /** @type {Values} */
  let values = {};
  const findings = html("div", { id: "wiring", role: "status" }, "Waiting for values…");
  const numbers = html("div", { class: "live" }, readings(grid, values));
  const phasors = figure("Phasors of the fundamentals", 220, (...size) =>
    drawPhasors(...size, grid, values),
  );

  const say = (/** @type {string[][]} */ lines) =>
    patch(
      findings,
      lines.map(([colour, text]) => html("p", { class: colour }, text)),
    );

  function judge() {
    const [voltages, currents] = [grid.voltages, grid.currents].map((codes) =>
      codes.map((code) => phasorOf(values, code)),
    );
    const { mistakes, doubts } = checkWiring(grid, voltages, currents, ratings());
    const lines = [
      ...mistakes.map((text) => ["bad", `✗ ${text}`]),
      ...doubts.map((text) => ["unsure", `? ${text}`]),
    ];
    say(lines.length > 0 ? lines : [["good", "✓ The connections look right."]]);
  }
  subscribe(
    { vars: [...grid.voltages, ...grid.currents].flatMap(phasorVariables) },
    {
      values(next) {
        values = next;
        phasors.redraw();
        patch(numbers, readings(grid, values));
        judge();
      },
      trouble: (cause) => cause !== "" && say([["unsure", cause]]),
    },
    signal,
  );
  const advice = remark("This assumes a load that draws power, at a power factor above 0.5.");
  return card(
    "Wiring check",
    html("div", { class: "cards" }, html("div", {}, findings, advice), numbers, phasors.element),
  );
}
