// From the details of a translation to its pictures.

const isWord = (part) => typeof part === "string";
const wordsOf = (step) => step.parts.flatMap((part) => (isWord(part) ? [part] : wordsOf(part)));

const captioned = (caption, content) =>
  html("figure", {}, html("figcaption", {}, caption), html("div", { class: "scroll" }, content));

// A step shows its label, and its source side with a number for each gap.
function stepNode(step, source, gap = "") {
  const inner = step.parts.filter((part) => !isWord(part));
  const bySource = [...inner].sort((a, b) => a.start - b.start);
  const nameOf = (part) => `[${bySource.indexOf(part) + 1}]`;
  const side = [];
  let position = step.start;
  for (const part of bySource) {
    side.push(...source.slice(position, part.start), nameOf(part));
    position = part.end;
  }
  side.push(...source.slice(position, step.end));
  const lines = [[`${gap} ${step.label}`.trim(), "label"], [side.join(" "), ""]];
  return {
    lines: lines.filter(([text]) => text),
    children: step.parts.map((p) => (isWord(p) ? { word: p } : stepNode(p, source, nameOf(p)))),
    swapped: inner.some((part, number) => part !== bySource[number]),
  };
}

function stepFigures(steps, source) {
  if (!steps.length) return [];
  if (steps.some((step) => !step.parts.every(isWord))) {
    const trees = treesPicture(steps.map((step) => stepNode(step, source)));
    const inOrder = steps.every((step, i) => i === 0 || steps[i - 1].start < step.start);
    const blocks = inOrder ? [] : [blocksFigure("Blocks", steps, source)];
    return [...blocks, captioned("Derivation: each rule with its source side", trees)];
  }
  return [blocksFigure("Derivation", steps, source)];
}

function blocksFigure(caption, steps, source) {
  const blocks = steps.map((step) => ({
    start: step.start,
    source: source.slice(step.start, step.end).join(" "),
    target: wordsOf(step).join(" "),
    label: step.label,
  }));
  return captioned(caption, blocksPicture(blocks));
}

// `places` says where each leaf lies in the other tree, and is used up from the left.
function parseNode(tree, places) {
  if (isWord(tree)) return { word: tree, place: places.shift() };
  const children = tree.slice(1).map((child) => parseNode(child, places));
  return {
    lines: [[tree[0], "label"]],
    children,
    place: Math.min(...children.map((child) => child.place)),
    swapped: children.some((child, i) => i > 0 && child.place < children[i - 1].place),
  };
}

function preorderingFigures({ order, before, after, rules }) {
  const parse = (tree, places) => treesPicture([parseNode(tree, [...places])]);
  if (order.every((old, position) => old === position)) {
    return [captioned("Parse: pre-ordering changed nothing", parse(before, order))];
  }
  const fired = html("ul", {}, rules.map((rule) => html("li", {}, html("code", {}, rule))));
  return [
    captioned("Parse before pre-ordering", parse(before, order.map((_, i) => order.indexOf(i)))),
    captioned("Parse after pre-ordering", parse(after, order)),
    captioned("Rules that fired", fired),
  ];
}

function detailFigures({ source, target, links, steps, preordering }) {
  const decoded = preordering ? preordering.order.map((old) => source[old]) : source;
  return [
    ...(preordering?.before ? preorderingFigures(preordering) : []),
    ...stepFigures(steps, decoded),
    captioned("Word links", linksPicture(source, target, links)),
  ];
}
