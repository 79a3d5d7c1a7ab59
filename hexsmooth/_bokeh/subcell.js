// The "subcell" method for the browser: points that were shared among nodes, of which
// each gives a cell the Gaussian integrated over it. It follows `_blur/node_table.py`.

import { sheetFor } from "./blur.js"

/**
 * The nodes that hold points, column by column; `gaps` counts from one to the next. The
 * parts are as for cells, but the points are left out if they equal the mass.
 * @typedef {{first: [number, number], rows: number, gaps: Int32Array, parts: Float32Array[]}} Nodes
 */

const REACH = 4.5 // sigmas

/** What a node gives to a cell whose centre is (a, b) nodes away. @param {import("./blur.js").Lattice} lattice @param {number[]} sigma In nodes. @param {number[]} half */
function nodeTable({ hexagon, parts, rho }, sigma, [ha, hb]) {
  // Both the point and the hexagon are shared among nodes; this makes up for that.
  const [sa, sb] = sigma.map((width) => Math.sqrt(Math.max(width ** 2 - 1 / 3, 1e-6)))
  const tilt = Math.min(
    Math.max((rho * sigma[0] * sigma[1]) / (sa * sb), -0.9999),
    0.9999,
  )
  const rows = 2 * hb + 1
  const table = new Float64Array((2 * ha + 1) * rows)
  let total = 0
  for (let a = parts[0] - ha; a <= ha - parts[0]; a++) {
    for (let b = parts[1] - hb; b <= hb - parts[1]; b++) {
      const exponent = (a / sa) ** 2 + (b / sb - (tilt * a) / sa) ** 2 / (1 - tilt ** 2)
      if (exponent > 2 * REACH ** 2) continue
      const value = Math.exp(-0.5 * exponent)
      total += value
      hexagon.forEach((line, i) => {
        const start = (a + ha + i - parts[0]) * rows + b + hb - parts[1]
        for (let j = 0; j < line.length; j++) table[start + j] += value * line[j]
      })
    }
  }
  return table.map((share) => (share * 2 * parts[0] * parts[1]) / total)
}

/**
 * Blur the nodes as `blurCells` does the cells; null if that would take too much work.
 * @param {import("./blur.js").Lattice} lattice @param {import("./blur.js").Counts} counts
 * @param {Nodes} nodes @param {[number, number]} sigma @param {number} mostWork
 */
export function blurNodes(lattice, counts, nodes, sigma, mostWork) {
  const [pu, pv] = lattice.parts
  const inSteps = sigma.map((width, n) => width / lattice.steps[n])
  const [du, dv] = inSteps.map((width) => Math.ceil(REACH * width) + 1)
  const work = 2 * du * dv * (nodes.gaps.length * nodes.parts.length + 300 * pu * pv)
  if (work > mostWork && Math.min(...inSteps) > 0.6) return null
  const [ha, hb] = [du * pu, dv * pv]
  const table = nodeTable(lattice, [inSteps[0] * pu, inSteps[1] * pv], [ha, hb])
  const peak = table.reduce((top, share) => Math.max(top, share))
  const sheet = sheetFor(lattice, counts, [du + 1, dv + 1])
  const [u0, u1, v0, v1] = sheet.window
  nodes.parts.forEach((amounts, part) => {
    const out = sheet.parts[part]
    let position = 0
    for (let n = 0; n < amounts.length; n++) {
      position += nodes.gaps[n]
      const i = nodes.first[0] + Math.floor(position / nodes.rows)
      const j = nodes.first[1] + (position % nodes.rows)
      const low = Math.max(Math.ceil((j - hb) / pv), v0)
      const high = Math.min(Math.floor((j + hb) / pv), v1)
      const last = Math.min(Math.floor((i + ha) / pu), u1)
      for (let u = Math.max(Math.ceil((i - ha) / pu), u0); u <= last; u++) {
        const to = (u - u0) * sheet.rows - v0
        const from = (u * pu - i + ha) * (2 * hb + 1) + hb - j
        for (let v = low + ((u + low) & 1); v <= high; v += 2)
          out[to + v] += amounts[n] * table[from + v * pv]
      }
    }
  })
  const points = sheet.parts[nodes.parts.length > 1 ? 1 : 0]
  sheet.parts[1].set(points.map((amount) => amount / peak))
  return { sheet, peak }
}
