// A list box of any length, of which only the rows in sight exist.
"use strict";

(() => {
  const { html } = TraceViewer.dom;
  const SPARE_ROWS = 8;
  let lists = 0;

  TraceViewer.Rows = class {
    // `onMove` hears of the keyboard's moves, and `onChoose` of a click or Enter.
    constructor({ label, height, empty, draw, onChoose, onMove, canChoose = () => true }) {
      Object.assign(this, { height, draw, onChoose, onMove, canChoose });
      this.items = [];
      this.active = -1;
      this.prefix = `tv-${lists++}-`;
      this.heading = html("div", { class: "tv-heading", "aria-hidden": true });
      this.body = html("div", { class: "tv-rows" });
      this.empty = html("p", { class: "tv-empty" }, empty);
      this.element = html(
        "div",
        { class: "tv-scroller", role: "listbox", tabindex: 0, "aria-label": label },
        [this.heading, this.body, this.empty],
      );
      this.element.addEventListener("scroll", () => this.paint());
      this.element.addEventListener("keydown", (event) => this.press(event));
      new ResizeObserver(() => this.paint()).observe(this.element);
    }

    get top() {
      return this.element.scrollTop / this.height;
    }

    get pageSize() {
      return (this.element.clientHeight - this.heading.offsetHeight) / this.height;
    }

    get isAtEnd() {
      return this.top + this.pageSize >= this.items.length - 1;
    }

    show(items, active) {
      this.items = items;
      this.active = active;
      this.body.style.height = `${items.length * this.height}px`;
      this.empty.hidden = items.length > 0;
      this.paint();
    }

    scrollTo(top) {
      this.element.scrollTop = top * this.height;
      this.paint();
    }

    centre(index) {
      this.scrollTo(Math.round(index - this.pageSize / 2));
    }

    reveal(index) {
      if (index < this.top - 1 || index > this.top + this.pageSize + 1) this.centre(index);
      else this.scrollTo(Math.min(index, Math.max(this.top, index + 1 - this.pageSize)));
    }

    paint() {
      const first = Math.max(Math.floor(this.top) - SPARE_ROWS, 0);
      const end = Math.min(first + this.pageSize + 2 * SPARE_ROWS, this.items.length);
      const rows = [];
      for (let index = first; index < end; index++) rows.push(this.row(index));
      this.body.replaceChildren(...rows);
      const isInSight = first <= this.active && this.active < end;
      this.element.setAttribute("aria-activedescendant", isInSight ? this.prefix + this.active : "");
    }

    row(index) {
      const item = this.items[index];
      const row = this.draw(item);
      row.id = this.prefix + index;
      row.classList.add("tv-row");
      row.setAttribute("role", "option");
      row.setAttribute("aria-selected", index === this.active);
      Object.assign(row.style, { top: `${index * this.height}px`, height: `${this.height}px` });
      // Not `click`: a live update may replace the row before the button comes up.
      row.addEventListener("mousedown", (event) => {
        if (event.button !== 0 || !this.canChoose(item)) return;
        event.preventDefault();
        this.element.focus();
        this.onChoose(item);
      });
      return row;
    }

    press(event) {
      const page = Math.floor(this.pageSize);
      const size = this.items.length;
      const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: size, Home: -size };
      const step = steps[event.key];
      if (event.key === "Enter" && this.active >= 0) this.onChoose(this.items[this.active]);
      if (!step || !size) return;
      event.preventDefault();
      const from = this.active >= 0 ? this.active : Math.ceil(this.top) - 1;
      let index = Math.min(Math.max(from + step, 0), size - 1);
      if (!this.canChoose(this.items[index])) index += Math.sign(step);
      this.active = index;
      this.reveal(index);
      this.onMove?.(this.items[index]);
    }
  };
})();
