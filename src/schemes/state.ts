import {
  sequence,
  type Backend,
  type Field,
  type FieldExpression,
  type InitialValues,
  type Operation,
  type Scalar,
} from '../backend.js';
import { added, mapExpressions } from '../equation/equation.js';
import { stepNumber, substitute, variablesOf, type Expression } from '../equation/expression.js';
import { scalar, valueOf } from '../equation/leaves.js';
import { lowering } from '../equation/lower.js';
import type { Term } from '../equation/operators.js';
import { apply, constant, equals, minus, sum, times, ZERO } from '../equation/tree.js';
import { LIMITS } from '../problem/limits.js';
import { thetaOf, type Unknown } from '../problem/model.js';
import { coordinates, everywhere, slice, type AxisName, type Region } from '../space/grid.js';
import { discretise } from '../time/convolution.js';
import { basisFor, type Basis } from '../transform/maps.js';
import { Clock } from './clock.js';
import { Coefficients } from './coefficients.js';
import { RlMemory } from './rl.js';
import type { Workspace } from './workspace.js';
import { mapSides } from '../problem/boundary.js';
import { baselineOf } from '../problem/survey.js';

/**
 * Successive increments are alike, so adding them to u rounds alike, and the error grows almost with their number:
 * to 2e-4 in 100,000 steps of float32. Where steps × rounding passes this, the sum is compensated.
 */
const MAX_DRIFT = 1e-4;
/** So it is on a constant that is this many times the field's variation, where increments would round away whole. */
const RIPPLE = 8;

export type Stores = (readonly [Field, FieldExpression])[];

/** A step of some unknowns. Until it is committed, they are as they were. */
export interface Step {
  readonly solve: Operation;
  /** The Δ of each, between the two. */
  readonly changes: readonly FieldExpression[];
  readonly commit: Operation;
}

/**
 * One unknown, as every scheme sees it. With Δ = u[n+1] − u[n], L the space operator and f the forcing, step n solves
 *
 *     Δ + memory = μ·(L(u + θ·Δ) + f + drive).
 *
 * Solving for Δ rather than the new level keeps the rounding of float32 in proportion to the change.
 */
export class State {
  readonly backend: Backend;
  /** Its equation and sides, with what is switched as its mean over the step. */
  readonly unknown: Unknown;
  readonly clock: Clock;
  /** The unknown's place in the system. */
  readonly index: number;
  /** The nodes that are solved for. */
  readonly region: Region;
  readonly u: Field;
  /** Δ of the last step, until the scheme has evaluated the forcing; after that, the scheme's to write. */
  readonly increment: Field;
  /** The weighted sum of all earlier increments.  */
  readonly memory: Field;
  readonly mu: FieldExpression;
  /** θ·μ: the implicit matrix is 1 − implicitness·L. */
  readonly implicitness: Scalar;
  readonly coefficients: Coefficients;
  readonly bases: Readonly<Record<AxisName, Basis>>;
  readonly rl: readonly RlMemory[];
  /** L and f as the step takes them, with their share of the rl terms. */
  readonly terms: readonly Term[];
  readonly reaction: Expression;
  /** Whether any Dirichlet value is not zero. */
  readonly hasSideValues: boolean;
  /** Whether the left side can be other than zero on the fixed sides. If not, no step touches those nodes. */
  readonly boundaryMoves: boolean;
  /** What rounding has so far kept out of u. Only float32 has it. */
  private readonly carry: Field | undefined;
  private blendField?: Field;

