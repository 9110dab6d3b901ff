// Shows the view that the address names, and asks for a login where one is needed.
import { changePlace, scrollBackTo, viewInAddress } from "./lib/address.js";
import { ApiError, ask, giveUpOpenQuestions, repeat } from "./lib/api.js";
import { button } from "./lib/controls.js";
import { fill, html, patch } from "./lib/dom.js";
import { asTitle } from "./lib/quantities.js";
import { logOut, session, setCaller } from "./lib/session.js";
import { setZone } from "./lib/time.js";
import { account } from "./views/account.js";
import { energy } from "./views/energy.js";
import { event } from "./views/event.js";
import { events } from "./views/events.js";
import { files } from "./views/files.js";
import { part, showStatus, showTrouble } from "./views/header.js";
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
  account,
};
const VIEWS = new Map(Object.entries({ ...LISTED, event }));
const PATIENCE_MS = 8000;

const main = part("main");
const accountButton = button("Log in", toggleLogin);

/** @type {Status | undefined} */
let status;
let heardAt = 0;
let needsLogin = false;
let logins = 0; // An answer from before a login or a logout is outdated
let leaving = new AbortController();
let hasUnsavedChanges = () => false;

const mayLeave = () => !hasUnsavedChanges() || confirm("Leave without saving the changes?");

/** @param {Child[]} content */
function replaceView(...content) {
  leaving.abort();
  leaving = new AbortController();
  hasUnsavedChanges = () => false;
  fill(main, content);
}

function showView() {
  const address = viewInAddress();
  const name = VIEWS.has(address.name) ? address.name : "overview";
  for (const link of part("nav").children) {
    link.ariaCurrent = link.getAttribute("href")?.startsWith(`#/${name}`) ? "page" : null;
  }
  if (needsLogin) return replaceView(loginForm("Log in"));
  if (!status) return replaceView();
  const first = status;
  const current = () => status ?? first;
  replaceView(html("h1", { class: name === "overview" ? "unseen" : false }, asTitle(name)));
  const content = VIEWS.get(name)?.({
    status: current,
    now: () => Date.parse(current().clock.time) + Date.now() - heardAt,
    params: address.params,
    signal: leaving.signal,
    guard: (hasChanges) => (hasUnsavedChanges = hasChanges),
  });
  fill(main, [...main.children], content ?? null);
}

// The view stays below the form, so that nothing typed is lost.
function askToLogInAgain() {
  const form = loginForm("Your login has ended");
  form.id = "again";
  main.prepend(form);
  form.scrollIntoView();
}

/** @param {Status} next */
function takeStatus(next) {
  const isFirst = !status;
  [status, heardAt] = [next, Date.now()];
  setZone(next.clock);
  showStatus(next);
  if (isFirst) showView();
  dispatchEvent(new Event("status"));
}

async function pollStatus() {
  if (needsLogin) return;
  const [user, mine] = [session.user, logins];
  const patience = AbortSignal.timeout(PATIENCE_MS);
  try {
    const caller = user || !status ? await ask("/users/me", {}, patience) : undefined;
    const next = await ask("/status", {}, patience);
    if (mine !== logins) return;
    setCaller(caller);
    takeStatus(next);
  } catch (error) {
    if (mine !== logins) return;
    needsLogin = error instanceof ApiError && error.status === 401;
    if (error instanceof ApiError && error.status === 0) giveUpOpenQuestions();
    showTrouble(needsLogin ? null : error, status !== undefined);
    if (needsLogin) setCaller();
    if (needsLogin && !user) showView();
  }
  if (user && !session.user) askToLogInAgain();
  patch(accountButton, session.user ? `Log out ${session.user}` : "Log in");
}

// Nothing that the last user saw is kept.
function restart() {
  status = undefined;
  replaceView();
}

async function toggleLogin() {
  if (!session.user && document.querySelector("#again")) return part("#again input").focus();
  if (!mayLeave()) return;
  if (!session.user) {
    replaceView(loginForm("Log in"));
    return part("main input").focus();
  }
  await logOut();
  ++logins;
  restart();
  await pollStatus();
}

fill(
  part("nav"),
  Object.keys(LISTED).map((name) => html("a", { href: `#/${name}` }, asTitle(name))),
);
part(".bar").append(accountButton);
part("#skip").addEventListener("click", () => main.focus());
part("nav").addEventListener("click", ({ target }) => {
  if (target instanceof HTMLAnchorElement && target.hash === location.hash && mayLeave())
    showView();
});
addEventListener("login", () => {
  ++logins;
  needsLogin = false;
  if (hasUnsavedChanges()) document.querySelector("#again")?.remove();
  else restart();
  pollStatus();
});
addEventListener("beforeunload", (event) => hasUnsavedChanges() && event.preventDefault());
addEventListener("hashchange", ({ oldURL }) => {
  if (!mayLeave()) return history.pushState(null, "", oldURL);
  const place = changePlace();
  showView();
  main.focus({ preventScroll: true });
  scrollBackTo(place, leaving.signal);
});
repeat(2000, new AbortController().signal, pollStatus);
