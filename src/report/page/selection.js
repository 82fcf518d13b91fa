// A selection is a finding's { check, reason, object }, an object's { object }, or null. It lasts across frames.

export function isSameSelection(a, b) {
  return Boolean(a && b) && a.check === b.check && a.reason === b.reason && a.object === b.object;
}

/** Whether a shape, comparison or finding belongs to what is selected. */
export function belongsTo(selection, item) {
  if (!selection) return false;
  if (!selection.check) return item.object === selection.object;
  const sameObject = item.object === selection.object || item.object === "";
  return sameObject && item.check === selection.check && item.reason === selection.reason;
}

/** The objects that were sent, and those that the prediction still holds. */
export function idsIn({ objects, verdicts }) {
  return [...new Set([...objects.map(({ id }) => id), ...verdicts.map(({ object }) => object)])];
}

/** The selection, if this frame has what it names. */
export function presentIn(frame, selection) {
  const isFinding = frame.findings.some((finding) => isSameSelection(finding, selection));
  const isObject = !selection?.check && idsIn(frame).includes(selection?.object);
  return isFinding || isObject ? selection : null;
}
