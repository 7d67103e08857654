import type { FieldExpression, Scalar } from '../backend.js';
import { linearise } from '../equation/derivative.js';
import { evaluate, isUniform, variablesOf } from '../equation/expression.js';
import { profile, scalar, secondDifference, valueOf } from '../equation/leaves.js';
import type { Term } from '../equation/operators.js';
import { apply, constant, minus, negative, nonZero, over, sum, times, ZERO } from '../equation/tree.js';
import type { Face } from '../schemes/coefficients.js';
import type { State } from '../schemes/state.js';
import { spacing, tabulate, type AxisName } from '../space/grid.js';
import { facesOf, factorOf, type Applied, type Part, type Use } from './part.js';

/** The three-point operator  lower·(u[i−1] − u) + upper·(u[i+1] − u) − leak·u + feed. */
export type Bands = Readonly<Record<'lower' | 'upper' | 'leak' | 'feed', FieldExpression>>;

/** A function of the axis that is `inside`, except at its free ends. */
function apartFromFreeEnds(
  { backend, unknown }: State,
  axis: AxisName,
  inside: number,
  atEnd: (end: number) => number,
): FieldExpression {
  const free = unknown.boundary.free.filter((side) => side.axis === axis);
  if (free.length === 0) return constant(inside);
  const values = tabulate(backend.grid[axis], () => inside);
  for (const { end } of free) values[end * (values.length - 1)] = atEnd(end);
  return profile(axis, values);
}

/**
 * Finite volumes: the difference of the fluxes through a node's two faces, over its width. At a free end the cell is
 * half as wide and its outer face is the boundary, which is second order and keeps the trapezoid rule's mass.
 */
function bandsOfTerm(state: State, term: Term): Bands {
  const { coefficients, unknown, index } = state;
  const { kind, axes } = term.operator;
  const [axis] = axes;
  const h = spacing(state.backend.grid[axis]);
  const perWidth = apartFromFreeEnds(state, axis, 1 / h, () => 2 / h);
  const outer = coefficients.at(term.coefficient);

  if (kind === 'transport') {
    const { slope, offset } = linearise(term.inner, index);
    const [speeds, fluxes] = [slope, offset].map((part) =>
      facesOf(axis).map((face) => times(times(outer, perWidth), coefficients.at(part, face))),
    );
    return {
      lower: times(constant(-0.5), speeds[0]),
      upper: times(constant(0.5), speeds[1]),
      leak: minus(speeds[0], speeds[1]),
      feed: minus(fluxes[1], fluxes[0]),
    };
  }

  // For drift the flux is u itself, so a constant speed keeps mass as the flux form does.
  if (kind === 'drift') {
    const upper = times(times(constant(0.5), perWidth), outer);
    return { lower: negative(upper), upper, leak: ZERO, feed: ZERO };
  }

  // At a free end, the outward derivative is the one that the boundary condition gives.
  const factors = facesOf(axis).map((face) => factorOf(state, term, face));
  const atEnds = unknown.boundary.free
    .filter((side) => side.axis === axis)
    .map(({ end, value }) => {
      const weight = times(
        factors[end],
        apartFromFreeEnds(state, axis, 0, (at) => (at === end ? 2 / h : 0)),
      );
      const { slope, offset } = linearise(value, index);
      return {
        leak: times(weight, coefficients.at(negative(slope))),
        feed: times(weight, coefficients.at(offset)),
      };
    });
  const reach = times(constant(1 / h), perWidth);
  return {
    lower: times(reach, factors[0]),
    upper: times(reach, factors[1]),
    leak: sum(...atEnds.map(({ leak }) => leak)),
    feed: sum(...atEnds.map(({ feed }) => feed)),
  };
}

/** a·dx(u), where a is in proportion to u, as (2a·δ₀u + u·δ₀a)/3. With a lagged, that is linear in the new level. */
function skewBands(state: State, term: Term): Bands {
  const { coefficients, backend } = state;
  const [axis] = term.operator.axes;
  const { lower, upper, leak, feed } = bandsOfTerm(state, term);
  const [below, above] = facesOf(axis).map((face) => coefficients.at(term.coefficient, face));
  const slope = times(
    apartFromFreeEnds(state, axis, 1, () => 2),
    times(constant(1 / spacing(backend.grid[axis])), minus(above, below)),
  );
  const share = (band: FieldExpression): FieldExpression => times(constant(2 / 3), band);
  return {
    lower: share(lower),
    upper: share(upper),
    leak: minus(share(leak), times(constant(1 / 3), slope)),
    feed: share(feed),
  };
}

function addBands(all: readonly Bands[]): Bands {
  const total = (name: keyof Bands): FieldExpression => sum(...all.map((bands) => bands[name]));
  return { lower: total('lower'), upper: total('upper'), leak: total('leak'), feed: total('feed') };
}

/** Whether two neighbours pull on each other alike. The half cell of a free end would spoil that. */
function isSymmetric({ unknown }: State, axis: AxisName, terms: readonly Term[]): boolean {
  const acrossOnly = ['t', axis === 'x' ? 'y' : 'x'];
  return (
    unknown.boundary.free.every((side) => side.axis !== axis) &&
    terms.every(
      ({ operator, coefficient }) =>
        operator.kind === 'diffusion' &&
        [...variablesOf(coefficient)].every((name) => acrossOnly.includes(String(name))),
    )
  );
}

