// The device's screen: a stack of layers.
//
// A layer has a `name`; `select(state, ui)`, which gives what it shows, or null while it is hidden;
// and `draw(props, ui)`. It covers those below it, unless it `floats`. `ui.sheet` is what the person
// has opened with `ui.open`, which is all that the page knows and the device does not.

import { act, lookAgain } from "./api.js";
import { h, icon, region } from "./dom.js";
import { home, statusBar } from "./home.js";
import { keyguard, prompt } from "./keyguard.js";
import { addUser, removeUser, screenLock, switchDialog, switcher } from "./sheets.js";

const absence = {
  name: "absence",
  select: (state) => (state.systemui ? null : { reason: state.unavailable.systemui }),
  draw: ({ reason }) =>
    reason
      ? [
          icon("warning"),
          h("h3", {}, "System UI is unavailable"),
          h("p", {}, reason),
          h("button.pill", { onclick: lookAgain }, "Ask again"),
        ]
      : h("p", {}, "Starting…"),
};

const darkness = {
  name: "darkness",
  select: (state) => (state.window?.screen_on === false ? {} : null),
  draw: () => h("button", { onclick: () => act("SetScreenOn", { on: true }) }, "Tap to wake"),
};

// From the bottom up.
const LAYERS = [
  home,
  keyguard,
  statusBar,
  switcher,
  addUser,
  removeUser,
  screenLock,
  prompt,
  switchDialog,
  absence,
  darkness,
];

export function mountDevice(device, screen, power) {
  let state;
  // A sheet belongs to the scene in which it was opened.
  let scene;
  const ui = {
    sheet: null,
    open(name, details = {}) {
      ui.sheet = { name, ...details };
      show();
      screen.querySelector(".layer:not([inert]) input")?.focus();
    },
    close() {
      ui.sheet = null;
      show();
    },
  };
  const stack = LAYERS.map((layer) => {
    const element = screen.appendChild(h(`div.layer.${layer.name}`, { hidden: true }));
    return { layer, element, fill: region(element, (props) => layer.draw(props, ui)) };
  });

  function show() {
    let isCovered = false;
    for (const { layer, element, fill } of [...stack].reverse()) {
      const props = layer.select(state, ui);
      fill(props);
      element.hidden = !props;
      element.inert = isCovered;
      isCovered ||= Boolean(props) && !layer.floats;
    }
  }

  power.addEventListener("click", () => act("SetScreenOn", { on: !state?.window?.screen_on }));
  screen.addEventListener("keydown", (event) => event.key === "Escape" && ui.close());
  return (next) => {
    state = next;
    const nextScene = `${state.systemui?.current_user} ${state.systemui?.keyguard_showing}`;
    if (nextScene !== scene) ui.sheet = null;
    scene = nextScene;
    document.body.classList.toggle("car", state.characteristics.includes("automotive"));
    device.classList.toggle("frozen", Boolean(state.window?.frozen));
    show();
  };
}
