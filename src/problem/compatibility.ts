import { linearise } from '../equation/derivative.js';
import { flattened } from '../equation/equation.js';
import { isSame, isUniform, variablesOf } from '../equation/expression.js';
import { isLocal, OPERATOR_KINDS, type Term } from '../equation/operators.js';
import { ProblemError, rounded } from '../errors.js';
import { equals, isConstant } from '../expression/tree.js';
import { axesOf } from '../grid/shape.js';
import { cellPeclet, MAX_PECLET } from '../space/compact.js';
import { isCompact } from '../space/formulas.js';
import type { Boundary } from './boundary.js';
import { checkTimeStepping } from './compatible-time.js';
import type { Method } from './method.js';
import { splittingOf, type Model, type Unknown } from './model.js';

/** Refuses a boundary condition that has no meaning for a term, and names an operator that would serve. */
function checkConditions({ operator, name }: Term, { dirichlet, neumann, periodic }: Boundary): void {
  const { kind, axes } = operator;
  const { sides } = OPERATOR_KINDS[kind];
  if (sides === 'any') return;
  const [axis] = axes;
  const isOnAxes = (side: { axis: string }): boolean => axes.some((along) => along === side.axis);
  const spectral = name.endsWith('laplacian') ? 'spectral_laplacian' : `spectral_${axis}`;
  if (sides === 'modes') {
    const side = neumann.find((candidate) => isOnAxes(candidate) && !equals(candidate.value, 0));
    if (!side) return;
    throw new ProblemError(
      side.key,
      `${name} is defined by sine, cosine or Fourier modes, so a derivative on this side must be 0; ` +
        `d${side.axis}${side.axis} and d${side.axis}(K*d${side.axis}(u)) take any derivative or Robin condition`,
    );
  }
  const open = [...periodic, ...neumann].find(isOnAxes);
  if (open) {
    throw new ProblemError(
      open.key,
      `${name} needs the value of u outside the domain, and so Dirichlet values; ${spectral} serves insulated and periodic sides`,
    );
  }
  if (sides === 'exterior') return;
  const other = dirichlet.find(
    ({ value, exterior }) => !!exterior || !isUniform(value) || !isSame(value, dirichlet[0].value),
  );
  if (other) {
    throw new ProblemError(
      other.exterior ? 'exterior' : other.key,
      `${name} takes one value of u on all sides and in the exterior, which may change with t alone; ` +
        `${spectral} and riesz_x + riesz_y serve other Dirichlet values`,
    );
  }
}

function checkFormulaSuits({ operator, name }: Term, { space }: Method): void {
  const { kind, order } = operator;
  if (OPERATOR_KINDS[kind].family !== 'toeplitz') return;
  const refuse = (reason: string): never => {
    throw new ProblemError('method.space', `${space} ${reason}`);
  };
  if (kind === 'riesz' && order === 1 && space !== 'centred')
    refuse(`divides by cos(π·order/2), so ${name} of order 1 needs centred`);
  if (space === 'generating-function' && order < 1)
    refuse(
      `has weights that grow without bound below order 1, and ${name} is of order ${order}; use weighted-grunwald`,
    );
  if (space.startsWith('lubich') && order > 1)
    refuse(
      `amplifies the shortest wave above order 1, and ${name} is of order ${order} in all; use weighted-grunwald`,
    );
}

function checkSplits({ operator: { kind, axes }, name }: Term): void {
  if (axes.length === 1) return;
  const parts = axes.map((axis) => `${OPERATOR_KINDS[kind].byAxis ?? kind}_${axis}`).join(' and ');
  throw new ProblemError(
    'method.step',
    `${name} does not split by axis, as a sum of ${parts} does; use implicit`,
  );
}

/** A compact stencil comes from differentiating the equation, which takes constant factors, and it reads the sides. */
function checkCompact({ method: { stencil, drift }, grid }: Model, unknown: Unknown): void {
  const refuse = (reason: string): never => {
    throw new ProblemError('method.stencil', `${stencil} ${reason}; use central`);
  };
  const neumann = unknown.boundary.neumann.at(0);
  if (neumann) refuse(`needs Dirichlet or periodic sides, but ${neumann.key} sets a derivative`);
  if (unknown.boundary.dirichlet.some(({ exterior }) => exterior))
    refuse('reads the derivative on the sides, where an exterior of another value makes it infinite');
  if (drift === 'exponential') refuse('has its own form of drift, and not that of method.drift');
  const groups = [unknown, ...unknown.rl];
  for (const { operator, coefficient, inner, name } of groups.flatMap(({ terms }) => terms)) {
    const reason = OPERATOR_KINDS[operator.kind].againstCompact?.(name);
    if (reason) refuse(reason);
    if (!isConstant(coefficient) || !isConstant(inner))
      refuse(`needs constant factors, but that of ${name} varies`);
  }
  if (!unknown.rl.every(({ factor }) => isUniform(factor)))
    refuse('needs the factor of rl to depend on t alone');

  for (const axis of axesOf(grid)) {
    const [peclet = 0, ...others] = groups.flatMap(({ terms }) => cellPeclet(terms, axis, grid) ?? []);
    if (!Number.isFinite(peclet)) refuse(`needs diffusion beside the drift along ${axis}`);
    if (others.some((other) => !(Math.abs(other - peclet) <= 1e-12 * Math.abs(peclet))))
      refuse('needs drift and diffusion in one ratio, inside and outside rl');
    if (Math.abs(peclet) > MAX_PECLET)
      throw new ProblemError(
        'grid',
        `${stencil} needs drift·h/diffusion within ${MAX_PECLET}, but along ${axis} it is ${rounded(peclet)}; refine the grid`,
      );
    const isNonlocal = flattened(unknown).terms.some(
      ({ operator }) => operator.axes[0] === axis && !isLocal(operator),
    );
    if (
      stencil === 'compact-6' &&
      isNonlocal &&
      unknown.boundary.dirichlet.some(({ value }) => !equals(value, 0))
    )
      refuse('takes u = 0 outside the domain beside fractional terms, so it needs zero on the boundary');
  }
}

/** The skew form is one of the quadratic term of Burgers' equation alone. */
function checkSkew({ operator, coefficient, name }: Term, index: number): void {
  if (operator.kind !== 'drift' || !variablesOf(coefficient).has(index)) return;
  const { slope, offset } = linearise(coefficient, index);
  if (isUniform(slope) && equals(offset, 0)) return;
  throw new ProblemError(
    'method.stencil',
    `skew is for drift of the form c*u*${name}(u), with c the same at all nodes; use central`,
  );
}

/** Refuses combinations of equations, boundaries and methods that cannot work. */
export function checkCompatibility(model: Model): void {
  const { unknowns, method } = model;
  unknowns.forEach((unknown, index) => {
    for (const term of flattened(unknown).terms) {
      checkConditions(term, unknown.boundary);
      checkFormulaSuits(term, method);
      if (splittingOf(model)) checkSplits(term);
      if (method.stencil === 'skew') checkSkew(term, index);
    }
    if (isCompact(method)) checkCompact(model, unknown);
    const lone = unknown.boundary.periodic.find(({ axis }) =>
      unknowns.some((other) => other.boundary.ends[axis] !== 'periodic'),
    );
    if (lone) throw new ProblemError(lone.key, 'an axis is periodic for all unknowns or for none');
  });
  checkTimeStepping(model);
}