  constructor(
    readonly workspace: Workspace,
    written: Unknown,
    initial: InitialValues,
  ) {
    const { backend, model, switching } = workspace;
    const boundary = mapSides(written.boundary, switching.mean);
    const unknown = (this.unknown = { ...mapExpressions(written, switching.mean), boundary });
    const { method, mesh } = model;
    const clock = new Clock(
      mesh,
      discretise(method, unknown.derivatives, mesh),
      unknown.restRate,
      thetaOf(method, unknown),
    );
    this.clock = clock;
    this.backend = backend;
    this.index = workspace.states.push(this) - 1;
    this.region = boundary.region;
    this.u = workspace.carried(this, 'u', initial);
    this.increment = workspace.carried(this, 'increment');
    this.memory = workspace.handedOver(this, 'memory');
    const survey = workspace.surveys[this.index];
    const isRipple = Math.abs(baselineOf(survey)) > RIPPLE * (survey.range[1] - survey.range[0]);
    this.carry =
      Math.min(isRipple ? Infinity : mesh.steps, LIMITS.steps) * backend.precision.rounding > MAX_DRIFT
        ? workspace.carried(this, 'carry')
        : undefined;
    this.mu = scalar(() => clock.mu);
    this.implicitness = () => clock.theta * clock.mu;
    this.coefficients = new Coefficients(workspace, clock, boundary);
    this.bases = {
      x: basisFor(model.grid.x.intervals, boundary.ends.x),
      y: basisFor(model.grid.y.intervals, boundary.ends.y),
    };
    this.hasSideValues = boundary.fixed.some(({ value }) => !equals(value, 0));
    this.boundaryMoves =
      workspace.past?.position.sidesMove[this.index] === true ||
      boundary.fixed.some(({ value }) => variablesOf(value).has('t')) ||
      (this.hasSideValues && clock.left.some(({ tempering }) => tempering > 0));

    // The trapezoid gives means over the step, so what stands outside its integrals belongs in the middle.
    const timed = (expression: Expression): Expression =>
      method.time === 'trapezoid'
        ? substitute(expression, { t: stepNumber(() => clock.newTime - clock.length / 2) })
        : expression;
    this.rl = unknown.rl.map((term) => new RlMemory(this, term, timed(term.factor)));
    const rightSide = added(
      { terms: unknown.terms, forcing: timed(unknown.forcing) },
      ...this.rl.map(({ present }) => present),
    );
    this.terms = rightSide.terms;
    this.reaction = rightSide.forcing;
  }

  /** Whether u can be other than zero on or beyond a fixed side. */
  get hasBoundaryData(): boolean {
    return (
      this.hasSideValues || this.boundaryMoves || this.unknown.boundary.fixed.some(({ exterior }) => exterior)
    );
  }

  /** A guess of u + θΔ, for the schemes that correct one. */
  get blend(): Field {
    return (this.blendField ??= this.workspace.carried(this, 'guess'));
  }

  /** f. In a system it is formed before any unknown moves on; otherwise it reads u and `increment` as they are. */
  get forcing(): FieldExpression {
    const forcing = this.coefficients.at(this.reaction);
    return this.workspace.states.length > 1 ? this.coefficients.hold(forcing) : forcing;
  }

  /** What the past adds to the rl terms. */
  get drive(): FieldExpression {
    return sum(...this.rl.map(({ drive }) => drive));
  }

  /** An expression without unknowns, at a time. */
  known(expression: Expression, time: Scalar): FieldExpression {
    const { grid } = this.backend;
    const positions = { x: coordinates(grid.x), y: coordinates(grid.y) };
    const lower = lowering<Field>({
      positions,
      time,
      unknowns: [],
      data: (data) => this.workspace.data(data),
    });
    return this.workspace.widening(lower)(expression);
  }

  assign(label: string, region: Region, set: Stores): Operation {
    const watch = set.some(([target]) => target === this.u) ? () => this.clock.step : undefined;
    return this.backend.assign({ label, region, set, watch });
  }

  assignInside(label: string, ...set: Stores): Operation {
    return this.assign(label, this.region, set);
  }

  /** Assigns on each fixed side, given its value at the new level. It does nothing if those values never change. */
  assignOnSides(label: string, stores: (newValue: FieldExpression) => Stores): Operation {
    return this.boundaryMoves ? this.assignOnAllSides(label, stores) : sequence();
  }

