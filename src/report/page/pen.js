// Drawing in world coordinates, with line widths and text in pixels.

import { Labels } from "./labels.js";
import { FONT } from "./theme.js";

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
  constructor(camera) {
    this.camera = camera;
    this.context = freshContext(camera.canvas);
    this.labels = new Labels(this);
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
}
