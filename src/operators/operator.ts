import type { Field, FieldExpression, Scalar } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import { isLocal, type Term } from '../equation/operators.js';
import { minus, sum, times } from '../equation/tree.js';
import type { State } from '../schemes/state.js';
import { axesOf, everywhere, type AxisName, type Region } from '../space/grid.js';
import { CompactPart, type Beyond } from './compact.js';
import { integralPart } from './integral.js';
import { LocalPart } from './local.js';
import type { Applied, Part, Use } from './part.js';
import { spectralPart } from './spectral.js';
import { toeplitzParts } from './toeplitz.js';

/** M·rest + scale·L·source. Unless the source is a correction, `rest` must be right on the fixed sides too. */
export interface Combination {
  readonly source: Field;
  readonly data: 'all sides' | 'none';
  readonly scale: FieldExpression;
  readonly rest: FieldExpression;
  readonly beyond?: Beyond;
}

/**
 * L: the sum of the space terms of one equation, or of those along one axis. Nothing in it is a dense matrix.
 * With compact stencils the whole equation is multiplied by their mass M, and L includes that. Otherwise M is 1.
 */
export class DiscreteOperator {
  private constructor(
    readonly state: State,
    readonly axes: readonly AxisName[],
    readonly terms: readonly Term[],
    /** Each axis has one or the other, even if it has no terms. */
    readonly locals: readonly LocalPart[],
    readonly compacts: readonly CompactPart[],
    private readonly others: readonly Part[],
  ) {}

  static of(state: State, terms = state.terms): DiscreteOperator {
    const ofKind = (kind: string): Term[] => terms.filter(({ operator }) => operator.kind === kind);
    const [spectral, integral] = [ofKind('spectral'), ofKind('integral')];
    const along = (axis: AxisName, local: boolean): Term[] =>
      terms.filter(
        (term) =>
          term.operator.axes[0] === axis &&
          isLocal(term.operator) === local &&
          ![...spectral, ...integral].includes(term),
      );
    const axes = axesOf(state.backend.grid);
    const compacts = axes.map((axis) => CompactPart.along(state, axis, along(axis, true)));
    return new DiscreteOperator(
      state,
      axes,
      terms,
      axes.flatMap((axis, k) => (compacts[k] ? [] : new LocalPart(state, axis, along(axis, true)))),
      compacts.filter((part) => part !== undefined),
      [
        ...axes.flatMap((axis, k) =>
          toeplitzParts(state, axis, along(axis, false), compacts[k]?.massWeights),
        ),
        ...spectral.map((term) => spectralPart(state, term)),
        ...integral.map((term) => integralPart(state, term)),
      ],
    );
  }

  along(axis: AxisName): DiscreteOperator {
    const lies = ({ axes }: Pick<Part, 'axes'>): boolean => axes.includes(axis);
    const terms = this.terms.filter(({ operator }) => lies(operator));
    const { state, locals, compacts, others } = this;
    return new DiscreteOperator(
      state,
      [axis],
      terms,
      locals.filter(lies),
      compacts.filter(lies),
      others.filter(lies),
    );
  }

  get hasMass(): boolean {
    return this.compacts.length > 0;
  }

  /** Whether it is made of short stencils along one axis. */
  get isBanded(): boolean {
    return this.others.length === 0 && this.axes.length === 1;
  }

  /** Whether its systems must be solved without transforms, and can be. */
  get takesLineSolves(): boolean {
    return this.state.workspace.amplifiesRounding && this.others.length === 0 && !this.hasMass;
  }

  /** K/h² for each axis, if it is plain diffusion, the same at all nodes, with Dirichlet values all round. */
  get plainRates(): Scalar[] | undefined {
    const rates = this.locals.flatMap(({ plainRate }) => plainRate ?? []);
    return this.others.length === 0 && rates.length === this.axes.length ? rates : undefined;
  }

  /** L·source. With a mass, it serves one axis only. */
  applyTo(source: Field, data: Use['data'] = 'all sides', region: Region = this.state.region): Applied {
    const applied = [...this.others, ...this.locals, ...this.compacts].map((part, index) =>
      part.apply({ source, region, data, result: () => this.state.workspace.scratch(`product ${index}`) }),
    );
    return {
      before: applied.flatMap(({ before }) => before),
      value: sum(...applied.map(({ value }) => value)),
    };
  }

  combine(combination: Combination): Applied {
    if (this.hasMass) return this.combineWithMass(combination);
    const { source, data, scale, rest } = combination;
    const { before, value } = this.applyTo(source, data);
    return { before, value: sum(times(scale, value), rest) };
  }

  /** M·(μ·f − known) + μ·L·guess, with what the past adds to the rl terms: what a guess leaves of the step's equation. */
  residual(guess: Field, known: FieldExpression, forcing = this.state.forcing): Applied {
    const { mu, reaction, drive } = this.state;
    const rest = minus(times(mu, forcing), known);
    const { before, value } = this.combine({
      source: guess,
      data: 'all sides',
      scale: mu,
      rest,
      beyond: [mu, reaction],
    });
    return { before, value: sum(value, times(mu, drive)) };
  }

  /** In 2D it is  My·(Mx·rest + scale·Lx·source) + scale·Ly·(Mx·source). */
  private combineWithMass({ source, data, scale, rest, beyond }: Combination): Applied {
    const { state, axes } = this;
    const all = everywhere(state.backend.grid);
    // Those of a correction are never set on the fixed sides, and so stay zero there.
    const scratch = (name: string): Field =>
      state.workspace.scratch(`${name} with ${data} of unknown ${state.index}`);
    const weigh = (axis: AxisName, field: Field, region: Region, outside?: Beyond): Applied =>
      this.along(axis)
        .compacts.at(0)
        ?.weigh(field, region, () => scratch('bend'), outside) ?? { before: [], value: valueOf(field) };
    const stage = (axis: AxisName, from: Field, weighed: Field, region: Region): Applied => {
      const [term, mass] = [
        this.along(axis).applyTo(from, data, region),
        weigh(axis, weighed, region, beyond),
      ];
      return { before: [...term.before, ...mass.before], value: sum(mass.value, times(scale, term.value)) };
    };

    const stored = scratch('rest');
    const before = [state.assign('rest', data === 'none' ? state.region : all, [[stored, rest]])];
    let [lastSource, lastRest] = [source, stored];
    if (axes.length === 2) {
      const rows = data === 'none' ? state.region : { ...state.region, y: all.y };
      const [first, weighed] = [stage('x', source, stored, rows), weigh('x', source, rows)];
      [lastSource, lastRest] = [scratch('weighed'), scratch('along x')];
      before.push(
        ...first.before,
        state.assign('along x', rows, [[lastRest, first.value]]),
        ...weighed.before,
        state.assign('weighed', rows, [[lastSource, weighed.value]]),
      );
    }
    const last = stage(axes[axes.length - 1], lastSource, lastRest, state.region);
    return { before: [...before, ...last.before], value: last.value };
  }
}
