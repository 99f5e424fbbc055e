// Building elements. Text only ever becomes a text node.

const SVG = "http://www.w3.org/2000/svg";
const AVATAR_COLOURS = 6;

/** `h("p.note", {onclick}, "text", child)`. Attributes and children that are false are left out. */
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat().filter(isPresent));
  return element;
}

function isPresent(value) {
  return value !== false && value !== null && value !== undefined;
}

export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  const use = document.createElementNS(SVG, "use");
  svg.classList.add("glyph");
  svg.setAttribute("aria-hidden", "true");
  use.setAttribute("href", `/static/icons.svg#${name}`);
  svg.append(use);
  return svg;
}

export function nameOf(id, name) {
  return name || `User ${id}`;
}

export function avatar(id, name) {
  const initial = [...nameOf(id, name)][0].toUpperCase();
  return h("span.avatar", { "data-colour": id % AVATAR_COLOURS, "aria-hidden": "true" }, initial);
}

export function form(selector, submit, ...children) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return h(selector, { onsubmit }, ...children);
}

/** Gives a function that draws its argument in `element`, but only when that has changed, so that
 * typing and focus survive the news of other things. Null draws nothing. */
export function region(element, draw) {
  let drawn;
  return (props) => {
    const key = JSON.stringify(props ?? null);
    if (key === drawn) return;
    drawn = key;
    element.replaceChildren(...(props ? [draw(props)].flat() : []));
  };
}

export function unavailable(reason) {
  return h("p.muted", {}, reason ? `Unavailable: ${reason}` : "Loading…");
}
