import { sequence, type Field, type FieldExpression, type Operation } from '../backend.js';
import { profile, valueOf } from '../equation/leaves.js';
import { times } from '../equation/tree.js';
import type { State } from '../schemes/state.js';
import { across, forEachNode, nodeCount, tabulate, type AxisName, type Region } from '../space/grid.js';
import type { Angles } from '../space/symbols.js';

/** A number for each mode of the unknown's basis on the given axes, at the node that stores the mode. */
export function perMode(
  { backend, bases, region }: State,
  axes: readonly AxisName[],
  value: (angles: Angles) => number,
): FieldExpression {
  const { grid } = backend;
  if (axes.length === 1) {
    const [axis] = axes;
    return profile(
      axis,
      tabulate(grid[axis], (mode) => value({ x: 0, y: 0, [axis]: bases[axis].angle(mode) })),
    );
  }
  const width = grid.x.intervals + 1;
  function table(): Float64Array {
    const values = new Float64Array(nodeCount(grid));
    forEachNode(grid, region, (node) => {
      values[node] = value({ x: bases.x.angle(node % width), y: bases.y.angle(Math.floor(node / width)) });
    });
    return values;
  }
  return valueOf(backend.field('symbol', table));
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
export function filterModes(state: State, { axes, region, gain, source, target }: Filter): Operation {
  const { backend, workspace, bases } = state;
  const stages = axes.map((axis, stage) => ({
    axis,
    lines: region[across(axis)],
    field: workspace.scratch(`modes ${stage}`),
  }));
  const modes = stages[stages.length - 1].field;
  const below = (stage: number, outermost: Field): Field =>
    stage === 0 ? outermost : stages[stage - 1].field;
  return sequence(
    ...stages.map(({ axis, lines, field }, stage) =>
      backend.transform({
        axis,
        lines,
        map: bases[axis].forward,
        source: below(stage, source),
        target: field,
      }),
    ),
    state.assign('gain', region, [[modes, times(gain, valueOf(modes))]]),
    ...stages
      .map(({ axis, lines, field }, stage) =>
        backend.transform({
          axis,
          lines,
          map: bases[axis].inverse,
          source: field,
          target: below(stage, target),
        }),
      )
      .reverse(),
  );
}
