// The whole run at a glance: a lane for each check that speaks, speed against its limit, and how near others came.

import { roundFigure } from "./draw-map.js";
import { freshContext } from "./pen.js";
import { colour, FINDING_CHECKS, toneOf } from "./theme.js";

const GUTTER = 160;
const RIGHT_MARGIN = 14;
const LANE_HEIGHT = 17;
const PLOT_HEIGHT = 48;
/** A greater clearance is of no interest, in m. */
const FARTHEST_PLOTTED = 20;
const AXIS_HEIGHT = 18;
/** Height tells the tones apart where colour does not. */
const BAR_HEIGHTS = { stop: 1, slowdown: 0.6, unsafe: 0.28, proceed: 0.1 };

export class Timeline {
  ticks = [];

  constructor(element, onSeek) {
    this.element = element;
    [this.canvas, this.playhead] = element.children;
    const seek = (event) =>
      onSeek(Math.floor((event.clientX - element.getBoundingClientRect().left - GUTTER) / this.step));
    element.addEventListener("pointerdown", (event) => {
      element.setPointerCapture(event.pointerId);
      seek(event);
    });
    element.addEventListener("pointermove", (event) => element.hasPointerCapture(event.pointerId) && seek(event));
  }

  /** Frames are spaced evenly, since time may stand still or start again. */
  xOf(index) {
    return GUTTER + index * this.step;
  }

  point(index) {
    this.playhead.style.transform = `translateX(${this.xOf(index + 0.5)}px)`;
    this.element.ariaValueNow = index;
  }

