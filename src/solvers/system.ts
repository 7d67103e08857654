import {
  sequence,
  type Field,
  type FieldExpression,
  type Operation,
  type Scalar,
} from '../backend/backend.js';
import { scalar, valueOf } from '../backend/leaves.js';
import { constant, equals, largest, negative, nonZero, ONE, over, sum, times } from '../expression/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import type { Applied } from '../operators/part.js';
import { Scratch } from '../operators/resources.js';
import type { LinearSolver } from './banded.js';
import { uncoupled, type Coupling } from './coupling.js';
import { directSolver } from './direct.js';
import { prepareKrylov, type Solve } from './krylov.js';
import { preconditionerFor, type Preconditioner } from './preconditioner.js';
import type { SolverSettings } from './settings.js';
import { VectorSpace, type Vector } from './vectors.js';

/** The vector for the preconditioned right side of a solve. */
export const RIGHT_SIDE = new Scratch('right side');
const [UNPRECONDITIONED, SUBSTITUTED] = [new Scratch('unpreconditioned'), new Scratch('substituted')];

/** For each unknown, the value that counts as 1 in a vector. Without them, a vector has its own values. */
type Units = readonly FieldExpression[] | undefined;

/** Σ row[j]·vector[j] over some columns, for the equation i. */
function rowTimes(
  row: readonly FieldExpression[],
  vector: Vector,
  i: number,
  units: Units,
  takes: (j: number) => boolean = () => true,
): FieldExpression {
  const terms = row.map((slope, j) => {
    if (!takes(j) || equals(slope, 0)) return constant(0);
    return units && j !== i
      ? over(times(slope, times(units[j], valueOf(vector[j]))), units[i])
      : times(slope, valueOf(vector[j]));
  });
  return sum(...terms);
}

/** The matrix M − θμ·(L + M·J) for the corrections of some unknowns, with its preconditioner. */
export class ImplicitSystem {
  readonly vectors: VectorSpace;
  /** The largest preconditioned residual that a solve may leave, as a share of each unknown's unit. */
  readonly tolerance: FieldExpression;
  readonly refresh: Operation;
  /** Whether the preconditioner is the inverse itself. */
  readonly isExact: boolean;
  private readonly preconditioners: readonly Preconditioner[];

  constructor(
    private readonly operators: readonly DiscreteOperator[],
    /** The θμ of each. */
    private readonly implicitness: readonly Scalar[],
    private readonly settings: SolverSettings,
    private readonly coupling: Coupling = uncoupled(operators.length),
  ) {
    const [{ backend }] = (this.vectors = new VectorSpace(operators.map((operator) => operator.space)))
      .blocks;
    this.preconditioners = operators.map((operator, i) =>
      preconditionerFor(operator, implicitness[i], negative(coupling.eliminated[i][i]), settings),
    );
    this.refresh = sequence(...this.preconditioners.map(({ refresh }) => refresh));
    this.isExact = operators.length === 1 && operators[0].isBanded && !operators[0].hasMass;
    const wanted = Math.max(
      settings.tolerance ?? backend.precision.solveTolerance,
      backend.precision.rounding,
    );
    const understatement = largest(...this.preconditioners.map((each) => each.understatement));
    this.tolerance = over(constant(wanted), understatement);
  }

  /**
   * target = the preconditioner times the vector whose parts are given. It is a block LU factorisation in which each
   * Schur complement leaves out the space terms of the unknowns before it, so it is exact for smooth modes.
   */
  precondition(
    target: Vector,
    part: (operator: DiscreteOperator, i: number) => Applied,
    units?: Units,
  ): Operation {
    const { operators, preconditioners, coupling } = this;
    const raw = operators[0].space.resources.scratch(UNPRECONDITIONED);
    const coupled = (i: number, takes: (j: number) => boolean): FieldExpression =>
      times(scalar(this.implicitness[i]), rowTimes(coupling.eliminated[i], target, i, units, takes));
    const forward = operators.map((operator, i) => {
      const { before, value } = part(operator, i);
      return sequence(
        ...before,
        operator.space.assignInside('product', [
          raw,
          sum(
            value,
            coupled(i, (j) => j < i),
          ),
        ]),
        preconditioners[i].solver(raw, target[i]),
      );
    });
    const backward = operators.map(({ space }, i) => {
      const fromLater = coupled(i, (j) => j > i);
      if (equals(fromLater, 0)) return sequence();
      const solved = space.resources.scratch(SUBSTITUTED);
      return sequence(
        space.assignInside('coupling', [raw, fromLater]),
        preconditioners[i].solver(raw, solved),
        space.assignInside('substitute', [target[i], sum(valueOf(target[i]), valueOf(solved))]),
      );
    });
    return sequence(...forward, ...backward.reverse());
  }

  /** Solves for a preconditioned right side, whose largest value in any unknown's unit is `size`. It uses that up. */
  prepareSolve(rightSide: Vector, units: readonly FieldExpression[], size: FieldExpression): Solve {
    const { vectors, tolerance, settings } = this;
    if (this.isExact) {
      const [{ backend }] = vectors.blocks;
      const current = settings.counter();
      return { solve: backend.calculate([[current, sum(current, ONE)]]), solution: (of) => of(rightSide) };
    }
    const multiply = (source: Vector, target: Vector): Operation =>
      this.precondition(
        target,
        (operator, i) => {
          const scale = scalar(() => -this.implicitness[i]());
          const rest = sum(
            valueOf(source[i]),
            times(scale, rowTimes(this.coupling.jacobian[i], source, i, units)),
          );
          return operator.combine({ source: source[i], data: 'none', scale, rest });
        },
        units,
      );
    return prepareKrylov({ vectors, settings, multiply, rightSide, units, size, tolerance });
  }
}

/** A solver for any operator: direct if there is one, and otherwise one Krylov solve. */
export function solverFor(
  operator: DiscreteOperator,
  implicitness: Scalar,
  settings: SolverSettings,
): LinearSolver {
  const direct = directSolver(operator, implicitness, settings);
  if (direct) return direct;
  const system = new ImplicitSystem([operator], [implicitness], settings);
  const { vectors } = system;
  return (source: Field, target: Field) => {
    const rightSide = vectors.vector(RIGHT_SIDE);
    const { measure, parts } = vectors.reduce('size', 'largest', (of) => of(rightSide));
    const { solve, solution } = system.prepareSolve(rightSide, parts[0].map(nonZero), ONE);
    return sequence(
      system.refresh,
      system.precondition(rightSide, () => ({ before: [], value: valueOf(source) })),
      measure,
      solve,
      vectors.assign('solution', [[target], solution]),
    );
  };
}
