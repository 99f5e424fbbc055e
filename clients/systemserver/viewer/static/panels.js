// What is said in words: an operation's explanation, an event's details, and the notices.
"use strict";

(() => {
  const { html, duration, bar, prose } = TraceViewer.dom;
  const DELAYS_MAX = 5;
  const MARGINS_MAX = 8;
  const CAUSES_MAX = 12;

  function meter(share, isExpired, ...words) {
    const kind = isExpired ? "tv-meter tv-expired" : "tv-meter";
    return html("li", { class: kind }, ...words, html("div", { class: "tv-meter-track" }, bar(share)));
  }

  function list(heading, items, max = Infinity) {
    const more = items.length > max && html("p", { class: "tv-muted" }, `and ${items.length - max} more`);
    return items.length ? [html("h3", {}, heading), html("ol", {}, items.slice(0, max)), more] : [];
  }

  function drawMargin({ timeout, waiting_for, budget_s, used_s, left_s, expired }) {
    const left = expired ? "expired" : `${duration(left_s)} left`;
    const used = `${duration(used_s)} of ${duration(budget_s)}, for ${waiting_for}`;
    const words = [html("code", {}, timeout), " ", html("b", {}, left)];
    return meter(used_s / budget_s, expired, words, html("div", { class: "tv-muted" }, used));
  }

  function explanation(operation) {
    const took = operation.ended - operation.began;
    const delays = operation.delays.map(({ seconds, what }) =>
      meter(seconds / took, false, html("b", {}, duration(seconds)), " ", prose(what)),
    );
    return html(
      "section",
      { "aria-label": "Explanation" },
      html("h2", {}, operation.title),
      html("p", {}, prose(operation.summary.replace(`${operation.title} `, "It "))),
      list("Where the time went", delays, DELAYS_MAX),
      list("Timeouts, nearest first", operation.margins.map(drawMargin), MARGINS_MAX),
    );
  }

  function details(trace, event, onChoose) {
    const violation = trace.violationAt.get(event);
    const fields = trace.fields(event).flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]);
    const causes = trace.causes(event, CAUSES_MAX).map((cause) => {
      const { lane, label } = trace.look(cause);
      const before = duration(Math.max(trace.time(event) - trace.time(cause), 0));
      const id = trace.id(cause);
      const attributes = { class: "tv-cause", title: `${id} ${label}`, onclick: () => onChoose(id) };
      const button = html("button", attributes, html("span", { class: "tv-muted" }, `−${before} ${lane} `), label);
      return html("li", {}, button);
    });
    return html(
      "section",
      { "aria-label": "Event" },
      html("button", { class: "tv-close", "aria-label": "Close", onclick: () => onChoose(null) }, "×"),
      html("h2", {}, trace.look(event).label),
      html("p", { class: "tv-muted" }, `${trace.id(event)} at ${trace.time(event).toFixed(6)} s`),
      violation && html("p", { "data-shape": "violation" }, `Evidence against: ${violation.sentence}`),
      html("h3", {}, "Fields"),
      html("dl", { class: "tv-fields" }, fields),
      list("Causes, nearest first", causes),
    );
  }

  function notices(trace, onShow) {
    const all = trace.violations.map(({ rule, message, evidence }) => {
      const id = trace.id(evidence.at(-1));
      const show = id && html("button", { onclick: () => onShow(id) }, "Show");
      return html("p", { class: "tv-notice tv-violation" }, html("b", {}, `Violation of ${rule}: `), message, show);
    });
    if (trace.damage) {
      all.push(html("p", { class: "tv-notice" }, html("b", {}, "This trace is not whole: "), trace.damage));
    }
    return all;
  }

  TraceViewer.panels = { explanation, details, notices };
})();
