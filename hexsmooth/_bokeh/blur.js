// The centre kernel and the bounds of `_blur/`, for the browser.
// Cells have doubled coordinates (u, v), and exist where u + v is even.

/** @typedef {[u0: number, u1: number, v0: number, v1: number]} Window */
/** @typedef {[number, number]} Pair */
/** @typedef {{walls: [Pair, Pair], pieces: Pair[], neighbours: Pair[]}} Bounds */
/** @typedef {{window: Window, steps: Pair, sides: Pair, flat: boolean, rho: number, bounds: Bounds?, parts: Pair, hexagon: number[][], xs: number[][], ys: number[][]}} Lattice */
/**
 * The cells that hold points. The parts are their mass, their points and, for means,
 * their sum of C.
 * @typedef {{u: Int32Array, v: Int32Array, parts: Float64Array[]}} Counts
 */

/** Arrays on a window, one for each part. */
export class Sheet {
  /** @param {Window} window @param {number} parts */
  constructor(window, parts) {
    this.window = window
    this.rows = window[3] - window[2] + 1
    const size = (window[1] - window[0] + 1) * this.rows
    this.parts = Array.from({ length: parts }, () => new Float64Array(size))
  }

  /** The position of a cell, or -1. @param {number} u @param {number} v */
  index(u, v) {
    const [u0, u1, v0, v1] = this.window
    return u < u0 || u > u1 || v < v0 || v > v1 ? -1 : (u - u0) * this.rows + v - v0
  }
}

/** Call a function for each cell. @param {Window} window @param {(u: number, v: number) => void} visit */
export function eachCell([u0, u1, v0, v1], visit) {
  for (let u = u0; u <= u1; u++) {
    for (let v = v0 + Math.abs((u + v0) % 2); v <= v1; v += 2) visit(u, v)
  }
}

/** The Gaussian at each centre within 4σ, adding up to 1. @param {Lattice} lattice @param {Pair} sigma */
function kernel({ steps, rho }, sigma) {
  const [su, sv] = sigma.map((width, n) => Math.max(width / steps[n], 1e-12))
  const [du, dv] = [su, sv].map((width) => Math.ceil(Number((4 * width).toFixed(9))))
  const tilt = sigma[0] && sigma[1] ? rho : 0
  const sheet = new Sheet([-du, du, -dv, dv], 1)
  const [shares] = sheet.parts
  eachCell(sheet.window, (u, v) => {
    const [a, b] = [u / su, v / sv]
    shares[sheet.index(u, v)] = Math.exp(
      -0.5 * (a ** 2 + (b - tilt * a) ** 2 / (1 - tilt ** 2)),
    )
  })
  const total = shares.reduce((sum, share) => sum + share)
  return { du, dv, shares: shares.map((share) => share / total), peak: 1 / total }
}

/**
 * An empty sheet for the lattice's window, and for all that a bound may reflect into it.
 * @param {Lattice} lattice @param {Counts} counts @param {Pair} radius
 */
export function sheetFor(lattice, counts, [du, dv]) {
  let [u0, u1, v0, v1] = lattice.window
  if (lattice.bounds) {
    counts.u.forEach((u, n) => {
      u0 = Math.min(u0, u - du - 3)
      u1 = Math.max(u1, u + du + 3)
      v0 = Math.min(v0, counts.v[n] - dv - 3)
      v1 = Math.max(v1, counts.v[n] + dv + 3)
    })
  }
  return new Sheet([u0, u1, v0, v1], counts.parts.length)
}

/**
 * Blur the cells' counts with the centre kernel. The second part of the sheet is then
 * the points nearby, and `peak` is what a point gives its own cell.
 * @param {Lattice} lattice @param {Counts} counts @param {Pair} sigma
 */
