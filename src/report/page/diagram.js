// The path and time diagram: where others bar the ego's line and when, and what the ego would do.

import { roundFigure } from "./draw-map.js";
import { element, fill } from "./panel.js";
import { freshContext } from "./pen.js";
import { colour } from "./theme.js";

const PLOT_INSET = { left: 42, right: 10, top: 8, bottom: 20 };
const MOST_NAMED = 4;
/** Bottom first. Pattern and width tell them apart where colour does not. */
const DIAGRAM_STYLES = new Map([
  ["margins", { title: "margins", tone: "response", alpha: 0.2 }],
  ["unlikely", { title: "unlikely", tone: "muted", alpha: 0.35 }],
  ["occupied", { title: "occupied", tone: "response", alpha: 0.75 }],
  ["go", { title: "going on", tone: "proceed", width: 1.5, dash: [6, 3] }],
  ["checks", { title: "the checks alone", tone: "slowdown", width: 5, dash: [] }],
  ["chosen", { title: "the decision", tone: "ink", width: 2, dash: [] }],
]);

function lookOf({ unlikely, margins }) {
  if (unlikely) return "unlikely";
  return margins ? "margins" : "occupied";
}

function paint(context, path, { tone, alpha = 1, width, dash }) {
  Object.assign(context, { fillStyle: colour(tone), strokeStyle: colour(tone), globalAlpha: alpha });
  if (width) {
    Object.assign(context, { lineWidth: width }).setLineDash(dash);
    context.stroke(path);
  } else context.fill(path);
  context.globalAlpha = 1;
}

/** Time to the right and distance up, far enough for the roll-outs and for where each occupancy starts. */
function plotOf(canvas, { occupancies, rollouts }) {
  const seconds = Math.max(1, ...rollouts.map(({ step, distances }) => step * (distances.length - 1)));
  const nearest = ({ boxes }) => boxes.reduce((least, [, , from]) => Math.min(least, from), Infinity);
  const metres = 1.15 * Math.max(1, ...rollouts.map(({ distances }) => distances.at(-1)), ...occupancies.map(nearest));
  const { left, top } = PLOT_INSET;
  const [right, bottom] = [canvas.clientWidth - PLOT_INSET.right, canvas.clientHeight - PLOT_INSET.bottom];
  const xOf = (time) => left + Math.min(time / seconds, 1) * (right - left);
  const yOf = (distance) => bottom - Math.min(Math.max(distance / metres, 0), 1) * (bottom - top);
  return { seconds, metres, left, right, top, bottom, xOf, yOf };
}

function drawAxes(context, { seconds, metres, left, right, top, bottom, xOf, yOf }) {
  const steps = (end) => {
    const step = roundFigure(end / 3);
    return Array.from({ length: Math.floor(end / step + 1e-6) + 1 }, (_, i) => Number((i * step).toPrecision(6)));
  };
  Object.assign(context, { fillStyle: colour("ground") }).fillRect(left, top, right - left, bottom - top);
  context.fillStyle = colour("rule");
  for (const time of steps(seconds)) context.fillRect(xOf(time), top, 1, bottom - top);
  for (const distance of steps(metres)) context.fillRect(left, yOf(distance), right - left, 1);
  Object.assign(context, { fillStyle: colour("muted"), textAlign: "center" });
  for (const time of steps(seconds)) context.fillText(`${time} s`, xOf(time), bottom + 11);
  context.textAlign = "right";
  for (const distance of steps(metres)) context.fillText(`${distance} m`, left - 4, yOf(distance), left - 4);
}

function drawOccupancies(context, { xOf, yOf }, occupancies, selected) {
  for (const [look, style] of DIAGRAM_STYLES) {
    for (const { object, boxes } of occupancies.filter((occupancy) => lookOf(occupancy) === look)) {
      // One path, so that boxes which overlap are no darker.
      const path = new Path2D();
      for (const [start, end, from, to] of boxes) {
        path.rect(xOf(start), yOf(to), Math.max(xOf(end) - xOf(start), 1), yOf(from) - yOf(to));
      }
      paint(context, path, { ...style, alpha: style.alpha * (selected && selected !== object ? 0.3 : 1) });
    }
  }
}

function drawRollouts(context, { xOf, yOf }, rollouts) {
  for (const kind of ["checks", "go", "chosen"]) {
    const { step, distances } = rollouts.find((rollout) => rollout.kind === kind) ?? { distances: [] };
    const path = new Path2D();
    for (const [i, distance] of distances.entries()) path.lineTo(xOf(i * step), yOf(distance));
    paint(context, path, DIAGRAM_STYLES.get(kind));
  }
}

/** Names the objects in the order of `ids`, above their first box, where no other name is. */
function drawNames(context, { xOf, yOf, right, top }, occupancies, ids) {
  const taken = [];
  Object.assign(context, { textAlign: "left", lineWidth: 3, strokeStyle: colour("ground"), fillStyle: colour("ink") });
  context.setLineDash([]);
  for (const id of ids) {
    const own = occupancies.filter(({ object }) => object === id);
    const [start, , , to] = (own.find(({ margins }) => !margins) ?? own[0])?.boxes[0] ?? [];
    if (start === undefined || taken.length === MOST_NAMED) continue;
    const name = id.length > 14 ? `${id.slice(0, 13)}…` : id;
    const { width } = context.measureText(name);
    const [x, y] = [Math.min(xOf(start) + 2, right - width - 2), Math.max(yOf(to) - 8, top + 8)];
    if (taken.some((other) => Math.abs(other.y - y) < 13 && x < other.x + other.width + 4 && other.x < x + width + 4))
      continue;
    taken.push({ x, y, width });
    context.strokeText(name, x, y);
    context.fillText(name, x, y);
  }
}

export function showDiagram({ diagram, findings }, selection) {
  if (!diagram?.occupancies.length) return fill("diagram", "", []);
  const canvas = Object.assign(element("canvas"), { role: "img", ariaLabel: "Distance along the plan, by time" });
  const swatches = [...DIAGRAM_STYLES.values()].map((style) => ({ style, swatch: element("canvas") }));
  const legend = swatches.map(({ style, swatch }) => element("span", "", swatch, style.title));
  fill("diagram", "Who is where on the ego's line, and when", [canvas, element("div", "legend", legend)]);
  for (const { style, swatch } of swatches) {
    paint(freshContext(swatch), new Path2D(style.width ? "M0 5h20" : "M0 0h20v10H0Z"), style);
  }
  const [context, plot] = [freshContext(canvas), plotOf(canvas, diagram)];
  drawAxes(context, plot);
  drawOccupancies(context, plot, diagram.occupancies, selection?.object);
  drawRollouts(context, plot, diagram.rollouts);
  const byInterest = [selection ?? {}, ...findings, ...diagram.occupancies].map(({ object }) => object);
  drawNames(context, plot, diagram.occupancies, new Set(byInterest));
}
