import { sequence, type Field, type Operation, type Scalar } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import { constant, minus, negative, sum, times } from '../equation/tree.js';
import { everywhere } from '../space/grid.js';
import type { State } from './state.js';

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

interface Sweeps {
  /** θμK/h² along x and y. */
  readonly couplings: readonly Scalar[];
  /** Takes g, and is then free. */
  readonly source: Field;
  /** Takes Q, and is then free. */
  readonly offset: Field;
  /** Takes (1 − X)⁻¹(X·Q + g). */
  readonly swept: Field;
  /** −V on the boundary and zero inside; only in 2D, and only if the boundary moves. */
  readonly edges: Field | undefined;
}

function sweepAlongX(state: State, { couplings, source, offset, swept, edges }: Sweeps): Operation {
  const { u, memory, backend, clock } = state;
  const scaled = times(constant(1 / clock.theta), valueOf(u));
  return sequence(
    state.assignInside('sweep source', [source, times(state.mu, sum(state.forcing, state.drive))]),
    state.assign('sweep offset', everywhere(backend.grid), [[offset, minus(scaled, valueOf(memory))]]),
    state.assignOnSides('sweep boundary', (newValue) => {
      const change = minus(newValue, valueOf(u));
      return [
        [offset, sum(scaled, change)],
        ...(edges ? [[edges, negative(sum(change, valueOf(memory)))] as const] : []),
      ];
    }),
    backend.solveLines({ axis: 'x', target: swept, source, offset, coupling: couplings[0] }),
  );
}

/** X and Y commute, so (1 − X)⁻¹·Y·P is Y applied to (1 − X)⁻¹P, and that becomes the offset of the sweep along y. */
function sweepAlongY(state: State, { couplings, source, offset, swept, edges }: Sweeps): Operation {
  const { backend } = state;
  return sequence(
    backend.solveLines({
      axis: 'x',
      target: source,
      source: offset,
      offset: edges,
      coupling: couplings[0],
    }),
    backend.solveLines({
      axis: 'y',
      target: offset,
      source: swept,
      offset: source,
      coupling: couplings[1],
    }),
  );
}

/** The implicit step in 1D, and the ADI step in 2D. */
export function sweepStep(state: State, rates: readonly Scalar[]): Operation {
  const { memory, backend } = state;
  const isPlane = rates.length === 2;
  const fields = {
    couplings: rates.map((rate) => () => state.implicitness() * rate()),
    source: backend.field('sweep source'),
    offset: backend.field('sweep offset'),
    swept: backend.field('swept'),
    edges: isPlane && state.boundaryMoves ? backend.field('edges') : undefined,
  };
  const change = minus(valueOf(isPlane ? fields.offset : fields.swept), valueOf(memory));
  return sequence(
    sweepAlongX(state, fields),
    ...(isPlane ? [sweepAlongY(state, fields)] : []),
    state.commit(change),
  );
}
