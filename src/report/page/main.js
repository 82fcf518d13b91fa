// The page's state, and the controls that change it.

import { Camera } from "./camera.js";
import { boxOf, loadFrame, loadIndex, pointsOf } from "./data.js";
import { showDiagram } from "./diagram.js";
import { drawEvidence, placesOf } from "./draw-evidence.js";
import { drawKey, drawMap } from "./draw-map.js";
import { drawMarkers, drawPaths, drawPlan, drawVehicles, objectAt } from "./draw-scene.js";
import { element, listenToPanel, showNotes, showPanel } from "./panel.js";
import { Pen } from "./pen.js";
import { isSameSelection, presentIn } from "./selection.js";
import { CHECKS, cssColour, watchTheme } from "./theme.js";
import { Timeline } from "./timeline.js";

const byId = (id) => document.getElementById(id);
const report = await loadIndex();
const runs = report.runs.filter(({ ticks }) => ticks.length > 0);
const camera = new Camera(byId("view"));
const timeline = new Timeline(byId("timeline"), scrub);
const LAYERS = new Map([["object", "Sent paths"], ...[...CHECKS].slice(1)]);
const state = {
  run: null,
  topSpeed: 1,
  index: 0,
  frame: null,
  selection: null,
  layers: new Set(LAYERS.keys()),
  player: 0,
};

function drawView() {
  const { frame, layers, topSpeed } = state;
  if (!frame) return;
  const selection = presentIn(frame, state.selection);
  if (camera.following && frame.ego) camera.follow(frame.ego);
  byId("follow").ariaPressed = camera.following;
  const pen = new Pen(camera);
  drawMap(pen, frame.map, frame.red);
  if (layers.has("object")) drawPaths(pen, frame, selection);
  drawEvidence(pen, frame, layers, selection, { hits: false });
  drawPlan(pen, frame.plan, topSpeed);
  drawVehicles(pen, frame, selection);
  drawMarkers(pen, frame, selection);
  drawEvidence(pen, frame, layers, selection, { hits: true });
  drawKey(pen, topSpeed);
  keepLabelsOffControls(pen.labels);
  pen.labels.draw();
}

function keepLabelsOffControls(labels) {
  const { x, y } = byId("view").getBoundingClientRect();
  for (const control of document.querySelectorAll("#layers label, #zoom")) {
    const { left, top, right, bottom } = control.getBoundingClientRect();
    labels.avoidPixels([left - x, top - y, right - x, bottom - y]);
  }
}

function drawPanel() {
  if (!state.frame) return;
  showPanel(state.frame, state.selection);
  showDiagram(state.frame, presentIn(state.frame, state.selection));
}

function drawTimeline() {
  timeline.draw(state.run.ticks, state.topSpeed);
  timeline.point(state.index);
}

function select(target) {
  state.selection = isSameSelection(target, state.selection) ? null : target;
  drawPanel();
  if (state.selection?.check) revealFindings(state.frame);
  else if (state.selection) byId("object").scrollIntoView({ block: "nearest" });
  drawView();
}

/** The nearest frame in a direction where a finding appears, or a decision starts to differ from the recording. */
function newsFrom(index, direction) {
  const { ticks } = state.run;
  for (let i = index + direction; ticks[i]; i += direction) {
    if (ticks[i].news || (ticks[i].changed && !ticks[i - 1]?.changed)) return i;
  }
  return undefined;
}

async function seek(wanted) {
  const { ticks } = state.run;
  const index = Math.min(Math.max(wanted, 0), ticks.length - 1);
  state.index = index;
  timeline.point(index);
  const frame = await loadFrame(ticks[index]);
  if (frame.tick !== state.run.ticks[state.index]) return;
  if (!state.frame) frameTheScene(frame);
  state.frame = frame;
  byId("clock").textContent = `${frame.tick.time.toFixed(2)} s, frame ${frame.tick.number} of 0–${ticks.at(-1).number}`;
  byId("previous").disabled = newsFrom(index, -1) === undefined;
  byId("next").disabled = newsFrom(index, 1) === undefined;
  drawPanel();
  drawView();
}

/** A first zoom that suits the vehicle, from a model car to a bus, and its speed. */
function frameTheScene(frame) {
  const { vehicle, ego, map, tick } = frame;
  const metres = 4 * (vehicle.front + vehicle.rear) + 2.5 * tick.speed;
  camera.following = true;
  camera.zoom(camera.height / Math.max(metres, 2) / camera.scale);
  if (!ego && map) {
    camera.fit(map.box);
    camera.following = true;
  }
  revealFindings(frame);
}

/** Brings the selected finding into view, or else the one that decides. */
function revealFindings(frame) {
  const selected = frame.findings.find((finding) => isSameSelection(finding, state.selection));
  const shown = selected ?? frame.findings.find(({ action }) => action === frame.tick.action);
  if (shown) camera.reveal(placesOf(shown, frame), frame.ego);
}

async function jump(direction) {
  await scrub(newsFrom(state.index, direction));
  moveCamera(() => revealFindings(state.frame));
}

let addressTimer;

/** Stops at a frame, and keeps it in the address so that it can be passed on. */
function scrub(index) {
  cancelAnimationFrame(state.player);
  state.player = 0;
  byId("play").textContent = "Play";
  const shown = seek(index ?? state.index);
  // Browsers limit how often the address may change.
  clearTimeout(addressTimer);
  const address = `#run=${runs.indexOf(state.run)}&frame=${state.index}`;
  addressTimer = setTimeout(() => history.replaceState(null, "", address), 300);
  return shown;
}

