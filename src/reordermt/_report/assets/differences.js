// Which words of two outputs differ.

const UNSPACED = "\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}";
const PIECE = new RegExp(`\\s+|(?:(?![${UNSPACED}])[\\p{L}\\p{M}\\p{N}'’\\u200c\\u200d])+|.`, "gsu");
const MOST_CELLS = 4e6; // of the table below; longer lines are compared as bags of words

// The positions of a longest common subsequence, in each of two lists.
function commonPositions(first, second) {
  const kept = [new Set(), new Set()];
  if (first.length * second.length > MOST_CELLS) return kept;
  const rest = Array.from({ length: first.length + 1 }, () => new Uint16Array(second.length + 1));
  for (let i = first.length - 1; i >= 0; i--) {
    for (let j = second.length - 1; j >= 0; j--) {
      rest[i][j] =
        first[i] === second[j] ? rest[i + 1][j + 1] + 1 : Math.max(rest[i + 1][j], rest[i][j + 1]);
    }
  }
  for (let i = 0, j = 0; i < first.length && j < second.length; ) {
    if (first[i] === second[j]) {
      kept[0].add(i++);
      kept[1].add(j++);
    } else if (rest[i + 1][j] >= rest[i][j + 1]) i++;
    else j++;
  }
  return kept;
}

// Each of two lines as nodes, with words marked that the other lacks or has elsewhere.
function markDifferences(...lines) {
  const pieces = lines.map((line) => line.match(PIECE) ?? []);
  const words = pieces.map((list) => list.filter((piece) => piece.trim()));
  const kept = commonPositions(...words);
  return pieces.map((list, side) => {
    const elsewhere = words[1 - side].filter((_, position) => !kept[1 - side].has(position));
    let position = 0;
    return list.map((piece) => {
      if (!piece.trim() || kept[side].has(position++)) return piece;
      const found = elsewhere.indexOf(piece);
      if (found >= 0) elsewhere.splice(found, 1);
      return html("mark", { class: found >= 0 ? "moved" : "own" }, piece);
    });
  });
}