  draw(ticks, topSpeed) {
    this.ticks = ticks;
    this.step = (this.canvas.clientWidth - GUTTER - RIGHT_MARGIN) / ticks.length;
    this.element.ariaValueMax = ticks.length - 1;
    const lanes = [...FINDING_CHECKS].filter(([check]) => ticks.some((tick) => barsOf(tick, check).length > 0));
    const speedsTop = (lanes.length + 1) * LANE_HEIGHT + 6;
    const bottom = speedsTop + 2 * PLOT_HEIGHT;
    this.element.style.height = `${bottom + AXIS_HEIGHT}px`;
    const context = freshContext(this.canvas);
    this.#drawLane(context, 0, "Decision", "ink", (tick) => [
      { tone: toneOf(tick), height: BAR_HEIGHTS[toneOf(tick)] },
      ...(tick.changed ? [{ tone: "ink", height: 0.25, hanging: true }] : []),
    ]);
    for (const [row, [check, title]] of lanes.entries()) {
      this.#drawLane(context, row + 1, title, check, (tick) => barsOf(tick, check));
    }
    this.#drawSpeeds(context, speedsTop, topSpeed);
    this.#drawCloseness(context, speedsTop + PLOT_HEIGHT);
    this.#drawAxis(context, bottom);
  }

  #drawLane(context, row, title, tint, bars) {
    const [top, room] = [row * LANE_HEIGHT, LANE_HEIGHT - 3];
    Object.assign(context, { fillStyle: colour(tint) }).fillText(title, 14, top + room / 2 + 1);
    Object.assign(context, { fillStyle: colour("ground") }).fillRect(GUTTER, top, this.step * this.ticks.length, room);
    const all = this.ticks.flatMap((tick, index) => bars(tick).map((bar) => ({ ...bar, index })));
    // Where frames share a pixel, the tallest bar is drawn last, so that a single stop is never hidden.
    const order = ({ hanging, tone }) => (hanging ? 2 : (BAR_HEIGHTS[tone] ?? 0));
    for (const { index, tone, height, alpha = 1, hanging } of all.sort((a, b) => order(a) - order(b))) {
      const [left, right] = [Math.round(this.xOf(index)), Math.round(this.xOf(index + 1))];
      Object.assign(context, { fillStyle: colour(tone), globalAlpha: alpha });
      context.fillRect(left, hanging ? top : top + room * (1 - height), Math.max(right - left, 1), room * height);
    }
    context.globalAlpha = 1;
  }

  #drawSpeeds(context, top, topSpeed) {
    const highest = this.ticks.reduce((top, { limit }) => Math.max(top, limit), 1.2 * topSpeed);
    const ceiling = Math.min(highest, 2 * topSpeed);
    this.#drawPlot(context, top, [
      { key: "speed", title: `Speed, to ${ceiling.toFixed(0)} m/s`, tone: "ink", dash: [], ceiling },
      { key: "limit", title: "Limit", tone: "stop", dash: [5, 3], ceiling },
    ]);
  }

  #drawCloseness(context, top) {
    const ceiling = (key, most) => {
      const highest = this.ticks.reduce((top, tick) => Math.max(top, tick[key]), 1);
      return Math.min(Math.ceil(highest), most);
    };
    const [metres, seconds] = [ceiling("clearance", FARTHEST_PLOTTED), ceiling("ttc", Infinity)];
    this.#drawPlot(context, top, [
      { key: "clearance", title: `Clearance, to ${metres} m`, tone: "rss", dash: [], ceiling: metres },
      { key: "ttc", title: `Contact, to ${seconds} s`, tone: "response", dash: [5, 3], ceiling: seconds },
    ]);
  }

  /** Each series runs from 0 to its ceiling, and leaves the plot above that. */
  #drawPlot(context, top, series) {
    const bottom = top + PLOT_HEIGHT - 3;
    context.fillStyle = colour("ground");
    context.fillRect(GUTTER, top, this.step * this.ticks.length, bottom - top);
    for (const [row, { key, title, tone, dash, ceiling }] of series.entries()) {
      const yOf = (value) => bottom - 2 - (value / ceiling) * (bottom - top - 4);
      const y = top + 13 + 17 * row;
      Object.assign(context, { fillStyle: colour(tone), strokeStyle: colour(tone), lineWidth: 1.75 }).setLineDash(dash);
      context.fillText(title, 14, y, GUTTER - 40);
      context.stroke(new Path2D(`M${GUTTER - 21} ${y}h13`));
      const curve = new Path2D();
      for (const [index, tick] of this.ticks.entries()) {
        if (tick[key] === null) continue;
        const isAbsent = (other) => (this.ticks[other]?.[key] ?? null) === null;
        if (isAbsent(index - 1)) curve.moveTo(this.xOf(index), yOf(tick[key]));
        curve.lineTo(this.xOf(index + 0.5), yOf(tick[key]));
        if (isAbsent(index + 1)) curve.lineTo(this.xOf(index + 1), yOf(tick[key]));
      }
      context.save();
      context.clip(new Path2D(`M0 ${top}H${this.canvas.clientWidth}V${bottom}H0Z`));
      context.stroke(curve);
      context.restore();
    }
  }

  #drawAxis(context, top) {
    const widest = context.measureText(`${this.ticks.at(-1).time.toFixed(2)} s`).width;
    const every = Math.max(1, roundFigure((2.5 * (widest + 16)) / this.step));
    context.fillStyle = colour("muted");
    for (let index = 0; this.xOf(index + 0.5) + widest < this.xOf(this.ticks.length); index += every) {
      context.fillRect(this.xOf(index + 0.5), top, 1, 5);
      context.fillText(`${Number(this.ticks[index].time.toFixed(2))} s`, this.xOf(index + 0.5) + 4, top + 10);
    }
  }
}

/** How full a timer is, from 0 to 1. */
export function shareOf({ elapsed, duration }) {
  return duration > 0 ? Math.min(elapsed / duration, 1) : 1;
}

/** One check in one frame: a timer's bar grows as it fills, and a held finding's shrinks as its hold runs out. */
function barsOf(tick, check) {
  if (tick.refused) return check === "input" ? [{ tone: "stop", height: 1 }] : [];
  const shares = (kind) => tick.timers.filter((timer) => timer.check === check && timer.kind === kind).map(shareOf);
  const filling = shares("add").map((share) => ({ tone: "muted", height: Math.max(share, 0.1) }));
  const findings = tick.marks
    .filter((mark) => mark.check === check)
    .flatMap((mark) => {
      const bar = { tone: toneOf(mark), height: BAR_HEIGHTS[toneOf(mark)] };
      if (!mark.held) return [bar];
      return [
        { ...bar, alpha: 0.25 },
        { ...bar, height: bar.height * (1 - Math.min(1, ...shares("hold"))) },
      ];
    });
  return [...filling, ...findings];
}
