// Text beside points of the world, placed where it hides nothing.

import { boxOf } from "./data.js";
import { colour } from "./theme.js";

const LABEL_HEIGHT = 18;
const LONGEST_LABEL = 40;
const LINE_ROOM = 4;
/** Where a label is tried, as [right, down] from its point: first near, then ever farther. */
const DIRECTIONS = [
  [0, -1],
  [0, 1],
  [1, -1],
  [-1, 1],
  [1, 1],
  [-1, -1],
  [1, 0],
  [-1, 0],
];
const GAPS = [6, 14, 24, 38, 56, 80];

function isApart(a, b) {
  return a[0] > b[2] + 2 || b[0] > a[2] + 2 || a[1] > b[3] + 2 || b[1] > a[3] + 2;
}

/** Whether a box is clear of a segment: apart from its bounds, or all on one side of it. */
function isBeside(box, { from: [x, y], to, bounds }) {
  const [left, top, right, bottom] = box.map((side, i) => side + (i < 2 ? -LINE_ROOM : LINE_ROOM));
  if (isApart([left, top, right, bottom], bounds)) return true;
  const sideOf = (across, down) => Math.sign((to[0] - x) * (down - y) - (to[1] - y) * (across - x));
  return Math.abs(sideOf(left, top) + sideOf(right, top) + sideOf(left, bottom) + sideOf(right, bottom)) === 4;
}

export class Labels {
  #wanted = [];
  #taken = [];
  #segments = [];

  constructor({ context, camera }) {
    this.context = context;
    this.camera = camera;
  }

  /** Keeps labels off a shape. */
  avoid(points) {
    if (this.camera.sees(boxOf(points))) this.#taken.push(boxOf(points.map((point) => this.camera.toScreen(point))));
  }

  /** Keeps labels off a box of pixels. */
  avoidPixels(box) {
    this.#taken.push(box);
  }

  /** Keeps labels off a line, whose own box would take up too much of the view. */
  avoidLine(points) {
    for (let i = 1; i < points.length; i++) {
      const ends = [points[i - 1], points[i]];
      if (!this.camera.sees(boxOf(ends))) continue;
      const [from, to] = ends.map((point) => this.camera.toScreen(point));
      this.#segments.push({ from, to, bounds: boxOf([from, to]) });
    }
  }

  /** A higher rank is placed first, and may stand farther from its point. One that finds no room is left out. */
  add(point, text, { rank = 0, ink = colour("ink"), paper = colour("panel"), line = ink } = {}) {
    if (!this.camera.sees([...point, ...point])) return;
    const short = text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text;
    this.#wanted.push({ pixel: this.camera.toScreen(point), text: short, rank, ink, paper, line });
  }

  #place({ pixel: [x, y], text, rank }) {
    const width = this.context.measureText(text).width + 10;
    for (const gap of GAPS.slice(0, 3 + rank)) {
      for (const [right, down] of DIRECTIONS) {
        const left = x + right * gap + ((right - 1) * width) / 2;
        const top = y + down * gap + ((down - 1) * LABEL_HEIGHT) / 2;
        const box = [left, top, left + width, top + LABEL_HEIGHT];
        const isInView = left > 0 && top > 0 && box[2] < this.camera.width && box[3] < this.camera.height;
        if (!isInView || !this.#taken.every((other) => isApart(box, other))) continue;
        if (!this.#segments.every((segment) => isBeside(box, segment))) continue;
        this.#taken.push(box);
        return { left, top, width, joint: [x + right * gap, y + down * gap] };
      }
    }
    return undefined;
  }

  draw() {
    const { context } = this;
    const ranked = this.#wanted.sort((a, b) => b.rank - a.rank);
    const fitted = ranked.map((label) => ({ ...label, ...this.#place(label) })).filter(({ joint }) => joint);
    context.setLineDash([]);
    for (const { pixel, joint, line } of fitted) {
      Object.assign(context, { strokeStyle: line, lineWidth: 1, globalAlpha: 0.6 }).stroke(
        new Path2D(`M${pixel}L${joint}`),
      );
    }
    context.globalAlpha = 1;
    for (const { left, top, width, text, ink, paper } of fitted) {
      context.beginPath();
      context.roundRect(left, top, width, LABEL_HEIGHT, 4);
      Object.assign(context, { fillStyle: paper }).fill();
      Object.assign(context, { fillStyle: ink }).fillText(text, left + 5, top + LABEL_HEIGHT / 2 + 0.5);
    }
  }
}
