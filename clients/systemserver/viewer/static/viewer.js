// `TraceViewer.mount(element, model, {live})` fills the element, and returns `{update(model)}`.
"use strict";

(() => {
  const { html } = TraceViewer.dom;
  const { Trace, Toolbar, OperationList, Diagram, drawStrip, panels } = TraceViewer;

  class Viewer {
    constructor(element, model, isLive) {
      this.isLive = isLive;
      this.trace = new Trace(model);
      const view = isLive || !this.trace.operations.length ? "diagram" : "operations";
      // `operation` is a key and `event` an id, so both mean the same in the next model.
      this.state = { view, operation: "", user: "", process: "", detail: "main", event: null };
      this.toolbar = new Toolbar((changes) => this.change(changes));
      this.list = new OperationList((operation) => {
        this.change({ operation: operation.key });
        this.diagram.rows.element.focus();
      });
      this.diagram = new Diagram((event) => this.change({ event: this.trace.id(event) }));
      this.notices = html("div", { class: "tv-notices" });
      this.strip = html("div", { class: "tv-strip", role: "group", "aria-label": "Users' states" });
      this.side = html("aside", { class: "tv-side" });
      const body = html("div", { class: "tv-body" }, this.list.element, this.diagram.element, this.side);
      const onkeydown = (event) => event.key === "Escape" && this.back();
      element.replaceChildren(
        html("div", { class: "tv", onkeydown }, this.toolbar.element, this.notices, this.strip, body),
      );
      this.draw();
      if (isLive) this.diagram.rows.scrollTo(this.diagram.rows.items.length);
    }

    update(model) {
      const { rows, place } = this.diagram;
      const follows = this.isLive && rows.isAtEnd && !this.state.event && !this.state.operation;
      this.trace = new Trace(model);
      if (!this.trace.operation(this.state.operation)) this.state.operation = "";
      this.draw();
      if (follows) rows.scrollTo(rows.items.length);
      else this.diagram.returnTo(place);
    }

    change(changes) {
      const { rows, place } = this.diagram;
      const follows = this.isLive && rows.isAtEnd && !("event" in changes);
      if (!("event" in changes) && !("view" in changes)) this.state.event = null;
      if (changes.operation) this.state.view = "diagram";
      if (changes.view === "operations") Object.assign(this.state, { operation: "", event: null });
      Object.assign(this.state, changes);
      this.draw();
      const operation = this.trace.operation(this.state.operation);
      if (changes.event) rows.reveal(rows.active);
      else if (changes.operation) this.diagram.scrollToDelay(operation.ended - operation.began);
      else if (follows) rows.scrollTo(rows.items.length);
      else this.diagram.returnTo(place);
    }

    // The button that was pressed is about to be replaced, so the focus moves to the diagram.
    goTo(event, changes = {}) {
      this.change({ ...changes, event });
      this.diagram.rows.element.focus();
    }

    back() {
      if (this.state.event) return this.goTo(null);
      this.change({ view: "operations" });
      this.list.rows.element.focus();
    }

    draw() {
      const { trace, state } = this;
      const isDiagram = state.view === "diagram";
      const operation = trace.operation(state.operation);
      const event = trace.find(state.event);
      if (!operation && state.detail === "path") state.detail = "main";
      this.list.element.hidden = isDiagram;
      this.diagram.element.hidden = !isDiagram;
      this.drawWords(operation, event);
      drawStrip(this.strip, trace, operation, state.user);
      if (isDiagram) {
        const rows = trace.rowsFor(state, event);
        const shown = rows.filter((row) => !row.gap).length;
        this.toolbar.show(trace, state, tally(shown, trace.total, "events"));
        this.diagram.show(trace, rows, event);
      } else {
        const operations = trace.operationsFor(state);
        this.toolbar.show(trace, state, tally(operations.length, trace.operations.length, "operations"));
        this.list.show(trace, operations);
      }
    }

    // Only when they have changed, so that a live update takes no focus or selected text away.
    drawWords(operation, event) {
      const { trace, state } = this;
      const findings = trace.violations.map(({ message, evidence }) => [message, trace.id(evidence.at(-1))]);
      const words = JSON.stringify([operation?.key, operation?.summary, trace.id(event), findings, trace.damage]);
      if (words === this.words) return;
      this.words = words;
      const everything = { view: "diagram", operation: "", user: "", process: "" };
      this.notices.replaceChildren(...panels.notices(trace, (id) => this.goTo(id, everything)));
      const sections = [];
      if (event >= 0) sections.push(panels.details(trace, event, (id) => this.goTo(id)));
      if (operation) sections.push(panels.explanation(operation));
      this.side.replaceChildren(...sections);
      this.side.hidden = !sections.length;
      if (state.event) this.side.scrollTop = 0;
    }
  }

  function tally(shown, total, noun) {
    return `${shown.toLocaleString("en")} of ${total.toLocaleString("en")} ${noun}`;
  }

  TraceViewer.mount = (element, model, { live = false } = {}) => {
    const viewer = new Viewer(element, model, live);
    return { update: (next) => viewer.update(next) };
  };
})();
