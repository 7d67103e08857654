import { foldShader, recallShader } from '../../shaders/history.js';
import type { HistoryStore, Slot } from '../../src/backend.js';
import { BLOCK, MAX_KEPT, type Fold, type Recall } from '../../src/time/recall.js';
import { UNIT_BYTES, type GpuContext, type GpuField } from './context.js';
import { linearExtent } from './kernels.js';
import type { Uniforms } from './batches.js';
import type { Stretch } from './transfer.js';

/** Every device can bind this much, and smaller allocations are easier to grant. */
const MAX_RANGE_BYTES = 128 * 1024 * 1024;

// The sizes of the structs in shaders/history.ts.
const RECALL_WORDS = 4 + 4 * BLOCK;
const FOLD_HEADER_WORDS = 4 + 2 * BLOCK;
const KEPT_WORDS = 2 * BLOCK + 4;

function writeRecall({ floats, integers }: Uniforms, { slots, weights, newestWeight, store }: Recall): void {
  integers.set([slots.length, store]);
  floats[2] = newestWeight;
  slots.forEach((slot, term) => {
    integers[4 + 4 * term] = slot;
    floats[7 + 4 * term] = weights[term];
  });
}

/** Writes the part of a fold that has `count` kept entries from `first` on. */
function writeFold({ floats, integers }: Uniforms, fold: Fold, first: number, count: number): void {
  integers.set([count, fold.dropped.length, fold.targets.length, Number(first > 0), ...fold.dropped]);
  integers.set(fold.targets, 4 + BLOCK);
  for (let k = first, kept = FOLD_HEADER_WORDS; k < first + count; k++, kept += KEPT_WORDS) {
    for (let b = 0; b < BLOCK; b++) {
      floats[kept + b] = fold.shares[k * BLOCK + b];
      floats[kept + BLOCK + b] = fold.weights[k * BLOCK + b];
    }
    integers[kept + 2 * BLOCK] = fold.kept[k];
  }
}

/** A history is cut into buffers by ranges of cells, not by slots, so that one kernel sees all slots of its cells. */
export interface GpuStore extends HistoryStore {
  readonly ranges: readonly { readonly first: number; readonly units: number; readonly buffer: GPUBuffer }[];
}

export function createStore({ buffers, fieldBytes }: GpuContext, slots: number): GpuStore {
  buffers.ledger.ensureRoom(slots * fieldBytes);
  const allUnits = fieldBytes / UNIT_BYTES;
  const most = Math.max(
    1,
    Math.floor(Math.min(MAX_RANGE_BYTES, buffers.largest) / (Math.max(1, slots) * UNIT_BYTES)),
  );
  const ranges = Array.from({ length: Math.ceil(allUnits / most) }, (_, index) => {
    const units = Math.min(most, allUnits - index * most);
    return { first: index * most, units, buffer: buffers.storage('history', slots * units * UNIT_BYTES) };
  });
  return { slots, ranges };
}

export function stretchesOf({ store, slot }: Slot<GpuStore>): Stretch[] {
  return store.ranges.map(({ buffer, units }) => ({
    buffer,
    offset: slot * units * UNIT_BYTES,
    bytes: units * UNIT_BYTES,
  }));
}

export function prepareHistory(
  { kernels, recorder }: GpuContext,
  { ranges }: GpuStore,
  newest: GpuField,
  sum: GpuField,
): (recall: Recall) => void {
  const uses = ranges.map(({ first, units, buffer }) => ({
    shape: { units, first },
    buffers: { entries: buffer, newest: newest.buffer, sum: sum.buffer },
    extent: linearExtent(units),
    bytes: units * UNIT_BYTES,
  }));
  const recalls = uses.map((use) =>
    kernels.prepare(recallShader(BLOCK), { label: 'recall', stepWords: RECALL_WORDS, ...use }),
  );
  const stepWords = FOLD_HEADER_WORDS + MAX_KEPT * KEPT_WORDS;
  const folds = uses.map((use) =>
    kernels.prepare(foldShader(BLOCK, MAX_KEPT), { label: 'fold', stepWords, ...use }),
  );

  function recordFold(fold: Fold): void {
    // With more than MAX_KEPT entries, no target is a dropped slot, so the parts are independent.
    for (let first = 0; first === 0 || first < fold.kept.length; first += MAX_KEPT) {
      const count = Math.min(MAX_KEPT, fold.kept.length - first);
      recorder.record(
        folds,
        FOLD_HEADER_WORDS + count * KEPT_WORDS,
        (block) => writeFold(block, fold, first, count),
        count * (fold.dropped.length > 0 ? 2 : 1) +
          fold.dropped.length +
          fold.targets.length * (first > 0 ? 2 : 1),
      );
    }
  }

  return (recall) => {
    if (recall.fold) recordFold(recall.fold);
    recorder.record(recalls, RECALL_WORDS, (block) => writeRecall(block, recall), recall.slots.length + 3);
  };
}
