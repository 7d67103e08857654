import type { Field, FieldExpression } from '../backend/backend.js';
import { profile, valueOf } from '../backend/leaves.js';
import { flattened } from '../equation/equation.js';
import { substitute, type Expression } from '../equation/expression.js';
import { isLocal, type Term } from '../equation/operators.js';
import { constant, equals, minus, sum, times, ZERO } from '../expression/tree.js';
import { coordinate, spacing, tabulate } from '../grid/grid.js';
import { slice, type AxisName, type Region } from '../grid/shape.js';
import type { CompactStencil } from '../space/compact.js';
import type { Discretisation } from './discretisation.js';
import { facesOf, type Applied, type OperatorPart, type Use } from './part.js';

/** The factors of 1, δ₀, δ², δ₀δ² and δ⁴. */
type Factors = readonly FieldExpression[];

/** A field's values one node beyond the sides, as a factor times one of the user's expressions. */
export type Beyond = readonly [factor: FieldExpression, value: Expression];

/**
 * The drift and diffusion along one axis by a compact stencil, and the mass that all else must be multiplied by.
 *
 * Next to a side the five-point stencil reaches beyond it. Where fractional terms take u = 0 there anyway, so does it.
 * Otherwise that row takes the three-point stencil, whose error there is of sixth order in the solution.
 */
export class CompactPart implements OperatorPart {
  readonly axes: readonly AxisName[];
  readonly isThreePoint: boolean;
  /** The factors of the mass and of the terms in the three-point stencil, which is near the five-point one too. */
  readonly threePoint: readonly [mass: Factors, terms: Factors];
  private readonly factors: readonly [mass: Factors, terms: Factors];
  private readonly reachesBeyond: boolean;

  static along(space: Discretisation, axis: AxisName, terms: readonly Term[]): CompactPart | undefined {
    const stencil = space.compactAlong(axis);
    return stencil && new CompactPart(space, axis, terms, stencil);
  }

  private constructor(
    private readonly space: Discretisation,
    private readonly axis: AxisName,
    terms: readonly Term[],
    stencil: CompactStencil,
  ) {
    const line = space.backend.grid[axis];
    const hasSides = space.boundary.ends[axis] !== 'periodic';
    this.axes = [axis];
    this.isThreePoint = stencil.mass[4] === 0;
    const narrow = (this.isThreePoint ? undefined : space.compactAlong(axis, 'compact-4')) ?? stencil;
    this.reachesBeyond =
      !this.isThreePoint &&
      flattened(space.equation).terms.some(({ operator }) => operator.axes[0] === axis && !isLocal(operator));

    const factorsOf = (usual: CompactStencil, atSides: CompactStencil): [Factors, Factors] => {
      const factor = (kind: keyof CompactStencil, k: number): FieldExpression =>
        usual[kind][k] === atSides[kind][k]
          ? constant(usual[kind][k])
          : profile(
              axis,
              tabulate(
                line,
                (node) => (node === 1 || node === line.intervals - 1 ? atSides : usual)[kind][k],
              ),
            );
      const ofTerm = ({ coefficient, operator: { order } }: Term, k: number): FieldExpression =>
        times(
          space.coefficients.at(times(constant(spacing(line) ** -order), coefficient)),
          factor(order === 1 ? 'drift' : 'diffusion', k),
        );
      return [
        usual.mass.map((_, k) => factor('mass', k)),
        usual.mass.map((_, k) => sum(...terms.map((term) => ofTerm(term, k)))),
      ];
    };
    this.threePoint = factorsOf(narrow, narrow);
    this.factors = factorsOf(stencil, hasSides && !this.reachesBeyond ? narrow : stencil);
  }

  apply({ source, region, result }: Use): Applied {
    return this.differences(this.factors[1], source, region, result);
  }

  /** The mass times a field. `scratch` gives a field to work in. */
  weigh(source: Field, region: Region, scratch: () => Field, beyond?: Beyond): Applied {
    return this.differences(this.factors[0], source, region, scratch, beyond);
  }

  private differences(
    factors: Factors,
    source: Field,
    region: Region,
    scratch: () => Field,
    beyond?: Beyond,
  ): Applied {
    const [plain, first, second, third, fourth] = factors;
    const near = this.differencesOf(source);
    const value = sum(times(plain, valueOf(source)), times(first, near.first), times(second, near.second));
    if (equals(third, 0) && equals(fourth, 0)) return { before: [], value };

    const { space, axis } = this;
    const differenced = scratch();
    const far = this.differencesOf(differenced);
    const before = [space.assign('second difference', region, [[differenced, near.second]])];
    if (this.reachesBeyond) {
      const { intervals } = space.backend.grid[axis];
      for (const [node, outside] of [
        [0, -1],
        [intervals, intervals + 1],
      ]) {
        // A neighbour past the end is the end itself, so δ² there still lacks the step to the node beyond.
        const atSide = sum(near.second, minus(this.valueAt(outside, beyond), valueOf(source)));
        before.push(
          space.assign('second difference at side', slice(region, axis, node), [[differenced, atSide]]),
        );
      }
    }
    return { before, value: sum(value, times(third, far.first), times(fourth, far.second)) };
  }

  private differencesOf(field: Field): Record<'first' | 'second', FieldExpression> {
    const [down, up] = facesOf(this.axis).map((face) =>
      minus(this.space.coefficients.neighbour(field, face), valueOf(field)),
    );
    return { first: times(constant(0.5), minus(up, down)), second: sum(up, down) };
  }

  private valueAt(node: number, beyond: Beyond | undefined): FieldExpression {
    if (!beyond) return ZERO;
    const { backend, coefficients } = this.space;
    const unknowns = Object.fromEntries(coefficients.point.unknowns.map((_, index) => [index, 0]));
    const position = coordinate(backend.grid[this.axis], node);
    return times(beyond[0], coefficients.at(substitute(beyond[1], { ...unknowns, [this.axis]: position })));
  }
}
