import { sequence, type Field, type FieldExpression, type Operation } from '../backend/backend.js';
import { profile, valueOf } from '../backend/leaves.js';
import { times } from '../expression/tree.js';
import { tabulate } from '../grid/grid.js';
import { byAxis, tabulateNodes, type AxisName, type Region } from '../grid/shape.js';
import { waveAlong, type Angles } from '../space/symbols.js';
import type { Discretisation } from './discretisation.js';
import { Scratch } from './resources.js';

const MODES = new Scratch('modes');

/** A number for each mode of the unknown's basis on the given axes, at the node that stores the mode. */
export function perMode(
  { backend, bases, region }: Discretisation,
  axes: readonly AxisName[],
  value: (angles: Angles) => number,
): FieldExpression {
  const { grid } = backend;
  if (axes.length === 1) {
    const [axis] = axes;
    return profile(
      axis,
      tabulate(grid[axis], (mode) => value(waveAlong(axis, bases[axis].angle(mode)))),
    );
  }
  const angles = byAxis((axis) =>
    tabulate(grid[axis], (mode) => (axes.includes(axis) ? bases[axis].angle(mode) : 0)),
  );
  return valueOf(
    backend.field('symbol', () =>
      tabulateNodes(grid, (place) => value(byAxis((axis) => angles[axis][place[axis]])), region),
    ),
  );
}

export interface Filter {
  readonly axes: readonly AxisName[];
  readonly region: Region;
  readonly gain: FieldExpression;
  readonly source: Field;
  /** It may be the source. */
  readonly target: Field;
}

/** Transforms along the axes, multiplies each mode by its gain, and transforms back. */
export function filterModes(
  space: Discretisation,
  { axes, region, gain, source, target }: Filter,
): Operation {
  const { backend, resources, bases } = space;
  const stages = axes.map((axis, stage) => ({
    axis,
    field: resources.scratch(MODES, stage),
  }));
  const modes = stages[stages.length - 1].field;
  const below = (stage: number, outermost: Field): Field =>
    stage === 0 ? outermost : stages[stage - 1].field;
  return sequence(
    ...stages.map(({ axis, field }, stage) =>
      backend.transform({
        axis,
        region,
        map: bases[axis].forward,
        source: below(stage, source),
        target: field,
      }),
    ),
    space.assign('gain', region, [[modes, times(gain, valueOf(modes))]]),
    ...stages
      .map(({ axis, field }, stage) =>
        backend.transform({
          axis,
          region,
          map: bases[axis].inverse,
          source: field,
          target: below(stage, target),
        }),
      )
      .reverse(),
  );
}
