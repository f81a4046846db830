// Building elements. Text always goes in as text nodes, so no label can become markup.

/** @typedef {Node | string | null | false} Child */
/** @typedef {Record<string, string | number | boolean>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes Those that are `false` are left out.
 * @param {(Child | Child[])[]} children
 * @returns {E}
 */
function assemble(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) element.setAttribute(name, String(value));
  }
  for (const child of children.flat()) {
    if (child) element.append(child);
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
function html(tag, attributes = {}, ...children) {
  return assemble(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
function svg(tag, attributes = {}, ...children) {
  return assemble(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {Element} element
 * @param {...(Child | Child[])} children
 */
function refill(element, ...children) {
  element.textContent = "";
  assemble(element, {}, children);
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {() => void} action
 */
function onClick(element, action) {
  element.addEventListener("click", (event) => {
    event.stopPropagation();
    action();
  });
  return element;
}

/**
 * @param {Child} label
 * @param {() => void} action
 * @param {Attributes} attributes
 */
function button(label, action, attributes = {}) {
  return onClick(html("button", { type: "button", ...attributes }, label), action);
}

/**
 * @param {string} alignment A letter per column: `l` or `r`.
 * @param {Child[] | null} header
 * @param {Child[][]} rows The last cell of a short row takes the columns that are left.
 */
function table(alignment, header, rows) {
  /** @type {(tag: "th" | "td", cells: Child[]) => HTMLElement} */
  const row = (tag, cells) => html("tr", {}, cells.map((cell, i) => html(tag,
    { class: alignment[i] === "r" && "right", colspan: i === cells.length - 1 && alignment.length - i }, cell)));
  return html("table", {}, header && html("thead", {}, row("th", header)),
    html("tbody", {}, rows.map((cells) => row("td", cells))));
}

/**
 * Keeps a line from breaking inside "3-7" or "(weight 27)".
 * @param {string} text
 */
function unbroken(text) {
  return text.split(/(\b\w{1,12}-\w{1,12}\b|\(weight \S{1,12}\))/)
    .map((part, i) => (i % 2 ? html("span", { class: "unbroken" }, part) : part));
}

/** @param {number} value */
function figure(value) {
  return value.toLocaleString("en-US", { maximumFractionDigits: 2 });
}

/**
 * 1200000 as "1.2M".
 * @param {number} value
 */
function shortFigure(value) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(value, 1)) / 3));
  return value < 10000 ? figure(value) : Number((value / 1000 ** power).toPrecision(3)) + " kMGT"[power];
}

/**
 * @param {number} count
 * @param {string} noun
 */
function counted(count, noun) {
  return `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * @param {string} text
 * @param {number} most
 */
function shortened(text, most) {
  const letters = Array.from(text);
  return letters.length > most ? letters.slice(0, most - 1).join("") + "…" : text;
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/**
 * 0, 1, ..., count - 1.
 * @param {number} count
 */
function upTo(count) {
  return Array.from({ length: count }, (_, i) => i);
}

/**
 * @param {string} name
 * @param {boolean} checked
 * @param {(checked: boolean) => void} changed
 */
function checkbox(name, checked, changed) {
  const box = html("input", { type: "checkbox", checked });
  box.addEventListener("change", () => changed(box.checked));
  return html("label", {}, box, name);
}

/**
 * A button that opens a list of controls. It closes at a click elsewhere, or on one of its buttons.
 * @param {string} name
 * @param {...(Child | Child[])} items
 */
function menu(name, ...items) {
  return html("details", { class: "menu" }, html("summary", {}, name), html("div", {}, ...items));
}

/** @param {Event} click */
function closeMenus({ target }) {
  for (const open of document.querySelectorAll(".menu[open]")) {
    if (target instanceof HTMLButtonElement || !(target instanceof Node && open.contains(target))) {
      open.removeAttribute("open");
    }
  }
}

/**
 * Whether a key belongs to the control that has the focus.
 * @param {Event} event
 */
function isTyping({ target }) {
  return target instanceof Element && target.matches("textarea, input:not([type=range], [type=checkbox])");
}

/**
 * @param {string} name
 * @param {BlobPart} content
 */
function saveFile(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
