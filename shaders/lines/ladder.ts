// Tridiagonal solves along grid lines, by cutting each line into segments.
//
// Think of a line as a ladder of resistors: a link joins two nodes, and each node leaks to ground. Eliminating the
// inner nodes of a segment leaves one link of the same kind, so `reduce` turns a line into one SEGMENT times shorter.
// When few links are left, whole.ts solves them, and `expand` recovers each segment's inner nodes. No coefficient is
// ever a difference, so a leak of 1 survives beside a conductance of 10^7, where the textbook pivot 1 + 2r loses it.
import { linearEntry, shader, wgsl, type Binding, type Shader } from '../common.js';

/** Links per segment. */
export const SEGMENT = 16;
/** Members of a Link. */
export const LINK_LANES = 7;

/** `links` and `segments` count along a line, and `stride` is the vec4f units in a row of a field. */
const SIZES = ['lines', 'links', 'segments', 'stride', 'isPeriodic', 'leftIsFree', 'rightIsFree'] as const;
export type LineSize = (typeof SIZES)[number];
export type LineShader = Shader<LineSize>;

/** Along x an invocation takes one line. Along y it takes four, side by side, and `lines` counts those groups. */
export type Direction = 'x' | 'y';

/** The two kernels of one level. */
export interface LevelShaders {
  /** Replaces each segment by one link in `coarser`. */
  readonly reduce: LineShader;
  /** Solves for the nodes of each segment in `result`, given the values at its `ends`. */
  readonly expand: LineShader;
}

/** A shader with the algebra of links ahead of its `code`. */
export function ladderShader(
  axis: Direction,
  bindings: readonly (Binding | false)[],
  code: string,
): LineShader {
  return shader(
    SIZES,
    bindings,
    wgsl`
alias Lane = ${axis === 'x' ? 'f32' : 'vec4f'};

// Keeps a compiler with fast math from regrouping the arithmetic around a value: see FENCES in common.ts.
fn fence(x: Lane) -> Lane { return bitcast<Lane>(bitcast<${axis === 'x' ? 'u32' : 'vec4u'}>(x) ^ ${axis === 'x' ? 'u32' : 'vec4u'}(shape.zero)); }

// The current into the left node is  pullLeft·(right − left + rise) − leakLeft·left + feedLeft,
// and that into the right node is   −pullRight·(right − left + rise) − leakRight·right + feedRight.
struct Link { pullLeft: Lane, pullRight: Lane, leakLeft: Lane, leakRight: Lane, feedLeft: Lane, feedRight: Lane, rise: Lane }

// One over the diagonal of the node between two links.
fn inversePivot(a: Link, b: Link) -> Lane {
  return fence(1 / (a.pullRight + b.pullLeft + (a.leakRight + b.leakLeft)));
}

// Eliminates the node between two links.
fn join(a: Link, b: Link) -> Link {
  let leak = a.leakRight + b.leakLeft;
  let feed = a.feedRight + b.feedLeft;
  let toLeft = a.pullLeft * inversePivot(a, b);
  let toRight = fence(b.pullRight * inversePivot(a, b));
  // Equal pulls must round alike: a difference would act as a drift, and add up along the line.
  return Link(
    fence(a.pullLeft * fence(b.pullLeft * inversePivot(a, b))),
    fence(a.pullRight * toRight),
    a.leakLeft + leak * toLeft,
    b.leakRight + leak * toRight,
    a.feedLeft + (feed + leak * a.rise) * toLeft,
    b.feedRight + (feed - leak * b.rise) * toRight,
    a.rise + b.rise,
  );
}

// The node between two links has the value base + share·(the node to its right), given the far left one.
struct Pending { base: Lane, share: Lane }
fn pending(a: Link, b: Link, left: Lane) -> Pending {
  let known = a.pullRight * (left - a.rise) + b.pullLeft * b.rise + (a.feedRight + b.feedLeft);
  return Pending(known * inversePivot(a, b), b.pullLeft * inversePivot(a, b));
}

// Where item i of a line lies in a coarse array, such that neighbouring invocations touch neighbouring words.
fn at(line: u32, i: u32, count: u32) -> u32 {
  return ${axis === 'x' ? 'line * count + i' : 'i * shape.lines + line'};
}

fn endAt(line: u32, end: u32) -> u32 { return at(line, end, shape.segments + 1); }
${code}`,
  );
}

/** `body` runs once for each segment, and knows its `line`, its number `segment` and its `first` node. */
export function segmentShader(
  axis: Direction,
  bindings: readonly (Binding | false)[],
  declarations: string,
  body: string,
): LineShader {
  const located = wgsl`
  let line = ${axis === 'x' ? 'id / shape.segments' : 'id % shape.lines'};
  let segment = ${axis === 'x' ? 'id % shape.segments' : 'id / shape.lines'};
  let first = segment * ${SEGMENT};
${body}`;
  return ladderShader(axis, bindings, declarations + linearEntry('shape.lines * shape.segments', located));
}
