// Names and colours. The style sheet defines the colours; canvases read them from it.

export const CHECKS = new Map([
  ["input", "Input"],
  ["rss", "RSS"],
  ["static collision", "Static collision"],
  ["dynamic obstacle stop", "Dynamic obstacle stop"],
  ["out of lane", "Out of lane"],
  ["rules", "Rules"],
  ["response", "Response"],
  ["prediction", "Prediction"],
]);

/** The prediction only gives evidence. */
export const FINDING_CHECKS = new Map([...CHECKS].filter(([check]) => check !== "prediction"));

export const FONT = "12px system-ui, sans-serif";

const resolvedColours = new Map();

/** The style sheet's colour of a check, a tone or a part of the picture. */
export function cssColour(name) {
  return `var(--${name.replaceAll(" ", "-")})`;
}

/** The same colour for a canvas, in the present theme. */
export function colour(name) {
  if (!resolvedColours.has(name)) {
    const probe = document.head;
    probe.style.color = cssColour(name);
    resolvedColours.set(name, getComputedStyle(probe).color);
  }
  return resolvedColours.get(name);
}

/** A finding that does not brake still makes the plan unsafe. */
export function toneOf({ action, safe }) {
  return action === "proceed" && !safe ? "unsafe" : action;
}

/** Through a pale step, since amber mixed with blue is green. */
export const SPEED_RAMP = ["stop", "slowdown", "cruising", "proceed"];

/** The ramp's colour at a share of the top speed. */
export function speedColour(share) {
  const place = Math.min(share, 1) * (SPEED_RAMP.length - 1);
  const channels = (step) => colour(SPEED_RAMP[step]).match(/\d+/g).map(Number);
  const [low, high] = [Math.floor(place), Math.ceil(place)].map(channels);
  return `rgb(${low.map((value, i) => Math.round(value + (high[i] - value) * (place % 1))).join(" ")})`;
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

export function isDark() {
  const chosen = document.documentElement.dataset.theme;
  return chosen ? chosen === "dark" : prefersDark.matches;
}

/** Follows the system's theme until `button` is pressed. */
export function watchTheme(button, onChange) {
  const changed = () => {
    resolvedColours.clear();
    onChange();
  };
  prefersDark.addEventListener("change", changed);
  button.addEventListener("click", () => {
    document.documentElement.dataset.theme = isDark() ? "light" : "dark";
    changed();
  });
}
