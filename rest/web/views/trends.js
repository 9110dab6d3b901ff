import { trendCharts } from "../charts/trend.js";
import { zoomButtons } from "../charts/zoom_buttons.js";
import { keepInAddress } from "../lib/address.js";
import { between, download } from "../lib/api.js";
import { button, choice, labelled, timeField } from "../lib/controls.js";
import { fill, html } from "../lib/dom.js";
import { fetched } from "../lib/refresh.js";
import { DAY, HOUR, MINUTE, showSpan } from "../lib/time.js";
import { channelOfHarmonic, loadTrend, variables } from "../lib/trend_data.js";
import { card, empty, group, remark, tools } from "../lib/widgets.js";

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
 * The fields that say what is shown.
 * @param {Grid} grid
 * @param {URLSearchParams} params
 * @param {() => void} onChange
 */
function quantityFields(grid, params, onChange) {
  const usual = usualQuantities(grid);
  const preset = choice([...usual, ["", "Other"]]);
  const value = params.get("show") ?? usual[0][0];
  const typed = html("input", {
    list: "quantities",
    size: 32,
    value,
    autocapitalize: "off",
    spellcheck: "false",
  });
  const suggestions = html("datalist", { id: "quantities" });
  const scale = choice(
    [
      ["percent", "Percent of the fundamental"],
      ["absolute", "Volts or amperes"],
    ],
    params.get("harmonics") ?? "percent",
  );
  const scaleField = labelled("Harmonics in", scale);
  const quantities = () => [...new Set(typed.value.split(/[\s,;]+/).filter(Boolean))];

  function follow() {
    preset.value = usual.some(([codes]) => codes === typed.value) ? typed.value : "";
    scaleField.hidden = !quantities().some(channelOfHarmonic);
  }
  async function suggest() {
    const known = await variables().catch(() => new Map());
    const codes = new Set([...known.values()].map(({ quantity, code }) => quantity ?? code));
    fill(
      suggestions,
      [...codes].map((code) => html("option", { value: code })),
    );
  }
  /** @param {Event} event */
  function change({ target }) {
    if (target === preset) typed.value = preset.value;
    follow();
    onChange();
  }
  typed.addEventListener("focus", suggest, { once: true });
  follow();
  const fields = [
    labelled("Show", preset),
    labelled("Or any quantities", typed),
    suggestions,
    scaleField,
  ];
  return {
    element: html("div", { class: "tools", change }, fields),
    quantities,
    isInPercent: () => !scaleField.hidden && scale.value === "percent",
    params: () => ({ show: typed.value, harmonics: scale.value }),
  };
}

/** @type {View} */
export function trends({ status, now, params, signal }) {
  const fields = quantityFields(status().grid, params, () => chart.refresh());
  const [from, to] = [timeField("From", "minute"), timeField("To", "minute")];

  /** @returns {[number, number]} */
  function rangeInFields() {
    const length = to.get() - from.get();
    if (length <= 0) throw new Error("“To” must lie after “From”.");
    if (length > LONGEST + DAY) throw new Error("A chart can show a year at most.");
    return [from.get(), to.get()];
  }

  async function load() {
    const range = rangeInFields();
    keepInAddress({ ...fields.params(), ...between(...range) });
    lengths.forEach((one, index) => {
      one.ariaPressed = String(Object.values(LENGTHS)[index] === range[1] - range[0]);
    });
    const inPercent = fields.isInPercent() ? status().grid : null;
    return {
      range,
      trend: await loadTrend({ quantities: fields.quantities(), range, inPercent }, signal),
    };
  }

  const chart = fetched(async () => {
    if (fields.quantities().length === 0) return empty("Choose a quantity.");
    const { range, trend } = await load();
    if (!trend) return empty(`Nothing is stored from ${showSpan(...range)}.`);
    return [
      trendCharts(trend, range, (next) => show(next ?? [now() - DAY, now()])),
      fields.isInPercent() &&
        remark("The CSV file has the harmonics and their fundamentals in volts or amperes."),
    ];
  });

  async function save() {
    const { trend } = await load();
    if (!trend) throw new Error("Nothing is stored from that time.");
    await download("/data/periodic", { ...trend.query, format: "csv" }, "trend.csv");
  }

  /** @param {[number, number]} range */
  function show([start, end]) {
    const inMinutes = (/** @type {number} */ time) => Math.round(time / MINUTE) * MINUTE;
    const length = inMinutes(Math.min(Math.max(end - start, SHORTEST), LONGEST));
    const present = Math.ceil(now() / MINUTE) * MINUTE;
    const last =
      end >= now() - 1000 ? present : Math.min(inMinutes((start + end + length) / 2), present);
    from.set(last - length);
    to.set(last);
    chart.refresh();
  }
  const lengths = Object.entries(LENGTHS).map(([name, length]) =>
    button(name, () => show([now() - length, now()])),
  );
  show([
    Date.parse(params.get("start") ?? "") || now() - DAY,
    Date.parse(params.get("end") ?? "") || now(),
  ]);
  return [
    fields.element,
    html(
      "div",
      { class: "tools", change: chart.refresh },
      from.elements,
      to.elements,
      group(lengths),
    ),
    tools(zoomButtons(rangeInFields, show), button("CSV", save)),
    card("", chart.element),
  ];
}
