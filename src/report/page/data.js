// Unpacks the page's data: blocks of deflated JSON, each an array.

const BLOCKS = document.querySelectorAll('script[type="text/plain"]');
const CACHED_BLOCKS = 24;
const blockCache = new Map();
const mapCache = new Map();

async function unpack(number) {
  const text = atob(BLOCKS[number].textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

function cachedBlock(number) {
  const block = blockCache.get(number) ?? unpack(number);
  blockCache.delete(number);
  blockCache.set(number, block);
  if (blockCache.size > CACHED_BLOCKS) blockCache.delete(blockCache.keys().next().value);
  return block;
}

/** Points in metres, from steps in centimetres. */
export function pointsOf(steps) {
  const points = [];
  for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
    x += steps[i];
    y += steps[i + 1];
    points.push([x / 100, y / 100]);
  }
  return points;
}

/** The least box around some points: [left, bottom, right, top]. */
export function boxOf(points) {
  const grown = (box, [x, y]) => [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
  return points.reduce(grown, [Infinity, Infinity, -Infinity, -Infinity]);
}

async function unpackMap(number) {
  const [{ strips, stopLines, grid }] = await unpack(number);
  const map = { strips, stopLines, grid, lanelets: new Map() };
  for (const strip of strips) {
    strip.left = pointsOf(strip.left);
    strip.right = pointsOf(strip.right);
    strip.outline = strip.left.concat(strip.right.toReversed());
    strip.box = boxOf(strip.outline);
    map.lanelets.set(strip.id, strip);
  }
  for (const stopLine of stopLines) stopLine.line = pointsOf(stopLine.line);
  const corners = strips.flatMap(({ box }) => [box.slice(0, 2), box.slice(2)]);
  if (grid) {
    grid.image = new Image();
    grid.image.src = grid.url;
    await grid.image.decode();
    const corner = (a, b) => [0, 1].map((axis) => grid.corner[axis] + a * grid.row[axis] + b * grid.column[axis]);
    corners.push(corner(0, 0), corner(0, 1), corner(1, 0), corner(1, 1));
  }
  map.box = boxOf(corners);
  return map;
}

/** The title and the runs, each with a tick for every frame. */
export async function loadIndex() {
  return (await unpack(BLOCKS.length - 1))[0];
}

/** All that is known of a tick's frame, with its map. */
export async function loadFrame(tick) {
  const [number, place] = tick.details;
  const frame = (await cachedBlock(number))[place];
  // Playing forward then never waits.
  if (number + 2 < BLOCKS.length) cachedBlock(number + 1);
  if (frame.map !== null && !mapCache.has(frame.map)) mapCache.set(frame.map, unpackMap(frame.map));
  return { ...frame, tick, map: await mapCache.get(frame.map) };
}
