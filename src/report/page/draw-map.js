// The fixed world, and the key to distances and speeds.

import { colour, isDark, SPEED_RAMP } from "./theme.js";

/** The greatest of 1, 2, 5, 10, 20 and so on that is at most `value`. */
export function roundFigure(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((digit) => digit * power <= value) ?? 1);
}

export function drawMap(pen, map, red) {
  const { context, camera } = pen;
  Object.assign(context, { fillStyle: colour("ground") }).fillRect(0, 0, camera.width, camera.height);
  drawGraticule(pen);
  if (!map) return;
  const strips = map.strips.filter(({ box }) => camera.sees(box));
  for (const { outline } of strips) pen.draw([outline], { fill: colour("road") });
  if (map.grid) drawGrid(pen, map.grid);
  for (const { left, right } of strips) pen.draw([left, right], { stroke: colour("edge") });
  for (const { signal, line } of map.stopLines) {
    const isRed = red.includes(signal);
    pen.draw([line], { stroke: colour(isRed ? "stop" : "edge"), width: isRed ? 3 : 2, dash: isRed ? [] : [4, 3] });
  }
}

/** Without it, an ego that is followed over open ground seems to stand. */
function drawGraticule(pen) {
  const { camera } = pen;
  const step = roundFigure(130 / camera.scale);
  const [[left, top], [right, bottom]] = [camera.toWorld([0, 0]), camera.toWorld([camera.width, camera.height])];
  const multiples = (from, to) =>
    Array.from({ length: (to - from) / step + 1 }, (_, i) => (Math.ceil(from / step) + i) * step);
  const columns = multiples(left, right).map((x) => [top, bottom].map((y) => [x, y]));
  const rows = multiples(bottom, top).map((y) => [left, right].map((x) => [x, y]));
  pen.draw([...columns, ...rows], { stroke: colour("rule"), alpha: 0.55 });
}

function drawGrid({ context, camera }, grid) {
  // The image is black, so dark mode needs a light copy.
  if (!grid.light) {
    grid.light = new OffscreenCanvas(grid.image.width, grid.image.height);
    const copy = grid.light.getContext("2d");
    copy.drawImage(grid.image, 0, 0);
    Object.assign(copy, { globalCompositeOperation: "source-in", fillStyle: "#fff" });
    copy.fillRect(0, 0, grid.image.width, grid.image.height);
  }
  const edge = ([x, y]) => [x * camera.scale, -y * camera.scale];
  context.save();
  context.transform(...edge(grid.row), ...edge(grid.column), ...camera.toScreen(grid.corner));
  context.imageSmoothingEnabled = Math.hypot(...grid.row) * camera.scale < grid.image.width;
  context.globalAlpha = 0.65;
  context.drawImage(isDark() ? grid.light : grid.image, 0, 0, 1, 1);
  context.restore();
}

export function drawKey({ context, camera, labels }, topSpeed) {
  const metres = roundFigure(130 / camera.scale);
  const [x, y] = [10, camera.height - 56];
  labels.avoidPixels([x, y, x + 300, y + 46]);
  context.beginPath();
  context.roundRect(x, y, 300, 46, 6);
  Object.assign(context, { fillStyle: colour("panel"), globalAlpha: 0.9 }).fill();
  Object.assign(context, { fillStyle: colour("muted"), globalAlpha: 1 });
  context.fillRect(x + 8, y + 32, metres * camera.scale, 2);
  context.fillText(`${Number(metres.toPrecision(1))} m`, x + 146, y + 33);
  context.fillText(`permitted: 0 to ${topSpeed.toFixed(0)} m/s`, x + 146, y + 14);
  const ramp = context.createLinearGradient(x + 8, 0, x + 138, 0);
  for (const [step, name] of SPEED_RAMP.entries()) ramp.addColorStop(step / (SPEED_RAMP.length - 1), colour(name));
  Object.assign(context, { fillStyle: ramp }).fillRect(x + 8, y + 11, 130, 5);
}
