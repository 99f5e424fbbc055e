// Each user's state over time: over the chosen operation, or else the whole trace.
"use strict";

(() => {
  const { html, duration, percent } = TraceViewer.dom;
  const NAMES = {
    BOOTING: "booting",
    RUNNING_LOCKED: "locked",
    RUNNING_UNLOCKING: "unlocking",
    RUNNING_UNLOCKED: "unlocked",
    STOPPING: "stopping",
    SHUTDOWN: "shutdown",
    current: "current user",
  };
  // A span narrower than this has no room for its name on any screen.
  const NAMED_SHARE_MIN = 0.03;

  function key() {
    const entries = Object.entries(NAMES).map(([state, name]) =>
      html("span", {}, html("i", { "data-state": state }), name),
    );
    return html("span", { class: "tv-key" }, entries);
  }

  function drawSpan(span, began, ended) {
    const from = Math.max(span.began, began);
    const share = (Math.min(span.ended, ended) - from) / (ended - began);
    const attributes = {
      class: "tv-span",
      "data-state": span.state,
      title: `${span.state} from ${span.began.toFixed(3)} s, for ${duration(span.ended - span.began)}`,
      style: { left: percent((from - began) / (ended - began)), width: percent(share) },
    };
    const isNamed = span.state !== "current" && share > NAMED_SHARE_MIN;
    return html("span", attributes, isNamed && html("span", {}, NAMES[span.state]));
  }

  TraceViewer.drawStrip = (element, trace, operation, userFilter) => {
    const { began, ended } = operation ?? { began: trace.time(0), ended: trace.time(trace.size - 1) };
    const tracks = [];
    for (const user of trace.users) {
      const spans = user.spans.filter((span) => span.ended >= began && span.began <= ended);
      if (!spans.length || (userFilter && String(user.id) !== userFilter)) continue;
      const track = html("div", { class: "tv-track" }, spans.map((span) => drawSpan(span, began, ended)));
      tracks.push(html("div", { class: "tv-user" }, `user ${user.id}`, track));
    }
    element.hidden = !tracks.length;
    if (element.hidden) return;
    const marks = [`${began.toFixed(3)} s`, key(), `${ended.toFixed(3)} s`];
    const axis = html("div", { class: "tv-axis" }, marks.map((mark) => html("span", {}, mark)));
    element.replaceChildren(...tracks, axis);
  };
})();
