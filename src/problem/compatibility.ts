import { isLocal, type Term } from '../equation/operators.js';
import { equals } from '../equation/tree.js';
import { ProblemError } from '../errors.js';
import { axesOf } from '../space/grid.js';
import { TIME_FORMULAS } from '../time/formulas.js';
import type { Boundary } from './boundary.js';
import type { Model } from './model.js';

/** Refuses a boundary condition that has no meaning for a term, and names an operator that would serve. */
function checkConditions({ operator, name }: Term, { fixed, free, periodic }: Boundary): void {
  if (isLocal(operator)) return;
  const { kind, axes } = operator;
  const [axis] = axes;
  const isOnAxes = (side: { axis: string }): boolean => axes.some((along) => along === side.axis);
  const spectral = name.endsWith('laplacian') ? 'spectral_laplacian' : `spectral_${axis}`;
  if (kind === 'spectral') {
    const side = free.find((candidate) => isOnAxes(candidate) && !equals(candidate.value, 0));
    if (!side) return;
    throw new ProblemError(
      side.key,
      `${name} is defined by sine, cosine or Fourier modes, so a derivative on this side must be 0; ` +
        `d${side.axis}${side.axis} and d${side.axis}(K*d${side.axis}(u)) take any derivative or Robin condition`,
    );
  }
  const open = [...periodic, ...free].find(isOnAxes);
  if (open) {
    throw new ProblemError(
      open.key,
      `${name} takes u = 0 outside the domain, so it needs Dirichlet values; ${spectral} serves insulated and periodic sides`,
    );
  }
  const lifted = kind === 'integral' ? fixed.find(({ value }) => !equals(value, 0)) : undefined;
  if (lifted) {
    throw new ProblemError(
      lifted.key,
      `${name} takes u = 0 on and outside the boundary; ${spectral} serves other Dirichlet values`,
    );
  }
}

function checkMethodSuits({ operator: { kind, axes, order }, name }: Term, { method }: Model): void {
  if (kind === 'riesz' && order === 1 && method.space !== 'centred') {
    throw new ProblemError(
      'method.space',
      `${method.space} divides by cos(π·order/2), so ${name} of order 1 needs centred`,
    );
  }
  if (method.step === 'adi' && axes.length > 1) {
    const parts = kind === 'integral' ? 'riesz_x and riesz_y' : 'spectral_x and spectral_y';
    throw new ProblemError(
      'method.step',
      `${name} does not split by axis, as a sum of ${parts} does; use implicit`,
    );
  }
}

/** Refuses combinations of equations, boundaries and methods that cannot work. */
export function checkCompatibility(model: Model): void {
  const { unknowns, method, grid } = model;
  const fractionsOf = (orders: readonly { order: number }[]): number =>
    new Set(orders.map(({ order }) => TIME_FORMULAS[method.time].fraction(order))).size;

  for (const { terms, boundary, derivatives } of unknowns) {
    for (const term of terms) {
      checkConditions(term, boundary);
      checkMethodSuits(term, model);
    }
    if (fractionsOf(derivatives) > 1) {
      throw new ProblemError(
        'method.time',
        `${method.time} takes one order in time, but an equation has several; use l1-2 or l1`,
      );
    }
    const lone = boundary.periodic.find(({ axis }) =>
      unknowns.some((other) => other.boundary.ends[axis] !== 'periodic'),
    );
    if (lone) throw new ProblemError(lone.key, 'an axis is periodic for all unknowns or for none');
  }
  if (method.reaction !== 'implicit') return;
  if (method.step === 'explicit' || (method.step === 'adi' && axesOf(grid).length > 1)) {
    throw new ProblemError(
      'method.reaction',
      `an implicit reaction needs the implicit step, but method.step is ${method.step}`,
    );
  }
  if (fractionsOf(unknowns.flatMap(({ derivatives }) => derivatives)) > 1) {
    throw new ProblemError(
      'method.time',
      `an implicit reaction needs all equations at one time, which ${method.time} gives only to equal orders; use l1-2 or l1`,
    );
  }
}
