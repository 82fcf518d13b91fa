// The shapes that the checks built: one layer for each check.

import { boxOf, pointsOf } from "./data.js";
import { belongsTo } from "./selection.js";
import { colour } from "./theme.js";

/**
 * How each kind of shape is drawn, bottom first. `fillAlpha` or `closed` makes a polygon. No label hides a culprit, and
 * a hit is drawn over the vehicles and the markers too.
 */
const SHAPE_STYLES = new Map([
  ["ego lanelet", { fillAlpha: 0.07, width: 0 }],
  ["other lanelet", { fillAlpha: 0.1, dash: [6, 4] }],
  ["path", { dash: [5, 4] }],
  ["unlikely path", { dash: [1, 5], width: 2, cap: "round" }],
  ["predicted path", { dash: [9, 3], width: 1.75 }],
  ["immediate path", { fillAlpha: 0.18 }],
  ["extended polygon", { fillAlpha: 0.16, width: 0.75 }],
  ["area", { fillAlpha: 0.6, width: 0.5, isCulprit: true }],
  ["ego footprint", { closed: true, dash: [4, 3], isCulprit: true }],
  ["object footprint", { closed: true, dash: [4, 3], isCulprit: true }],
  ["red stop line", { width: 5, tone: "stop" }],
  ["bound", { width: 5, cap: "round", isCulprit: true, isHit: true }],
  ["cell", { fillAlpha: 1, width: 4, isCulprit: true, isHit: true }],
  ["collision point", { width: 10, cap: "round", isCulprit: true, isHit: true }],
]);

/** Only the most urgent areas behind a finding get a caption. */
const MOST_CAPTIONS = 2;

/** Draws either the hits, or all the rest. */
export function drawEvidence(pen, frame, layers, selection, { hits }) {
  // Paths that led to nothing would bury a busy scene, so they wait until their object is selected.
  const isOfNote = ({ kind, reason }) => kind !== "path" || reason !== "unspecified";
  const shown = frame.shapes.filter(
    (shape) => (layers.has(shape.check) && isOfNote(shape)) || belongsTo(selection, shape),
  );
  const byKind = Map.groupBy(shown, ({ kind }) => kind);
  for (const [kind, style] of SHAPE_STYLES) {
    if (Boolean(style.isHit) !== hits) continue;
    const looks = (shape) => `${shape.check} ${emphasisOf(shape, selection)}`;
    for (const shapes of Map.groupBy(byKind.get(kind) ?? [], looks).values()) {
      drawAlike(pen, shapes, style, emphasisOf(shapes[0], selection), frame.map);
    }
  }
}

/** Where a finding happens: its pose, its object, and the footprints and points behind it. */
export function placesOf(finding, { shapes, objects }) {
  const isLocal = ({ kind }) => kind.endsWith("footprint") || kind === "collision point";
  const behind = shapes.filter((shape) => isLocal(shape) && belongsTo(finding, shape));
  const poses = [finding.pose, objects.find(({ id }) => id === finding.object)?.pose];
  return [...poses.filter(Boolean), ...behind.flatMap(({ line }) => pointsOf(line))];
}

/** An object that the frame lacks, where the prediction takes it to be. */
export function isMissingObject({ check, kind }) {
  return check === "prediction" && kind === "object footprint";
}

/** Above 1: selected. 1: behind a finding. Below: only looked at, or something else is selected. */
function emphasisOf(shape, selection) {
  if (belongsTo(selection, shape)) return 2;
  return (shape.reason === "unspecified" && !isMissingObject(shape) ? 0.5 : 1) * (selection ? 0.45 : 1);
}

function drawAlike(pen, shapes, style, emphasis, map) {
  const tint = colour(style.tone ?? shapes[0].check);
  const outlineOf = (shape) => (shape.line ? pointsOf(shape.line) : (map?.lanelets.get(shape.lanelet)?.outline ?? []));
  // A point needs a second one, a little apart, to be stroked.
  const lines = shapes
    .map(outlineOf)
    .map((line) => (line.length === 1 ? [line[0], [line[0][0] + 0.01, line[0][1]]] : line));
  pen.draw(lines, {
    ...style,
    fill: style.fillAlpha && tint,
    fillAlpha: Math.min(1, style.fillAlpha * (emphasis > 1 ? 1.6 : 1)),
    stroke: style.width === 0 ? undefined : tint,
    width: (style.width ?? 1.25) * (emphasis > 1 ? 1.6 : 1),
    alpha: Math.min(emphasis, 1),
  });
  if (emphasis >= 1 && style.isCulprit) for (const line of lines) pen.labels.avoid(line);
  if (isMissingObject(shapes[0])) {
    for (const [i, { object }] of shapes.entries()) pen.labels.add(lines[i][0], `${object} (missing)`, { ink: tint });
  }
  if (emphasis >= 1) addCaptions(pen, shapes, lines, tint, emphasis > 1);
}

function addCaptions(pen, shapes, lines, ink, isSelected) {
  const middleOf = ([left, bottom, right, top]) => [(left + right) / 2, (bottom + top) / 2];
  const byUrgency = shapes.map((shape, i) => ({ ...shape, box: boxOf(lines[i]) })).sort((a, b) => a.ttc - b.ttc);
  const captioned = [];
  for (const { kind, time, ttc, box } of byUrgency) {
    // Areas overlap their neighbours, and one caption serves all that do.
    const overlaps = (other) => box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3];
    if (ttc !== null && !captioned.some(overlaps) && captioned.length < MOST_CAPTIONS) {
      captioned.push(box);
      pen.labels.add(middleOf(box), `TTC ${ttc.toFixed(1)} s`, { ink, rank: 2 });
    } else if (isSelected && time && kind.endsWith("footprint")) {
      pen.labels.add(middleOf(box), `${kind.split(" ")[0]} in ${time.toFixed(1)} s`, { ink, rank: 2 });
    }
  }
}
