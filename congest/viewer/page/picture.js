// A drawing as an SVG file that stands alone.

const PICTURE_STYLES = ["fill", "stroke", "stroke-width", "stroke-dasharray", "stroke-linecap", "stroke-linejoin",
  "opacity", "paint-order", "font-family", "font-size", "font-weight", "text-anchor"];

/**
 * Other programs know neither this page's style sheet nor its variables, so each shape takes its style along.
 * @param {Element} shape
 * @param {CSSStyleDeclaration | null} inherited
 * @returns {Element}
 */
function styledCopy(shape, inherited) {
  const copy = /** @type {Element} */ (shape.cloneNode());
  const style = getComputedStyle(shape);
  for (const name of ["class", "style", "tabindex", "role"]) copy.removeAttribute(name);
  for (const name of PICTURE_STYLES) {
    const value = style.getPropertyValue(name).replace(/^url\(.*(#\w+)"?\)/, "url($1)");
    if (name === "opacity" ? value !== "1" : !inherited || value !== inherited.getPropertyValue(name)) {
      copy.setAttribute(name, value);
    }
  }
  // Few of them centre a text's height.
  if (shape instanceof SVGTextElement) copy.setAttribute("dy", "0.35em");
  for (const child of shape.childNodes) {
    copy.append(child instanceof Element ? styledCopy(child, style) : child.cloneNode());
  }
  return copy;
}

/**
 * @param {SVGSVGElement[]} drawings They keep their places on the screen.
 * @param {string} caption
 */
function pictureOf(drawings, caption) {
  const boxes = drawings.map((drawing) => drawing.getBoundingClientRect());
  const { left, top } = boxes[0];
  const width = Math.max(9 * caption.length, ...boxes.map(({ right }) => right - left));
  const height = Math.max(...boxes.map(({ bottom }) => bottom - top)) + 32;
  const copies = drawings.map((drawing, i) => assemble(styledCopy(drawing, null),
    { x: boxes[i].left - left, y: boxes[i].top - top, width: boxes[i].width, height: boxes[i].height }, []));
  const picture = svg("svg", { width, height, viewBox: `0 0 ${width} ${height}` },
    svg("defs", {}, hatchPattern()), svg("rect", { width, height, fill: "#fff" }), copies,
    svg("text", { x: 10, y: height - 10, "font-family": "sans-serif", "font-size": 15 }, caption));
  // A label may hold characters that XML has no way to write.
  return new XMLSerializer().serializeToString(picture).replace(/[\p{Cc}\uFFFE\uFFFF]/gu, "\uFFFD");
}
