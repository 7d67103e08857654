import type { Field, FieldExpression } from '../backend/backend.js';
import { valueOf } from '../backend/leaves.js';
import { scaled, type RightSide, type RlTerm } from '../equation/equation.js';
import { stepNumber, type Expression } from '../equation/expression.js';
import { times } from '../expression/tree.js';
import type { Coefficients } from '../operators/coefficients.js';
import { discretiseRl, type DiscreteRl } from '../time/convolution.js';
import type { Owner, Workspace } from './workspace.js';

/**
 * A term rl(y, order) as dJ/dt, with J[n+1] = w·τ·y + past. Here y is the operand as step n takes it, at u + θΔ. So to
 * the step, the term is y itself times a number, plus a field that is known beforehand, and every scheme can take it.
 *
 * The change of J is formed from the very values that the last step used. Its rounding then cancels from step to step.
 */
export class SteppedRl {
  /** What the step takes as ordinary terms. */
  readonly present: RightSide;
  readonly discrete: DiscreteRl;
  /** The history's sum, and then the known part of dJ/dt. */
  readonly known: Field;

  /** `factor` stands in front of rl. */
  constructor(
    workspace: Workspace,
    owner: Owner,
    readonly term: RlTerm,
    private readonly factor: Expression,
  ) {
    const { clock } = owner;
    const { method, mesh } = workspace.model;
    const { slope, integral } = (this.discrete = discretiseRl(method, term.order, mesh, clock.theta));
    const lead = (): number =>
      slope(clock.step, clock.step) * integral.weight(clock.step, clock.step) * clock.length;
    this.present = scaled(term, times(factor, stepNumber(lead)));
    this.known = workspace.handedOver(owner, 'rl');
  }

  drive(coefficients: Coefficients): FieldExpression {
    return times(coefficients.hold(coefficients.at(this.factor)), valueOf(this.known));
  }
}
