// The tables beside the device: users, processes and fault rules.

import { act, attempt } from "./api.js";
import { h, nameOf, region, unavailable } from "./dom.js";

const TONES = {
  running: "good",
  RUNNING_UNLOCKED: "good",
  failed: "bad",
  stopped: "none",
  "not started": "none",
  unknown: "none",
};

function badge(state) {
  return h("span.state", { "data-tone": TONES[state] ?? "wait" }, state);
}

function table(headings, rows) {
  const head = h("tr", {}, headings.map((text) => h("th", { scope: "col" }, text)));
  const body = rows.map((cells) => h("tr", {}, cells.map((cell) => h("td", {}, cell))));
  return h("table.listing", {}, h("thead", {}, head), h("tbody", {}, body));
}

function button(text, subject, onclick) {
  return h("button.plain", { "aria-label": `${text} ${subject}`, onclick }, text);
}

/** Draws one part of the state, or says why it is missing. */
function part(element, name, draw, extra = () => null) {
  const show = region(element, ({ value, reason, more }) =>
    value ? draw(value, more) : unavailable(reason),
  );
  return (state) => show({ value: state[name], reason: state.unavailable[name], more: extra(state) });
}

export function mountUsers(element) {
  const draw = (users, states) =>
    table(
      ["Id", "Name", "Type", "State"],
      users.all.map(({ id, name, type, dying }) => [
        String(id),
        h("bdi", {}, nameOf(id, name)),
        type.toLowerCase(),
        badge(dying ? "being removed" : states ? (states[id] ?? "not started") : "unknown"),
      ]),
    );
  return part(element, "users", draw, (state) => state.user_states);
}

function controls({ name, pid, state }) {
  if (name === "supervisor") return "";
  const other = state === "paused" ? "Resume" : "Pause";
  const buttons = [other, "Kill"].map((action) => button(action, name, () => act(action, { name })));
  for (const each of buttons) each.disabled = !pid;
  return h("span.controls", {}, buttons);
}

export function mountProcesses(element) {
  return part(element, "processes", (processes) =>
    table(
      ["Name", "Pid", "State", "Restarts", ""],
      processes.map((each) => [
        each.name,
        String(each.pid || "–"),
        badge(each.state),
        String(each.restarts),
        controls(each),
      ]),
    ),
  );
}

function drawFaults(faults) {
  if (!faults.length) {
    return h("p.muted", {}, "No rules. A rule can delay, drop, fail or hold a call, or kill at it.");
  }
  return table(
    ["Rule", "Fired", ""],
    faults.map(({ id, rule, fired, spent }) => [
      h("code", {}, rule),
      spent ? `${fired}, spent` : String(fired),
      h("span.controls", {}, button("Remove", `rule ${id}`, () => act("RemoveFault", { id }))),
    ]),
  );
}

export function mountFaults({ list, form, input, problem, clear }) {
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const rule = input.value;
    problem.textContent = await attempt("AddFault", { rule });
    if (!problem.textContent && input.value === rule) input.value = "";
  });
  clear.addEventListener("click", () => act("ClearFaults"));
  return part(list, "faults", drawFaults);
}
