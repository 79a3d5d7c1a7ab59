// Which cells to paint, as in `_choosing/cells_to_show.py`.

/**
 * A cell of the shown window. `own` is its position among those that hold points, or -1.
 * @typedef {{u: number, v: number, n: number, own: number, level: number, weight: number, nearby: number}} Cell
 */
/** @typedef {{neighbours: number, notable: number, rim: number, near: number, fairShare: number}} Rules */
/** @typedef {{weights: [light: number, heavy: number]?, support: {near: Uint8Array, needed: number}?}} Hints */

/** @param {Cell[]} cells @param {(cell: Cell) => number} of */
const largest = (cells, of) => cells.reduce((top, cell) => Math.max(top, of(cell)), 0)

/** The points nearby, of which light ones count as parts and heavy ones as several. @param {Cell} cell @param {Hints} hints @param {number} peak */
function weighedCount({ nearby, weight }, { weights }, peak) {
  if (!weights || weight < 0) return nearby
  const [light, heavy] = weights
  return Math.min(
    Math.max(nearby, weight / peak / Math.max(light, heavy)),
    weight / peak / light,
  )
}

/** The means that stand on enough points. @param {Cell[]} cells @param {Rules} rules @param {Hints} hints @param {number} peak */
export function supportedMeans(cells, rules, hints, peak) {
  const nearby = (/** @type {Cell} */ cell) => weighedCount(cell, hints, peak)
  const { support } = hints
  const most = rules.fairShare * largest(cells, nearby)
  const enough = Math.max(support ? Math.min(support.needed, most) : 0, rules.near)
  return cells.filter(
    (cell) => nearby(cell) >= enough && (!support || support.near[cell.n]),
  )
}

/** The totals that stand for more than a lone point or two. @param {Cell[]} cells @param {Rules} rules @param {Hints} hints @param {number} peak @param {boolean} flat */
export function paintedTotals(cells, rules, hints, peak, flat) {
  const size = (/** @type {Cell} */ cell) => Math.abs(cell.level)
  const top = largest(cells, size)
  const hasNeighbours = (/** @type {Cell} */ cell) =>
    weighedCount(cell, hints, peak) >= rules.neighbours && size(cell) > 0
  const key = (/** @type {number} */ u, /** @type {number} */ v) => u * 2 ** 22 + v
  /** @type {Cell[]} */
  const found = []
  const faint = new Map()
  for (const cell of cells) {
    if (hasNeighbours(cell) || size(cell) > rules.notable * top) found.push(cell)
    else if (size(cell) > rules.rim * top) faint.set(key(cell.u, cell.v), cell)
  }
  // A faint cell is painted if it touches one that is.
  const steps = [[1, 1], [1, -1], flat ? [0, 2] : [2, 0]].flatMap(([a, b]) => [
    [a, b],
    [-a, -b],
  ])
  for (let n = 0; n < found.length && faint.size; n++) {
    for (const [a, b] of steps) {
      const beside = key(found[n].u + a, found[n].v + b)
      if (faint.has(beside)) found.push(faint.get(beside))
      faint.delete(beside)
    }
  }
  const { support } = hints
  if (!support) return found
  // Sparse cells are painted where a wider blur has found neighbours.
  const thin = cells.filter(
    (cell) => support.near[cell.n] && weighedCount(cell, hints, peak) >= support.needed,
  )
  return [...new Set([...found, ...thin])]
}
