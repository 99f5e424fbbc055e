// Talking to the console's server.

import { h } from "./dom.js";

const POLL_GAP_MS = 100;
const RETRY_MS = 2000;
const TOAST_MS = 8000;

const token = new URLSearchParams(location.search).get("token");
// What to call with each errand's error, by its id.
const awaited = new Map();
let errands = [];

async function request(path, body) {
  const response = await fetch(path, {
    method: body ? "POST" : "GET",
    headers: { Authorization: `Bearer ${token}` },
    body: body && JSON.stringify(body),
  });
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

function settle() {
  for (const { id, done, error } of errands) {
    if (done && awaited.has(id)) {
      awaited.get(id)(error);
      awaited.delete(id);
    }
  }
}

/** Runs one of actions.py. When it has ended, gives its error, or "". */
export async function attempt(action, fields = {}) {
  try {
    const { id } = await request("/api/actions", { action, ...fields });
    return await new Promise((resolve) => {
      awaited.set(id, resolve);
      settle();
    });
  } catch (error) {
    return error.message;
  }
}

/** As `attempt`, for a control that has no place of its own for an error. */
export async function act(action, fields) {
  const error = await attempt(action, fields);
  if (error) toast(error);
}

export function lookAgain() {
  request("/api/refresh", {}).catch((error) => toast(error.message));
}

export function toast(text) {
  const element = h("p.toast", { role: "alert", onclick: () => element.remove() }, text);
  document.getElementById("toasts").append(element);
  setTimeout(() => element.remove(), TOAST_MS);
}

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Calls `onState` with each new state, and `onLost` whenever the server does not answer. */
export async function follow(onState, onLost) {
  let seen = {};
  for (;;) {
    let state;
    try {
      state = await request(`/api/state?${new URLSearchParams(seen)}`);
    } catch (error) {
      onLost(error);
      seen = {};
      await sleep(RETRY_MS);
      continue;
    }
    seen = { version: state.version, events: state.events };
    errands = state.errands;
    settle();
    try {
      onState(state);
    } catch (error) {
      reportError(error);
    }
    await sleep(POLL_GAP_MS);
  }
}
