// One's own password and, for an administrator, the users.
import { ask } from "../lib/api.js";
import { button, choice, labelled, passwordInput } from "../lib/controls.js";
import { fill, html } from "../lib/dom.js";
import { asTitle } from "../lib/quantities.js";
import { fetched } from "../lib/refresh.js";
import { logIn, session } from "../lib/session.js";
import { card, remark, table, tools } from "../lib/widgets.js";
import { loginForm } from "./login.js";

const ROLES = ["viewer", "operator", "admin"];

/** @param {string} [chosen] */
const roleChoice = (chosen) =>
  choice(
    ROLES.map((role) => [role, asTitle(role)]),
    chosen,
  );

/** @param {string} name Of the first field */
function newPassword(name) {
  const inputs = [passwordInput("new"), passwordInput("new")];
  return {
    elements: [labelled(name, inputs[0]), labelled(`${name} again`, inputs[1])],
    clear: () => inputs.forEach((input) => (input.value = "")),
    get() {
      if (inputs[0].value !== inputs[1].value) throw new Error("The two passwords differ.");
      return inputs[0].value;
    },
  };
}

function passwordCard() {
  const present = passwordInput("current");
  const password = newPassword("New password");
  const outcome = html("p", { class: "good", role: "status" });
  async function change() {
    fill(outcome);
    const { user } = session;
    const next = password.get();
    // The change ends every login of this user, so the poll must not take that for an expiry.
    session.user = "";
    try {
      await ask("/users/set", {
        user,
        "new password": next,
        username: user,
        password: present.value,
      });
      await logIn(user, next);
    } finally {
      session.user = user;
    }
    present.value = "";
    password.clear();
    fill(outcome, "Your password is changed, and your other logins have ended.");
  }
  return card(
    `Your password, as ${session.user}`,
    tools(
      labelled("Present password", present),
      password.elements,
      button("Change the password", change),
    ),
    outcome,
  );
}

/** @param {AbortSignal} signal */
function usersCard(signal) {
  const outcome = html("p", { class: "good", role: "status" });
  /** @type {{user: string, role: string}[]} */
  let users = [];

  /**
   * @param {string} route
   * @param {object} order
   * @param {string} success
   */
  async function change(route, order, success) {
    fill(outcome);
    await ask(route, order);
    await list.refresh();
    fill(outcome, success);
  }

  /** @param {(typeof users)[0]} account */
  function rowOf({ user, role }) {
    const next = roleChoice(role);
    next.ariaLabel = `Role of ${user}`;
    const set = () =>
      change("/users/set", { user, role: next.value }, `${user} now has the role ${next.value}.`);
    const remove = () =>
      confirm(`Remove the user ${user}?`) &&
      change("/users/delete", { user }, `${user} is removed.`);
    return [user, next, [button("Set the role", set), " ", button("Remove", remove)]];
  }
  const list = fetched(async () => {
    users = await ask("/users/list", {}, signal);
    return table([["User"], ["Role"], ["", "wraps"]], users.map(rowOf));
  });
  list.refresh();

  const name = html("input", { autocomplete: "off", autocapitalize: "off" });
  const role = roleChoice();
  const password = newPassword("Their password");
  async function add() {
    const user = name.value.trim();
    const known = users.find((one) => one.user === user.toLowerCase());
    if (known && !confirm(`${user} exists. Give that user this password, and keep the role?`))
      return;
    const order = { user, role: known?.role ?? role.value, "new password": password.get() };
    await change("/users/set", order, known ? `${user} has a new password.` : `${user} is added.`);
    name.value = "";
    password.clear();
  }
  return card(
    "Users",
    list.element,
    remark(
      "A viewer reads. An operator also sets how the grid is measured. An admin may do everything.",
    ),
    tools(
      labelled("New user", name),
      labelled("Their role", role),
      password.elements,
      button("Add the user", add),
    ),
    outcome,
  );
}

/** @type {View} */
export function account({ signal }) {
  if (!session.user) return loginForm("Log in");
  return [passwordCard(), session.role === "admin" && usersCard(signal)];
}
