// The choice of view, and the filters.
"use strict";

(() => {
  const { html } = TraceViewer.dom;
  const VIEWS = { operations: "Operations", diagram: "Diagram" };
  const FILTERS = { operation: "Operation", user: "User", process: "Process", detail: "Show" };
  const ALL = ["", "all"];

  TraceViewer.Toolbar = class {
    constructor(onChange) {
      this.tabs = Object.entries(VIEWS).map(([view, name]) =>
        html("button", { value: view, onclick: () => onChange({ view }) }, name),
      );
      this.selects = {};
      this.offered = {};
      const labels = Object.entries(FILTERS).map(([filter, name]) => {
        const onchange = (event) => onChange({ [filter]: event.target.value });
        this.selects[filter] = html("select", { "aria-label": name, onchange });
        return html("label", {}, name, this.selects[filter]);
      });
      this.count = html("span", { class: "tv-count" });
      const tabs = html("div", { class: "tv-tabs" }, this.tabs);
      this.element = html("div", { class: "tv-toolbar" }, tabs, labels, this.count);
    }

    show(trace, state, count) {
      const operations = trace.operations.map((each) => [each.key, `${each.number}. ${each.title}`]);
      const path = state.operation ? [["path", "critical path"]] : [];
      this.offer("operation", [ALL, ...operations], state);
      this.offer("user", [ALL, ...trace.userIds.map((id) => [String(id), String(id)])], state);
      this.offer("process", [ALL, ...trace.lanes.map((lane) => [lane, lane])], state);
      this.offer("detail", [["main", "main events"], ...path, ["all", "every event"]], state);
      this.selects.detail.parentElement.hidden = state.view !== "diagram";
      for (const tab of this.tabs) tab.setAttribute("aria-pressed", tab.value === state.view);
      this.count.textContent = count;
    }

    offer(filter, choices, state) {
      const [select, value] = [this.selects[filter], state[filter]];
      // A live trace may have moved on from what was chosen.
      if (!choices.some(([each]) => each === value)) choices.push([value, value]);
      const offered = JSON.stringify(choices);
      // Replacing the options would close an open menu.
      if (offered !== this.offered[filter]) {
        this.offered[filter] = offered;
        select.replaceChildren(...choices.map(([each, name]) => new Option(name, each)));
      }
      if (select.value !== value) select.value = value;
    }
  };
})();
