// The sequence diagram: a lane for each process, and a row for each event.
"use strict";

(() => {
  const { html, svg, duration } = TraceViewer.dom;
  const ROW_HEIGHT = 30;
  const TIME_WIDTH = 72;
  const LANE_WIDTH_MIN = 38;
  // Below this, the lanes' names take turns on two lines.
  const LANE_WIDTH_ROOMY = 84;
  const CHARACTER_WIDTH = 6.7;

  // Each is a class and a path around the origin. An arrow's head points right.
  const OPEN_HEAD = ["tv-line", "M-7-4L0 0L-7 4"];
  const HEADS = {
    twoway: ["tv-solid", "M-9-4.5L0 0L-9 4.5Z"],
    oneway: OPEN_HEAD,
    broadcast: ["tv-solid", "M0 0L-5-5L-10 0L-5 5Z"],
    reply: OPEN_HEAD,
    failure: OPEN_HEAD,
  };
  const MARKS = {
    note: ["tv-solid", "M-2.5 0a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0-5 0"],
    error: ["tv-solid", "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0"],
    state: ["tv-solid", "M-4-4H4V4H-4Z"],
    sent: ["tv-line", "M0-5L5 0L0 5L-5 0Z"],
    timeout: ["tv-line", "M-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0M0-3.5V0L3 2"],
    fault: ["tv-solid", "M2-8L-5 1H-1L-2 8L5-1H1Z"],
    death: ["tv-line", "M-5-5L5 5M5-5L-5 5"],
    violation: ["tv-line", "M0-6L7 6H-7ZM0-2V2M0 3V4.5"],
  };
  const LEGEND = {
    twoway: "two-way",
    oneway: "oneway",
    broadcast: "broadcast",
    reply: "reply",
    state: "user state",
    timeout: "timeout",
    fault: "fault",
    death: "death",
    violation: "violation",
  };

  function glyph([kind, d], x, y, direction = 1) {
    return svg("path", { class: kind, d, transform: `translate(${x} ${y}) scale(${direction} 1)` });
  }

  function arrow(shape, from, to, y) {
    const d = from === to ? `M${from} ${y - 7}h18v7h-18` : `M${from} ${y}H${to}`;
    const shaft = svg("path", { class: "tv-line tv-shaft", d });
    return [shaft, glyph(HEADS[shape], to, y, to > from ? 1 : -1)];
  }

  function label(text, x, y, room, anchor = "start") {
    const fits = Math.floor(room / CHARACTER_WIDTH);
    const shown = text.length > fits ? `${text.slice(0, fits - 1)}…` : text;
    return svg("text", { class: "tv-label", x, y, "text-anchor": anchor }, shown);
  }

  // To the right of a mark, unless it does not fit there and has more room to the left.
  function labelBeside(text, x, gap, width) {
    const [left, right] = [x - 12, width - x - gap - 4];
    const isRight = text.length * CHARACTER_WIDTH <= right || right >= left;
    return isRight ? label(text, x + gap, 19, right) : label(text, left, 19, left, "end");
  }

  function labelAbove(text, from, to, width) {
    const x = Math.min(Math.min(from, to) + 10, width - text.length * CHARACTER_WIDTH - 4);
    const start = Math.max(x, Math.min(from, to, 40));
    return label(text, start, 14, width - start);
  }

  function legend() {
    const entries = Object.entries(LEGEND).map(([shape, name]) => {
      const picture = HEADS[shape]
        ? svg("svg", { width: 32, height: 18 }, arrow(shape, 1, 30, 9))
        : svg("svg", { width: 16, height: 18 }, glyph(MARKS[shape], 8, 9));
      return html("span", { "data-shape": shape }, picture, name);
    });
    const path = html("span", {}, html("span", { class: "tv-swatch" }), "critical path");
    return html("div", { class: "tv-legend" }, entries, path);
  }

  TraceViewer.Diagram = class {
    constructor(onChoose) {
      const choose = (row) => onChoose(row.event);
      this.lanes = [];
      this.rows = new TraceViewer.Rows({
        label: "Events",
        height: ROW_HEIGHT,
        empty: "No event matches these filters.",
        draw: (row) => (row.gap ? this.drawGap(row) : this.drawEvent(row)),
        canChoose: (row) => !row.gap,
        onChoose: choose,
        onMove: choose,
      });
      this.element = html("div", { class: "tv-view tv-diagram" }, this.rows.element, legend());
      new ResizeObserver(() => {
        this.layOut();
        this.rows.paint();
      }).observe(this.element);
    }

    show(trace, rows, chosen) {
      const used = new Set();
      for (const row of rows) {
        if (!row.gap) used.add(trace.look(row.event).lane).add(trace.look(row.event).to);
      }
      this.trace = trace;
      this.lanes = trace.lanes.filter((lane) => used.has(lane));
      this.layOut();
      this.rows.show(rows, rows.findIndex((row) => row.event === chosen));
    }

    // Where it is scrolled to, in terms that outlast a change of rows.
    get place() {
      const { items, top } = this.rows;
      const index = Math.floor(top) + (items[Math.floor(top)]?.gap ? 1 : 0);
      return items[index] && { id: this.trace.id(items[index].event), offset: top - index };
    }

    returnTo(place) {
      const event = place ? this.trace.find(place.id) : -1;
      const index = this.rows.items.findIndex((row) => row.event >= event);
      this.rows.scrollTo(event < 0 ? 0 : index < 0 ? this.rows.items.length : index + place.offset);
    }

    // To the pause that is most of an operation, or else to the top.
    scrollToDelay(seconds) {
      this.rows.centre(this.rows.items.findIndex((row) => row.gap > seconds / 2));
    }

    layOut() {
      const room = this.rows.element.clientWidth - TIME_WIDTH;
      const count = this.lanes.length || 1;
      this.laneWidth = Math.max(Math.floor(room / count), LANE_WIDTH_MIN);
      this.width = this.laneWidth * count;
      this.lifelines = this.lanes.map((lane) => `M${this.x(lane)} 0v${ROW_HEIGHT}`).join("");
      const style = { width: `${this.laneWidth}px` };
      this.rows.heading.classList.toggle("tv-tight", this.laneWidth < LANE_WIDTH_ROOMY);
      this.rows.heading.replaceChildren(
        html("span", { class: "tv-time" }, "seconds"),
        ...this.lanes.map((lane) => html("span", { class: "tv-lane", title: lane, style }, html("span", {}, lane))),
      );
      for (const part of [this.rows.heading, this.rows.body]) {
        part.style.minWidth = `${TIME_WIDTH + this.width}px`;
      }
    }

    x(lane) {
      return Math.floor((this.lanes.indexOf(lane) + 0.5) * this.laneWidth) + 0.5;
    }

    drawGap({ gap, delay }) {
      const text = `${duration(gap)} ${delay ? delay.what.replaceAll("`", "") : "later"}`;
      return html("div", { class: "tv-gap", "aria-disabled": true }, html("span", {}, text));
    }

    drawEvent({ event, isCritical }) {
      const { shape, lane, to, label: text } = this.trace.look(event);
      const violation = this.trace.violationAt.get(event);
      const [from, width] = [this.x(lane), this.width];
      const parts = [svg("path", { class: "tv-lifeline", d: this.lifelines })];
      if (!to) {
        parts.push(glyph(MARKS[shape], from, 15), labelBeside(text, from, 12, width));
      } else {
        const end = this.x(to);
        parts.push(to === lane ? labelBeside(text, from, 24, width) : labelAbove(text, from, end, width));
        parts.push(...arrow(shape, from, end, 21.5));
      }
      if (violation) parts.push(svg("g", { "data-shape": "violation" }, glyph(MARKS.violation, 10, 15)));
      const title = `${lane}${to ? ` to ${to}` : ""}: ${text}`;
      const row = html("div", { "data-shape": shape, title, "aria-label": title }, [
        html("span", { class: "tv-time" }, this.trace.time(event).toFixed(4)),
        svg("svg", { width, height: ROW_HEIGHT }, parts),
      ]);
      row.classList.toggle("tv-critical", isCritical);
      row.classList.toggle("tv-violation", Boolean(violation));
      return row;
    }
  };
})();
