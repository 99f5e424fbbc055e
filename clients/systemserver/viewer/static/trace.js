// Questions about a model, which `model.py` builds. An event is its position in the columns.
"use strict";

(() => {
  // A pause gets a row of its own if it is this much of an operation, or outside one this long.
  const GAP_SHARE_MIN = 0.15;
  const GAP_MIN_S = 0.25;

  TraceViewer.Trace = class {
    constructor(model) {
      const { events, looks, details, ...rest } = model;
      Object.assign(this, rest);
      this.columns = events;
      this.looks = looks;
      this.details = details;
      this.size = events.id.length;
      const users = new Set(looks.map((look) => look.user).filter((user) => user !== null));
      this.userIds = [...users].sort((a, b) => a - b);
      this.violationAt = new Map();
      for (const violation of this.violations) {
        for (const event of violation.evidence) this.violationAt.set(event, violation);
      }
    }

    id(event) {
      return this.columns.id[event];
    }

    time(event) {
      return this.columns.time[event];
    }

    look(event) {
      return this.looks[this.columns.look[event]];
    }

    find(id) {
      return this.columns.id.indexOf(id);
    }

    operation(key) {
      return this.operations.find((operation) => operation.key === key);
    }

    fields(event) {
      const lines = this.details[this.columns.details[event]].split("\n");
      return lines.map((line) => {
        const tab = line.lastIndexOf("\t");
        const value = line.slice(tab + 1);
        return [line.slice(0, tab), value.startsWith('"') ? JSON.parse(value) : value];
      });
    }

    causes(event, count) {
      const causes = [];
      let cause = this.columns.cause[event];
      for (; cause >= 0 && causes.length < count; cause = this.columns.cause[cause]) {
        causes.push(cause);
      }
      return causes;
    }

    operationsFor({ user, process }) {
      const touches = (event) => this.look(event).processes.includes(process);
      return this.operations.filter(
        (operation) =>
          (!user || String(operation.user) === user) && (!process || operation.events.some(touches)),
      );
    }

    troublesOf(operation) {
      const isViolated = operation.events.some((event) => this.violationAt.has(event));
      return isViolated ? [...operation.troubles, "violation"] : operation.troubles;
    }

    // The diagram's rows, each {event, isCritical} or {gap, delay}. `chosen` is always among them.
    rowsFor({ operation: key, user, process, detail }, chosen) {
      const operation = this.operation(key);
      const members = operation && new Set(operation.events);
      const path = new Set(operation?.path);
      const matches = this.looks.map(
        (look) =>
          (!user || String(look.user) === user) && (!process || look.processes.includes(process)),
      );
      const isDetailed = (event) => {
        if (detail === "all") return true;
        if (detail === "path" && operation) return path.has(event);
        const { notable, shape } = this.look(event);
        return notable || this.violationAt.has(event) || (shape === "reply" && path.has(event));
      };
      const gapMin = operation
        ? Math.max(GAP_SHARE_MIN * (operation.ended - operation.began), 0.001)
        : GAP_MIN_S;
      const rows = [];
      let latest = Infinity;
      for (let event = 0; event < this.size; event++) {
        const isWanted = (!members || members.has(event)) && matches[this.columns.look[event]];
        if (event !== chosen && !(isWanted && isDetailed(event))) continue;
        const time = this.time(event);
        if (time - latest >= gapMin) {
          rows.push({ gap: time - latest, delay: operation && delayOver(operation, latest, time) });
        }
        rows.push({ event, isCritical: path.has(event) });
        latest = time;
      }
      return rows;
    }
  };

  // The delay that accounts for nearly all of a pause, if one does.
  function delayOver(operation, began, ended) {
    return operation.delays.find((delay) => {
      const from = operation.began + delay.at_s;
      const overlap = Math.min(ended, from + delay.seconds) - Math.max(began, from);
      return overlap >= 0.8 * (ended - began);
    });
  }
})();
