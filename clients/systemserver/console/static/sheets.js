// What opens over the screen: the user switcher, its forms, and the switch dialog.

import { act, attempt, toast } from "./api.js";
import { avatar, form, h, icon, nameOf } from "./dom.js";

// SystemUI's actions. Its link to Settings has no counterpart here.
const OFFERS = {
  ADD_USER: { label: "Add user", glyph: "plus", sheet: "add-user" },
  ENTER_GUEST_MODE: { label: "Add guest", glyph: "guest", action: "EnterGuest" },
  RESET_GUEST: { label: "Reset guest", glyph: "reset", action: "ResetGuest" },
  EXIT_GUEST: { label: "Exit guest", glyph: "exit", action: "ExitGuest" },
};

/** A layer that shows while the sheet of its name is open. */
function sheet(name, select, draw) {
  return {
    name,
    select: (state, ui) =>
      state.systemui && ui.sheet?.name === name ? select(state, ui.sheet) : null,
    draw: (props, ui) => h("div.scrim", {}, h("div.sheet", { role: "dialog" }, draw(props, ui))),
  };
}

function closeAndAct(ui, action, fields) {
  ui.close();
  act(action, fields);
}

function switcherRow({ user_id: id, name, current, selectable }, isRemovable, ui) {
  const label = nameOf(id, name);
  const onclick = () => (current ? ui.close() : closeAndAct(ui, "SwitchUser", { user: id }));
  const remove = () => ui.open("remove-user", { id, label });
  return h(
    "div.choice",
    {},
    h(
      "button.grows",
      { onclick, disabled: !selectable, "aria-current": current && "true" },
      avatar(id, name),
      h("bdi.grows", {}, label),
      current && icon("check"),
    ),
    isRemovable && h("button", { "aria-label": `Remove ${label}`, onclick: remove }, icon("trash")),
  );
}

function offerRow({ label, glyph, sheet, action }, ui) {
  const onclick = () => (sheet ? ui.open(sheet) : closeAndAct(ui, action));
  const picture = h("span.avatar", {}, icon(glyph));
  return h("div.choice", {}, h("button.grows", { onclick }, picture, label));
}

export const switcher = sheet(
  "switcher",
  ({ systemui: { switcher: rows, actions, keyguard_showing: isLocked } }) => ({
    rows,
    actions: actions.filter((each) => each in OFFERS),
    mayManage: actions.includes("NAVIGATE_TO_USER_MANAGEMENT") && !isLocked,
  }),
  ({ rows, actions, mayManage }, ui) => [
    h("h3", {}, "Select user"),
    ...rows.map((row) => switcherRow(row, mayManage && !row.current && row.user_id !== 0, ui)),
    ...actions.map((each) => offerRow(OFFERS[each], ui)),
    h("div.buttons", {}, h("button.pill.quiet", { onclick: ui.close }, "Close")),
  ],
);

/** A form that stays open with its action's error, and otherwise calls `leave`. */
function actionForm({ title, verb, send, leave }, ...fields) {
  const problem = h("p.problem", { role: "alert" });
  const confirm = h("button.pill", {}, verb);
  const cancel = h("button.pill.quiet", { type: "button", onclick: leave }, "Cancel");
  const submit = async () => {
    confirm.disabled = true;
    const error = await send();
    confirm.disabled = false;
    problem.textContent = error;
    if (problem.isConnected && !error) leave();
    else if (!problem.isConnected && error) toast(error);
  };
  const buttons = h("div.buttons", {}, cancel, confirm);
  return form("form", submit, h("h3", {}, title), ...fields, problem, buttons);
}

export const addUser = sheet(
  "add-user",
  () => ({}),
  (_, ui) => {
    const name = h("input", { required: true, autocomplete: "off" });
    const send = () => attempt("AddUser", { name: name.value });
    return actionForm(
      { title: "Add user", verb: "Add", send, leave: () => ui.open("switcher") },
      h("label", {}, "Name", name),
    );
  },
);

export const removeUser = sheet(
  "remove-user",
  (_, opened) => opened,
  ({ id, label }, ui) => {
    const send = () => attempt("RemoveUser", { user: id });
    return actionForm(
      { title: `Remove ${label}?`, verb: "Remove", send, leave: () => ui.open("switcher") },
      h("p", {}, "All of this user's apps and data will be deleted."),
    );
  },
);

export const screenLock = sheet(
  "screen-lock",
  ({ systemui }) => ({ user: systemui.current_user }),
  ({ user }, ui) => {
    const kinds = Object.entries({ PIN: "PIN", PASSWORD: "Password", NONE: "None" });
    const [fresh, old] = [0, 1].map(() => h("input", { type: "password", autocomplete: "off" }));
    const kind = h(
      "select",
      { onchange: () => (fresh.disabled = kind.value === "NONE") },
      kinds.map(([value, text]) => h("option", { value }, text)),
    );
    const send = () =>
      attempt("SetScreenLock", {
        user,
        kind: kind.value,
        credential: fresh.value,
        old: old.value || null,
      });
    return actionForm(
      { title: "Screen lock", verb: "Save", send, leave: ui.close },
      h("label", {}, "Kind", kind),
      h("label", {}, "New PIN or password", fresh),
      h("label", {}, "Current one, if any", old),
    );
  },
);

export const switchDialog = {
  name: "switch-dialog",
  select: ({ systemui }) => (systemui?.dialog ? { text: systemui.dialog } : null),
  draw: ({ text }) => [h("span.spinner"), h("h3", { role: "status" }, text)],
};
