// Making elements. A string always becomes a text node, so users' text is never markup.
"use strict";
window.TraceViewer = {};

(() => {
  function fill(element, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
      if (name === "style") Object.assign(element.style, value);
      else if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
      else element.setAttribute(name, value);
    }
    for (const child of children.flat()) if (child) element.append(child);
    return element;
  }

  function html(tag, attributes = {}, ...children) {
    return fill(document.createElement(tag), attributes, children);
  }

  function svg(tag, attributes = {}, ...children) {
    return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
  }

  function duration(seconds) {
    return seconds >= 0.1 ? `${seconds.toFixed(2)} s` : `${(seconds * 1000).toFixed(1)} ms`;
  }

  function percent(share) {
    return `${100 * Math.min(Math.max(share || 0, 0), 1)}%`;
  }

  function bar(share) {
    return html("span", { class: "tv-bar", style: { width: percent(share) } });
  }

  // Explanations put names in backticks.
  function prose(text) {
    return text.split("`").map((part, index) => (index % 2 ? html("code", {}, part) : part));
  }

  TraceViewer.dom = { html, svg, duration, percent, bar, prose };
})();
