// Which part of the world is in view, and the gestures that change it.

const SCALES = [0.005, 400];
const CLICK_SLACK = 4;

export class Camera {
  x = 0;
  y = 0;
  /** Pixels a metre. */
  scale = 10;
  following = true;

  constructor(canvas) {
    this.canvas = canvas;
    this.measure();
  }

  measure() {
    this.width = this.canvas.clientWidth;
    this.height = this.canvas.clientHeight;
  }

  // A canvas computes in single precision, too coarse for UTM coordinates, so it only ever gets pixels.
  toScreen([x, y]) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 - (y - this.y) * this.scale];
  }

  toWorld([x, y]) {
    return [this.x + (x - this.width / 2) / this.scale, this.y - (y - this.height / 2) / this.scale];
  }

  sees([left, bottom, right, top]) {
    const [dx, dy] = [this.width / 2 / this.scale, this.height / 2 / this.scale];
    return left <= this.x + dx && right >= this.x - dx && bottom <= this.y + dy && top >= this.y - dy;
  }

  /** Leaves more of the view ahead of the ego than behind it. */
  follow([x, y, yaw]) {
    this.x = x + (0.25 * this.width * Math.cos(yaw)) / this.scale;
    this.y = y + (0.2 * this.height * Math.sin(yaw)) / this.scale;
  }

  /** While following, zooms out until all `points` are in view and clear of the controls at its edges. */
  reveal(points, ego) {
    const isClear = ([x, y]) => Math.abs(x / this.width - 0.5) < 0.45 && Math.abs(y / this.height - 0.5) < 0.39;
    while (this.following && ego && this.scale > SCALES[0]) {
      this.follow(ego);
      if (points.every((point) => isClear(this.toScreen(point)))) return;
      this.zoom(0.95);
    }
  }

  fit([left, bottom, right, top]) {
    if (left > right) return;
    this.following = false;
    this.zoom(Math.min(this.width / (right - left + 10), this.height / (top - bottom + 10)) / 1.1 / this.scale);
    [this.x, this.y] = [(left + right) / 2, (bottom + top) / 2];
  }

  zoom(factor, pixel = [this.width / 2, this.height / 2]) {
    const before = this.toWorld(pixel);
    this.scale = Math.min(Math.max(this.scale * factor, SCALES[0]), SCALES[1]);
    const after = this.toWorld(pixel);
    this.x += before[0] - after[0];
    this.y += before[1] - after[1];
  }

  /** Dragging pans, the wheel zooms, and a press that stays in place is a click on a point of the world. */
  listen({ onMove, onClick }) {
    const pixelOf = (event) => [event.offsetX, event.offsetY];
    let drag = null;
    this.canvas.addEventListener("pointerdown", (event) => {
      this.canvas.setPointerCapture(event.pointerId);
      drag = { last: pixelOf(event), moved: false };
    });
    this.canvas.addEventListener("pointermove", (event) => {
      if (!drag) return;
      const [dx, dy] = [event.offsetX - drag.last[0], event.offsetY - drag.last[1]];
      if (!drag.moved && Math.hypot(dx, dy) < CLICK_SLACK) return;
      drag = { last: pixelOf(event), moved: true };
      this.following = false;
      this.x -= dx / this.scale;
      this.y += dy / this.scale;
      onMove();
    });
    this.canvas.addEventListener("pointerup", (event) => {
      if (drag && !drag.moved) onClick(this.toWorld(pixelOf(event)));
    });
    this.canvas.addEventListener("lostpointercapture", () => {
      drag = null;
    });
    const onWheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), pixelOf(event));
      onMove();
    };
    this.canvas.addEventListener("wheel", onWheel, { passive: false });
  }
}
