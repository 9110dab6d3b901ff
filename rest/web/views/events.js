import { figure } from "../charts/figure.js";
import { drawRideThrough, tolerates } from "../charts/ride_through.js";
import { keepInAddress } from "../lib/address.js";
import { ask, between } from "../lib/api.js";
import { button, choice, labelled, longTable } from "../lib/controls.js";
import { fill, html } from "../lib/dom.js";
import {
  ABOUT_RSE,
  describeEvent,
  hasMagnitude,
  linkToEvent,
  showLength,
  showMagnitude,
  showNotes,
  showType,
} from "../lib/event_words.js";
import { asSentence, counted } from "../lib/quantities.js";
import { fetched } from "../lib/refresh.js";
import { DAY, elapsed, showTime } from "../lib/time.js";
import { card, empty, remark } from "../lib/widgets.js";
import { comtradeButton } from "./event.js";

const MOST_POINTS = 2000;

/** @type {[string, string][]} */
const PERIODS = [
  ["1", "Last day"],
  ["7", "Last week"],
  ["31", "Last month"],
  ["366", "Last year"],
];

/** @type {[string, string][]} */
const PHASES = [
  ["", "All"],
  ["A", "L1"],
  ["B", "L2"],
  ["C", "L3"],
];

/** @type {Record<string, {classes: string, keyOf: (event: GridEvent) => number | string | null}>} */
const SORTS = {
  Start: { classes: "wraps", keyOf: ({ start }) => start },
  Type: { classes: "prose narrow", keyOf: ({ type }) => showType(type) },
  Extreme: { classes: "number", keyOf: (event) => (hasMagnitude(event) ? event.magnitude : null) },
  Length: { classes: "number", keyOf: ({ start, end }) => elapsed(start, end) },
};

/**
 * A curve without an upper limit says nothing of swells.
 * @param {Curve} curve
 * @param {GridEvent[]} events The newest first
 */
function curveCard(curve, events) {
  const types = curve.upper.length > 0 ? ["dip", "swell"] : ["dip"];
  const kinds = types.map((type) => `${type}s`).join(" and ");
  const points = events
    .filter(({ type, phases }) => types.includes(type) && !phases.includes("NG"))
    .map((event) => ({
      seconds: elapsed(event.start, event.end) / 1000,
      percent: event.magnitude,
      title: `${showTime(event.start)}: ${describeEvent(event)}`,
      href: linkToEvent(event),
    }));
  const beyond = points.filter(
    ({ seconds, percent }) => !tolerates(curve, seconds, percent),
  ).length;
  const drawn = points.slice(0, MOST_POINTS);
  return card(
    `${curve.name} curve`,
    figure(`The ${kinds} against the ${curve.name} curve`, 260, (...size) =>
      drawRideThrough(...size, curve, drawn),
    ).element,
    remark(
      `${beyond} of ${points.length} ${kinds} lie beyond the curve (▲).`,
      drawn.length < points.length && ` The newest ${drawn.length} are drawn.`,
    ),
  );
}

/**
 * Events that lack the key come last either way.
 * @param {GridEvent[]} events
 * @param {Record<string, string>} choices
 */
function sorted(events, { sort, order }) {
  const { keyOf } = SORTS[sort] ?? SORTS.Start;
  const sign = order === "up" ? 1 : -1;
  return events.toSorted((one, other) => {
    const [a, b] = [keyOf(one), keyOf(other)];
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return sign * (Number(a > b) - Number(a < b));
  });
}

/** @param {GridEvent} event */
const cellsOf = (event) => [
  html("a", { href: linkToEvent(event) }, showTime(event.start)),
  showType(event.type),
  showMagnitude(event),
  showLength(event),
  [asSentence(event.sentence), html("div", { class: "faint" }, showNotes(event))],
  comtradeButton(event.waveform_id),
];

/**
 * @param {GridEvent[]} events
 * @param {Record<string, string>} choices
 * @param {(changes: Record<string, string>) => void} choose
 */
function list(events, choices, choose) {
  const holder = html("div");
  /** @param {string} name */
  function heading(name) {
    const isChosen = name === choices.sort;
    const arrow = choices.order === "up" ? " ↑" : " ↓";
    const element = button(name + (isChosen ? arrow : ""), () => {
      choose({ sort: name, order: isChosen && choices.order === "up" ? "down" : "up" });
      draw();
      /** @type {HTMLElement} */ (holder.querySelector("th [aria-pressed=true]")).focus();
    });
    element.ariaPressed = String(isChosen);
    return element;
  }
  function draw() {
    /** @type {[Child, string][]} */
    const columns = Object.entries(SORTS).map(([name, { classes }]) => [heading(name), classes]);
    columns.push(["What happened", "prose optional"], ["", "optional"]);
    const onMore = (/** @type {number} */ shown) => choose({ shown: String(shown) });
    fill(
      holder,
      longTable(columns, sorted(events, choices), cellsOf, {
        shown: Number(choices.shown) || 0,
        onMore,
      }),
    );
  }
  draw();
  return card(counted(events.length, "event"), holder, remark(ABOUT_RSE));
}

/** @type {View} */
export function events({ now, params, signal }) {
  /** @type {Record<string, string>} */
  const choices = {
    days: "7",
    type: "",
    phase: "",
    sort: "Start",
    order: "down",
    ...Object.fromEntries(params),
  };
  const choose = (/** @type {Record<string, string>} */ changes) =>
    keepInAddress(Object.assign(choices, changes));
  const period = choice(PERIODS, choices.days);
  const type = choice([[choices.type, showType(choices.type || "all")]]);
  const phase = choice(PHASES, choices.phase);

  const content = fetched(async () => {
    choose({ days: period.value, type: type.value, phase: phase.value });
    /** @type {[GridEvent[], {curves: Curve[]}]} */
    const [all, { curves }] = await Promise.all([
      ask("/data/events/list", between(now() - Number(period.value) * DAY, now() + DAY), signal),
      ask("/report/curves", {}, signal),
    ]);
    const types = [...new Set(["", choices.type, ...all.map((event) => event.type)])].sort();
    fill(
      type,
      types.map((value) =>
        html("option", { value, selected: value === choices.type }, showType(value || "all")),
      ),
    );
    const chosen = all
      .filter((event) => choices.type === "" || event.type === choices.type)
      .filter((event) => phase.value === "" || event.phases.join().includes(phase.value))
      .reverse();
    if (chosen.length === 0) {
      return card(
        "",
        empty(
          all.length > 0 ? "No event matches the filter." : "There were no events in this period.",
        ),
      );
    }
    return [
      html(
        "div",
        { class: "cards wide" },
        curves.map((curve) => curveCard(curve, chosen)),
      ),
      list(chosen, choices, choose),
    ];
  });
  content.refresh();
  return [
    html(
      "div",
      { class: "tools", change: content.refresh },
      labelled("Period", period),
      labelled("Type", type),
      labelled("Phase", phase),
      button("Refresh", content.refresh),
    ),
    content.element,
  ];
}
