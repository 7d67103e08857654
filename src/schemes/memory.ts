import { sequence, type Field, type FieldExpression, type Operation } from '../backend/backend.js';
import { scalar, valueOf } from '../backend/leaves.js';
import { apply, constant, minus, sum, times, ZERO } from '../expression/tree.js';
import { everywhere } from '../grid/shape.js';
import type { Convolution } from '../time/convolution.js';
import type { Weight } from '../time/weights.js';
import type { State } from './state.js';

/** What is done around a step to keep a sum over the past. */
export interface Bookkeeping {
  readonly before: Operation;
  readonly after: Operation;
}

export function together(parts: readonly Bookkeeping[]): Bookkeeping {
  return {
    before: sequence(...parts.map(({ before }) => before)),
    after: sequence(...parts.map(({ after }) => after)),
  };
}

type MemoryPart = Bookkeeping & { readonly value: FieldExpression };

/** What a part of the memory is made from. `increment` is Δ after each step, and `share` as in `leftMemory`. */
interface Remembered {
  readonly state: State;
  readonly convolution: Convolution;
  readonly increment: Field;
  readonly share: number;
  /** A field for the history's sum, which is over the weight of the new entry. */
  readonly past: Field;
  /** μ times that weight. */
  readonly weight: FieldExpression;
}

function plainPart({ state, convolution, increment, past, weight }: Remembered): MemoryPart {
  const before = state.workspace.history(state, convolution, increment, past);
  return { before, after: sequence(), value: times(weight, valueOf(past)) };
}

/** The published formulas weigh u[n+1] − e^(−λτ)·u[n] in place of the increment, which never forms the overflowing e^(λt). */
function scaledPart({ state, convolution, increment, share, past, weight }: Remembered): MemoryPart {
  const { backend, workspace, clock, u } = state;
  const all = everywhere(backend.grid);
  const entry = workspace.carried(state, 'temperedEntry');
  const lost = times(
    scalar(() => share * convolution.loss(clock.step)),
    valueOf(u),
  );
  return {
    before: sequence(
      workspace.history(state, convolution, entry, past),
      state.assign('tempering', all, [[entry, lost]]),
    ),
    after: state.assign('tempered increment', all, [[entry, sum(valueOf(entry), valueOf(increment))]]),
    value: times(weight, sum(valueOf(past), valueOf(entry))),
  };
}

/**
 * What is given at the start or in a jump has no tempered derivative if it decays as e^(−λt). Call the sum of those v.
 * The driven part u − v is continuous and starts from zero, so the derivative is  λ^α·u + H∗(u − v)′ + λ^(α−1)·v′.
 * Differencing v, though it is known, gives its whole effect even where it dies within a step.
 */
function kernelPart(
  { state, convolution, increment, share, past, weight }: Remembered,
  ofDecay: Weight,
): MemoryPart {
  const { backend, workspace, clock, u } = state;
  const all = everywhere(backend.grid);
  const [entry, driven, decay] = (['temperedEntry', 'temperedDriven', 'temperedDecay'] as const).map((name) =>
    workspace.carried(state, name),
  );
  const v = apply('as stored', minus(valueOf(u), valueOf(driven)));
  const newDecay = times(
    scalar(() => -convolution.loss(clock.step)),
    v,
  );
  const slope = (age: number): FieldExpression =>
    scalar(() => (clock.step < age ? 0 : share * clock.mu * ofDecay(clock.step, clock.step - age)));
  const value = sum(
    times(
      weight,
      minus(
        times(
          scalar(() => Math.min(1, clock.step)),
          valueOf(past),
        ),
        times(constant(share), newDecay),
      ),
    ),
    times(slope(0), newDecay),
    times(slope(1), valueOf(decay)),
  );
  return {
    before: sequence(
      workspace.history(state, convolution, entry, past),
      // During the step, `driven` holds the new v.
      state.assign('tempering', all, [
        [past, value],
        [decay, newDecay],
        [driven, sum(v, newDecay)],
      ]),
    ),
    after: state.assign('tempered increment', all, [
      [entry, minus(valueOf(increment), times(constant(share), valueOf(decay)))],
      [driven, minus(valueOf(u), valueOf(driven))],
    ]),
    value: valueOf(past),
  };
}

/**
 * Keeps `memory` such that the left side is (Δ + memory)/μ, where `increment` is Δ after each step. If that is only a
 * part of u's change, it takes only that `share` of the tempering.
 */
export function leftMemory(state: State, increment: Field, memory: Field, share = 1): Bookkeeping {
  const { workspace, clock, backend, u } = state;
  const [first, ...others] = clock.left;
  if (others.length === 0 && first.tempering === 0)
    return { before: workspace.history(state, first, increment, memory), after: sequence() };
  const parts = clock.left.map((convolution) => {
    const weight = scalar(() => clock.mu * convolution.factor(clock.step, clock.step));
    const remembered = { state, convolution, increment, share, past: backend.field('past'), weight };
    if (convolution.kernel) return kernelPart(remembered, convolution.kernel.ofDecay);
    return (convolution.tempering === 0 ? plainPart : scaledPart)(remembered);
  });
  const atRest =
    clock.restRate > 0
      ? times(
          scalar(() => share * clock.mu * clock.restRate),
          valueOf(u),
        )
      : ZERO;
  const total = state.assign('memory', everywhere(backend.grid), [
    [memory, sum(...parts.map(({ value }) => value), atRest)],
  ]);
  return together([...parts, { before: total, after: sequence() }]);
}
