// The lock screen, and the prompt for a profile's credential.

import { act, attempt } from "./api.js";
import { form, h, icon } from "./dom.js";
import { userInFront } from "./home.js";

const CREDENTIALS = {
  PIN: { label: "PIN", keys: "1234567890" },
  PATTERN: { label: "Pattern", keys: "123456789" },
  PASSWORD: { label: "Password", keys: "" },
};

/** Sends what is entered as that action's `credential`. */
function credentialEntry(type, action) {
  const { label, keys } = CREDENTIALS[type] ?? CREDENTIALS.PASSWORD;
  const input = h("input", {
    type: "password",
    "aria-label": label,
    placeholder: label,
    autocomplete: "off",
    required: true,
  });
  const problem = h("p.problem", { role: "alert" });
  const submit = async () => {
    const credential = input.value;
    input.value = problem.textContent = "";
    problem.textContent = await attempt(action, { credential });
  };
  const key = (text, edit, attributes) =>
    h("button", { type: "button", onclick: () => (input.value = edit(input.value)), ...attributes }, text);
  const digits = [...keys].map((digit) => key(digit, (text) => text + digit));
  const pad = h(
    "div.keypad",
    {},
    digits.slice(0, 9),
    key(icon("erase"), (text) => text.slice(0, -1), { "aria-label": "Delete" }),
    digits[9] ?? h("span"),
    h("button.enter", { "aria-label": "Enter" }, icon("check")),
  );
  return form(
    "form.credential",
    submit,
    h("div.entry", {}, input, problem),
    keys ? pad : h("button.pill", {}, "Enter"),
  );
}

export const keyguard = {
  name: "keyguard",
  select: ({ systemui }) =>
    systemui?.keyguard_showing
      ? { user: userInFront(systemui), type: systemui.keyguard_credential }
      : null,
  draw: ({ user, type }) => [
    icon("lock"),
    h("h3", {}, user.name),
    type === "NONE"
      ? h("button.pill", { onclick: () => act("Unlock") }, "Unlock")
      : credentialEntry(type, "Unlock"),
  ],
};

export const prompt = {
  name: "prompt",
  select: ({ systemui }) =>
    systemui?.prompt && !systemui.keyguard_showing
      ? {
          type: systemui.prompt.credential,
          isPrivate: systemui.prompt.user_id === systemui.private_space?.user_id,
        }
      : null,
  draw: ({ type, isPrivate }) => [
    h("h3", {}, isPrivate ? "Unlock private space" : "Turn on work apps"),
    credentialEntry(type, "AnswerPrompt"),
    h("button.pill.quiet", { onclick: () => act("AnswerPrompt", { credential: null }) }, "Cancel"),
  ],
};
