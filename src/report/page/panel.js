// The frame in words. Text only ever enters the page as text nodes.

import { belongsTo, idsIn, isSameSelection } from "./selection.js";
import { CHECKS, cssColour, toneOf } from "./theme.js";
import { shareOf } from "./timeline.js";

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.flat().filter(Boolean));
  return node;
}

function toned(node, tone) {
  node.style.setProperty("--tone", cssColour(tone));
  node.dataset.tone = tone;
  return node;
}

function badge(tone) {
  return toned(element("span", "badge", tone === "slowdown" ? "slow down" : tone), tone);
}

export function fill(id, heading, children) {
  const all = children.flat().filter(Boolean);
  document
    .getElementById(id)
    .replaceChildren(...(heading && all.length > 0 ? [element("h2", "", heading)] : []), ...all);
}

/** A button that stands for a selection. */
function selector(className, target, selection, ...children) {
  const button = element("button", className, ...children);
  button.dataset.selects = JSON.stringify(target);
  button.ariaPressed = isSameSelection(target, selection);
  return button;
}

function amount(value, unit, decimals = 1) {
  return value === null ? "none" : `${value.toFixed(decimals)} ${unit}`;
}

/** So that no line ends between a figure and its unit. */
function withUnitsAttached(text) {
  return text.replaceAll(/(\d\.\d) (?=[ms]\b)/g, "$1\u00a0");
}

function comparisonRow({ name, value, threshold, unit }) {
  const figures = `${value.toFixed(2)} / ${amount(threshold, unit, 2)}`;
  return element("span", "row", element("span", "quiet", name), element("span", "", figures));
}

function decisionSummary({ tick, error, change, stoppingDistance }) {
  const figure = (name, value) => element("span", "quiet", name, element("b", "", value));
  return [
    badge(tick.action),
    toneOf(tick) === "unsafe" && element("p", "quiet", "Unsafe, but braking would not help."),
    element(
      "div",
      "figures",
      figure("Speed", amount(tick.speed, "m/s")),
      figure("Limit", amount(tick.limit, "m/s")),
      figure("Stopping distance", amount(stoppingDistance, "m")),
    ),
    element(
      "div",
      "figures",
      figure("Clearance", amount(tick.clearance, "m", 2)),
      figure("Time to contact", amount(tick.ttc, "s")),
    ),
    error && element("p", "", element("b", "", "This frame was refused, and the last valid one is drawn. "), error),
    change && element("p", "", element("b", "", "Differs from the recording: "), change),
  ];
}

function findingCard(finding, frame, selection) {
  const { check, reason, object } = finding;
  const flags = [
    finding.held && "Held from earlier frames.",
    finding.late && "Cannot stop in time.",
    finding.released && "The response has released this stop.",
  ].filter(Boolean);
  const card = selector(
    "card",
    { check, reason, object },
    selection,
    finding.released ? toned(element("span", "badge", "released"), "response") : badge(toneOf(finding)),
    element("b", "", `${CHECKS.get(check)}: ${reason}`),
    element("p", "", withUnitsAttached(finding.message)),
    flags.length > 0 && element("p", "", element("b", "", flags.join(" "))),
  );
  if (isSameSelection(finding, selection)) {
    const kinds = new Set(frame.shapes.filter((shape) => belongsTo(selection, shape)).map(({ kind }) => kind));
    card.append(...frame.comparisons.filter((comparison) => belongsTo(selection, comparison)).map(comparisonRow));
    if (kinds.size > 0) card.append(element("p", "quiet", `Highlighted: ${[...kinds].join(", ")}.`));
  }
  return toned(card, check);
}

function timerRow(timer) {
  const bar = element("progress");
  const isHold = timer.kind === "hold";
  bar.value = isHold ? 1 - shareOf(timer) : shareOf(timer);
  const left = amount(Math.max(timer.duration - timer.elapsed, 0), "s");
  const name = element("span", "", CHECKS.get(timer.check), timer.object && ` (${timer.object})`);
  const row = element("span", "row", name, element("span", "", isHold ? `held for ${left} more` : `stops in ${left}`));
  return toned(element("div", "", row, bar), timer.check);
}

function scoreRow([name, value]) {
  return element("span", "row", element("span", "quiet", name), element("span", "", value));
}

function warningRow({ field, message }) {
  return toned(element("p", "verdict", element("b", "", field), ` ${message}`), "slowdown");
}

function objectSummary(object) {
  if (!object) return " missing from this frame";
  const paths = `${object.paths.length} sent path${object.paths.length === 1 ? "" : "s"}`;
  return ` ${object.kind}, ${amount(object.speed, "m/s")}, ${paths}`;
}

function objectDetails(id, frame) {
  const own = (items, check) => items.filter((item) => item.object === id && item.check === check);
  const verdict = (check) => {
    const said = own(frame.verdicts, check).map(({ ignored, text }) => (ignored ? `Ignored: ${text}` : text));
    const lines = (said.length > 0 ? said : ["Did not run in this frame."]).map((text) => element("div", "", text));
    const rows = own(frame.comparisons, check).map(comparisonRow);
    return toned(element("div", "verdict", element("b", "", CHECKS.get(check)), lines, rows), check);
  };
  // These two speak only of objects that they had to do with.
  const ifItSpoke = (check) => own(frame.verdicts, check).length > 0 && verdict(check);
  return [
    element("b", "", id),
    element("span", "quiet", objectSummary(frame.objects.find((object) => object.id === id))),
    ifItSpoke("prediction"),
    ["rss", "dynamic obstacle stop", "out of lane"].map(verdict),
    ifItSpoke("response"),
  ];
}

export function showPanel(frame, selection) {
  const focused = document.activeElement?.dataset.selects;
  const ids = idsIn(frame);
  const isAboutAnObject = !selection?.check && ids.includes(selection?.object);
  const strength = ({ action }) => ["proceed", "slowdown", "stop"].indexOf(action);
  const cards = frame.findings
    .toSorted((a, b) => strength(b) - strength(a))
    .map((finding) => findingCard(finding, frame, selection));
  // A hold that has only just been renewed is not running out.
  const timers = frame.tick.timers.filter(({ kind, elapsed }) => kind === "add" || elapsed > 0);
  fill("decision", "", decisionSummary(frame));
  fill("object", "What each check made of it", isAboutAnObject ? objectDetails(selection.object, frame) : []);
  fill("warnings", "Warnings", frame.warnings.map(warningRow));
  fill("findings", "Findings", cards.length > 0 || frame.error ? cards : [element("span", "quiet", "None.")]);
  fill("score", "Score of the plan", frame.score.map(scoreRow));
  fill("timers", "Timers", timers.map(timerRow));
  fill(
    "objects",
    "Objects",
    ids.map((id) => selector("chip", { object: id }, selection, id)),
  );
  if (focused) {
    const buttons = [...document.querySelectorAll("[data-selects]")];
    buttons.find(({ dataset }) => dataset.selects === focused)?.focus({ preventScroll: true });
  }
}

export function showNotes(notes) {
  fill(
    "notes",
    "About this run",
    notes.map((note) => element("p", "", note)),
  );
}

/** Calls `onSelect` with the selection that a pressed button stands for. */
export function listenToPanel(panel, onSelect) {
  const pressed = ({ target }) => {
    const selects = target.closest("[data-selects]")?.dataset.selects;
    if (selects) onSelect(JSON.parse(selects));
  };
  // While playing, a button is replaced between press and release, and no click would come.
  panel.addEventListener("mousedown", pressed);
  panel.addEventListener("click", (event) => event.detail === 0 && pressed(event));
}
