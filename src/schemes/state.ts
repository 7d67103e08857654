import type { Backend, Field, FieldExpression, Operation, Scalar } from '../backend.js';
import { sample } from '../cpu/sample.js';
import { variablesOf, type Expression } from '../equation/expression.js';
import { scalar, secondDifference, valueOf } from '../equation/leaves.js';
import { lower } from '../equation/lower.js';
import { apply, constant, minus, sum, times, ZERO } from '../equation/tree.js';

import type { Model } from '../problem/model.js';
import { axesOf, interior, type AxisName, type Region } from '../space/grid.js';
import { stencilFactors } from '../space/second-difference.js';
import type { Clock } from './clock.js';

/** Each table is a whole field, and a GPU kernel can bind only eight buffers. */
const MAX_TABLES = 2;

/**
 * Successive increments are alike, so adding them to u rounds alike, and the error grows almost with their number:
 * to 2e-4 in 100,000 steps of float32. Where steps × rounding passes this, the sum is compensated.
 */
const MAX_DRIFT = 1e-4;

export type Stores = (readonly [Field, FieldExpression])[];

/**
 * What every scheme works on. With Δ = u[n+1] − u[n], L the diffusion operator and f the forcing, step n solves
 *
 *     Δ + memory = μ·(L(u + θ·Δ) + f).
 *
 * Solving for Δ rather than the new level keeps the rounding of float32 in proportion to the change.
 */
export class State {
  readonly u: Field;
  /** Δ of the last step, until the scheme has evaluated the forcing; after that, the scheme's to write. */
  readonly increment: Field;
  /** The weighted sum of all earlier increments. The scheme may overwrite it. */
  readonly memory: Field;
  readonly mu: FieldExpression;
  /** f, with the unknown lagged or extrapolated. */
  readonly forcing: FieldExpression;
  /** Whether any boundary value changes with time. If none does, no step touches the boundary. */
  readonly boundaryMoves: boolean;
  private readonly factors: Record<AxisName, number>;
  /** What rounding has so far kept out of u. Only long runs in float32 have it. */
  private readonly carry: Field | undefined;
  private tables = 0;

  constructor(
    readonly model: Model,
    readonly backend: Backend,
    readonly clock: Clock,
    initial: Float64Array,
  ) {
    const { equation, grid, method } = model;
    this.u = backend.field('u', initial);
    this.increment = backend.field('increment');
    this.memory = backend.field('memory');
    this.carry = model.mesh.steps * backend.rounding > MAX_DRIFT ? backend.field('carry') : undefined;
    this.mu = scalar(() => clock.mu);
    this.factors = stencilFactors(grid, equation.diffusivity);
    this.boundaryMoves = model.boundary.some(({ value }) => variablesOf(value).has('t'));

    const extrapolates = method.reaction === 'extrapolated' && clock.theta > 0;
    const trend = extrapolates
      ? times(
          scalar(() => clock.extrapolation),
          valueOf(this.increment),
        )
      : ZERO;
    this.forcing = lower(equation.forcing, grid, {
      time: () => clock.time,
      unknown: sum(valueOf(this.u), trend),
      tabulate: (part) => this.tabulate(part),
    });
  }

  /** μ·(L·field + f). */
  change(field: Field): FieldExpression {
    const diffusion = axesOf(this.model.grid).map((axis) =>
      times(constant(this.factors[axis]), secondDifference(field, axis)),
    );
    return times(this.mu, sum(...diffusion, this.forcing));
  }

  /** θ·μ·K/h²: the factor of −δ² along one axis in the implicit matrix. */
  coupling(axis: AxisName): Scalar {
    return () => this.clock.theta * this.clock.mu * this.factors[axis];
  }

  assign(label: string, region: Region, set: Stores): Operation {
    const watch = set.some(([target]) => target === this.u) ? () => this.clock.step : undefined;
    return this.backend.assign({ label, region, set, watch });
  }

  assignInside(label: string, ...set: Stores): Operation {
    return this.assign(label, interior(this.model.grid), set);
  }

  /** An assignment on each side, given the side's value at the new level. There are none if the boundary is fixed. */
  assignOnSides(label: string, stores: (newValue: FieldExpression) => Stores): Operation[] {
    if (!this.boundaryMoves) return [];
    return this.model.boundary.map(({ region, value }) =>
      this.assign(label, region, stores(lower(value, this.model.grid, { time: () => this.clock.newTime }))),
    );
  }

  /** Adds Δ to the interior of u. Δ is `increment`, or else `change`, which is then stored there. */
  update(change?: FieldExpression, ...others: Stores): Operation {
    const { u, increment, carry } = this;
    const stores: Stores = change ? [[increment, change], ...others] : others;
    const delta = change ?? valueOf(increment);
    if (!carry) return this.assignInside('update', [u, sum(valueOf(u), delta)], ...stores);
    // Kahan's summation.
    const owed = apply('as stored', sum(delta, valueOf(carry)));
    const next = apply('as stored', sum(valueOf(u), owed));
    const paid = apply('as stored', minus(next, valueOf(u)));
    return this.assignInside('update', [u, next], [carry, minus(owed, paid)], ...stores);
  }

  private tabulate(part: Expression): FieldExpression | undefined {
    if (this.tables++ >= MAX_TABLES) return undefined;
    const { grid, mesh } = this.model;
    return valueOf(this.backend.field('table', sample(part, grid, interior(grid), mesh.start)));
  }
}

export function sequence(...operations: Operation[]): Operation {
  return () => {
    for (const operation of operations) operation();
  };
}
