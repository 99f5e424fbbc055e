// A car's other displays, and who is on each.

import { act } from "./api.js";
import { avatar, h, nameOf, region, unavailable } from "./dom.js";

function occupied({ id, name }, isLocked) {
  return [
    h("div.passenger", {}, avatar(id, name), h("bdi", {}, nameOf(id, name))),
    isLocked && h("p", {}, "Locked"),
    h("button.pill.quiet", { onclick: () => act("StopUser", { user: id }) }, "Log out"),
  ];
}

function vacant(display, candidates) {
  const offer = ({ id, name }) =>
    h("button.pill", { onclick: () => act("StartOnDisplay", { user: id, display }) }, nameOf(id, name));
  return [
    h("p", {}, candidates.length ? "Who is sitting here?" : "Nobody. Add a user to seat here."),
    h("div.candidates", {}, candidates.map(offer)),
  ];
}

function draw({ displays, users, states }) {
  const seated = Object.values(displays);
  const candidates = users.filter(
    ({ id, flags, dying }) => flags.includes("FULL") && !dying && !seated.includes(id),
  );
  const others = Object.entries(displays).filter(([display]) => display !== "0");
  return others.map(([display, id]) => {
    // A display that nobody holds maps to the user of display 0.
    const content =
      id === displays[0]
        ? vacant(Number(display), candidates)
        : occupied(users.find((user) => user.id === id) ?? { id }, states?.[id] === "RUNNING_LOCKED");
    const title = `Display ${display}`;
    const screen = h("div.screen", {}, h("h3", {}, title), content);
    return h("div.bezel", { role: "group", "aria-label": title }, screen);
  });
}

export function mountDisplays(element) {
  let hasDisplays = false;
  const show = region(element, (props) => (props.reason ? unavailable(props.reason) : draw(props)));
  return ({ displays, users, user_states: states, unavailable: troubles }) => {
    if (displays) hasDisplays = Object.keys(displays).length > 1;
    const reason = troubles.displays ?? troubles.users;
    if (!hasDisplays) show(null);
    else if (reason) show({ reason });
    else show(displays && users && { displays, users: users.all, states });
  };
}