/** Of symmetric terms. One field serves both bands, since a node's lower face is the upper one of the node before. */
function symmetricBands(state: State, axis: AxisName, terms: readonly Term[]): Bands {
  const { coefficients, backend } = state;
  const reach = constant(1 / spacing(backend.grid[axis]) ** 2);
  const pull = (face: Face): FieldExpression =>
    coefficients.hold(sum(...terms.map((term) => times(reach, factorOf(state, term, face)))));
  const [below, above] = facesOf(axis);
  const upper = pull(above);
  const lower = upper.kind === 'field' ? coefficients.neighbour(upper.field, below) : pull(below);
  return { lower, upper, leak: ZERO, feed: ZERO };
}

/** The bands of terms of one order, with as few fields as they need. */
function heldBands(state: State, axis: AxisName, terms: readonly Term[]): Bands {
  if (isSymmetric(state, axis, terms)) return symmetricBands(state, axis, terms);
  const isSkew = ({ operator, coefficient }: Term): boolean =>
    state.workspace.model.method.stencil === 'skew' &&
    operator.kind === 'drift' &&
    variablesOf(coefficient).has(state.index);
  const { lower, upper, leak, feed } = addBands(
    terms.map((term) => (isSkew(term) ? skewBands : bandsOfTerm)(state, term)),
  );
  const hold = (band: FieldExpression): FieldExpression => state.coefficients.hold(band);
  // a·dxx(u) weighs both neighbours by the a of the node itself.
  const hasEqualBands = terms.every(
    ({ operator, inner }) => operator.kind === 'diffusion' && isUniform(inner),
  );
  return {
    lower: hold(hasEqualBands ? upper : lower),
    upper: hold(upper),
    leak: hold(leak),
    feed: hold(feed),
  };
}

/** Beyond this cell Péclet number over 2, its hyperbolic cotangent is 1; below the other, z·coth z is. */
const FITTED_RANGE = [1e-8, 20];

/**
 * Scharfetter and Gummel's scheme, as central drift with the diffusion raised by z·coth z, where z is half the cell's
 * Péclet number. It is exact for steady flow with constant factors, keeps signs, and with no diffusion is upwind.
 */
function fittedBands(state: State, diffusion: Bands, drift: Bands): Bands {
  const [lower, upper] = (['lower', 'upper'] as const).map((band) => {
    const carried = apply('abs', drift[band]);
    const least = apply('max', diffusion[band], over(carried, constant(FITTED_RANGE[1])));
    const z = apply('max', over(carried, nonZero(least)), constant(FITTED_RANGE[0]));
    return state.coefficients.hold(times(least, over(z, apply('tanh', z))));
  });
  return { ...diffusion, lower, upper };
}

/** All the local terms along one axis. */
export class LocalPart implements Part {
  readonly axes: readonly AxisName[];
  readonly bands: Bands;
  readonly isSymmetric: boolean;
  /** K/h², if the part is plain diffusion between two fixed ends, with the same K at all nodes. */
  readonly plainRate: Scalar | undefined;
  /** Diffusion and drift are applied apart. On a fine grid v/h is so far below K/h² that their sum loses its digits. */
  private readonly byOrder: readonly Bands[];

  constructor(
    private readonly state: State,
    private readonly axis: AxisName,
    terms: readonly Term[],
  ) {
    this.axes = [axis];
    const { grid, method } = state.workspace.model;
    const [diffusion, drift] = [2, 1].map((order) =>
      heldBands(
        state,
        axis,
        terms.filter(({ operator }) => operator.order === order),
      ),
    );
    const isFitted = method.drift === 'exponential' && terms.some(({ operator }) => operator.order === 1);
    this.byOrder = [isFitted ? fittedBands(state, diffusion, drift) : diffusion, drift];
    this.isSymmetric = isSymmetric(state, axis, terms);
    this.bands = addBands(this.byOrder);
    const diffusivity = sum(...terms.map(({ coefficient, inner }) => times(coefficient, inner)));
    const isPlain =
      terms.every(({ operator }) => operator.kind === 'diffusion') &&
      isUniform(diffusivity) &&
      String(state.unknown.boundary.ends[axis]) === 'fixed,fixed';
    this.plainRate = isPlain
      ? () => evaluate(diffusivity, { t: state.clock.time }) / spacing(grid[axis]) ** 2
      : undefined;
  }

  apply({ source, data }: Pick<Use, 'source' | 'data'>): Applied {
    const { state, axis, plainRate, bands } = this;
    if (plainRate !== undefined)
      return { before: [], value: times(scalar(plainRate), secondDifference(source, axis)) };
    const here = valueOf(source);
    const [down, up] = facesOf(axis).map((face) =>
      apply('as stored', minus(state.coefficients.neighbour(source, face), here)),
    );
    const pulls = this.byOrder.map(({ lower, upper }) => sum(times(lower, down), times(upper, up)));
    return {
      before: [],
      value: sum(minus(sum(...pulls), times(bands.leak, here)), data === 'all sides' ? bands.feed : ZERO),
    };
  }
}
