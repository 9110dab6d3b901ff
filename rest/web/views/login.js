import { causeOf } from "../lib/api.js";
import { labelled, passwordInput } from "../lib/controls.js";
import { fill, html } from "../lib/dom.js";
import { asSentence } from "../lib/quantities.js";
import { logIn } from "../lib/session.js";
import { card } from "../lib/widgets.js";

/** @param {string} title */
export function loginForm(title) {
  const user = html("input", { autocomplete: "username", autocapitalize: "off", required: true });
  const password = passwordInput("current");
  password.required = true;
  const failure = html("p", { class: "bad", role: "alert" });
  const isExposed = !isSecureContext;

  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    try {
      await logIn(user.value, password.value);
      dispatchEvent(new Event("login"));
    } catch (error) {
      fill(failure, asSentence(causeOf(error)));
      password.select();
    }
  }
  return card(
    title,
    html(
      "form",
      { class: "login", submit },
      labelled("User", user),
      labelled("Password", password),
      isExposed &&
        html("p", { class: "unsure" }, "This connection is not encrypted. Use HTTPS if you can."),
      html("button", { class: "primary" }, "Log in"),
      failure,
    ),
  );
}
