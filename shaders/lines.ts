// Tridiagonal solves along grid lines, by cutting each line into segments.
//
// Think of a line as a ladder of resistors: a link joins two nodes, and each node leaks to ground. Eliminating the
// inner nodes of a segment leaves one link of the same kind, so `reduce` turns a line into one SEGMENT times shorter.
// When one segment is left, `expand` recovers the inner nodes from the two ends, level by level. No coefficient is
// ever a difference, so a leak of 1 survives beside a conductance of 10^7, where the textbook pivot 1 + 2r loses it.
import { input, linearEntry, output, repeat, shader, step, wgsl, type Shader } from './common.js';

/** Links per segment. */
export const SEGMENT = 16;
/** Members of a Link. */
export const LINK_LANES = 6;

/** `links` and `segments` count along a line, and `stride` is the vec4f units in a row of a field. */
const SIZES = ['lines', 'links', 'segments', 'stride'] as const;
export type LineShader = Shader<(typeof SIZES)[number]>;

export interface LineVariant {
  /** Along x an invocation takes one line. Along y it takes four, side by side, and `lines` counts those groups. */
  readonly axis: 'x' | 'y';
  /** The finest level reads fields; the others read the links that the level below has left. */
  readonly isFinest: boolean;
  readonly hasOffset: boolean;
  readonly hasShift: boolean;
}

function ladder({ axis, isFinest, hasShift }: LineVariant): string {
  return wgsl`
alias Lane = ${axis === 'x' ? 'f32' : 'vec4f'};

// The current into the left node is  conductance·(right − left + rise) − leakLeft·left + feedLeft,
// and that into the right node is   −conductance·(right − left + rise) − leakRight·right + feedRight.
struct Link { conductance: Lane, leakLeft: Lane, leakRight: Lane, feedLeft: Lane, feedRight: Lane, rise: Lane }
struct Step { coupling: f32, shiftScale: f32 }

// Lines are filled up to whole segments with short circuits.
const SHORT = 1e30f;

// One over the diagonal of the node between two links.
fn inversePivot(a: Link, b: Link) -> Lane {
  return 1 / (a.conductance + b.conductance + (a.leakRight + b.leakLeft));
}

// Eliminates the node between two links.
fn join(a: Link, b: Link) -> Link {
  let leak = a.leakRight + b.leakLeft;
  let feed = a.feedRight + b.feedLeft;
  let toLeft = a.conductance * inversePivot(a, b);
  let toRight = b.conductance * inversePivot(a, b);
  return Link(
    a.conductance * toRight,
    a.leakLeft + leak * toLeft,
    b.leakRight + leak * toRight,
    a.feedLeft + (feed + leak * a.rise) * toLeft,
    b.feedRight + (feed - leak * b.rise) * toRight,
    a.rise + b.rise,
  );
}

// Where item i of a line lies in a coarse array, such that neighbouring invocations touch neighbouring words.
fn at(line: u32, i: u32, count: u32) -> u32 {
  return ${axis === 'x' ? 'line * count + i' : 'i * shape.lines + line'};
}

#if ${isFinest}
fn fineLink(line: u32, i: u32, feed: Lane, rise: Lane) -> Link {
  let exists = i < shape.links;
  let leak = Lane(1)${hasShift ? ' + now.shiftScale * shifts[line]' : ''};
  let conductance = Lane(select(SHORT, now.coupling, exists));
  return Link(conductance, leak, Lane(), select(Lane(), feed, exists), Lane(), select(Lane(), rise, exists));
}
#else
fn coarseLink(line: u32, i: u32) -> Link {
  if (i < shape.links) { return finer[at(line, i, shape.links)]; }
  return Link(Lane(SHORT), Lane(), Lane(), Lane(), Lane(), Lane());
}
#endif`;
}

/** Defines `${field}0`, `${field}1`, … as the values at the first `count` nodes of the segment. */
function loadNodes(axis: 'x' | 'y', field: string, count: number): string {
  if (axis === 'y') {
    return repeat(
      count,
      (i) => `let ${field}${i} = ${field}[min(first + ${i}, shape.links) * shape.stride + line];`,
    );
  }
  const unit = (k: number): string =>
    `let ${field}Unit${k} = ${field}[line * shape.stride + min(first / 4 + ${k}, shape.stride - 1)];`;
  return wgsl`${repeat(Math.ceil(count / 4), unit)}
  ${repeat(count, (i) => `let ${field}${i} = ${field}Unit${i >> 2}[${i % 4}];`)}`;
}

