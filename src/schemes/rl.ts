import { sequence, type Field, type FieldExpression, type Operation } from '../backend.js';
import { scaled, type RightSide, type RlTerm } from '../equation/equation.js';
import { splitForcing, stepNumber, type Expression } from '../equation/expression.js';
import { scalar, valueOf } from '../equation/leaves.js';
import { apply, minus, ONE, sum, times, ZERO } from '../equation/tree.js';
import { DiscreteOperator } from '../operators/operator.js';
import type { Applied } from '../operators/part.js';

import { discretiseRl, type DiscreteRl } from '../time/convolution.js';
import { INTEGRAL_FORMULAS } from '../time/integrals.js';
import type { Bookkeeping } from './memory.js';
import type { State } from './state.js';

/**
 * A term rl(y, order) as dJ/dt, with J[n+1] = w·τ·y + past. Here y is the operand as step n takes it, at u + θΔ. So to
 * the step, the term is y itself times a number, plus a field that is known beforehand, and every scheme can take it.
 *
 * The change of J is formed from the very values that the last step used. Its rounding then cancels from step to step.
 */
export class RlMemory {
  /** What the step takes as ordinary terms. */
  readonly present: RightSide;
  private readonly discrete: DiscreteRl;
  /** The history's sum, and then the known part of dJ/dt. */
  private readonly known: Field;

  /** `factor` stands in front of rl. */
  constructor(
    private readonly state: State,
    private readonly term: RlTerm,
    private readonly factor: Expression,
  ) {
    const { clock, workspace } = state;
    const { method, mesh } = workspace.model;
    const { slope, integral } = (this.discrete = discretiseRl(method, term.order, mesh, clock.theta));
    const lead = (): number =>
      slope(clock.step, clock.step) * integral.weight(clock.step, clock.step) * clock.length;
    this.present = scaled(term, times(factor, stepNumber(lead)));
    this.known = workspace.handedOver(state, 'rl');
  }

  get drive(): FieldExpression {
    const { coefficients } = this.state;
    return times(coefficients.hold(coefficients.at(this.factor)), valueOf(this.known));
  }

  /** `atStart`, if there is one, must run first of all, while the coefficients are those of the start. */
  prepare(): Bookkeeping & { atStart: Operation | undefined } {
    const { state, term, known } = this;
    const { workspace, clock, u } = state;
    const { integral, slope, ofStart } = this.discrete;
    const [entry, past, rise] = (['rlEntry', 'rlPast', 'rlRise'] as const).map((name) =>
      workspace.carried(state, name),
    );
    const operator = DiscreteOperator.of(state, term.terms);
    const operand = (source: Field, forcing: Expression): Applied => {
      const rest = state.coefficients.hold(state.coefficients.at(forcing));
      return operator.combine({ source, data: 'all sides', scale: ONE, rest, beyond: [ONE, forcing] });
    };
    const later = (value: (step: number) => number): FieldExpression =>
      scalar(() => (clock.step > 0 ? value(clock.step) : 0));

    let [atStart, fromStart]: [Operation | undefined, FieldExpression] = [undefined, ZERO];
    if (ofStart) {
      const first = workspace.carried(state, 'rlAtStart');
      const { before, value } = operand(u, this.forcingAtStart());
      const inFirstJ = times(
        scalar(() => ofStart(0)),
        value,
      );
      atStart = sequence(...before, state.assignInside('rl at the start', [first, value], [past, inFirstJ]));
      fromStart = times(
        scalar(() => ofStart(clock.step + 1)),
        valueOf(first),
      );
    }

    const newPast = apply(
      'as stored',
      sum(
        times(
          later((step) => integral.weight(step, step)),
          valueOf(known),
        ),
        fromStart,
      ),
    );
    const lastPresent = times(
      later((step) => integral.weight(step - 1, step - 1)),
      valueOf(entry),
    );
    // Of the change of J, the part that does not come from this step's y.
    const newRise = minus(minus(newPast, valueOf(past)), lastPresent);
    const drive = sum(
      times(
        scalar(() => slope(clock.step, clock.step)),
        newRise,
      ),
      times(
        later((step) => slope(step, step - 1)),
        sum(valueOf(rise), lastPresent),
      ),
    );

    const level = clock.theta === 1 ? u : workspace.scratch('rl level');
    const taken = operand(level, term.forcing);
    return {
      atStart,
      before: sequence(
        workspace.history(state, integral, entry, known),
        state.assignInside('rl', [known, drive], [past, newPast], [rise, newRise]),
      ),
      after: sequence(
        level === u ? sequence() : state.recoverLevel(level),
        ...taken.before,
        state.assignInside('rl entry', [
          entry,
          times(
            scalar(() => clock.length),
            taken.value,
          ),
        ]),
      ),
    };
  }

  /** A lagged reaction is taken at level 0 by the first step, so a convolution has it in full already. */
  private forcingAtStart(): Expression {
    const { reaction, rl } = this.state.workspace.model.method;
    const { forcing } = this.term;
    return reaction === 'lagged' && INTEGRAL_FORMULAS[rl].isConvolution ? splitForcing(forcing)[1] : forcing;
  }
}
