// Turns clicks and drags on the picture into the live view's touches.

/**
 * @param {import("./viewer.js").Viewer} viewer
 * @param {(touch: {x: number, y: number, holding: boolean}) => Promise<unknown>} send
 */
export function watchPointer({ view, stage }, send) {
  /** @type {PointerEvent | null} */
  let pressed = null;
  // Touches go one at a time and in order. While one is under way, a later move replaces an earlier.
  /** @type {{x: number, y: number, holding: boolean, moved: boolean}[]} */
  const waiting = [];
  /** @type {(event: PointerEvent, holding: boolean) => Promise<void>} */
  const touch = async (event, holding) => {
    const place = view.probe(event);
    if (place === null) return;
    const moved = event.type === "pointermove";
    if (moved && waiting.length > 1 && waiting[waiting.length - 1].moved) waiting.pop();
    if (waiting.push({ x: place.x, y: place.y, holding, moved }) > 1) return;
    for (; waiting.length > 0; waiting.shift()) await send({ x: waiting[0].x, y: waiting[0].y, holding: waiting[0].holding });
  };

  const drags = stage.gesture === "drag";
  view.canvas.classList.add(stage.gesture);
  view.canvas.addEventListener("pointerdown", (event) => {
    pressed = event.button === 0 && event.isPrimary ? event : null;
    if (!drags || pressed === null) return;
    view.canvas.setPointerCapture(event.pointerId);
    touch(event, true);
  });
  view.canvas.addEventListener("pointermove", (event) => {
    if (drags && pressed !== null) touch(event, true);
    // A drag on the terrain turns it, and is no click.
    else if (pressed !== null && Math.hypot(event.x - pressed.x, event.y - pressed.y) > 5) pressed = null;
  });
  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
    view.canvas.addEventListener(type, (event) => {
      if (pressed !== null && (drags || (stage.gesture === "click" && type === "pointerup"))) touch(event, false);
      pressed = null;
    });
  }
}
