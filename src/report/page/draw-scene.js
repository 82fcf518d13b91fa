// What moves: the plan, the ego, the objects, and where to stop or be slow.

import { boxOf, pointsOf } from "./data.js";
import { placed, rectangle } from "./pen.js";
import { belongsTo } from "./selection.js";
import { colour, speedColour } from "./theme.js";

/** With more objects than this, only the selected one is named, or else the nearest few that the ego brakes for. */
const FEW_OBJECTS = 8;
const MOST_BLAMED = 4;

function ownOutline({ outline, size: [length, width] }) {
  return outline.length > 0 ? pointsOf(outline) : rectangle(length / 2, length / 2, width);
}

/** The object at a point, or the nearest within `reach` of it. */
export function objectAt(frame, [x, y], reach) {
  const gapTo = (object) => {
    const [[ahead, left]] = placed([0, 0, -object.pose[2]], [[x - object.pose[0], y - object.pose[1]]]);
    const box = boxOf(ownOutline(object));
    return Math.max(box[0] - ahead, ahead - box[2], box[1] - left, left - box[3]);
  };
  return frame.objects.filter((object) => gapTo(object) < reach).sort((a, b) => gapTo(a) - gapTo(b))[0];
}

export function drawPaths(pen, frame, selection) {
  for (const { id, paths } of frame.objects) {
    const isSelected = id === selection?.object;
    for (const { line, confidence } of paths) {
      const alpha = isSelected ? 0.4 + 0.6 * confidence : 0.15 + 0.4 * confidence;
      pen.draw([pointsOf(line)], { stroke: colour(isSelected ? "ink" : "object"), alpha, width: isSelected ? 1.5 : 1 });
    }
  }
}

export function drawPlan(pen, { line, speeds }, topSpeed) {
  const points = pointsOf(line);
  const lastStand = speeds.findLastIndex((speed) => speed > 0) + 1;
  pen.draw([points.slice(lastStand)], { stroke: colour("muted"), width: 1.5, dash: [2, 5] });
  const driven = points.slice(0, lastStand + 1);
  pen.labels.avoidLine(driven);
  pen.draw([driven], { stroke: colour("ink"), alpha: 0.45, width: 6, cap: "round" });
  for (let i = 1; i < speeds.length; i++) {
    const [from, to] = [speeds[i - 1], speeds[i]];
    if (from === 0 && to === 0) continue;
    const ramp = pen.context.createLinearGradient(
      ...pen.camera.toScreen(points[i - 1]),
      ...pen.camera.toScreen(points[i]),
    );
    // At a steady acceleration it is the speed's square that changes evenly with distance.
    for (const share of [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1]) {
      ramp.addColorStop(share, speedColour(Math.sqrt(from ** 2 * (1 - share) + to ** 2 * share) / topSpeed));
    }
    pen.draw([[points[i - 1], points[i]]], { stroke: ramp, width: 4, cap: "round" });
  }
}

function drawBody(pen, pose, outline, fill, stroke) {
  pen.draw([placed(pose, outline)], { fill, stroke, width: 2 });
  pen.labels.avoid(placed(pose, outline));
  const [rear, right, front, left] = boxOf(outline);
  const size = Math.min(left - right, front - rear) * 0.3;
  const nose = [-1, 0, 1].map((side) => [front - size * (0.7 + Math.abs(side)), (left + right) / 2 + side * size]);
  pen.draw([placed(pose, nose)], { stroke: colour("panel"), width: 1.5 });
}

export function drawVehicles(pen, frame, selection) {
  const braking = frame.findings.filter(({ action, object }) => action !== "proceed" && object);
  const named = selection ? [] : [...new Set(braking.map(({ object }) => object))].slice(0, MOST_BLAMED);
  for (const object of frame.objects) {
    const isSelected = object.id === selection?.object;
    const blamed = frame.findings.find((finding) => finding.object === object.id);
    const outline = ownOutline(object);
    drawBody(pen, object.pose, outline, colour(blamed?.check ?? "object"), isSelected ? colour("ink") : undefined);
    if (isSelected || named.includes(object.id) || frame.objects.length <= FEW_OBJECTS) {
      pen.labels.add(object.pose.slice(0, 2), object.id, { rank: isSelected ? 3 : 1, line: colour("muted") });
    }
  }
  const { front, rear, width, offset } = frame.vehicle;
  const body = rectangle(front, rear, width).map(([x, y]) => [x, y + offset]);
  if (frame.ego) drawBody(pen, frame.ego, body, colour("ink"));
}

/** A bar where the front bumper will be: solid for a stop, dashed for a slowdown. */
export function drawMarkers(pen, frame, selection) {
  const { front, width } = frame.vehicle;
  const reach = Math.max(0.9 * width, 10 / pen.camera.scale);
  const braking = frame.findings.filter(({ action, pose }) => action !== "proceed" && pose);
  const nearestStop = braking.find(({ action }) => action === "stop")?.distance ?? Infinity;
  for (const finding of braking) {
    const isStop = finding.action === "stop";
    const isSelected = belongsTo(selection, finding);
    const tint = colour(finding.action);
    const bar = placed(
      finding.pose,
      [reach, -reach].map((side) => [front, side]),
    );
    pen.draw([bar], { stroke: tint, width: isSelected ? 6 : 4, dash: isStop ? [] : [6, 3] });
    pen.labels.avoid(bar);
    const isNearest = finding === braking.find(({ action }) => action === finding.action);
    if (!isSelected && (!isNearest || finding.distance > nearestStop)) continue;
    const text = isStop ? `STOP in ${finding.distance.toFixed(1)} m` : `SLOW to ${finding.speed.toFixed(1)} m/s`;
    const style = { rank: 3, paper: tint, line: tint, ink: colour(isStop ? "panel" : "on slowdown") };
    pen.labels.add(bar[isStop ? 1 : 0], text, style);
  }
}
