// Axes, lines and bars.

/**
 * Whole multiples of 1, 2 or 5 times a power of ten, about `count` of them.
 * @param {number} least
 * @param {number} most
 * @param {number} count
 */
function roundTicks(least, most, count) {
  const rough = Math.max(1, (most - least) / count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const gap = power * ([1, 2, 5].find((factor) => power * factor >= rough) || 10);
  const first = Math.ceil(least / gap);
  return upTo(Math.floor(most / gap) - first + 1).map((i) => (first + i) * gap);
}

/**
 * @typedef {object} Axis
 * @property {string} title
 * @property {number} least
 * @property {number} most
 * @property {number} [base] Makes the axis logarithmic, with ticks at powers of this.
 */

/**
 * @param {Axis} axis
 * @param {number} from
 * @param {number} to
 */
function scaleOf({ least, most, base }, from, to) {
  /** @param {number} value */
  const bend = (value) => (base ? Math.log(Math.max(value, least)) : value);
  /** @param {number} value */
  return (value) => from + (to - from) * (bend(value) - bend(least)) / (bend(most) - bend(least) || 1);
}

/** @param {Axis} axis */
function ticksOf({ least, most, base }) {
  if (!base) return roundTicks(least, most, 7);
  const powers = Math.floor(Math.log(most) / Math.log(base) + 1e-9);
  const stride = Math.ceil((powers + 1) / 7);
  return upTo(Math.floor(powers / stride) + 1).map((i) => base ** (i * stride)).filter((tick) => tick >= least);
}

class Chart {
  /**
   * @param {Axis} across
   * @param {Axis} up
   */
  constructor(across, up) {
    const [left, right, top, bottom] = [82, 496, 16, 264];
    this.x = scaleOf(across, left, right);
    this.y = scaleOf(up, bottom, top);
    this.element = svg("svg", { class: "chart", viewBox: "0 0 520 316", role: "img",
      "aria-label": `${up.title} against ${across.title}` },
    ticksOf(up).flatMap((tick) => [
      segment({ x: left, y: this.y(tick) }, { x: right, y: this.y(tick) }, { class: "grid" }),
      svg("text", { x: left - 8, y: this.y(tick), class: "end" }, shortFigure(tick))]),
    ticksOf(across).map((tick) => svg("text", { x: this.x(tick), y: bottom + 16 }, shortFigure(tick))),
    segment({ x: left, y: bottom }, { x: right, y: bottom }, { class: "axis" }),
    svg("text", { x: (left + right) / 2, y: bottom + 40 }, across.title),
    svg("text", { transform: `translate(10 ${(top + bottom) / 2}) rotate(-90)` }, up.title));
  }

  /**
   * @param {number[][]} points
   * @param {Attributes} style
   */
  line(points, style) {
    const d = pathOf([points.map(([x, y]) => ({ x: this.x(x), y: this.y(y) }))]);
    this.element.append(svg("path", { class: "curve", d, ...style }));
  }

  /**
   * @param {number[]} point
   * @param {string} fill
   */
  dot([x, y], fill) {
    this.element.append(svg("circle", { cx: this.x(x), cy: this.y(y), r: 5, fill }));
  }

  /**
   * @param {number[]} point
   * @param {string} text
   * @param {number} dx
   * @param {number} dy
   * @param {string} fill
   */
  label([x, y], text, dx, dy, fill) {
    this.element.append(svg("text", { class: "value", x: this.x(x) + dx, y: this.y(y) + dy, fill }, text));
  }

  /**
   * @param {number[]} across
   * @param {number[]} up
   * @param {string} fill
   * @param {string} tip
   */
  bar([left, right], [low, high], fill, tip) {
    const [x, y] = [this.x(left), this.y(high)];
    const box = { x, y, width: this.x(right) - x, height: this.y(low) - y };
    this.element.append(svg("rect", { ...box, fill }, svg("title", {}, tip)));
  }
}

/** @param {{name: string, colour: string, dashes?: string}[]} series */
function chartLegend(series) {
  return html("ul", { class: "legend" }, series.map(({ name, colour, dashes }) => html("li", {},
    dashes === undefined ? swatch(colour) : svg("svg", { class: "sample", viewBox: "0 -12 40 24" },
      segment({ x: 0, y: 0 }, { x: 40, y: 0 }, { stroke: colour, "stroke-width": 4, "stroke-dasharray": dashes })),
    name)));
}

/**
 * @param {string} title
 * @param {...(Child | Child[])} content
 */
function card(title, ...content) {
  return html("section", { class: "card" }, html("h2", {}, title), ...content);
}
