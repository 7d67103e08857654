import type { Field, Operation } from '../backend.js';
import { CpuBackend } from '../cpu/backend.js';
import { atEnd, valueOf } from '../equation/leaves.js';
import type { Term } from '../equation/operators.js';
import { minus, sum, times } from '../equation/tree.js';
import type { State } from '../schemes/state.js';
import { across, everywhere, type AxisName, type Grid } from '../space/grid.js';
import { integralLaplacianWeights } from '../space/integral-laplacian.js';
import { basisFor } from '../transform/maps.js';
import type { LineMap } from '../transform/passes.js';
import { perCell, rateOf, type Part } from './part.js';

/** The sine and the cosine transform of an axis. Each is its own inverse. */
function halves(grid: Grid, axis: AxisName): LineMap[] {
  return (['fixed', 'free'] as const).map((end) => basisFor(grid[axis].intervals, [end, end]).forward);
}

/** A quarter of the eigenvalues of the circulant that has the operator's weights and twice the grid's size. */
function circulantGains(grid: Grid, order: number): Float64Array {
  const host = new CpuBackend(grid);
  const [weights, between] = [
    host.field('weights', integralLaplacianWeights(grid, order)),
    host.field('between'),
  ];
  const lines = everywhere(grid);
  host.transform({
    axis: 'y',
    map: halves(grid, 'y')[1],
    lines: lines.x,
    source: weights,
    target: between,
  })();
  host.transform({
    axis: 'x',
    map: halves(grid, 'x')[1],
    lines: lines.y,
    source: between,
    target: weights,
  })();
  return weights.values.map((value) => (value * Math.sqrt(grid.x.intervals * grid.y.intervals)) / 2);
}

/**
 * The fractional Laplacian of the plane, a block-Toeplitz product. A field that is extended by zeros to twice its size
 * is the mean of its odd and its even extension, along each axis. So the circulant acts through sine and cosine
 * transforms on the grid itself, and no larger array is needed.
 */
export function integralPart(state: State, term: Term): Part {
  const { backend, workspace } = state;
  const { grid } = backend;
  const size = perCell(state, term.operator);
  const gain = valueOf(
    backend.field('symbol', () => circulantGains(grid, term.operator.order).map((each) => each / size)),
  );
  const rate = rateOf(state, term);
  const maps = { x: halves(grid, 'x'), y: halves(grid, 'y') };
  const all = everywhere(grid);

  /** Sets `total` to the sum over both halves of an axis of: transform, `middle`, transform. */
  function bothHalves(
    axis: AxisName,
    source: Field,
    total: Field,
    middle: (modes: Field) => Operation[],
  ): Operation[] {
    const [modes, odd, even] = ['modes', 'odd', 'even'].map((name) =>
      workspace.scratch(`integral ${name} ${axis}`),
    );
    const lines = all[across(axis)];
    const passes = [odd, even].flatMap((target, half) => [
      backend.transform({ axis, map: maps[axis][half], lines, source, target: modes }),
      ...middle(modes),
      backend.transform({ axis, map: maps[axis][half], lines, source: modes, target }),
    ]);
    return [...passes, state.assign('halves', all, [[total, sum(valueOf(odd), valueOf(even))]])];
  }

  return {
    axes: ['x', 'y'],
    apply({ source, data, result }) {
      const total = result();
      const scaleModes = (modes: Field): Operation[] => [
        state.assign('gain', all, [[modes, times(gain, valueOf(modes))]]),
      ];
      const product = (from: Field): Operation[] =>
        bothHalves('y', from, total, (modes) => bothHalves('x', modes, modes, scaleModes));
      const value = times(rate, valueOf(total));
      if (data === 'none' || !state.hasBoundaryData) return { before: product(source), value };
      // All sides and the exterior have one value, and a constant has no derivative.
      const lifted = workspace.scratch('lifted');
      const lift = state.assign('lift', all, [[lifted, minus(valueOf(source), atEnd(source, 'x', 0))]]);
      return { before: [lift, ...product(lifted)], value };
    },
  };
}
