import type { FieldValues } from '../backend/backend.js';
import { CpuBackend } from '../cpu/backend.js';
import type { CpuField } from '../cpu/field.js';
import { maxNorm } from '../grid/norms.js';
import { AXES, tabulateNodes } from '../grid/shape.js';
import { Discretisation } from '../operators/discretisation.js';
import { DiscreteOperator } from '../operators/operator.js';
import { Resources } from '../operators/resources.js';
import { boxOf, likelyRanges, survey } from '../problem/survey.js';
import type { Sawtooth } from './sawtooth.js';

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
  const index = model.unknowns.indexOf(unknown);
  const levels = fields.map((values) => backend.field('u', Float64Array.from(values)));
  const space = new Discretisation(
    new Resources(backend, boxOf(model, likelyRanges(model, survey(model, [])))),
    { index, equation: unknown, boundary: unknown.boundary, formulas: model.method, boundaryMoves: false },
    { time: () => t, unknowns: levels.map((level) => (read) => read(level)) },
  );
  const [wave, image]: CpuField[] = [backend.field('wave'), backend.field('image')];
  const { before, value } = DiscreteOperator.of(space, rightSide.terms).applyTo(wave, 'none');
  const multiply = [...before, space.assignInside('image', [image, value])];
  space.coefficients.refresh();

  wave.values.set(
    tabulateNodes(
      grid,
      (place) => (-1) ** AXES.reduce((total, axis) => total + place[axis], 0),
      space.region,
    ),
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
