// Drawing in world coordinates, with line widths and text in pixels.

import { colour, FONT } from "./theme.js";

/** A cleared context that counts in CSS pixels and is sharp on any screen. */
export function freshContext(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(context, { font: FONT, textBaseline: "middle", lineJoin: "round" });
}

/** Points given in the frame of a pose, in the world. */
export function placed([x, y, yaw], points) {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  return points.map(([ahead, left]) => [x + ahead * cos - left * sin, y + ahead * sin + left * cos]);
}

export function rectangle(front, rear, width) {
  return [front, -rear, -rear, front].map((ahead, i) => [ahead, i < 2 ? width / 2 : -width / 2]);
}

export class Pen {
  #labels = [];

  constructor(camera) {
    this.camera = camera;
    this.context = freshContext(camera.canvas);
  }

  /** Draws several lines or polygons as one, so that their overlaps are no darker. */
  draw(lines, { fill, fillAlpha = 1, stroke, alpha = 1, width = 1, dash = [], closed = Boolean(fill), cap = "butt" }) {
    const { context } = this;
    context.beginPath();
    for (const line of lines) {
      if (line.length === 0) continue;
      context.moveTo(...this.camera.toScreen(line[0]));
      for (let i = 1; i < line.length; i++) context.lineTo(...this.camera.toScreen(line[i]));
      // Not closePath, which takes time in proportion to the whole path.
      if (closed) context.lineTo(...this.camera.toScreen(line[0]));
    }
    if (fill) Object.assign(context, { fillStyle: fill, globalAlpha: fillAlpha * alpha }).fill();
    context.setLineDash(dash);
    if (stroke)
      Object.assign(context, { strokeStyle: stroke, globalAlpha: alpha, lineWidth: width, lineCap: cap }).stroke();
    context.globalAlpha = 1;
  }

  /** Asks for a label near a point. Labels are drawn last, and a lower rank gives way to a higher one. */
  label(point, text, { rank = 0, ink = colour("ink"), paper = colour("panel") } = {}) {
    const short = text.length > 40 ? `${text.slice(0, 39)}…` : text;
    this.#labels.push({ pixel: this.camera.toScreen(point), text: short, rank, ink, paper });
  }

  drawLabels() {
    const { context, camera } = this;
    const taken = [];
    const isFree = (a) => taken.every((b) => a.x > b.x + b.width || b.x > a.x + a.width || Math.abs(a.y - b.y) > 18);
    for (const { pixel, text, rank, ink, paper } of this.#labels.sort((a, b) => b.rank - a.rank)) {
      if (pixel[0] < 0 || pixel[0] > camera.width || pixel[1] < 0 || pixel[1] > camera.height) continue;
      const width = context.measureText(text).width + 10;
      const shifts = rank > 0 ? [0, -20, 20, -40, 40] : [0];
      const box = shifts.map((shift) => ({ x: pixel[0] - width / 2, y: pixel[1] + shift, width })).find(isFree);
      if (!box) continue;
      taken.push(box);
      context.beginPath();
      context.roundRect(box.x, box.y - 9, width, 18, 4);
      Object.assign(context, { fillStyle: paper, globalAlpha: rank > 1 ? 1 : 0.85 }).fill();
      Object.assign(context, { fillStyle: ink, globalAlpha: 1 }).fillText(text, box.x + 5, box.y + 0.5);
    }
  }
}
