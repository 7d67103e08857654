// Instability that shows only in the last step. An unstable run need not overflow: it may end in what looks like an answer.
import type { FieldValues } from '../backend.js';
import { flattened } from '../equation/equation.js';
import { hasUnknowns } from '../equation/expression.js';
import { equals } from '../equation/tree.js';
import { rounded, SolveError } from '../errors.js';
import { thetaOf, type Model } from '../problem/model.js';
import { maxNorm } from '../space/norms.js';
import { stepLength } from '../time/mesh.js';
import { Sawtooth } from './sawtooth.js';

/** A last increment is wild if, kept up for the whole run, it would carry u across its range this many times. */
const WILD = 4;

/** The fields at the end, their last increments, and the sizes of the initial data and the jumps together. */
export type Ending = Readonly<Record<'fields' | 'increments', readonly FieldValues[]>> & {
  readonly givenSizes: readonly number[];
};

function hasExplicitReaction({ method, unknowns }: Model): boolean {
  return (
    method.reaction !== 'implicit' && hasUnknowns(...unknowns.map((unknown) => flattened(unknown).forcing))
  );
}

function isMostlyExplicit({ method, unknowns }: Model): boolean {
  return unknowns.some((unknown) => thetaOf(method, unknown) < 1 / 2);
}

export function mayEndUnstable(model: Model): boolean {
  return model.method.stability === 'enforce' && (hasExplicitReaction(model) || isMostlyExplicit(model));
}

/** Throws if some node both breaks the stability bound and changes wildly. Either alone can be harmless. */
function checkReaction(model: Model, { fields, increments }: Ending): void {
  const { mesh } = model;
  const length = stepLength(mesh, mesh.steps - 1);
  model.unknowns.forEach((unknown, index) => {
    const increment = increments[index];
    const wild = (WILD * maxNorm(fields[index]) * length) / (mesh.end - mesh.start);
    const sawtooth = new Sawtooth(model, unknown, length, mesh.end);
    const { decay, rate, theta, reactionShare } = sawtooth;
    if (equals(decay, 0) || maxNorm(increment) <= wild) return;

    const diffusion = sawtooth.sample(sawtooth.diffusion, fields);
    const bound = (node: number): number => (rate + (2 * theta - 1) * diffusion[node]) / reactionShare;
    // A sawtooth may be stiff at only one of its two levels.
    for (const unknowns of [
      fields,
      fields.map((field, k) => field.map((value, node) => value - increments[k][node])),
    ]) {
      const rates = sawtooth.sample(decay, unknowns);
      const node = rates.findIndex((own, at) => own > bound(at) && Math.abs(increment[at]) > wild);
      if (node < 0) continue;
      throw new SolveError(
        'UnstableError',
        `the reaction of ${unknown.name} is too stiff for these steps: at t = ${rounded(mesh.end)} it decays at the rate ` +
          `${rounded(rates[node])}, but they are stable only up to ${rounded(bound(node))}; ` +
          'take more steps, or set method.reaction to implicit',
      );
    }
  });
}

/**
 * The bound on explicit steps knows nothing of drift or Robin sides. Whatever made the run unstable, the mode that has
 * taken over turns or grows by a good part of itself in each step: it cannot have grown out of rounding in N steps
 * at less than about 4/√N.
 */
function checkExplicit({ unknowns, mesh }: Model, { fields, increments, givenSizes }: Ending): void {
  unknowns.forEach(({ name }, index) => {
    const [size, change] = [maxNorm(fields[index]), maxNorm(increments[index])];
    if (size <= 2 * givenSizes[index] || change <= (size * WILD) / Math.sqrt(mesh.steps)) return;
    throw new SolveError(
      'UnstableError',
      `the explicit step is unstable: ${name} has grown to ${rounded(size)}, and the last step changed it by ` +
        `${rounded(change)}; take more steps, or set method.step to implicit`,
    );
  });
}

export function checkSettled(model: Model, ending: Ending): void {
  if (hasExplicitReaction(model)) checkReaction(model, ending);
  if (isMostlyExplicit(model)) checkExplicit(model, ending);
}
