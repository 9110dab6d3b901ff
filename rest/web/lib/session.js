// Who is logged in, as far as the instrument has last said.
import { ask } from "./api.js";

export const session = { user: "", role: "viewer" };

/** @param {{user: string | null, role: string}} caller */
export function setCaller({ user, role } = { user: null, role: "viewer" }) {
  Object.assign(session, { user: user ?? "", role });
}

/**
 * @param {string} username
 * @param {string} password
 */
export async function logIn(username, password) {
  setCaller(await ask("/users/login", { username, password }));
}

export async function logOut() {
  await ask("/users/logout").catch((error) => {
    if (error.status !== 401) throw error; // With that status, the login had ended already
  });
  setCaller();
}
