import type { BandedSolve, Operation } from '../backend.js';
import { linesAlong, type Grid } from '../space/grid.js';
import type { Allocate, CpuField } from './field.js';

/**
 * Eliminates nodes 1 to n − 1 in turn, which leaves two equations for the two ends, whatever their kind. As in
 * lines.ts, a pivot is a sum of couplings and leaks, never a difference. shaders/lines/ladder.ts has the same algebra.
 */
export function prepareBandedSolve(grid: Grid, system: BandedSolve<CpuField>, allocate: Allocate): Operation {
  const { axis, ends } = system;
  const [v, b, upper] = [system.target, system.source, system.upper].map(({ values }) => values);
  const n = grid[axis].intervals;
  const { count, lineStride, nodeStride } = linesAlong(grid, axis);
  // At each node, `lower` of the next one.
  const nextLower = system.lower?.values.subarray(nodeStride) ?? upper;
  const leak = system.leak?.values;
  const leakAt = (at: number, scale: number): number => (leak ? 1 + scale * leak[at] : 1);
  // Node i is v[i] + fromFirst[i]·(node 0) + fromNext[i]·(node i + 1).
  const [fromFirst, fromNext] = [allocate(n), allocate(n)];
  const [leftIsFree, rightIsFree] = [0, 1].map((end) => ends !== 'periodic' && ends[end] === 'free');

  function solveLine(first: number, scale: number): void {
    const last = first + n * nodeStride;
    // How node 0 and the node at the front of the elimination pull on each other, leak, and are fed.
    let [pullOnLeft, leakLeft, feedLeft] = [scale * upper[first], leakAt(first, scale), b[first]];
    let [pullOnRight, leakRight, feedRight] = [scale * nextLower[first], 0, 0];
    for (let i = 1, at = first + nodeStride; i < n; i++, at += nodeStride) {
      const ownLeak = leakRight + leakAt(at, scale);
      const feed = feedRight + b[at];
      const inverse = 1 / (pullOnRight + scale * upper[at] + ownLeak);
      v[at] = feed * inverse;
      fromFirst[i] = pullOnRight * inverse;
      fromNext[i] = scale * upper[at] * inverse;
      leakLeft += pullOnLeft * inverse * ownLeak;
      feedLeft += pullOnLeft * v[at];
      pullOnLeft *= fromNext[i];
      const pull = scale * nextLower[at];
      leakRight = pull * inverse * ownLeak;
      feedRight = pull * v[at];
      pullOnRight = pull * fromFirst[i];
    }

    let [left, right] = [0, 0];
    if (ends === 'periodic') left = right = (feedLeft + feedRight) / (leakLeft + leakRight);
    if (rightIsFree) {
      leakRight += leakAt(last, scale);
      feedRight += b[last];
      const share = leftIsFree ? pullOnRight / (pullOnLeft + leakLeft) : 0;
      right = leftIsFree
        ? (feedRight + share * feedLeft) / (leakRight + share * leakLeft)
        : feedRight / (leakRight + pullOnRight);
    }
    if (leftIsFree) left = (feedLeft + pullOnLeft * right) / (pullOnLeft + leakLeft);
    v[first] = left;
    v[last] = right;
    for (let i = n - 1, at = last - nodeStride; i > 0; i--, at -= nodeStride) {
      v[at] += fromFirst[i] * left + fromNext[i] * v[at + nodeStride];
    }
  }

  return () => {
    const scale = system.scale();
    for (let line = 0; line < count; line++) solveLine(line * lineStride, scale);
  };
}
