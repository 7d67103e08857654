// The levels of a line solve whose links take many loads: the coarse ones, and the finest when coefficients vary.
// They are loops, since unrolled they take llvmpipe many seconds to compile.
import { input, output, step, wgsl, type Binding } from '../common.js';
import { SEGMENT, segmentShader, type Direction, type LevelShaders } from './ladder.js';

const REDUCE = wgsl`
  var joined = link(line, first);
  for (var i = first + 1; i < min(first + ${SEGMENT}, shape.links); i++) {
    joined = join(joined, link(line, i));
  }
  coarser[at(line, segment, shape.segments)] = joined;`;

const EXPAND = wgsl`
  let count = min(${SEGMENT}, shape.links - first);
  let left = ends[endAt(line, segment)];
  var nodes: array<Pending, ${SEGMENT}>;
  nodes[0] = Pending(left, Lane());
  var joined = link(line, first);
  for (var i = 1u; i < count; i++) {
    let next = link(line, first + i);
    nodes[i] = pending(joined, next, left);
    joined = join(joined, next);
  }
  var value = ends[endAt(line, segment + 1)];
  if (first + count == shape.links) { result[nodeAt(line, shape.links)] = value; }
  for (var i = count; i > 0; i--) {
    value = nodes[i - 1].base + nodes[i - 1].share * value;
    result[nodeAt(line, first + i - 1)] = value;
  }`;

/** `access` defines `link(line, i)`, and `nodeAt(line, i)`, the place of a node in `result`. */
function loopedShaders(axis: Direction, inputs: readonly Binding[], access: string): LevelShaders {
  return {
    reduce: segmentShader(axis, [...inputs, output('coarser', 'Link')], access, REDUCE),
    expand: segmentShader(axis, [...inputs, input('ends', 'Lane'), output('result', 'Lane')], access, EXPAND),
  };
}

export function coarseShaders(axis: Direction): LevelShaders {
  const access = wgsl`
fn link(line: u32, i: u32) -> Link { return finer[at(line, i, shape.links)]; }
fn nodeAt(line: u32, i: u32) -> u32 { return at(line, i, shape.links + 1); }`;
  return loopedShaders(axis, [input('finer', 'Link')], access);
}

interface BandedVariant {
  readonly hasLower: boolean;
  readonly hasLeak: boolean;
}

/** The finest level, with coefficients from fields. */
export function bandedShaders(axis: Direction, { hasLower, hasLeak }: BandedVariant): LevelShaders {
  const leak = (node: string): string => (hasLeak ? `1 + now.scale * leak[${node}]` : 'Lane(1)');
  const access = wgsl`
struct Step { @size(16) scale: f32 }

fn nodeAt(line: u32, i: u32) -> u32 {
  return ${axis === 'x' ? '4 * shape.stride * line + i' : 'shape.stride * i + line'};
}

// A link carries the leak and the source of its left node, and the last one also those of a free right end.
fn link(line: u32, i: u32) -> Link {
  let here = nodeAt(line, i);
  let next = nodeAt(line, i + 1);
  let back = ${hasLower ? 'lower[next]' : 'upper[here]'};
  var made = Link(now.scale * upper[here], now.scale * back, ${leak('here')}, Lane(), source[here], Lane(), Lane());
  if (i + 1 == shape.links && shape.rightIsFree != 0) {
    made.leakRight = ${leak('next')};
    made.feedRight = source[next];
  }
  return made;
}`;
  const names = ['source', 'upper', ...(hasLower ? ['lower'] : []), ...(hasLeak ? ['leak'] : [])];
  const fields = names.map((name) => input(name, 'Lane'));
  return loopedShaders(axis, [step('Step'), ...fields], access);
}