/** Finds the invocation's segment, and defines its links and the joined links `upTo0`, `upTo1`, … from its left end. */
function joinSegment({ axis, isFinest, hasOffset }: LineVariant): string {
  const rise = (i: number): string => (hasOffset ? `offset${i + 1} - offset${i}` : 'Lane()');
  const link = (i: number): string =>
    isFinest ? `fineLink(line, first + ${i}, source${i}, ${rise(i)})` : `coarseLink(line, first + ${i})`;
  return wgsl`
  let line = ${axis === 'x' ? 'id / shape.segments' : 'id % shape.lines'};
  let segment = ${axis === 'x' ? 'id % shape.segments' : 'id / shape.lines'};
  let first = segment * ${SEGMENT};
#if ${isFinest}
  ${loadNodes(axis, 'source', SEGMENT)}
#endif
#if ${hasOffset}
  ${loadNodes(axis, 'offset', SEGMENT + 1)}
#endif
  ${repeat(SEGMENT, (i) => `let link${i} = ${link(i)};`)}
  let upTo0 = link0;
  ${repeat(SEGMENT - 1, (i) => `let upTo${i + 1} = join(upTo${i}, link${i + 1});`)}`;
}

function lineShader(
  variant: LineVariant,
  results: LineShader['bindings'],
  functions: string,
  body: string,
): LineShader {
  const { isFinest, hasOffset, hasShift } = variant;
  return shader(
    SIZES,
    [
      isFinest && step('Step'),
      isFinest ? input('source', 'vec4f') : input('finer', 'Link'),
      hasOffset && input('offset', 'vec4f'),
      hasShift && input('shifts', 'Lane'),
      ...results,
    ],
    ladder(variant) + functions + linearEntry('shape.lines * shape.segments', joinSegment(variant) + body),
  );
}

/** Replaces each segment by one link. */
export function reduceShader(variant: LineVariant): LineShader {
  const store = wgsl`
  coarser[at(line, segment, shape.segments)] = upTo${SEGMENT - 1};`;
  return lineShader(variant, [output('coarser', 'Link')], '', store);
}

/** Stores `node0`, `node1`, … If the line ends exactly with a segment, that segment also clears the end node. */
function storeNodes({ axis, isFinest }: LineVariant): string {
  if (!isFinest) {
    const store = (i: number): string =>
      `if (first + ${i} < shape.links) { result[at(line, first + ${i}, shape.links + 1)] = node${i}; }`;
    return repeat(SEGMENT, store);
  }
  const [size, index] = axis === 'x' ? [4, 'line * shape.stride + i / 4'] : [1, 'i * shape.stride + line'];
  const values = (k: number): string => repeat(size, (i) => `node${k * size + i}`, ', ');
  return wgsl`
  ${repeat(SEGMENT / size, (k) => `{ let i = first + ${k * size}; if (i <= shape.links) { result[${index}] = vec4f(${values(k)}); } }`)}
  { let i = first + ${SEGMENT}; if (i == shape.links) { result[${index}] = vec4f(); } }`;
}

/** Solves for the inner nodes of each segment, given the values at its ends. */
export function expandShader(variant: LineVariant): LineShader {
  const between = wgsl`
// Node i lies between links a and b, whose far ends have the values left and right.
fn between(i: u32, a: Link, b: Link, left: Lane, right: Lane) -> Lane {
  let known = a.conductance * (left - a.rise) + b.conductance * b.rise + (a.feedRight + b.feedLeft);
  return select(Lane(), known * inversePivot(a, b) + (b.conductance * inversePivot(a, b)) * right, i < shape.links);
}`;
  const inner = (i: number): string =>
    `let node${i} = between(first + ${i}, upTo${i - 1}, link${i}, node0, node${i + 1});`;
  const body = wgsl`
  let node0 = ends[at(line, segment, shape.segments + 1)];
  let node${SEGMENT} = ends[at(line, segment + 1, shape.segments + 1)];
  ${repeat(SEGMENT - 1, (k) => inner(SEGMENT - 1 - k))}
  ${storeNodes(variant)}`;
  const results = [input('ends', 'Lane'), output('result', variant.isFinest ? 'vec4f' : 'Lane')];
  return lineShader(variant, results, between, body);
}
