// The levels of a line solve whose elements take many loads: the coarse ones, and the finest when coefficients vary.
// They are loops, since unrolled they take llvmpipe many seconds to compile.
import { input, output, step, wgsl, type Binding } from '../common.js';
import { LINE_STEP, SEGMENT, segmentShader, type Direction, type LevelShaders } from './partition.js';

const REDUCE = wgsl`
  var joined = element(line, first);
  for (var i = first + 1; i < min(first + ${SEGMENT}, shape.elements); i++) {
    joined = join(joined, element(line, i));
  }
  coarser[at(line, segment, shape.segments)] = joined;`;

const EXPAND = wgsl`
  let count = min(${SEGMENT}, shape.elements - first);
  let left = ends[endAt(line, segment)];
  var nodes: array<Pending, ${SEGMENT}>;
  nodes[0] = Pending(left, Lane());
  var joined = element(line, first);
  for (var i = 1u; i < count; i++) {
    let next = element(line, first + i);
    nodes[i] = pending(joined, next, left);
    joined = join(joined, next);
  }
  var value = ends[endAt(line, segment + 1)];
  if (first + count == shape.elements) { result[nodeAt(line, shape.elements)] = value; }
  for (var i = count; i > 0; i--) {
    value = nodes[i - 1].base + nodes[i - 1].multiplier * value;
    result[nodeAt(line, first + i - 1)] = value;
  }`;

/** `access` defines `element(line, i)`, and `nodeAt(line, i)`, the place of a node in `result`. */
function loopedShaders(direction: Direction, inputs: readonly Binding[], access: string): LevelShaders {
  return {
    reduce: segmentShader(direction, [...inputs, output('coarser', 'Element')], access, REDUCE),
    expand: segmentShader(
      direction,
      [...inputs, input('ends', 'Lane'), output('result', 'Lane')],
      access,
      EXPAND,
    ),
  };
}

export function coarseShaders(direction: Direction): LevelShaders {
  const access = wgsl`
fn element(line: u32, i: u32) -> Element { return finer[at(line, i, shape.elements)]; }
fn nodeAt(line: u32, i: u32) -> u32 { return at(line, i, shape.elements + 1); }`;
  return loopedShaders(direction, [input('finer', 'Element')], access);
}

interface BandedVariant {
  readonly hasLower: boolean;
  readonly hasExcess: boolean;
}

/** The finest level, with coefficients from fields. */
export function bandedShaders(direction: Direction, { hasLower, hasExcess }: BandedVariant): LevelShaders {
  const excess = (node: string): string => (hasExcess ? `1 + now.coupling * excess[${node}]` : 'Lane(1)');
  const access = wgsl`
fn nodeAt(line: u32, i: u32) -> u32 {
  return ${direction === 'rows' ? '4 * shape.stride * line + i' : 'shape.stride * i + columnStart(line)'};
}

// An element carries the excess and the source of its left node, and the last one also those of a Neumann right end.
fn element(line: u32, i: u32) -> Element {
  let here = nodeAt(line, i);
  let next = nodeAt(line, i + 1);
  let back = ${hasLower ? 'lower[next]' : 'upper[here]'};
  var made = Element(now.coupling * upper[here], now.coupling * back, ${excess('here')}, Lane(), source[here], Lane(), Lane());
  if (i + 1 == shape.elements && shape.rightIsNeumann != 0) {
    made.excessRight = ${excess('next')};
    made.rhsRight = source[next];
  }
  return made;
}`;
  const names = ['source', 'upper', ...(hasLower ? ['lower'] : []), ...(hasExcess ? ['excess'] : [])];
  const fields = names.map((name) => input(name, 'Lane'));
  return loopedShaders(direction, [step(LINE_STEP), ...fields], access);
}
