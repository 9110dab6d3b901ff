import { lineChart } from "../charts/lines.js";
import { ask, between, download } from "../lib/api.js";
import { fill, html } from "../lib/dom.js";
import { DAY, HOUR, MINUTE, offsetAt, showTime, zoneName } from "../lib/time.js";
import { button, card, choice, empty, fetched, labelled, linkTo, remark } from "../lib/widgets.js";

const SHORTEST = 10 * MINUTE;
const LONGEST = 366 * DAY;
const LENGTHS = {
  "10 min": SHORTEST,
  Hour: HOUR,
  Day: DAY,
  Week: 7 * DAY,
  Month: 31 * DAY,
  Year: LONGEST,
};

/** @type {Record<string, {name: string, length: number, upTo: number}>} The finest first */
const INTERVALS = {
  "150-cycle": { name: "3 s", length: 3000, upTo: 2 * HOUR },
  "10min": { name: "10 min", length: 10 * MINUTE, upTo: 15 * DAY },
  "2h": { name: "2 h", length: 2 * HOUR, upTo: Infinity },
};

/** @type {Promise<Map<string, Variable>> | undefined} */
let catalogue;

function variables() {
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
 * @param {Grid} grid
 * @returns {[string, string][]}
 */
function usualQuantities({ voltages, currents }) {
  const each = (/** @type {string[]} */ codes, suffix = "") =>
    codes.map((code) => code + suffix).join(", ");
  /** @type {[string, string][]} */
  const all = [
    [each(voltages), "Voltage"],
    [each(currents), "Current"],
    ["freq", "Frequency"],
    [each(voltages, "_THD"), "Voltage THD"],
    [each(currents, "_THD"), "Current THD"],
    [each(voltages, "_harm_5"), "Fifth harmonic"],
    [each(voltages, "_pst"), "Flicker Pst"],
    [each(voltages, "_plt"), "Flicker Plt"],
    ["v_unbalance", "Unbalance"],
    ["p_TOTAL", "Active power"],
    ["q_TOTAL", "Reactive power"],
    ["pf_TOTAL", "Power factor"],
  ];
  return all.filter(([codes]) => codes !== "");
}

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
 * The finest intervals that suit the time and have values.
 * @param {string[]} quantities
 * @param {[number, number]} range
 * @param {AbortSignal} signal
 */
async function load(quantities, [start, end], signal) {
  const known = await variables();
  const wrong = quantities.find((quantity) => bandOf(known, quantity, "10min").length === 0);
  if (wrong !== undefined) throw new Error(`No quantity is called “${wrong}”.`);
  const units = new Set(
    quantities.map((quantity) => known.get(bandOf(known, quantity, "10min")[1])?.unit ?? ""),
  );
  if (units.size > 1) throw new Error("Quantities in one chart must have the same unit.");
  const flag = quantities[0].includes("_plt") ? "plt_flagged" : "flagged";

  let best = null;
  for (const [interval, { length, upTo }] of Object.entries(INTERVALS)) {
    const bands = quantities.map((quantity) => bandOf(known, quantity, interval));
    if (end - start > upTo || bands.some((band) => band.length === 0)) continue;
    const query = {
      ...between(start - length, end + length),
      interval,
      vars: [...bands.flat(), flag],
    };
    /** @type {Periodic} */
    const data = await ask("/data/periodic", query, signal);
    const covered = data.timestamps1.length * length;
    // A finer interval that misses little is worth more than a coarse one that juts out.
    if (covered > 0 && (best === null || covered - 3 * length > best.covered)) {
      best = { interval, query, data, bands, flags: data[flag], covered, unit: [...units][0] };
    }
    if (covered >= end - start) break;
  }
  return best;
}

/**
 * @param {NonNullable<Awaited<ReturnType<typeof load>>>} found
 * @param {number} shift From UTC to the axis
 */
function plotted({ data, bands, flags }, shift) {
  /** @type {import("../charts/lines.js").Lines["rows"]} */
  const rows = [];
  /** @type {[number, number][]} */
  const marked = [];
  const asSteps = data.timestamps1.length < 100;
  let reached = Infinity;
  data.timestamps1.forEach((text, index) => {
    const [start, end] = [text, data.timestamps2[index]].map((time) => Date.parse(time) + shift);
    if (start > reached + 1000) rows.push([new Date(reached), ...bands.map(() => null)]);
    const cells = bands.map((band) => {
      const [low, value, high] = band.map((code) => data[code][index]);
      return value === null
        ? null
        : /** @type {[number, number, number]} */ ([low ?? value, value, high ?? value]);
    });
    for (const time of asSteps ? [start, end - 1] : [(start + end) / 2])
      rows.push([new Date(time), ...cells]);
    if (flags[index]) marked.push([start, end]);
    reached = end;
  });
  return { rows: rows.sort((a, b) => Number(a[0]) - Number(b[0])), marked };
}

/** @type {View} */
export function trends({ status, now, params, signal }) {
  const usual = usualQuantities(status().grid);
  const preset = choice([...usual, ["", "Other"]]);
  const typed = html("input", {
    list: "quantities",
    size: 32,
    value: params.get("show") ?? usual[0][0],
    autocapitalize: "off",
    spellcheck: "false",
  });
  const suggestions = html("datalist", { id: "quantities" });
  const quantities = () => [...new Set(typed.value.split(/[\s,;]+/).filter(Boolean))];
  /** @type {[number, number]} */
  let range = [now() - DAY, now()];

  const chart = fetched(async () => {
    if (quantities().length === 0) return empty("Choose a quantity.");
    const found = await load(quantities(), range, signal);
    const period = `${showTime(range[0], "minute")} to ${showTime(range[1], "minute")} ${zoneName()}`;
    if (!found) return empty(`Nothing is stored from ${period}.`);
    const shift = offsetAt(range[1]);
    const { element } = lineChart({
      description: `${typed.value} from ${period}`,
      codes: quantities(),
      unit: found.unit,
      ...plotted(found, shift),
      showX: (x) => showTime(x - shift),
      isTall: true,
      options: {
        customBars: true,
        labelsUTC: true,
        axes: { x: { pixelsPerLabel: 50 } },
        dateWindow: [range[0] + shift, range[1] + shift],
        zoomCallback: (from, to) => show(from - shift, to - shift),
      },
    });
    const csv = button("CSV", () =>
      download("/data/periodic", { ...found.query, format: "csv" }, "trend.csv"),
    );
    const key = html("span", { class: "key flagged" }, "Flagged by a dip, a swell or a gap.");
    const band =
      found.bands[0][0] === found.bands[0][2] ? "" : ", between their minimum and maximum";
    return [
      element,
      remark(
        `${INTERVALS[found.interval].name} values${band}, from ${period}. `,
        key,
        " Drag to zoom.",
      ),
      csv,
    ];
  });

  /**
   * @param {number} start
   * @param {number} end
   */
  function show(start, end) {
    const length = Math.round(Math.min(Math.max(end - start, SHORTEST), LONGEST));
    const last = Math.round(Math.min((start + end + length) / 2, now()));
    range = [last - length, last];
    lengths.forEach(
      (one, index) => (one.ariaPressed = String(Object.values(LENGTHS)[index] === length)),
    );
    preset.value = usual.some(([codes]) => codes === typed.value) ? typed.value : "";
    history.replaceState(null, "", linkTo("trends", { show: typed.value, ...between(...range) }));
    chart.refresh();
  }
  const move = (/** @type {number} */ from, /** @type {number} */ to) => () =>
    show(range[0] + from * (range[1] - range[0]), range[0] + to * (range[1] - range[0]));
  const lengths = Object.entries(LENGTHS).map(([name, length]) =>
    button(name, () => show(now() - length, now())),
  );
  const moves = [
    button("Earlier", move(-0.5, 0.5)),
    button("Later", move(0.5, 1.5)),
    button("Zoom in", move(0.25, 0.75)),
    button("Zoom out", move(-0.5, 1.5)),
  ];

  preset.addEventListener("change", () => {
    typed.value = preset.value;
    show(...range);
  });
  typed.addEventListener("change", () => show(...range));
  typed.addEventListener(
    "focus",
    async () => {
      const known = await variables().catch(() => new Map());
      const codes = new Set([...known.values()].map(({ quantity, code }) => quantity ?? code));
      fill(
        suggestions,
        [...codes].map((value) => html("option", { value })),
      );
    },
    { once: true },
  );
  show(
    Date.parse(params.get("start") ?? "") || range[0],
    Date.parse(params.get("end") ?? "") || range[1],
  );
  return [
    html(
      "div",
      { class: "tools" },
      labelled("Show", preset),
      labelled("Or any quantities", typed),
      suggestions,
    ),
    html(
      "div",
      { class: "tools" },
      [lengths, moves].map((buttons) => html("div", { class: "group" }, buttons)),
    ),
    card("", chart.element),
  ];
}
