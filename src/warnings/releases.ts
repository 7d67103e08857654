// Point masses that fall on a Dirichlet side, which takes them at once.
import { sample } from '../cpu/sample.js';
import { flattened } from '../equation/equation.js';
import { findParts, splitForcing, type Expression } from '../equation/expression.js';
import { rounded } from '../errors.js';
import { spacing } from '../grid/grid.js';
import { maxNorm } from '../grid/norms.js';
import type { AxisName } from '../grid/shape.js';
import type { Side } from '../problem/boundary.js';
import type { Model } from '../problem/model.js';
import { percent, type Warning } from './warning.js';

const MOST_ABSORBED = 0.05;

function absorbed({ grid }: Model, what: string, { axis, end }: Side, share: number, t: number): Warning[] {
  if (!(share > MOST_ABSORBED)) return [];
  const place = `${axis} = ${rounded(end === 0 ? grid[axis].start : grid[axis].end)}`;
  return [
    {
      code: 'absorbed-release',
      message:
        `at t = ${rounded(t)}, ${percent(share)} of ${what} falls on the side at ${place}, whose Dirichlet value absorbs it at once; ` +
        'move it inside, widen the domain, or give that side a derivative',
    },
  ];
}

export function judgeReleases(model: Model): Warning[] {
  const { deltas, grid, jumps, mesh } = model;
  if (deltas.size === 0) return [];
  return model.unknowns.flatMap((unknown, index) => {
    const releases: (readonly [what: string, amount: Expression, t: number])[] = [
      [`the point mass in ${unknown.initial.key}`, unknown.initial.value, mesh.start],
      [`the point source of ${unknown.name}`, splitForcing(flattened(unknown).forcing)[1], mesh.start],
      ...jumps.flatMap(({ times, amounts }) =>
        times.map((t) => [`the point mass in ${amounts[index].key}`, amounts[index].value, t] as const),
      ),
    ];
    return releases.flatMap(([what, amount, t]) =>
      findParts(amount, (part) => deltas.has(part)).flatMap((tent) =>
        unknown.boundary.dirichlet
          .filter(({ axis }) => axis === deltas.get(tent))
          .flatMap((side) => absorbed(model, what, side, maxNorm(sample(tent, grid, side.region, { t })), t)),
      ),
    );
  });
}

/** For mass that a caller adds to the nodes nearest to a point. */
export function judgeAddition(
  model: Model,
  index: number,
  point: Readonly<Record<AxisName, number>>,
  t: number,
): Warning[] {
  return model.unknowns[index].boundary.dirichlet.flatMap((side) => {
    const line = model.grid[side.axis];
    const distance = Math.abs(point[side.axis] - (side.end === 0 ? line.start : line.end));
    return absorbed(model, 'the added mass', side, 1 - distance / spacing(line), t);
  });
}
