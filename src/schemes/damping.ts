// Shortens Newton's correction at the nodes where the reaction is far from its tangent.
import { sequence, type Field, type FieldExpression, type Operation } from '../backend/backend.js';
import { scalar, valueOf } from '../backend/leaves.js';
import { barriersOf } from '../equation/barriers.js';
import { derivative } from '../equation/derivative.js';
import { expressionsOf } from '../equation/equation.js';
import { variablesOf, type Expression } from '../equation/expression.js';
import {
  apply,
  constant,
  largest,
  minus,
  nonZero,
  ONE,
  over,
  product,
  sum,
  times,
  ZERO,
} from '../expression/tree.js';
import { boxOf } from '../problem/survey.js';
import type { State } from './state.js';

/** The share of the way to a pole, or to the edge of a domain, that one correction may go. */
const TO_THE_BARRIER = 0.75;
/** A correction that fails a test is cut to these shares in turn. Deep cuts slow the way past a kink, so they come late. */
const CUTS = { early: [1 / 4, 1 / 4, 1 / 4, 1 / 4], late: [1 / 4, 1 / 4, 1 / 64, 1 / 64], lateFrom: 16 };
/** The slope of the reaction may change by this many times the diagonal of Newton's matrix. */
const MAX_SLOPE_CHANGE = 4;

/** The values of an expression at the guess, and with one unknown corrected. */
type Both = (expression: Expression) => [here: FieldExpression, there: FieldExpression];

/** The share of the correction that stays clear of all barriers. It is exact for those that are linear. */
function clearShares({ workspace: { model }, index }: State, both: Both): FieldExpression[] {
  return barriersOf(model.unknowns.flatMap(expressionsOf), boxOf(model))
    .filter(({ value }) => variablesOf(value).has(index))
    .map(({ value, isPole }) => {
      const [here, there] = both(value);
      const movers = [...variablesOf(value)].filter((name) => typeof name === 'number').length;
      const room = times(constant(TO_THE_BARRIER / movers), apply('abs', here));
      const approach = largest(room, times(isPole ? apply('sign', here) : ONE, minus(here, there)));
      return over(sum(room, apply('==', approach, ZERO)), nonZero(approach));
    });
}

/**
 * Whether a node's correction overshoots the root of its own equation by half, or changes the reaction's slope so much
 * that it may have passed several roots.
 */
function isRash(
  state: State,
  pivot: FieldExpression,
  slope: FieldExpression,
  change: FieldExpression,
  both: Both,
): FieldExpression {
  const implicitness = scalar(state.implicitness);
  const diagonal = minus(ONE, times(implicitness, pivot));
  const [[f, newF], [tangent, newTangent]] = [
    both(state.reaction),
    both(derivative(state.reaction, state.index)),
  ];
  const remainder = times(implicitness, minus(minus(newF, f), times(slope, change)));
  return largest(
    apply(
      '<',
      times(apply('sign', change), remainder),
      product(constant(-1 / 2), diagonal, apply('abs', change)),
    ),
    apply(
      '>',
      times(implicitness, apply('abs', minus(newTangent, tangent))),
      times(constant(MAX_SLOPE_CHANGE), diagonal),
    ),
  );
}

/** `correction` is that of Δ. `pivot` and `slope` are the unknown's entries on the diagonal of the eliminated and the whole Jacobian, and `passes` counts the step's passes so far. */
export function prepareDamping(
  state: State,
  correction: Field,
  pivot: FieldExpression,
  slope: FieldExpression,
  passes: FieldExpression,
): Operation {
  const { all, coefficients, clock, index } = state;
  const change = times(constant(clock.theta), valueOf(correction));
  const corrected = coefficients.given(
    all.map((other) => sum(valueOf(other.thetaLevel), other === state ? change : ZERO)),
  );
  const both: Both = (expression) => [coefficients.at(expression), corrected(expression)];
  const shorten = (share: FieldExpression): Operation =>
    state.assignInside('damping', [correction, times(share, valueOf(correction))]);

  const shares = clearShares(state, both);
  const clear = shares.length > 0 ? shorten(shares.reduce((a, b) => apply('min', a, b))) : sequence();
  if (!variablesOf(derivative(state.reaction, index)).has(index)) return sequence(clear, clear);
  let round = 0;
  const share = sum(
    scalar(() => CUTS.early[round]),
    times(
      apply('>=', passes, constant(CUTS.lateFrom)),
      scalar(() => CUTS.late[round] - CUTS.early[round]),
    ),
  );
  const cut = shorten(minus(ONE, times(minus(ONE, share), isRash(state, pivot, slope, change, both))));
  return sequence(clear, clear, () => {
    for (round = 0; round < CUTS.early.length; round++) cut();
  });
}
