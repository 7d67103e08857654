import type { BandedSolve, Operation } from '../backend/backend.js';
import { linesAlong, startOfLine } from '../grid/shape.js';
import type { Allocate, CpuField } from './field.js';

/**
 * Eliminates nodes 1 to n − 1 in turn, which leaves two equations for the two ends, whatever their kind. As in
 * lines.ts, a pivot is a sum of couplings and excesses, never a difference. shaders/lines/partition.ts has the same algebra.
 */
export function prepareBandedSolve(system: BandedSolve<CpuField>, allocate: Allocate): Operation {
  const { axis, ends } = system;
  const [v, b, upper] = [system.target, system.source, system.upper].map(({ values }) => values);
  const lines = linesAlong(system.target.shape, axis);
  const [n, nodeStride] = [lines.length - 1, lines.inner];
  // At each node, `lower` of the next one.
  const nextLower = system.lower?.values.subarray(nodeStride) ?? upper;
  const excess = system.excess?.values;
  const excessAt = (at: number, scale: number): number => (excess ? 1 + scale * excess[at] : 1);
  // Node i is v[i] + fromFirst[i]·(node 0) + fromNext[i]·(node i + 1).
  const [fromFirst, fromNext] = [allocate(n), allocate(n)];
  const [leftIsNeumann, rightIsNeumann] = [0, 1].map((end) => ends !== 'periodic' && ends[end] === 'neumann');

  function solveLine(first: number, scale: number): void {
    const last = first + n * nodeStride;
    // The Schur complement between node 0 and the node at the front of the elimination.
    let [offDiagonalLeft, excessLeft, rhsLeft] = [scale * upper[first], excessAt(first, scale), b[first]];
    let [offDiagonalRight, excessRight, rhsRight] = [scale * nextLower[first], 0, 0];
    for (let i = 1, at = first + nodeStride; i < n; i++, at += nodeStride) {
      const ownExcess = excessRight + excessAt(at, scale);
      const rhs = rhsRight + b[at];
      const inverse = 1 / (offDiagonalRight + scale * upper[at] + ownExcess);
      v[at] = rhs * inverse;
      fromFirst[i] = offDiagonalRight * inverse;
      fromNext[i] = scale * upper[at] * inverse;
      excessLeft += offDiagonalLeft * inverse * ownExcess;
      rhsLeft += offDiagonalLeft * v[at];
      offDiagonalLeft *= fromNext[i];
      const offDiagonal = scale * nextLower[at];
      excessRight = offDiagonal * inverse * ownExcess;
      rhsRight = offDiagonal * v[at];
      offDiagonalRight = offDiagonal * fromFirst[i];
    }

    let [left, right] = [0, 0];
    if (ends === 'periodic') left = right = (rhsLeft + rhsRight) / (excessLeft + excessRight);
    if (rightIsNeumann) {
      excessRight += excessAt(last, scale);
      rhsRight += b[last];
      const multiplier = leftIsNeumann ? offDiagonalRight / (offDiagonalLeft + excessLeft) : 0;
      right = leftIsNeumann
        ? (rhsRight + multiplier * rhsLeft) / (excessRight + multiplier * excessLeft)
        : rhsRight / (excessRight + offDiagonalRight);
    }
    if (leftIsNeumann) left = (rhsLeft + offDiagonalLeft * right) / (offDiagonalLeft + excessLeft);
    v[first] = left;
    v[last] = right;
    for (let i = n - 1, at = last - nodeStride; i > 0; i--, at -= nodeStride) {
      v[at] += fromFirst[i] * left + fromNext[i] * v[at + nodeStride];
    }
  }

  return () => {
    const scale = system.scale();
    for (let line = 0; line < lines.inner * lines.outer; line++) solveLine(startOfLine(lines, line), scale);
  };
}
