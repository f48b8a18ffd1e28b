// Reads out and zooms a chamber's chart. The server words every value, and a zoom is a new address.
// Positions are kept as pixels or times, never as parts, since a refresh may replace those.
const chart = document.getElementById("chart");
const pointer = document.getElementById("pointer");
const cursor = pointer.querySelector(".cursor");
const readout = pointer.querySelector(".readout");
const selection = pointer.querySelector(".selection");
const SHORTEST_DRAG = 8; // pixels
const SHORTEST_ZOOM = 10; // seconds
const PLACE = "ovenroom-chart-place";

let shown = load();
let hoverX = null; // where a mouse is
let pinnedAt = null; // the time that a finger or the keyboard chose
let drag = null;

function load() {
  const entries = (json) => JSON.parse(json).map(([start, end, value, when]) => ({ start, end, value, when }));
  const { start, end, gaps, parts } = chart.dataset;
  return { start: Number(start), end: Number(end), gaps: entries(gaps), parts: entries(parts) };
}

function clamp(value, low, high) {
  return Math.min(high, Math.max(low, value));
}

function timeAt(clientX) {
  const box = pointer.getBoundingClientRect();
  return shown.start + clamp((clientX - box.left) / box.width, 0, 1) * (shown.end - shown.start);
}

function shareOf(at) {
  return clamp((at - shown.start) / (shown.end - shown.start), 0, 1);
}

function entryAt(at) {
  const inside = clamp(at, shown.start + 0.002, shown.end - 0.002);
  const holds = (entry) => entry.start <= inside && inside < entry.end;
  return shown.gaps.find(holds) ?? shown.parts.find(holds);
}

function cover(element, start, end) {
  element.style.left = `${100 * shareOf(start)}%`;
  element.style.width = `${100 * (shareOf(end) - shareOf(start))}%`;
}

function draw() {
  if (pinnedAt !== null && (pinnedAt < shown.start || pinnedAt > shown.end)) pinnedAt = null;
  const at = hoverX === null ? pinnedAt : timeAt(hoverX);
  const entry = at === null ? undefined : entryAt(at);
  cursor.hidden = readout.hidden = !entry;
  selection.hidden = !isZooming();
  if (isZooming()) cover(selection, ...dragged());
  if (!entry) return pointer.removeAttribute("aria-valuetext");
  cover(cursor, entry.start, entry.end);
  readout.querySelector("b").textContent = entry.value;
  readout.querySelector("span").textContent = entry.when;
  const room = pointer.clientWidth - readout.offsetWidth;
  const centred = shareOf(at) * pointer.clientWidth - readout.offsetWidth / 2;
  readout.style.left = `${Math.min(room, Math.max(0, centred))}px`;
  pointer.setAttribute("aria-valuenow", Math.round(100 * shareOf(at)));
  pointer.setAttribute("aria-valuetext", `${entry.value}, ${entry.when}`);
}

function isZooming() {
  return drag !== null && hoverX !== null && Math.abs(hoverX - drag.x) >= SHORTEST_DRAG;
}

function dragged() {
  return [drag.at, timeAt(hoverX)].sort((one, other) => one - other);
}

// The next page is this one with another period, so it takes over the scroll and the focus.
function keepPlace(focused) {
  sessionStorage.setItem(PLACE, JSON.stringify({ top: scrollY, focused, at: pinnedAt }));
}

function takePlace() {
  const place = JSON.parse(sessionStorage.getItem(PLACE));
  sessionStorage.removeItem(PLACE);
  if (!place) return;
  scrollTo(0, place.top);
  if (place.at >= shown.start && place.at <= shown.end) pinnedAt = place.at;
  document.getElementById(place.focused)?.focus({ preventScroll: true });
  draw();
}

function zoomTo(start, end) {
  const address = new URL(pointer.dataset.address, location);
  const stamp = (seconds) => new Date(1000 * seconds).toISOString().replace(".000", "");
  address.searchParams.set("from", stamp(Math.floor(Math.min(start, end - SHORTEST_ZOOM))));
  address.searchParams.set("to", stamp(Math.floor(end)));
  keepPlace(null);
  location.assign(address);
}

function press(link, focused) {
  const address = new URL(link.href);
  if (link.id === "move-in" && pinnedAt !== null) address.searchParams.set("at", pinnedAt);
  keepPlace(focused);
  location.assign(address);
}

// The middle of the part that lies so many further on.
function stepped(steps) {
  const here = shown.parts.findLastIndex((part) => part.start <= (pinnedAt ?? shown.end));
  const part = shown.parts[clamp(here + steps, 0, shown.parts.length - 1)];
  return (part.start + part.end) / 2;
}

function point(event) {
  const isMouse = event.pointerType === "mouse";
  hoverX = isMouse ? event.clientX : null;
  pinnedAt = isMouse ? null : timeAt(event.clientX);
  draw();
}

function endDrag() {
  drag = null;
  draw();
}

pointer.addEventListener("pointermove", point);
pointer.addEventListener("pointerdown", (event) => {
  if (event.pointerType === "mouse" && event.button === 0) {
    drag = { x: event.clientX, at: timeAt(event.clientX) };
    pointer.setPointerCapture(event.pointerId);
  }
  point(event);
});
pointer.addEventListener("pointerup", () => {
  if (isZooming()) zoomTo(...dragged());
  endDrag();
});
pointer.addEventListener("pointercancel", endDrag);
pointer.addEventListener("pointerleave", () => {
  hoverX = null;
  draw();
});
pointer.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const steps = { ArrowLeft: -1, ArrowRight: 1, PageUp: -20, PageDown: 20, Home: -Infinity, End: Infinity };
  const zooms = { "+": "move-in", "=": "move-in", "-": "move-out" };
  if (event.key in steps) pinnedAt = stepped(steps[event.key]);
  else if (event.key in zooms) press(document.getElementById(zooms[event.key]), pointer.id);
  else if (event.key === "Escape") pinnedAt = null;
  else return;
  event.preventDefault();
  hoverX = null;
  endDrag();
});

for (const link of document.querySelectorAll("a[data-stays]")) {
  link.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    press(link, link.id);
  });
}
for (const button of document.querySelectorAll("button[data-stays]")) {
  button.form.addEventListener("submit", () => keepPlace(button.id));
}

new MutationObserver(() => {
  shown = load();
  draw();
}).observe(chart, { attributes: true });
addEventListener("resize", draw);

pointer.hidden = false;
document.getElementById("chart-help").hidden = false;
takePlace();
