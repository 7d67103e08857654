import type { FieldValues } from '../backend.js';
import { CpuBackend } from '../cpu/backend.js';
import type { CpuField } from '../cpu/field.js';
import { DiscreteOperator } from '../operators/operator.js';
import { State } from '../schemes/state.js';
import { Workspace } from '../schemes/workspace.js';
import { forEachNode } from '../space/grid.js';
import { maxNorm } from '../space/norms.js';
import type { Sawtooth } from './sawtooth.js';
import { Switches } from '../time/switches.js';
import { survey } from '../problem/survey.js';

const ROUNDS = 200;
/** The power method approaches the radius from below. */
const MARGIN = 1.005;

/** The largest magnitude of an eigenvalue of the space terms, by the power method from a chequerboard, on the host. */
export function spectralRadius(
  { model, unknown, rightSide, t }: Sawtooth,
  fields: readonly FieldValues[],
): number {
  const { grid } = model;
  const backend = new CpuBackend(grid);
  const workspace = new Workspace(
    { ...model, method: { ...model.method, reaction: 'lagged' }, switches: new Switches([], model.mesh) },
    backend,
    survey(model, []),
  );
  const states = model.unknowns.map(
    (own, index) => new State(workspace, own, Float64Array.from(fields[index])),
  );
  const state = states[model.unknowns.indexOf(unknown)];
  const [wave, image]: CpuField[] = [backend.field('wave'), backend.field('image')];
  const { before, value } = DiscreteOperator.of(state, rightSide.terms).applyTo(wave, 'none');
  const multiply = [...before, state.assignInside('image', [image, value])];
  state.clock.time = t;
  state.coefficients.refresh();

  const width = grid.x.intervals + 1;
  forEachNode(
    grid,
    state.region,
    (node) => (wave.values[node] = (-1) ** ((node % width) + Math.floor(node / width))),
  );
  let logarithm = 0;
  for (let round = 0; round < 2 * ROUNDS; round++) {
    for (const operation of multiply) operation();
    const growth = maxNorm(image.values);
    if (growth === 0) return 0;
    if (round >= ROUNDS) logarithm += Math.log(growth) / ROUNDS;
    image.values.forEach((product, node) => (wave.values[node] = product / growth));
  }
  return MARGIN * Math.exp(logarithm);
}
