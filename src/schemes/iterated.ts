import { sequence, type FieldExpression, type Operation } from '../backend.js';
import { derivative } from '../equation/derivative.js';
import { scalar, valueOf } from '../equation/leaves.js';
import { apply, constant, isConstant, sum, times } from '../equation/tree.js';
import type { DiscreteOperator } from '../operators/operator.js';
import { prepareKrylov } from '../solvers/krylov.js';
import { ImplicitSystem } from '../solvers/system.js';
import type { State } from './state.js';

const MAX_PASSES = 200;
const BLIND_PASSES = { linear: 2, nonlinear: 6 };
/** A true residual may exceed the goal of the Krylov solve's own, recursive one by this much. */
const SLACK = 4;
/** Rounding leaves errors of a few times rounding·|u|, and of more where coefficients jump. */
const NOISE = { usual: 16, most: 2000 };

/** The most that θμ·∂f/∂u may take off the diagonal's 1. */
const MAX_GROWTH = 0.5;

/**
 * Where a reaction grows faster than the step resolves, Newton's method would head for an unstable root, such as a
 * negative population. With the growth capped in the Jacobian, the iteration is repelled from such roots instead.
 */
function jacobianOf(states: readonly State[]): FieldExpression[][] {
  return states.map((state) =>
    states.map(({ index }) => {
      const slope = state.coefficients.at(derivative(state.reaction, index));
      const mayGrow = index === state.index && !(isConstant(slope) && slope.value <= 0);
      return state.coefficients.hold(
        mayGrow
          ? apply(
              'min',
              slope,
              scalar(() => MAX_GROWTH / state.implicitness()),
            )
          : slope,
      );
    }),
  );
}

/**
 * The unsplit implicit step by iteration, for one unknown or, with an implicit reaction, for all together.
 *
 * Each pass solves for a correction to a guess of u + θΔ, and then forms the true residual. So a linear problem is
 * refined until rounding allows no more. With an implicit reaction the passes are Newton's method on the forcing, and
 * a fixed-point iteration on coefficients that depend on the unknowns.
 */
export function iteratedStep(operators: readonly DiscreteOperator[]): Operation {
  const states = operators.map(({ state }) => state);
  const [{ backend, workspace, clock }] = states;
  const isNonlinear = workspace.model.method.reaction === 'implicit';
  const { space, multiply, precondition, tolerance, refresh } = new ImplicitSystem(
    operators,
    isNonlinear ? jacobianOf(states) : undefined,
  );
  const rightSide = space.vector('residual');
  const [blend, increment] = [states.map((state) => state.blend), states.map((state) => state.increment)];
  const [size, lastSize, goal] = [backend.register(), backend.register(), backend.register()];

  const linearise = isNonlinear
    ? sequence(
        ...states.map((state) => state.wrap(state.blend)),
        ...states.map(({ coefficients }) => coefficients.refresh),
        refresh,
      )
    : refresh;
  const formResidual = precondition(rightSide, (operator) => {
    const { state } = operator;
    const known = sum(valueOf(state.memory), state.incrementOf(state.blend));
    return operator.residual(state.blend, known, state.coefficients.hold(state.forcing));
  });
  const {
    measure,
    values: [residual, moved, level],
  } = space.reduce(
    'sizes',
    'largest',
    (of) => of(rightSide),
    (_, state) => state.incrementOf(state.blend),
    (of) => of(blend),
  );
  const assess = sequence(
    formResidual,
    measure,
    backend.calculate([
      [size, residual],
      [lastSize, size],
      [goal, times(tolerance, apply('max', residual, moved))],
    ]),
  );

  const isWithin = (error: FieldExpression, noise: number): FieldExpression =>
    apply(
      '<=',
      error,
      sum(times(constant(SLACK), goal), times(constant(noise * backend.precision.rounding), level)),
    );
  // A preconditioner may magnify the rounding in a residual, but not the correction that is solved from it.
  const isSettled = (correction: FieldExpression): FieldExpression =>
    sum(
      isWithin(apply('min', size, correction), NOISE.usual),
      times(isWithin(correction, NOISE.most), apply('>=', size, times(constant(0.9), lastSize))),
    );
  const correct = backend.repeat({
    label: isNonlinear ? 'the implicit reaction' : 'the refinement of the linear solve',
    maxRounds: MAX_PASSES,
    blindRounds: BLIND_PASSES[isNonlinear ? 'nonlinear' : 'linear'],
    step: () => clock.step,
    residual: size,
    body(exitIf) {
      const { solve, solution } = prepareKrylov({ space, multiply, rightSide, size, goal });
      const correction = space.reduce('correction', 'largest', solution);
      return sequence(
        solve,
        correction.measure,
        // Δ is formed from its parts. The difference of the new guess and u would have lost its small digits.
        space.assign(
          'correct',
          [increment, (of, state) => sum(state.incrementOf(state.blend), solution(of, state))],
          [blend, (of, state) => sum(of(blend), times(constant(state.clock.theta), solution(of, state)))],
        ),
        isNonlinear ? linearise : sequence(),
        assess,
        exitIf(isSettled(correction.values[0])),
      );
    },
  });

  const firstGuess = sequence(...states.map((state) => state.startBlend()));
  return sequence(
    () => {
      if (clock.isFresh) firstGuess();
    },
    ...states.map((state) => state.blendSides()),
    linearise,
    assess,
    correct,
    ...states.map((state) => state.commit()),
  );
}
