// The sentence browser: its controls, and the list that they choose.

const PAGE = 10;
const index = JSON.parse(byId("index").textContent);
const unpacked = new Map();
let shown = null; // the view that the list shows
let latest = 0; // the number of the newest request, so that a slow one cannot overtake it

async function inflate(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

// The content of a parcel, or null if the page does not hold it.
function parcel(id) {
  if (!unpacked.has(id)) unpacked.set(id, byId(id) ? inflate(byId(id).textContent) : null);
  return unpacked.get(id);
}

// Offers those names that are available, and keeps the choice if it still is.
function offer(id, names, available, fallback) {
  const select = byId(id);
  const previous = select.selectedOptions[0]?.textContent;
  const numbers = names.map((_, number) => number).filter(available);
  select.replaceChildren(...numbers.map((n) => html("option", { value: n }, names[n])));
  select.value = [names.indexOf(previous), fallback, numbers[0]].find((n) => numbers.includes(n));
}

function offerChoicesOfSet() {
  const number = byId("set").value;
  const { pair, metrics } = index.sets[number];
  const held = (system) => byId(`outputs-${number}-${system}`);
  offer("first", index.systems, held, pair[0]);
  offer("second", index.systems, held, pair[1]);
  offer("metric", metrics.map((metric) => metric.title), () => true, 0);
}

async function chosenView() {
  const set = byId("set").value;
  const metric = index.sets[set].metrics[byId("metric").value];
  const systems = await Promise.all(
    [byId("first").value, byId("second").value].map(async (number, side) => {
      const { lines, scores } = await parcel(`outputs-${set}-${number}`);
      const name = `${"AB"[side]}: ${index.systems[number]}`;
      return { name, lines, scores: scores[metric.key], details: `details-${set}-${number}` };
    }),
  );
  const [first, second] = systems;
  const gains = second.scores.map((score, line) => metric.direction * (score - first.scores[line]));
  return { ...(await parcel(`set-${set}`)), metric, systems, gains };
}

function matchingLines(view, query) {
  const lines = view.gains.map((_, line) => line);
  if (/^#\d+$/.test(query)) return lines.filter((line) => line + 1 === Number(query.slice(1)));
  const wanted = query.normalize().toLowerCase();
  const textsOf = (line) => [
    view.source?.[line] ?? "",
    ...view.references[line],
    ...view.systems.map((system) => system.lines[line]),
  ];
  return lines.filter((line) => textsOf(line).some((text) => text.toLowerCase().includes(wanted)));
}

function sortedLines(view, lines, order) {
  const key = {
    improved: (line) => -view.gains[line],
    worsened: (line) => view.gains[line],
    reordered: (line) => -(view.reordering?.[line] ?? 0),
    line: (line) => line,
  }[order];
  return lines.sort((a, b) => key(a) - key(b));
}

function tally({ lines, gains, metric, systems: [first, second] }) {
  if (!lines.length) return "No sentence matches.";
  const count = (test) => lines.filter(test).length.toLocaleString("en");
  const same = (line) => first.lines[line] === second.lines[line];
  return (
    `Of ${count(() => true)} ${lines.length === 1 ? "sentence" : "sentences"}, ` +
    `B has a better ${metric.title} than A on ${count((line) => gains[line] > 0)} ` +
    `and a worse one on ${count((line) => gains[line] < 0)}. ` +
    `The outputs are identical on ${count(same)}.`
  );
}

const textLine = (who, text, points = "") =>
  html(
    "div",
    { class: "line" },
    html("span", { class: "who" }, who),
    html("span", { class: "text", dir: "auto" }, text),
    html("span", { class: "points" }, points),
  );

function aboutLine(view, line) {
  const gain = view.gains[line];
  const change = gain * view.metric.direction;
  const swaps = view.reordering?.[line];
  return html(
    "div",
    { class: "about" },
    html("span", {}, `#${line + 1}`, swaps ? ` · the reference swaps ${swaps}% of word pairs` : ""),
    html(
      "span",
      { class: `change ${gain > 0 ? "better" : gain < 0 ? "worse" : ""}` },
      `${change > 0 ? "+" : ""}${change.toFixed(2)}\u00a0${view.metric.title}`,
    ),
  );
}

const panel = (title, content) =>
  html("div", { class: "panel" }, html("h4", {}, title), html("div", { class: "pictures" }, content));

async function panels(view, line) {
  const ofSystems = view.systems.map(async (system) => {
    const details = (await parcel(system.details))?.[line];
    const absent = html("p", { class: "note" }, "This page does not hold its derivation.");
    return panel(system.name, details ? detailFigures(details) : absent);
  });
  const aligned = view.aligned?.map((part) => part[line]);
  const reference = aligned && panel("Reference", captioned("Word links", linksPicture(...aligned)));
  return [...(await Promise.all(ofSystems)), ...(reference ? [reference] : [])];
}

function derivations(view, line) {
  if (!view.systems.some((system) => byId(system.details))) return null;
  const details = html("details", { class: "long" }, html("summary", {}, "Derivations and links"));
  const draw = async () => details.append(...(await panels(view, line)));
  details.addEventListener("toggle", draw, { once: true });
  return details;
}

function sentence(view, line) {
  const marked = markDifferences(...view.systems.map((system) => system.lines[line]));
  return html(
    "li",
    { "data-line": line + 1 },
    aboutLine(view, line),
    view.source ? textLine("source", view.source[line]) : null,
    view.references[line].map((text) => textLine("reference", text)),
    view.systems.map((each, side) => textLine(each.name, marked[side], each.scores[line].toFixed(2))),
    derivations(view, line),
  );
}

function showMore() {
  const list = byId("list");
  const next = shown.lines.slice(list.children.length, list.children.length + PAGE);
  list.append(...next.map((line) => sentence(shown, line)));
  byId("more").hidden = list.children.length === shown.lines.length;
}

async function refresh() {
  const request = ++latest;
  byId("list").setAttribute("aria-busy", true);
  const view = await chosenView();
  if (request !== latest) return;
  const lines = matchingLines(view, byId("search").value.trim());
  shown = { ...view, lines: sortedLines(view, lines, byId("order").value) };
  byId("order").querySelector("[value=reordered]").disabled = !view.reordering;
  byId("tally").textContent = tally(shown);
  byId("list").replaceChildren();
  showMore();
  byId("list").setAttribute("aria-busy", false);
}

function startBrowser() {
  const held = (set) => index.systems.some((_, system) => byId(`outputs-${set}-${system}`));
  offer("set", index.sets.map((set) => set.name), held, 0);
  if (!byId("set").options.length) return;
  byId("set").parentElement.hidden = byId("set").options.length === 1;
  offerChoicesOfSet();
  byId("set").addEventListener("input", offerChoicesOfSet);
  byId("controls").addEventListener("input", refresh);
  byId("controls").addEventListener("submit", (event) => event.preventDefault());
  byId("more").addEventListener("click", showMore);
  byId("controls").hidden = false;
  refresh();
}

if ("DecompressionStream" in window) startBrowser();
else byId("tally").textContent = "This browser is too old to unpack the sentences.";