export function blurCells(lattice, counts, sigma) {
  const { du, dv, shares, peak } = kernel(lattice, sigma)
  const sheet = sheetFor(lattice, counts, [du, dv])
  const [u0, u1, v0, v1] = sheet.window
  const unweighted = counts.parts[1].every((points, n) => points === counts.parts[0][n])
  sheet.parts.forEach((out, part) => {
    if (part === 1 && unweighted)
      return out.set(sheet.parts[0].map((mass) => mass / peak))
    counts.parts[part].forEach((held, n) => {
      const [u, v, amount] = [counts.u[n], counts.v[n], part === 1 ? held / peak : held]
      const [low, high] = [Math.max(-dv, v0 - v), Math.min(dv, v1 - v)]
      for (let a = Math.max(-du, u0 - u); a <= Math.min(du, u1 - u); a++) {
        const to = (u + a - u0) * sheet.rows + v - v0
        const from = (a + du) * (2 * dv + 1) + dv
        for (let b = low + ((a + low) & 1); b <= high; b += 2)
          out[to + b] += amount * shares[from + b]
      }
    })
  })
  return { sheet, peak }
}

/** The part of a cell within the bounds. @param {Bounds} bounds @param {number} u @param {number} v */
export function shareOf({ walls: [[u0, u1], [v0, v1]], pieces }, u, v) {
  if (u - 1 >= u0 && u + 1 <= u1 && v - 1 >= v0 && v + 1 <= v1) return 1
  if (u + 1 <= u0 || u - 1 >= u1 || v + 1 <= v0 || v - 1 >= v1) return 0
  return (
    pieces.filter(([a, b]) => u + a > u0 && u + a < u1 && v + b > v0 && v + b < v1)
      .length / pieces.length
  )
}

/** Fold a sheet into the bounds, piece by piece. @param {Sheet} sheet @param {Bounds} bounds @param {boolean} flat */
export function reflect(sheet, bounds, flat) {
  const { walls, pieces, neighbours } = bounds
  const out = new Sheet(sheet.window, sheet.parts.length)
  const [mass] = sheet.parts
  const scale = [0, 1].map((n) =>
    neighbours.reduce((sum, step) => sum + step[n] ** 2, 0),
  )
  const [as, bs] = [0, 1].map((n) => Float64Array.from(pieces, (piece) => piece[n]))
  eachCell(sheet.window, (u, v) => {
    const here = sheet.index(u, v)
    if (!sheet.parts.some((part) => part[here])) return
    if (shareOf(bounds, u, v) === 1) {
      sheet.parts.forEach((part, n) => (out.parts[n][here] += part[here]))
      return
    }
    // The pieces follow the slope that the neighbours give.
    const [alongU, alongV] = [0, 1].map(
      (n) =>
        neighbours.reduce(
          (sum, step) =>
            sum + Math.abs(mass[sheet.index(u + step[0], v + step[1])]) * step[n],
          0,
        ) / scale[n],
    )
    let level = Math.abs(mass[here])
    for (let k = 0; k < as.length; k++)
      level = Math.max(level, Math.abs(alongU * as[k] + alongV * bs[k]))
    for (let k = 0; k < as.length; k++) {
      const [x, y] = [fold(u + as[k], walls[0]), fold(v + bs[k], walls[1])]
      const row = rowOf(flat ? y : x, flat ? x : y)
      const along = 2 * Math.floor(((flat ? y : x) + 1 - row) / 2) + row
      const there = flat ? out.index(row, along) : out.index(along, row)
      const share = (1 + (alongU * as[k] + alongV * bs[k]) / (level || 1)) / as.length
      for (let n = 0; n < sheet.parts.length; n++)
        out.parts[n][there] += sheet.parts[n][here] * share
    }
  })
  return out
}

/** Bounce between two walls. @param {number} place @param {Pair} walls */
function fold(place, walls) {
  const low = walls[0]
  const high = walls[1]
  if (place >= low && place <= high) return place
  const beyond = (place < low ? low - place : place - high) % (2 * (high - low))
  const back = Math.min(beyond, 2 * (high - low) - beyond)
  return place < low ? low + back : high - back
}

/** The row of pointy cells that holds a place. @param {number} along @param {number} across */
function rowOf(along, across) {
  const a = (along + 1) / 2
  const b = 1.5 * across + 0.5
  return Math.round((Math.floor(b + a) + Math.floor(b - a)) / 3)
}
