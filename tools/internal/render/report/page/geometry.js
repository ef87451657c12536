// Points are [x, y], and a line is a list of them.

const distance = ([ax, ay], [bx, by]) => Math.hypot(bx - ax, by - ay);
const towards = ([ax, ay], [bx, by], share) => [ax + share * (bx - ax), ay + share * (by - ay)];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// A line of one point becomes a dot.
const pathOf = (line) => `M${line.join(" ")}${line.length === 1 ? "h.001" : ""}`;

function distanceToLine(point, line) {
  let least = distance(point, line[0]);
  for (let i = 1; i < line.length; i++) {
    const [a, b] = [line[i - 1], line[i]];
    const along = ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / distance(a, b) ** 2;
    least = Math.min(least, distance(point, towards(a, b, clamp(along || 0, 0, 1))));
  }
  return least;
}

function middleOf(line) {
  const steps = line.slice(1).map((point, i) => distance(line[i], point));
  let left = steps.reduce((total, step) => total + step, 0) / 2;
  for (const [i, step] of steps.entries()) {
    if (left < step) return towards(line[i], line[i + 1], left / step);
    left -= step;
  }
  return line[0];
}

// Returns the line that runs at a distance from another.
function beside(line, offset) {
  return line.map(([x, y], i) => {
    const [before, after] = [line[Math.max(i - 1, 0)], line[Math.min(i + 1, line.length - 1)]];
    const factor = offset / (distance(before, after) || Infinity);
    return [x + factor * (after[1] - before[1]), y - factor * (after[0] - before[0])];
  });
}

// Returns the width and the height that a line spans.
function spanOf(line) {
  return [0, 1].map((axis) => Math.max(...line.map((p) => p[axis])) - Math.min(...line.map((p) => p[axis])));
}
