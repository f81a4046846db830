// Dragging and zooming a canvas, with a mouse or with fingers.

/** A press that moves fewer pixels than this is a click. */
const LEAST_DRAG = 6;

/** @param {Canvas} canvas */
function followGestures(canvas) {
  const { element } = canvas;
  /** @type {Map<number, Point>} Where each pointer was last acted on. */
  const pressed = new Map();
  /** @type {string | null} */
  let node = null;
  let dragging = false;

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    if (event.isPrimary) pressed.clear();
    if (pressed.size === 0) dragging = false;
    const hit = pressed.size === 0 && event.target instanceof Element && event.target.closest("[data-node]");
    node = hit ? hit.getAttribute("data-node") : null;
    pressed.set(event.pointerId, canvas.pointOf(event));
  });
  element.addEventListener("pointermove", (event) => {
    const [from, to] = [pressed.get(event.pointerId), canvas.pointOf(event)];
    if (!from || event.buttons === 0 || (!dragging && distance(from, to) < LEAST_DRAG)) return;
    dragging = true;
    // What was pressed is about to be drawn anew, and would take the pointer's events with it.
    for (const pointer of pressed.keys()) element.setPointerCapture(pointer);
    const other = [...pressed].find(([pointer]) => pointer !== event.pointerId);
    pressed.set(event.pointerId, to);
    if (node !== null) canvas.moveNode(Number(node), to);
    else if (!other) canvas.magnify(1, from, to);
    else canvas.magnify(distance(to, other[1]) / (distance(from, other[1]) || 1), along(from, other[1], 0.5),
      along(to, other[1], 0.5));
  });
  for (const end of /** @type {const} */ (["pointerup", "pointercancel"])) {
    element.addEventListener(end, ({ pointerId }) => {
      if (pressed.delete(pointerId) && dragging && node !== null) canvas.dropped(Number(node));
    });
  }
  element.addEventListener("click", (event) => {
    if (dragging) event.stopImmediatePropagation();
    dragging = false;
  }, true);
  element.addEventListener("wheel", (event) => {
    // Inside another page, the plain wheel must go on scrolling that one.
    if (window.top !== window && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30);
    canvas.magnify(2 ** (-clamp(pixels, -120, 120) / 300), canvas.pointOf(event), canvas.pointOf(event));
  }, { passive: false });
}
