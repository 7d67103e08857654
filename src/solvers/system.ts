import { sequence, type Field, type FieldExpression, type Operation } from '../backend.js';
import { scalar, valueOf } from '../equation/leaves.js';
import { apply, constant, negative, over, sum, times, ZERO } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import type { Applied } from '../operators/part.js';
import { directSolver, type LinearSolver } from './direct.js';
import { prepareKrylov } from './krylov.js';
import { preconditionerFor, type Preconditioner } from './preconditioner.js';
import { VectorSpace, type Vector } from './vectors.js';

/** The matrix M − θμ·(L + M·J) for the corrections of some unknowns, with its preconditioner. J[i][j] is ∂f[i]/∂u[j]. */
export class ImplicitSystem {
  readonly space: VectorSpace;
  /** The largest preconditioned residual that a solve may leave, as a share of its solution. */
  readonly tolerance: FieldExpression;
  readonly refresh: Operation;
  private readonly preconditioners: readonly Preconditioner[];

  constructor(
    private readonly operators: readonly DiscreteOperator[],
    private readonly jacobian: readonly (readonly FieldExpression[])[] = operators.map(() => []),
  ) {
    const [{ backend, workspace }] = (this.space = new VectorSpace(operators.map(({ state }) => state)))
      .states;
    this.preconditioners = operators.map((operator, i) =>
      preconditionerFor(operator, apply('max', negative(jacobian[i].at(i) ?? ZERO), ZERO)),
    );
    this.refresh = sequence(...this.preconditioners.map(({ refresh }) => refresh));
    const wanted = Math.max(
      workspace.model.method.tolerance ?? backend.precision.solveTolerance,
      backend.precision.rounding,
    );
    const understatement = this.preconditioners
      .map((each) => each.understatement)
      .reduce((a, b) => apply('max', a, b));
    this.tolerance = over(constant(wanted), understatement);
  }

  /** target = the preconditioner times the vector whose parts are given. */
  readonly precondition = (
    target: Vector,
    part: (operator: DiscreteOperator, i: number) => Applied,
  ): Operation => {
    const parts = this.operators.map((operator, i) => {
      const { before, value } = part(operator, i);
      const raw = operator.state.workspace.scratch('unpreconditioned');
      return sequence(
        ...before,
        operator.state.assignInside('product', [raw, value]),
        this.preconditioners[i].solver(raw, target[i]),
      );
    });
    return sequence(...parts);
  };

  readonly multiply = (source: Vector, target: Vector): Operation =>
    this.precondition(target, (operator, i) => {
      const scale = scalar(() => -operator.state.implicitness());
      const reaction = this.jacobian[i].map((slope, j) => times(slope, valueOf(source[j])));
      const rest = sum(valueOf(source[i]), times(scale, sum(...reaction)));
      return operator.combine({ source: source[i], data: 'none', scale, rest });
    });
}

/** A solver for any operator: direct if there is one, and otherwise one Krylov solve. */
export function solverFor(operator: DiscreteOperator): LinearSolver {
  const direct = directSolver(operator);
  if (direct) return direct;
  const { space, multiply, tolerance, refresh, precondition } = new ImplicitSystem([operator]);
  const { backend } = operator.state;
  return (source: Field, target: Field) => {
    const [rightSide, size] = [space.vector('residual'), backend.register()];
    const { solve, solution } = prepareKrylov({
      space,
      multiply,
      rightSide,
      size,
      goal: times(tolerance, size),
    });
    return sequence(
      refresh,
      precondition(rightSide, () => ({ before: [], value: valueOf(source) })),
      backend.reduce({
        label: 'size',
        region: operator.state.region,
        set: [[size, 'largest', valueOf(rightSide[0])]],
      }),
      solve,
      space.assign('solution', [[target], solution]),
    );
  };
}
