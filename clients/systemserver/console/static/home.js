// The status bar and the home screen.

import { act } from "./api.js";
import { avatar, h, icon, nameOf } from "./dom.js";
import { shade } from "./shade.js";

export function userInFront({ switcher, current_user: id }) {
  return { id, name: nameOf(id, switcher.find((row) => row.current)?.name) };
}

export const statusBar = {
  name: "status-bar",
  floats: true,
  select: ({ systemui, window, unavailable }) =>
    systemui && {
      user: userInFront(systemui),
      isWorking: systemui.work_toggle?.quiet === false,
      remark: unavailable.window ?? (window?.frozen ? "Screen frozen" : ""),
    },
  draw: ({ user, isWorking, remark }, ui) => [
    h("span.remark", {}, remark || `User ${user.id}`),
    isWorking && h("span", { role: "img", "aria-label": "Work badge" }, icon("work")),
    h(
      "button",
      { "aria-label": "Switch user", onclick: () => ui.open("switcher") },
      avatar(user.id, user.name),
    ),
  ].filter(Boolean),
};

const PROFILES = {
  work: { title: "Work apps", glyph: "work", on: "On", off: "Paused" },
  private: { title: "Private space", glyph: "shield", on: "Unlocked", off: "Locked" },
};

function profileCard(kind, entry, parent) {
  const { title, glyph, on, off } = PROFILES[kind];
  const control = entry
    ? h("button.toggle", {
        role: "switch",
        "aria-label": title,
        "aria-checked": String(!entry.quiet),
        onclick: () => act("SetQuietMode", { user: entry.user_id, quiet: !entry.quiet }),
      })
    : h(
        "button.pill",
        { "aria-label": `Set up ${title}`, onclick: () => act("AddProfile", { parent, kind }) },
        "Set up",
      );
  const status = entry ? (entry.quiet ? off : on) : "Not set up";
  const text = h("span.grows", {}, title, h("small", {}, status));
  return h("div.profile-card", {}, icon(glyph), text, control);
}

function launcherIcon(glyph, label, onclick) {
  return h("button.launcher-icon", { onclick }, h("span", {}, icon(glyph)), label);
}

export const home = {
  name: "home",
  select: ({ systemui, users }) =>
    systemui && !systemui.keyguard_showing
      ? {
          user: userInFront(systemui),
          profiles: {
            work: systemui.work_toggle,
            ...(systemui.private_space_hidden ? {} : { private: systemui.private_space }),
          },
          notifications: systemui.shade,
          isMain: users?.main === systemui.current_user,
        }
      : null,
  draw: ({ user, profiles, notifications, isMain }, ui) => [
    ...(notifications.length ? [shade(notifications)] : []),
    h("div.greeting", {}, avatar(user.id, user.name), h("h3", {}, user.name)),
    ...Object.entries(profiles)
      .filter(([, entry]) => entry || isMain)
      .map(([kind, entry]) => profileCard(kind, entry, user.id)),
    h(
      "div.dock",
      {},
      launcherIcon("users", "Users", () => ui.open("switcher")),
      launcherIcon("key", "Screen lock", () => ui.open("screen-lock")),
      launcherIcon("lock", "Lock now", () => act("Lock")),
    ),
  ],
};
