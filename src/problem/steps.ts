// The values of `method.step`, each with what it needs. schemes/steps.ts prepares them.
import type { TimeFormulaName } from '../time/formulas.js';

/** What a problem and its method may ask of a splitting. compatible-time.ts tells which of them a model does. */
export type Demand = 'thirdAxis' | 'compactIn3D' | 'compact' | 'rl' | 'rlOffCentre' | 'givenLevels';

/** What limits a splitting. In 1D there is nothing to split, and none of it applies. */
export interface Splitting {
  /** The time formulas that it works with, if not all, and the reason for a refusal. */
  readonly times?: { readonly names: readonly TimeFormulaName[]; readonly reason: (time: string) => string };
  /** The demands that it cannot meet, each with its reason and remedy. */
  readonly lacks: Readonly<Partial<Record<Demand, string>>>;
  /** Whether its stages keep the memory of the left side by themselves. */
  readonly keepsOwnMemory?: true;
}

export interface StepKind {
  /** Whether it takes the whole right side at the old level. */
  readonly isExplicit?: true;
  readonly splitting?: Splitting;
  /** The default of `method.time`, if it is not the usual one. */
  readonly usualTime?: TimeFormulaName;
}

const IN_3D = { compactIn3D: 'has no form for compact stencils in 3D; use implicit' };
const ONLY_2D = { thirdAxis: 'is a scheme for 2D; in 3D use adi or factored-increment' };
const SUMMED_ERROR =
  'adds an error to each step that rl terms and the trapezoid sum up without bound; use adi';

const ROWS = {
  implicit: {},
  explicit: { isExplicit: true },
  adi: { splitting: { lacks: IN_3D } },
  factored: { splitting: { lacks: { ...ONLY_2D, rlOffCentre: SUMMED_ERROR } } },
  'factored-increment': { splitting: { lacks: IN_3D } },
  'peaceman-rachford': {
    usualTime: 'crank-nicolson',
    splitting: {
      times: {
        names: ['crank-nicolson'],
        reason: (time) =>
          `is a form of crank-nicolson, but method.time is ${time}; use adi or factored-increment`,
      },
      lacks: ONLY_2D,
    },
  },
  lod: {
    usualTime: 'l1',
    splitting: {
      times: {
        names: ['l1', 'euler', 'grunwald'],
        reason: (time) => `is known to be stable with l1, euler and grunwald, but not with ${time}`,
      },
      lacks: {
        ...ONLY_2D,
        rl: SUMMED_ERROR,
        compact: 'has no boundary values for its half levels that compact stencils could use; use adi',
        givenLevels: 'remembers half levels, which time.given does not give',
      },
      keepsOwnMemory: true,
    },
  },
} satisfies Record<string, StepKind>;

export const STEPS: Readonly<Record<keyof typeof ROWS, StepKind>> = ROWS;
