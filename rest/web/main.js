// Follows the instrument's status, and shows the view that the address names.
import { ApiError, ask, logOut, repeat, session } from "./lib/api.js";
import { fill, html } from "./lib/dom.js";
import { asTitle } from "./lib/quantities.js";
import { setZone, showDuration } from "./lib/time.js";
import { causeOf } from "./lib/widgets.js";
import { energy } from "./views/energy.js";
import { event } from "./views/event.js";
import { events } from "./views/events.js";
import { files } from "./views/files.js";
import { logbook } from "./views/logbook.js";
import { loginForm } from "./views/login.js";
import { overview } from "./views/overview.js";
import { reports } from "./views/reports.js";
import { settings } from "./views/settings.js";
import { system } from "./views/system.js";
import { trends } from "./views/trends.js";
import { waveforms } from "./views/waveforms.js";

const LISTED = {
  overview,
  trends,
  events,
  waveforms,
  energy,
  reports,
  files,
  logbook,
  settings,
  system,
};
const VIEWS = new Map(Object.entries({ ...LISTED, event }));

const part = (/** @type {string} */ selector) =>
  /** @type {HTMLElement} */ (document.querySelector(selector));
const main = part("main");

/** @type {Status | undefined} */
let status;
let heardAt = 0;
let freshAt = Date.now();
let needsLogin = false;
let leaving = new AbortController();

/** @param {Child[]} content */
function replaceView(...content) {
  leaving.abort();
  leaving = new AbortController();
  fill(main, content);
}

function showView() {
  const [path, query] = location.hash.slice(2).split("?");
  const name = VIEWS.has(path) ? path : "overview";
  for (const link of part("nav").children) {
    link.ariaCurrent = link.getAttribute("href")?.startsWith(`#/${name}`) ? "page" : null;
  }
  fill(part("#account"), session.user ? `Log out ${session.user}` : "Log in");
  if (needsLogin) return replaceView(loginForm("Log in"));
  if (!status) return;
  const first = status;
  const current = () => status ?? first;
  replaceView(html("h1", { class: name === "overview" ? "unseen" : false }, asTitle(name)));
  const content = VIEWS.get(name)?.({
    status: current,
    now: () => Date.parse(current().clock.time) + Date.now() - heardAt,
    params: new URLSearchParams(query),
    signal: leaving.signal,
  });
  fill(main, [...main.children], content ?? null);
}

/**
 * @param {string} trouble Empty if the data are fresh
 * @param {string[]} faults
 */
function showState(trouble, faults) {
  if (trouble === "") freshAt = Date.now();
  const tag = part("#freshness");
  const text = trouble || (status?.source.kind === "none" ? "Stored results" : "● Live");
  if (tag.textContent !== text) fill(tag, text);
  tag.className = `tag ${trouble === "" ? "good" : "bad"}`;
  document.body.classList.toggle("is-stale", trouble !== "");
  const age = Date.now() - freshAt;
  const causes = [
    ...faults,
    ...(trouble !== "" && age > 2000 && status
      ? [`what is shown is at least ${showDuration(age)} old`]
      : []),
  ];
  part("#alarm").hidden = causes.length === 0;
  fill(part("#alarm"), causes.length > 0 && `${asTitle(causes.join("; "))}.`);
}

async function pollStatus() {
  if (needsLogin) return;
  try {
    /** @type {Status} */
    const next = await ask("/status", {}, AbortSignal.timeout(8000));
    const isNewGrid = JSON.stringify(next.grid) !== JSON.stringify(status?.grid);
    [status, heardAt] = [next, Date.now()];
    setZone(next.clock);
    document.title = next.name;
    fill(part("#name"), next.name);
    part("#simulated").hidden = !next.grid.simulated;
    part("#imported").hidden = next.grid.imported.length === 0;
    showState(next.measuring || next.source.kind === "none" ? "" : "Stale: not measuring", [
      ...next.faults,
      ...next.warnings,
    ]);
    if (isNewGrid) showView();
  } catch (error) {
    needsLogin = error instanceof ApiError && error.status === 401;
    showState(
      needsLogin ? "Not logged in" : "Stale: no connection",
      needsLogin ? [] : [causeOf(error).replace(/\.$/, "")],
    );
    if (needsLogin) restart(true);
  }
}

// Nothing that the last user saw is kept.
function restart(/** @type {boolean} */ asksForLogin) {
  if (asksForLogin) logOut();
  needsLogin = asksForLogin;
  status = undefined;
  replaceView();
  showView();
  pollStatus();
}

fill(
  part("nav"),
  Object.keys(LISTED).map((name) => html("a", { href: `#/${name}` }, asTitle(name))),
);
part("#skip").addEventListener("click", () => main.focus());
part("#account").addEventListener("click", () => {
  if (session.user) {
    logOut();
    restart(false);
  } else {
    replaceView(loginForm("Log in"));
    part("main input").focus();
  }
});
part("nav").addEventListener("click", ({ target }) => {
  if (target instanceof HTMLAnchorElement && target.hash === location.hash) showView();
});
addEventListener("login", () => restart(false));
addEventListener("hashchange", () => {
  showView();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
repeat(2000, new AbortController().signal, pollStatus);
