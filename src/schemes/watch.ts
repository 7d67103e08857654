// The hazards of a reaction that is taken from old levels, as the steps look for them.
import { sequence, type FieldExpression, type Operation } from '../backend/backend.js';
import { scalar, valueOf } from '../backend/leaves.js';
import { hasUnknowns, stepNumber, type Expression } from '../equation/expression.js';
import { sum, times } from '../expression/tree.js';
import { intersection } from '../grid/shape.js';
import { withExplicitReaction } from '../problem/model.js';
import { frontRisks, poleRisks, SAFE_SHARE, secantRisks, stiffnessRisks } from '../stability/hazards.js';
import { Sawtooth } from '../stability/sawtooth.js';
import { AdaptiveMesh, stepLength } from '../time/mesh.js';
import type { State } from './state.js';
import type { System } from './system.js';

export type Hazards = Readonly<Record<'stiffness' | 'secants' | 'poles' | 'fronts', readonly Expression[]>>;

/** One over the highest rate of decay that is safe in the step under way. */
function scaleOf({ workspace: { model }, clock, index, rl }: State): Expression {
  const explicit = withExplicitReaction(model);
  // The bound over μ hardly changes with the step, so it is found once for each power of 16.
  const scales = new Map<number, number>();
  function scaleFor(length: number): number {
    const { reactionShare, margin } = new Sawtooth(explicit, model.unknowns[index], length, clock.time);
    return reactionShare / (SAFE_SHARE * (rl.length > 0 ? 1 : margin));
  }
  return stepNumber(() => {
    const { start, end, step: unit = end - start } = model.mesh;
    const length = unit * 16 ** Math.round(Math.log2(clock.length / unit) / 4);
    const scale = scales.get(length) ?? scaleFor(length);
    scales.set(length, scale);
    return scale * clock.mu;
  });
}

export function hazardsOf({ model, states, reaction }: System): Hazards {
  if (reaction.isImplicit) return { stiffness: [], secants: [], poles: [], fronts: [] };
  const [reactions, scales] = [states.map((state) => state.reaction), states.map(scaleOf)];
  return {
    stiffness: stiffnessRisks(model, reactions, scales),
    secants: secantRisks(reactions, scales),
    poles: poleRisks(model),
    fronts: states.flatMap(({ index, terms, implicitness }) =>
      frontRisks(model, index, terms, stepNumber(implicitness)),
    ),
  };
}

/** How many of this step's Δ take u to the estimate that the next step will use. */
function reachOf({ workspace: { model, reaction }, clock }: State): number {
  const { mesh } = model;
  if (!reaction.extrapolates || clock.step + 1 === mesh.steps) return 1;
  return (
    1 + clock.theta * (mesh instanceof AdaptiveMesh ? 1 : stepLength(mesh, clock.step + 1) / clock.length)
  );
}

/**
 * A watch between the solve of a step and its commit, so an alarm leaves the unknowns as they were. One that is fatal
 * looks only for a pole that has been passed. Any other looks for all hazards, now and in the next step's estimate.
 */
export function prepareWatch(
  { states, backend }: System,
  { stiffness, secants, poles, fronts }: Hazards,
  changes: readonly FieldExpression[],
  isFatal: boolean,
): Operation {
  const [{ coefficients, clock }] = states;
  const old = states.map(({ u }) => valueOf(u));
  const reached = old.map((u, k) => sum(u, changes[k]));
  const estimates = old.map((u, k) =>
    sum(
      u,
      times(
        scalar(() => reachOf(states[k])),
        changes[k],
      ),
    ),
  );
  const toEstimate = coefficients.given([...old, ...estimates]);
  const crossings = poles.map(toEstimate);
  const risks = isFatal
    ? crossings
    : [
        ...crossings,
        ...secants.map(toEstimate),
        ...stiffness.map(coefficients.given(old)),
        ...stiffness.filter((risk) => hasUnknowns(risk)).map(coefficients.given(estimates)),
        ...fronts.map(coefficients.given([...old, ...reached])),
      ];
  if (risks.length === 0) return sequence();
  const region = intersection(states.map((state) => state.region));
  return backend.watch({ label: 'watch', region, risks, step: () => clock.step, isFatal });
}