  /** A field that is Δ + offset on the fixed sides, and zero elsewhere. */
  edges(offset: FieldExpression): { field: Field; refresh: Operation } {
    const field = this.backend.field('edges');
    const refresh = this.assignOnAllSides('edges', (newValue) => [
      [field, sum(minus(newValue, valueOf(this.u)), offset)],
    ]);
    return { field, refresh };
  }

  /** Repeats node 0 of each periodic axis at its last node. */
  wrap(...fields: Field[]): Operation {
    const { grid } = this.backend;
    const copies = this.unknown.boundary.periodic.map(({ axis }) =>
      this.assign(
        'wrap',
        slice(everywhere(grid), axis, grid[axis].intervals),
        fields.map((field) => [field, this.coefficients.neighbour(field, { axis, offset: 0 })]),
      ),
    );
    return sequence(...copies);
  }

  /** A changed problem may need a guess that the run has not kept so far, and a step that is taken anew a clean one. */
  adoptPast(): void {
    const { fields, handed } = { ...this.workspace.past };
    if (fields && this.blendField && (handed || ![...fields.values()].includes(this.blendField)))
      this.startBlend()();
  }

  /** Takes u itself as the guess, which is all that a fresh step has. */
  startBlend(): Operation {
    return this.assign('first guess', everywhere(this.backend.grid), [[this.blend, valueOf(this.u)]]);
  }

  /** After a step, sets a field to the u + θΔ at which the right side was taken. */
  recoverLevel(target: Field): Operation {
    const back = times(constant(1 - this.clock.theta), valueOf(this.increment));
    return this.assign('level', everywhere(this.backend.grid), [[target, minus(valueOf(this.u), back)]]);
  }

  /** Makes the guess right on the fixed sides, where u + θΔ is known. */
  blendSides(): Operation {
    const { theta } = this.clock;
    return this.assignOnSides('boundary guess', (newValue) => [
      [this.blend, sum(times(constant(1 - theta), valueOf(this.u)), times(constant(theta), newValue))],
    ]);
  }

  /** The Δ for which `guess` is u + θΔ. */
  incrementOf(guess: Field): FieldExpression {
    return guess === this.u
      ? ZERO
      : times(constant(1 / this.clock.theta), minus(valueOf(guess), valueOf(this.u)));
  }

  /** The step that ends with `commit`. */
  stepOf(solve: Operation, change?: FieldExpression, ...others: Stores): Step {
    return { solve, changes: [change ?? valueOf(this.increment)], commit: this.commit(change, ...others) };
  }

  /** Ends the step by adding Δ to u. Δ is `increment`, or else `change`, which is then stored there. */
  commit(change?: FieldExpression, ...others: Stores): Operation {
    const { u, increment } = this;
    const stores: Stores = change ? [[increment, change], ...others] : others;
    return sequence(
      this.assignInside('update', ...this.accumulate(change ?? valueOf(increment)), ...stores),
      this.assignOnSides('boundary', (newValue) => [
        [u, newValue],
        [increment, minus(newValue, valueOf(u))],
      ]),
      this.wrap(u, increment),
    );
  }

  private assignOnAllSides(label: string, stores: (newValue: FieldExpression) => Stores): Operation {
    const assignments = this.unknown.boundary.fixed.map(({ region, value }) =>
      this.assign(label, region, stores(this.known(value, () => this.clock.newTime))),
    );
    return sequence(...assignments);
  }

  private accumulate(delta: FieldExpression): Stores {
    const { u, carry } = this;
    if (!carry) return [[u, sum(valueOf(u), delta)]];
    // Kahan's summation.
    const owed = apply('as stored', sum(delta, valueOf(carry)));
    const next = apply('as stored', sum(valueOf(u), owed));
    const paid = apply('as stored', minus(next, valueOf(u)));
    return [
      [u, next],
      [carry, minus(owed, paid)],
    ];
  }
}
