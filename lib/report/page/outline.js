// The edge of the samples whose value is from 0 to `most`, as paths. It passes between each such
// sample and its neighbour, as far along as their values say. `whole` is for filling;
// `bold` leaves out the small islands that did not burn, which would clutter the map.

function outline(values, columns, rows, most) {
  const width = columns + 2;
  const [OUTSIDE, INSIDE, WALKED] = [0, 1, 2];
  const marks = new Uint8Array(width * (rows + 2));
  for (let y = 0, i = 0; y < rows; y++) {
    for (let at = (y + 1) * width + 1, end = at + columns; at < end; at++, i++) {
      if (values[i] >= 0 && values[i] <= most) marks[at] = INSIDE;
    }
  }
  const [east, south] = [[0, 1, 0, -1], [-1, 0, 1, 0]];
  const offset = [-width, 1, width, -1];
  const valueAt = (x, y) => (x >= 0 && y >= 0 && x < columns && y < rows ? values[y * columns + x] : -1);

  function walk(start) {
    const ring = [];
    let [at, side] = [start, 0];
    do {
      if (side === 0) marks[at] = WALKED;
      const [x, y] = [(at % width) - 1, Math.floor(at / width) - 1];
      const [inner, outer] = [valueAt(x, y), valueAt(x + east[side], y + south[side])];
      const along = outer < 0 ? 0.5 : Math.max((most - inner) / (outer - inner), 0.2);
      ring.push(x + 0.5 + along * east[side], y + 0.5 + along * south[side]);
      const ahead = at + offset[(side + 1) % 4];
      if (marks[ahead + offset[side]] !== OUTSIDE) [at, side] = [ahead + offset[side], (side + 3) % 4];
      else if (marks[ahead] !== OUTSIDE) at = ahead;
      else side = (side + 1) % 4;
    } while (at !== start || side !== 0);
    return ring;
  }

  const [whole, bold] = [new Path2D(), new Path2D()];
  for (let at = width; at < marks.length; at++) {
    if (marks[at] !== INSIDE || marks[at - width] !== OUTSIDE) continue;
    let ring = walk(at);
    if (ring.length > 24) ring = smooth(ring);
    addRing(whole, ring);
    if (!isSmallIsland(ring)) addRing(bold, ring);
  }
  return { whole, bold };
}

function addRing(path, ring) {
  path.moveTo(ring[0], ring[1]);
  for (let i = 2; i < ring.length; i += 2) path.lineTo(ring[i], ring[i + 1]);
  path.lineTo(ring[0], ring[1]); // closePath() takes longer with every ring
}

// An island is walked anticlockwise, so its area is negative.
function isSmallIsland(ring) {
  let area = 0;
  for (let i = 0; i < ring.length; i += 2) area += (ring.at(i - 2) * ring[i + 1] - ring[i] * ring.at(i - 1)) / 2;
  return area < 0 && area > -60;
}

const smooth = (ring) =>
  ring.map((value, i) => (ring.at(i - 2) + 2 * value + ring[(i + 2) % ring.length]) / 4);