function togglePlay() {
  if (state.player) return scrub();
  const { ticks } = state.run;
  if (state.index === ticks.length - 1) seek(0);
  // Where time stands still, starts again or leaps, a frame still gets its moment.
  const lengthOf = (index) => {
    const step = ticks[index + 1].time - ticks[index].time;
    return step > 0 ? Math.min(step, 1) : 0.1;
  };
  let [last, owed] = [performance.now(), 0];
  const advance = (now) => {
    owed += (Math.min(now - last, 250) / 1000) * Number(byId("rate").value);
    last = now;
    let { index } = state;
    // A frame that is still being unpacked is shown before the next is asked for.
    const isShown = state.frame?.tick === ticks[index];
    while (isShown && ticks[index + 1] && owed >= lengthOf(index)) owed -= lengthOf(index++);
    if (!ticks[index + 1]) return scrub(index);
    if (index !== state.index) seek(index);
    state.player = requestAnimationFrame(advance);
  };
  state.player = requestAnimationFrame(advance);
  byId("play").textContent = "Pause";
}

function countOf({ ticks }, action) {
  return ticks.filter((tick) => tick.action === action).length;
}

/** Opens a run, or else the first that stops, at `frame`, or else at its first stop or finding. */
function openRun(number, frame) {
  const run = runs[number] ?? runs.find((it) => countOf(it, "stop") > 0) ?? runs[0];
  const topSpeed = Math.ceil(run.ticks.reduce((top, { speed, planned }) => Math.max(top, speed, planned), 1));
  Object.assign(state, { run, topSpeed, frame: null, selection: null });
  byId("counts").textContent =
    `${countOf(run, "proceed")} proceed, ${countOf(run, "slowdown")} slow down, ${countOf(run, "stop")} stop`;
  byId("runs").selectedIndex = runs.indexOf(run);
  byId("changed").hidden = !run.ticks.some(({ changed }) => changed);
  showNotes(run.notes);
  drawTimeline();
  camera.measure();
  const firstStop = run.ticks.findIndex(({ action }) => action === "stop");
  scrub(frame ?? (firstStop >= 0 ? firstStop : (newsFrom(-1, 1) ?? 0)));
}

function openAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  const whole = (name) => (/^\d+$/.test(address.get(name)) ? Number(address.get(name)) : undefined);
  openRun(whole("run"), whole("frame"));
}

function moveCamera(change) {
  change();
  drawView();
}

const COMMANDS = {
  play: togglePlay,
  previous: () => jump(-1),
  next: () => jump(1),
  "zoom-in": () => moveCamera(() => camera.zoom(1.4)),
  "zoom-out": () => moveCamera(() => camera.zoom(1 / 1.4)),
  fit: () => moveCamera(() => camera.fit(state.frame.map?.box ?? boxOf(pointsOf(state.frame.plan.line)))),
  follow: () => moveCamera(() => Object.assign(camera, { following: !camera.following })),
};

const KEYS = {
  " ": COMMANDS.play,
  ArrowLeft: ({ shiftKey }) => (shiftKey ? COMMANDS.previous() : scrub(state.index - 1)),
  ArrowRight: ({ shiftKey }) => (shiftKey ? COMMANDS.next() : scrub(state.index + 1)),
  Home: () => scrub(0),
  End: () => scrub(Infinity),
  Escape: () => select(null),
  p: COMMANDS.previous,
  n: COMMANDS.next,
  f: COMMANDS.follow,
  "+": COMMANDS["zoom-in"],
  "-": COMMANDS["zoom-out"],
};

function onKey(event) {
  const pressesAControl = event.key === " " && event.target.matches(":is(button, input, select):focus-visible");
  if (!KEYS[event.key] || pressesAControl || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  KEYS[event.key](event);
}

function layerSwitch([layer, title]) {
  const box = Object.assign(element("input"), { type: "checkbox", checked: true });
  box.style.accentColor = cssColour(layer);
  box.addEventListener("change", () => {
    state.layers[box.checked ? "add" : "delete"](layer);
    drawView();
  });
  return element("label", "", box, title);
}

function start() {
  byId("runs").append(...runs.map((run) => new Option(`${run.name} · ${countOf(run, "stop")} stop`)));
  byId("runs").hidden = runs.length < 2;
  byId("runs").addEventListener("change", ({ target }) => openRun(target.selectedIndex));
  byId("layers").append(...[...LAYERS].map(layerSwitch));
  for (const [id, command] of Object.entries(COMMANDS)) byId(id).addEventListener("click", () => command());
  addEventListener("keydown", onKey);
  addEventListener("hashchange", openAddress);
  listenToPanel(document.querySelector("aside"), select);
  camera.listen({
    onMove: drawView,
    onClick: (point) => {
      const object = objectAt(state.frame, point, 8 / camera.scale);
      select(object ? { object: object.id } : null);
    },
  });
  const redraw = () => {
    drawTimeline();
    camera.measure();
    drawPanel();
    drawView();
  };
  watchTheme(byId("theme"), redraw);
  openAddress();
  new ResizeObserver(redraw).observe(byId("view"));
}

document.title = `${report.title} – Haltline`;
byId("title").textContent = runs.length > 0 ? report.title : `${report.title} has no frames.`;
if (runs.length > 0) start();
