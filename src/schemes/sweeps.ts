import { sequence, type Field, type Operation, type Scalar } from '../backend/backend.js';
import { valueOf } from '../backend/leaves.js';
import { constant, equals, minus, negative, sum, times } from '../expression/tree.js';
import { everywhere } from '../grid/shape.js';
import type { State, Step } from './state.js';

/*
 * Steps made of line solves, for plain diffusion with Dirichlet values.
 * Write X and Y for θμL along each axis, V = Δ + memory, P = u/θ − memory and g = μ·f.
 * The unsplit step is then (1 − X − Y)V = (X + Y)P + g. In 1D that is one sweep. In 2D the ADI scheme of Zhao, Li and
 * Zhao replaces it by
 *
 *     (1 − X)(1 − Y)V = (X + Y)P + g,
 *
 * which adds an error of order τ^(2α), and damps modes that are fine along both axes far too little.
 *
 * P holds a share of the initial data for ever, so X·P and Y·P are huge wherever that data jumps. They are never
 * formed; each enters a sweep as its offset. The boundary values of V go into the offsets too: Q = P + V there.
 */

/** The implicit step in 1D, and the ADI step in 2D. */
export function sweepStep(state: State, rates: readonly Scalar[]): Step {
  const { u, memory, backend, clock } = state;
  const [alongX, alongY] = rates.map((rate) => () => state.implicitness() * rate());
  const isPlane = rates.length === 2;
  const g = times(state.mu, sum(state.forcing, state.drive));
  const source = equals(g, 0) ? undefined : backend.field('sweep source');
  const [offset, swept] = ['sweep offset', 'swept'].map((name) => backend.field(name));
  // −V on the boundary, and zero inside.
  const edges = isPlane && state.boundaryMoves ? backend.field('edges') : undefined;

  const scaled = times(constant(1 / clock.theta), valueOf(u));
  const firstSweep = sequence(
    // No solve reads its source on the sides.
    state.assign('sweep source', everywhere(backend.grid), [
      [offset, minus(scaled, valueOf(memory))],
      ...(source ? [[source, g] as const] : []),
    ]),
    state.assignOnSides('sweep boundary', (newValue) => {
      const change = minus(newValue, valueOf(u));
      return [
        [offset, sum(scaled, change)],
        ...(edges ? [[edges, negative(sum(change, valueOf(memory)))] as const] : []),
      ];
    }),
    backend.solveLines({ axis: 'x', target: swept, source, offset, coupling: alongX }),
  );
  const stepTo = (result: Field, ...sweeps: Operation[]): Step =>
    state.stepOf(sequence(firstSweep, ...sweeps), minus(valueOf(result), valueOf(memory)));
  if (!isPlane) return stepTo(swept);

  // X and Y commute, so (1 − X)⁻¹·Y·P is Y applied to (1 − X)⁻¹P, and that is the offset of the sweep along y.
  const spare = source ?? backend.field('swept twice');
  const second = { axis: 'y', source: swept, coupling: alongY } as const;
  // With no source and no moving sides, it is P plus what the first sweep gave, which saves a solve.
  if (!source && !edges)
    return stepTo(spare, backend.solveLines({ ...second, target: spare, offset, addsSourceToOffset: true }));
  return stepTo(
    offset,
    backend.solveLines({ axis: 'x', target: spare, source: offset, offset: edges, coupling: alongX }),
    backend.solveLines({ ...second, target: offset, offset: spare }),
  );
}
