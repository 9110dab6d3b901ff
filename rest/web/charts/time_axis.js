// The ticks of an axis of time, at round local times, also where the clocks change.
import { DAY, HOUR, MINUTE, localText, offsetAt, showOffset, startOfDay } from "../lib/time.js";

const STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].map((minutes) => minutes * MINUTE);
const LABEL_PX = 56;

// Every zone's offset is a multiple of this.
const GRAIN = 15 * MINUTE;

/**
 * @param {number} from
 * @param {number} to
 * @param {number} least The shortest step
 */
function dayTicks(from, to, least) {
  const days = Array.from({ length: Math.ceil((to - from) / DAY) + 1 }, (_, later) =>
    startOfDay(localText(from, "day"), later),
  ).filter((time) => time >= from && time <= to);
  const byMonths = least > 14 * DAY;
  const marks = byMonths ? days.filter((time) => localText(time, "day").endsWith("-01")) : days;
  const every = Math.ceil(least / (byMonths ? 28 * DAY : DAY));
  return marks
    .filter((_, index) => index % every === 0)
    .map((v) => ({ v, label: localText(v, "day").slice(...(byMonths ? [0, 7] : [5])) }));
}

/**
 * @param {number} from
 * @param {number} to
 * @param {number} pixels
 */
export function timeTicks(from, to, pixels) {
  const least = ((to - from) * LABEL_PX) / pixels;
  const step = STEPS.find((one) => one >= least);
  if (step === undefined) return dayTicks(from, to, least);

  const clocksChange = Math.abs(offsetAt(from) - offsetAt(to)) >= HOUR / 2;
  const grain = step % GRAIN === 0 ? GRAIN : MINUTE;
  const ticks = [];
  for (let time = Math.ceil(from / grain) * grain; time <= to; time += grain) {
    if ((time + offsetAt(time)) % step !== 0 || time - (ticks.at(-1)?.v ?? 0) < least) continue;
    const [day, clock] = localText(time, "minute").split("T");
    const label = clock === "00:00" ? day.slice(5) : clock;
    ticks.push({ v: time, label: clocksChange ? `${label} ${showOffset(time)}` : label });
  }
  return ticks;
}
