import { svg } from "../lib/dom.js";
import { phaseOf } from "../lib/quantities.js";
import { axes, roundUp } from "./figure.js";

const SHOWN_CYCLES = 2;

// The last cycles of the stream, held still by a rising zero crossing of the first channel.
export class Scope {
  /** @type {number[][]} */
  #frames = [];
  /** @type {string[]} */
  #codes = [];
  #periodMs = 1;
  #shown = 0;

  /**
   * @param {Layout} layout
   * @param {number[][]} frames
   * @param {boolean} follows Without a gap
   */
  add(layout, frames, follows) {
    this.#codes = layout.channels.map(({ code }) => code);
    this.#periodMs = layout.period_ns / 1e6;
    this.#shown = Math.round((SHOWN_CYCLES * 1000) / layout.nominal_frequency / this.#periodMs);
    this.#frames = [...(follows ? this.#frames : []), ...frames].slice(-2 * this.#shown);
  }

  /**
   * @param {number} width
   * @param {number} height
   * @param {string[]} codes
   * @param {string} unit
   */
  draw(width, height, codes, unit) {
    const all = this.#frames;
    const columns = codes.map((code) => this.#codes.indexOf(code)).filter((column) => column >= 0);
    const crossing = all.findIndex((frame, index) => frame[0] < 0 && all[index + 1]?.[0] >= 0);
    const isHeld = crossing >= 0 && crossing + this.#shown < all.length;
    const frames = isHeld ? all.slice(crossing, crossing + this.#shown) : all.slice(-this.#shown);
    const early = isHeld ? frames[0][0] / (frames[0][0] - frames[1][0]) : 0;
    const high = roundUp(
      Math.max(0, ...frames.flatMap((frame) => columns.map((column) => Math.abs(frame[column])))),
    );
    const { x, y, grid, labelBelow } = axes({ width, height, low: -high, high, steps: 2, unit });
    const traces = columns.map((column) => {
      const points = frames.map(
        (frame, index) => `${x((index - early) / this.#shown)},${y(frame[column])}`,
      );
      return svg("polyline", {
        class: `trace ${phaseOf(this.#codes[column]).colour}`,
        points: points.join(" "),
      });
    });
    const length = Math.round(this.#shown * this.#periodMs);
    return [
      grid,
      traces,
      [10, 20, 30, 40].map((ms) => ms <= length && labelBelow(ms / length, `${ms} ms`)),
    ];
  }
}
