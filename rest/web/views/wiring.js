import { figure } from "../charts/figure.js";
import { drawPhasors, phasorOf, phasorVariables } from "../charts/phasors.js";
import { fill, html } from "../lib/dom.js";
import { subscribe } from "../lib/stream.js";
import { card, remark } from "../lib/widgets.js";
import { checkWiring } from "../lib/wiring.js";

/** @param {Context} context */
export function wiringCheck({ status, signal }) {
  const { grid } = status();
  /** @type {Values} */
  let values = {};
  const findings = html("div", { id: "wiring", role: "status" }, "Waiting for values…");
  const phasors = figure("Phasors of the fundamentals", 200, (...size) =>
    drawPhasors(...size, grid, values),
  );

  // Only a change is written, or a screen reader would say it five times a second.
  const say = (/** @type {[colour: string, text: string][]} */ lines) => {
    if (findings.textContent !== lines.map(([, text]) => text).join("")) {
      fill(
        findings,
        lines.map(([colour, text]) => html("p", { class: colour }, text)),
      );
    }
  };
  const judge = () => {
    const [voltages, currents] = [grid.voltages, grid.currents].map((codes) =>
      codes.map((code) => phasorOf(values, code)),
    );
    const { mistakes, doubts } = checkWiring(grid, voltages, currents);
    /** @type {[string, string][]} */
    const lines = [];
    mistakes.forEach((text) => lines.push(["bad", `✗ ${text}`]));
    doubts.forEach((text) => lines.push(["unsure", `? ${text}`]));
    say(lines.length > 0 ? lines : [["good", "✓ The connections look right."]]);
  };
  subscribe(
    { vars: [...grid.voltages, ...grid.currents].flatMap(phasorVariables) },
    {
      values(next) {
        values = next;
        phasors.redraw();
        judge();
      },
      trouble: (cause) => cause !== "" && say([["unsure", cause]]),
    },
    signal,
  );
  const advice = remark("This assumes a load that draws power, at a power factor above 0.5.");
  return card(
    "Wiring check",
    html("div", { class: "cards" }, html("div", {}, findings, advice), phasors.element),
  );
}
