import { compress, rankBound } from './compression.js';
import type { DiscreteDerivative } from './formulas.js';

/** Old entries are read once in this many steps. The kernels of both backends are unrolled for it. */
export const BLOCK = 8;
/** The most entries that a compressed history keeps. */
export const MAX_KEPT = 128;

/**
 * One pass over the old entries, in every cell:
 *
 *     kept[k]   += Σ_d shares[k·BLOCK + d] · dropped[d]
 *     targets[b] = Σ_k weights[k·BLOCK + b] · kept[k]
 *
 * All three lists hold slots. A target may be a slot that is dropped in the same pass.
 */
export interface Fold {
  readonly kept: readonly number[];
  readonly dropped: readonly number[];
  readonly targets: readonly number[];
  readonly shares: Float64Array;
  readonly weights: Float64Array;
}

/**
 * What one step does to the history. After the fold, if there is one:
 *
 *     sum = Σ_i weights[i] · slots[i] + newestWeight · newest,   and then slot `store` takes `newest`.
 *
 * There are at most BLOCK slots.
 */
export interface Recall {
  readonly fold?: Fold;
  readonly slots: readonly number[];
  readonly weights: readonly number[];
  readonly newestWeight: number;
  readonly store: number;
}

export interface HistoryPlan {
  /** How many fields the history needs. */
  readonly slots: number;
  /**
   * Plans Σ_{k < step} weight(step, k)·entry[k] / weight(step, step), where the newest entry is entry[step − 1].
   * It must be called for steps 1, 2, 3, … in turn.
   */
  recall(step: number): Recall;
}

interface Stored {
  readonly entry: number;
  readonly slot: number;
}

/**
 * Splits each sum into old and recent entries. Every BLOCK steps one fold forms the old entries' part of the next
 * BLOCK sums, and leaves each part in the slot that its step will then fill with a new entry.
 */
class BlockedHistory implements HistoryPlan {
  readonly slots: number;
  private readonly maxKept: number;
  private old: Stored[] = [];
  private recent: Stored[] = [];
  private targets = Array.from({ length: BLOCK }, (_, slot) => slot);
  private slotsInUse = BLOCK;

  /** Without a tolerance, every entry is kept. */
  constructor(
    private readonly derivative: DiscreteDerivative,
    private readonly tolerance: number | undefined,
  ) {
    const { mesh } = derivative;
    this.maxKept = tolerance === undefined ? Infinity : Math.min(MAX_KEPT, rankBound(mesh, tolerance));
    this.slots = Math.min(this.maxKept + BLOCK, mesh.steps - 1);
  }

  recall(step: number): Recall {
    const { weight } = this.derivative;
    const fold = this.recent.length === BLOCK ? this.fold(step) : undefined;
    const store = this.targets[this.recent.length];
    const lead = weight(step, step);
    const slots = this.recent.map(({ slot }) => slot);
    const weights = this.recent.map(({ entry }) => weight(step, entry) / lead);
    if (step > BLOCK) {
      slots.unshift(store);
      weights.unshift(1);
    }
    this.recent.push({ entry: step - 1, slot: store });
    return { fold, slots, weights, newestWeight: weight(step, step - 1) / lead, store };
  }

  private fold(step: number): Fold {
    const { mesh, weight } = this.derivative;
    this.old.push(...this.recent);
    this.recent = [];
    const { dropped, shares } = this.shed(step);

    const ahead = Math.min(BLOCK, mesh.steps - step);
    this.targets = Array.from({ length: ahead }, (_, b) => dropped.at(b) ?? this.slotsInUse++);
    const weights = new Float64Array(this.old.length * BLOCK);
    for (let b = 0; b < ahead; b++) {
      const lead = weight(step + b, step + b);
      this.old.forEach(({ entry }, k) => (weights[k * BLOCK + b] = weight(step + b, entry) / lead));
    }
    return { kept: this.old.map(({ slot }) => slot), dropped, targets: this.targets, shares, weights };
  }

  /** Removes up to BLOCK entries from `old`, those that the others can stand for. */
  private shed(step: number): Pick<Fold, 'dropped' | 'shares'> {
    const { old, tolerance } = this;
    if (tolerance === undefined) return { dropped: [], shares: new Float64Array(old.length * BLOCK) };
    const entries = old.map(({ entry }) => entry);
    const skeleton = compress(this.derivative, entries, step, tolerance, this.maxKept);
    const ranked = skeleton.order.map((index) => old[index]);
    const keep = Math.max(skeleton.rank, old.length - BLOCK);
    const shares = new Float64Array(keep * BLOCK);
    for (let d = 0; keep + d < ranked.length; d++) {
      skeleton.shares(keep + d).forEach((share, k) => (shares[k * BLOCK + d] = share));
    }
    this.old = ranked.slice(0, keep);
    return { dropped: ranked.slice(keep).map(({ slot }) => slot), shares };
  }
}

/** `tolerance` is that of the compression; without it the history is kept in full. */
export function planHistory(derivative: DiscreteDerivative, tolerance: number | undefined): HistoryPlan {
  if (derivative.remembers) return new BlockedHistory(derivative, tolerance);
  const { weight } = derivative;
  return {
    slots: 1,
    recall: (step) => ({
      slots: [],
      weights: [],
      newestWeight: weight(step, step - 1) / weight(step, step),
      store: 0,
    }),
  };
}
