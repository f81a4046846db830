// The way that an edge takes between its ends. A route is a list of points, evenly spread along it.

/**
 * The point `share` of the way along a route, and `aside` to its right.
 * @param {Point[]} route
 * @param {number} share
 */
function pointOn(route, share, aside = 0) {
  const place = share * (route.length - 1);
  const piece = clamp(Math.floor(place), 0, route.length - 2);
  return along(route[piece], route[piece + 1], place - piece, aside);
}

/**
 * @param {Point[]} route
 * @param {number} from
 * @param {number} to
 */
function partOf(route, from, to, aside = 0) {
  return route.map((_, i) => pointOn(route, from + (to - from) * i / (route.length - 1), aside));
}

/** @param {Point[]} route */
function spanOf(route) {
  return distance(route[0], route[route.length - 1]) || 1;
}

/**
 * The `transform` that puts a shape on a route, and points it along it.
 * @param {Point[]} route
 * @param {number} share
 */
function placedOn(route, share, turned = true) {
  const [{ x, y }, ahead] = [pointOn(route, share), pointOn(route, share + 0.001)];
  return `translate(${x} ${y}) rotate(${turned ? Math.atan2(ahead.y - y, ahead.x - x) * 180 / Math.PI : 0})`;
}

/**
 * @param {Point[]} route
 * @param {number} size The height of a tooth.
 */
function zigzag(route, size) {
  const teeth = clamp(Math.round(spanOf(route) / size / 1.6), 2, 2000);
  return upTo(teeth + 1).map((i) => pointOn(route, i / teeth, i % teeth === 0 ? 0 : size * (i % 2 ? 1 : -1)));
}

/**
 * Straight if that keeps `clearance` from every obstacle. Otherwise the gentlest arc that does, or failing that a
 * line that hops round each one.
 * @param {Point} a
 * @param {Point} b
 * @param {Point[]} obstacles
 * @param {number} clearance
 */
function routeBetween(a, b, obstacles, clearance) {
  const length = distance(a, b) || 1;
  const [dx, dy] = [(b.x - a.x) / length, (b.y - a.y) / length];
  const widest = Math.min(length / 3, 6 * clearance);
  // In these coordinates, x runs along the edge and y to its right.
  const near = obstacles.map(({ x, y }) => ({ x: (x - a.x) * dx + (y - a.y) * dy, y: (y - a.y) * dx - (x - a.x) * dy }))
    .filter(({ x, y }) => x > 0 && x < length && Math.abs(y) < widest + 2 * clearance);
  /** @type {(bend: number, x: number) => number} */
  const arc = (bend, x) => 4 * bend * x / length * (1 - x / length);
  /** @type {(bend: number, room: number) => boolean} */
  const clears = (bend, room) => near.every(({ x, y }) =>
    Math.abs(y - arc(bend, x)) >= room * Math.hypot(1, 4 * bend / length * (1 - 2 * x / length)));
  if (clears(0, clearance)) return [a, b];
  const bends = upTo(12).flatMap((i) => [widest * (i + 1) / 12, -widest * (i + 1) / 12]);
  const bend = bends.find((each) => clears(each, 1.3 * clearance)) || bends.find((each) => clears(each, clearance));
  if (bend) return upTo(25).map((i) => along(a, b, i / 24, arc(bend, length * i / 24)));
  const pieces = clamp(Math.ceil(length / 2), 2, 2000);
  return upTo(pieces + 1).map((i) => along(a, b, i / pieces, near.reduce((aside, { x, y }) => {
    const reach = Math.sqrt(Math.max(0, clearance ** 2 - (length * i / pieces - x) ** 2));
    return Math.abs(y) >= reach ? aside : y > 0 ? y - reach : y + reach;
  }, 0)));
}
