// The list of operations.
"use strict";

(() => {
  const { html, duration, bar } = TraceViewer.dom;

  TraceViewer.OperationList = class {
    constructor(onChoose) {
      this.rows = new TraceViewer.Rows({
        label: "Operations",
        height: 48,
        empty: "No operation matches. The diagram has every event.",
        draw: (operation) => this.draw(operation),
        onChoose,
      });
      this.rows.heading.classList.add("tv-operation");
      this.rows.heading.append(
        html("span", { class: "tv-wide" }, "#"),
        html("span", { class: "tv-wide" }, "Began"),
        html("span", {}, "Operation"),
        html("span"),
        html("span", { class: "tv-wide" }, "Outcome"),
        html("span", { class: "tv-took" }, "Took"),
      );
      this.element = html("div", { class: "tv-view" }, this.rows.element);
    }

    show(trace, operations) {
      const activeKey = this.rows.items[this.rows.active]?.key;
      this.trace = trace;
      this.longest = operations.reduce((most, each) => Math.max(most, each.ended - each.began), 0);
      this.rows.show(operations, operations.findIndex((each) => each.key === activeKey));
    }

    draw(operation) {
      const { number, began, ended, title, summary, outcome } = operation;
      const badges = this.trace
        .troublesOf(operation)
        .map((trouble) => html("span", { class: "tv-badge", "data-trouble": trouble }, trouble));
      return html("div", { class: "tv-operation", title: summary }, [
        html("span", { class: "tv-wide tv-muted" }, String(number)),
        html("span", { class: "tv-wide tv-muted" }, `${began.toFixed(3)} s`),
        html("span", { class: "tv-what" }, [
          html("b", {}, title),
          html("span", { class: "tv-muted" }, summary.replace(`${title} `, "").replaceAll("`", "")),
        ]),
        html("span", {}, badges),
        html("span", { class: "tv-outcome", "data-outcome": outcome }, outcome),
        html("span", { class: "tv-took" }, duration(ended - began), bar((ended - began) / this.longest)),
      ]);
    }
  };
})();
