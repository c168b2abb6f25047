// Three kinds of picture: word links, blocks joined by bands, and trees. Orange is a change of order.

const WORD = 14, SMALL = 11.5; // font sizes
const GAP = 10, LINE = 15;
const ruler = document.createElement("canvas").getContext("2d");
const fontFamily = getComputedStyle(document.body).fontFamily;

function widthOf(text, size) {
  ruler.font = `${size}px ${fontFamily}`;
  return ruler.measureText(text).width;
}

const write = (text, x, y, size, kind = "") =>
  svg("text", { x, y, "font-size": size, class: kind }, text);

const curve = (x1, y1, x2, y2) => `C${x1},${(y1 + y2) / 2} ${x2},${(y1 + y2) / 2} ${x2},${y2}`;

function picture(width, height, shapes) {
  const size = { width: width + 2, height, viewBox: `-1 0 ${width + 2} ${height}` };
  return svg("svg", { class: "picture", ...size }, shapes);
}

// Places things of these widths side by side.
function inRow(widths, gap = GAP) {
  let right = -gap;
  const places = widths.map((width) => {
    const left = right + gap;
    right = left + width;
    return { left, right, middle: left + width / 2 };
  });
  return { places, width: Math.max(right, 0) };
}

// Whether each pair of positions crosses another.
const crossings = (pairs) => pairs.map(([s, t]) => pairs.some(([u, v]) => (s - u) * (t - v) < 0));

function linksPicture(source, target, allLinks) {
  const [top, bottom] = [source, target].map((words) => inRow(words.map((w) => widthOf(w, WORD))));
  const links = allLinks.filter(([s, t]) => s < source.length && t < target.length);
  const crossed = crossings(links);
  const lines = links.map(([s, t], number) => {
    const [x1, x2] = [top.places[s].middle, bottom.places[t].middle];
    return svg("path", { d: `M${x1},22L${x2},62`, class: crossed[number] ? "swapped" : "" });
  });
  const words = (list, row, y, side) => {
    const linked = new Set(links.map((link) => link[side]));
    return list.map((w, i) => write(w, row.places[i].middle, y, WORD, linked.has(i) ? "" : "faint"));
  };
  const shapes = [...lines, ...words(source, top, 15, 0), ...words(target, bottom, 77, 1)];
  return picture(Math.max(top.width, bottom.width), 84, shapes);
}

// Blocks are {start, source, target, label}, in the target's order.
function blocksPicture(blocks) {
  const bySource = [...blocks].sort((a, b) => a.start - b.start);
  const top = inRow(bySource.map((block) => widthOf(block.source, WORD) + 14), 5);
  const bottom = inRow(
    blocks.map((b) => Math.max(widthOf(b.target, WORD), widthOf(b.label, SMALL)) + 14),
    5,
  );
  const crossed = crossings(blocks.map((block, number) => [block.start, number]));
  const shapes = blocks.flatMap((block, number) => {
    const [from, to] = [top.places[bySource.indexOf(block)], bottom.places[number]];
    const kind = crossed[number] ? "swapped" : "";
    const box = ({ left, right }, y) =>
      svg("rect", { x: left, y, width: right - left, height: 24, rx: 4, class: kind });
    const down = `M${from.left + 4},25${curve(from.left + 4, 25, to.left + 4, 69)}`;
    const up = `H${to.right - 4}${curve(to.right - 4, 69, from.right - 4, 25)}Z`;
    return [
      svg("path", { d: down + up, class: `band ${kind}` }),
      box(from, 1),
      box(to, 69),
      write(block.source, from.middle, 18, WORD),
      write(block.target, to.middle, 86, WORD),
      write(block.label, to.middle, 108, SMALL, "label"),
    ];
  });
  const height = blocks.some((block) => block.label) ? 114 : 96;
  return picture(Math.max(top.width, bottom.width), height, shapes);
}

// A node is {lines: [[text, class], ...], children, swapped}, and a leaf is {word}.
function measured(node) {
  if (!node.children) return { ...node, width: widthOf(node.word, WORD), depth: 0 };
  const children = node.children.map(measured);
  const box = Math.max(0, ...node.lines.map(([text]) => widthOf(text, SMALL))) + 12;
  const below = inRow(children.map((child) => child.width));
  const depth = 1 + Math.max(0, ...children.map((child) => child.depth));
  return { ...node, children, box, below, depth, width: Math.max(box, below.width) };
}

const mostLines = (node) =>
  node.children ? Math.max(node.lines.length, ...node.children.map(mostLines)) : 0;

// Trees side by side, with all their words on one line.
function treesPicture(trees) {
  const roots = trees.map(measured);
  const level = Math.max(...roots.map(mostLines)) * LINE + 26;
  const floor = Math.max(...roots.map((root) => root.depth)) * level;
  const shapes = [];

  // Draws a node, and returns the point at which the edge from its parent ends.
  function draw(node, left, y) {
    if (!node.children) {
      shapes.push(write(node.word, left + node.width / 2, floor + 14, WORD));
      return [left + node.width / 2, floor];
    }
    const start = left + (node.width - node.below.width) / 2;
    const ends = node.children.map((c, i) => draw(c, start + node.below.places[i].left, y + level));
    const centre = ends.length ? (ends[0][0] + ends.at(-1)[0]) / 2 : left;
    const x = Math.min(Math.max(centre, left + node.box / 2), left + node.width - node.box / 2);
    const [height, kind] = [node.lines.length * LINE + 5, node.swapped ? "swapped" : ""];
    for (const [endX, endY] of ends) {
      const d = `M${x},${y + height}L${endX},${Math.min(y + level, endY)}V${endY}`;
      shapes.push(svg("path", { d, class: kind }));
    }
    shapes.push(
      svg("rect", { x: x - node.box / 2, y, width: node.box, height, rx: 4, class: kind }),
      ...node.lines.map(([text, look], i) => write(text, x, y + (i + 1) * LINE - 1, SMALL, look)),
    );
    return [x, y];
  }

  const row = inRow(roots.map((root) => root.width), 2 * GAP);
  roots.forEach((root, number) => draw(root, row.places[number].left, 1));
  return picture(row.width, floor + 21, shapes);
}
