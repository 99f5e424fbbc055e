// The notification shade, as cards on the home screen.

import { h, icon } from "./dom.js";

const GLYPHS = { work: "work", private: "shield" };

function card({ notification, badge }) {
  const { title, text } = notification;
  const source = h("small", {}, notification.package);
  const label = { role: "img", "aria-label": `${badge} profile` };
  return h(
    "li",
    {},
    h("span.grows", {}, source, h("bdi.title", {}, title), h("bdi", {}, text)),
    Boolean(badge) && h("span", label, icon(GLYPHS[badge] ?? "users")),
  );
}

export function shade(rows) {
  return h("ul.shade", { "aria-label": "Notifications", tabindex: 0 }, rows.map(card));
}
