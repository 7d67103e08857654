import type { Field } from '../backend.js';
import { isLocal, type Term } from '../equation/operators.js';
import { sum } from '../equation/tree.js';
import type { State } from '../schemes/state.js';
import { axesOf, type AxisName, type Region } from '../space/grid.js';
import { integralPart } from './integral.js';
import { LocalPart } from './local.js';
import type { Applied, Part, Use } from './part.js';
import { spectralPart } from './spectral.js';
import { toeplitzParts } from './toeplitz.js';

/** L: the sum of the space terms of one equation, or of those along one axis. Nothing in it is a dense matrix. */
export class DiscreteOperator {
  private constructor(
    readonly state: State,
    readonly axes: readonly AxisName[],
    readonly terms: readonly Term[],
    /** One for each axis, even if that has no terms. */
    readonly locals: readonly LocalPart[],
    private readonly others: readonly Part[],
  ) {}

  static of(state: State): DiscreteOperator {
    const { terms } = state.unknown;
    const axes = axesOf(state.backend.grid);
    const ofKind = (kind: string): Term[] => terms.filter(({ operator }) => operator.kind === kind);
    const [spectral, integral] = [ofKind('spectral'), ofKind('integral')];
    const along = (axis: AxisName, local: boolean): Term[] =>
      terms.filter(
        (term) =>
          term.operator.axes[0] === axis &&
          isLocal(term.operator) === local &&
          ![...spectral, ...integral].includes(term),
      );
    return new DiscreteOperator(
      state,
      axes,
      terms,
      axes.map((axis) => new LocalPart(state, axis, along(axis, true))),
      [
        ...axes.flatMap((axis) => toeplitzParts(state, axis, along(axis, false))),
        ...spectral.map((term) => spectralPart(state, term)),
        ...integral.map((term) => integralPart(state, term)),
      ],
    );
  }

  along(axis: AxisName): DiscreteOperator {
    const lies = ({ axes }: Pick<Part, 'axes'>): boolean => axes.includes(axis);
    const terms = this.terms.filter(({ operator }) => lies(operator));
    return new DiscreteOperator(
      this.state,
      [axis],
      terms,
      this.locals.filter(lies),
      this.others.filter(lies),
    );
  }

  /** Whether it is tridiagonal along one axis. */
  get isBanded(): boolean {
    return this.others.length === 0 && this.axes.length === 1;
  }

  /** K/h² for each axis, if it is plain diffusion with constant coefficients and Dirichlet values all round. */
  get plainRates(): number[] | undefined {
    const rates = this.locals.flatMap(({ plainRate }) => plainRate ?? []);
    return this.others.length === 0 && rates.length === this.axes.length ? rates : undefined;
  }

  /** L·source. */
  applyTo(source: Field, data: Use['data'] = 'all sides', region: Region = this.state.region): Applied {
    const applied = [...this.others, ...this.locals].map((part, index) =>
      part.apply({
        source,
        region,
        data,
        result: () => this.state.workspace.scratch(`product ${index}`),
      }),
    );
    return {
      before: applied.flatMap(({ before }) => before),
      value: sum(...applied.map(({ value }) => value)),
    };
  }
}
