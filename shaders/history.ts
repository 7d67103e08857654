// The history convolution. A buffer holds a range of cells of every slot; a unit is four cells.
import { input, linearEntry, output, repeat, shader, step, wgsl, type Shader } from './common.js';

/** `units` is the length of the range, and `first` is where it begins in a whole field. */
type HistoryShader = Shader<'units' | 'first'>;

const SLOT = wgsl`
fn at(slot: u32, id: u32) -> u32 { return slot * shape.units + id; }`;

/** sum = Σ weight·slot + newestWeight·newest, and then one slot takes the newest entry. */
export function recallShader(block: number): HistoryShader {
  return shader(
    ['units', 'first'],
    [step('Recall'), output('entries', 'vec4f'), input('newest', 'vec4f'), output('sum', 'vec4f')],
    wgsl`
struct Term { @size(12) slot: u32, weight: f32 }
struct Recall { count: u32, store: u32, @size(8) newestWeight: f32, terms: array<Term, ${block}> }
${SLOT}
${linearEntry(
  'shape.units',
  wgsl`
  var total = vec4f();
  ${repeat(block, (i) => `if (${i} < now.count) { total += now.terms[${i}].weight * entries[at(now.terms[${i}].slot, id)]; }`)}
  let latest = newest[shape.first + id];
  entries[at(now.store, id)] = latest;
  sum[shape.first + id] = total + now.newestWeight * latest;`,
)}`,
  );
}

/**
 * Folds dropped entries into kept ones and, while it has each kept entry in registers, adds its part of the next
 * `block` sums. A long list of kept entries takes several runs; all but the first resume the sums from their slots.
 */
export function foldShader(block: number, maxKept: number): HistoryShader {
  const member = (list: string, index: number): string => `${list}[${index >> 2}][${index % 4}]`;
  return shader(
    ['units', 'first'],
    [step('Fold'), output('entries', 'vec4f')],
    wgsl`
struct Kept { shares: array<vec4f, ${block / 4}>, weights: array<vec4f, ${block / 4}>, slot: u32 }
struct Fold {
  keptCount: u32,
  droppedCount: u32,
  targetCount: u32,
  resumes: u32,
  dropped: array<vec4u, ${block / 4}>,
  targets: array<vec4u, ${block / 4}>,
  kept: array<Kept, ${maxKept}>,
}
${SLOT}

fn entryIf(wanted: bool, slot: u32, id: u32) -> vec4f {
  if (wanted) { return entries[at(slot, id)]; }
  return vec4f();
}
${linearEntry(
  'shape.units',
  wgsl`
  ${repeat(block, (d) => `let dropped${d} = entryIf(${d} < now.droppedCount, ${member('now.dropped', d)}, id);`)}
  ${repeat(block, (b) => `var sum${b} = entryIf(now.resumes != 0, ${member('now.targets', b)}, id);`)}
  for (var k = 0u; k < now.keptCount; k++) {
    let kept = now.kept[k];
    var value = entries[at(kept.slot, id)];
    if (now.droppedCount > 0) {
      value += ${repeat(block, (d) => `${member('kept.shares', d)} * dropped${d}`, ' + ')};
      entries[at(kept.slot, id)] = value;
    }
    ${repeat(block, (b) => `sum${b} += ${member('kept.weights', b)} * value;`)}
  }
  ${repeat(block, (b) => `if (${b} < now.targetCount) { entries[at(${member('now.targets', b)}, id)] = sum${b}; }`)}`,
)}`,
  );
}
