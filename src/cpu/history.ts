import { BLOCK, type Fold, type Recall } from '../time/recall.js';
import type { Allocate, CpuField } from './field.js';

/** Cells that are folded together, so that their dropped entries and sums stay in the nearest cache. */
const TILE = 256;

type Rows = readonly Float64Array[];

/** For each cell of a tile: kept += Σ_d shares[at + d]·dropped[d], with BLOCK = 8 terms. */
// prettier-ignore
function absorb(kept: Float64Array, dropped: Float64Array, shares: Float64Array, at: number, first: number, count: number): void {
  const s0 = shares[at], s1 = shares[at + 1], s2 = shares[at + 2], s3 = shares[at + 3];
  const s4 = shares[at + 4], s5 = shares[at + 5], s6 = shares[at + 6], s7 = shares[at + 7];
  for (let cell = first, d = 0; cell < first + count; cell++, d += BLOCK) {
    kept[cell] +=
      s0 * dropped[d] + s1 * dropped[d + 1] + s2 * dropped[d + 2] + s3 * dropped[d + 3] +
      (s4 * dropped[d + 4] + s5 * dropped[d + 5] + s6 * dropped[d + 6] + s7 * dropped[d + 7]);
  }
}

/** For each cell of a tile: sums[b] += weights[at + b]·kept, for BLOCK = 8 sums. */
// prettier-ignore
function contribute(kept: Float64Array, sums: Float64Array, weights: Float64Array, at: number, first: number, count: number): void {
  const w0 = weights[at], w1 = weights[at + 1], w2 = weights[at + 2], w3 = weights[at + 3];
  const w4 = weights[at + 4], w5 = weights[at + 5], w6 = weights[at + 6], w7 = weights[at + 7];
  for (let cell = first, b = 0; cell < first + count; cell++, b += BLOCK) {
    const value = kept[cell];
    sums[b] += w0 * value;      sums[b + 1] += w1 * value;  sums[b + 2] += w2 * value;  sums[b + 3] += w3 * value;
    sums[b + 4] += w4 * value;  sums[b + 5] += w5 * value;  sums[b + 6] += w6 * value;  sums[b + 7] += w7 * value;
  }
}

export function prepareHistory(
  store: Rows,
  newest: CpuField,
  sum: CpuField,
  allocate: Allocate,
): (recall: Recall) => void {
  const cells = newest.values.length;

  const dropped = allocate(TILE * BLOCK);
  const sums = allocate(TILE * BLOCK);

  function foldTile(fold: Fold, first: number, count: number): void {
    dropped.fill(0);
    sums.fill(0);
    fold.dropped.forEach((slot, d) => {
      const entry = store[slot];
      for (let cell = 0; cell < count; cell++) dropped[cell * BLOCK + d] = entry[first + cell];
    });
    fold.kept.forEach((slot, k) => {
      if (fold.dropped.length > 0) absorb(store[slot], dropped, fold.shares, k * BLOCK, first, count);
      contribute(store[slot], sums, fold.weights, k * BLOCK, first, count);
    });
    fold.targets.forEach((slot, b) => {
      const entry = store[slot];
      for (let cell = 0; cell < count; cell++) entry[first + cell] = sums[cell * BLOCK + b];
    });
  }

  function recallTile(recall: Recall, first: number, end: number): void {
    const [total, latest, target] = [sum.values, newest.values, store[recall.store]];
    total.fill(0, first, end);
    for (let term = 0; term < recall.slots.length; term++) {
      const entry = store[recall.slots[term]];
      const weight = recall.weights[term];
      for (let cell = first; cell < end; cell++) total[cell] += weight * entry[cell];
    }
    for (let cell = first; cell < end; cell++)
      total[cell] += recall.newestWeight * (target[cell] = latest[cell]);
  }

  return (recall) => {
    for (let first = 0; first < cells; first += TILE) {
      const count = Math.min(TILE, cells - first);
      if (recall.fold) foldTile(recall.fold, first, count);
      recallTile(recall, first, first + count);
    }
  };
}
