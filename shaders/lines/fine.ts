// The finest level of a line solve with constant coefficients and fixed ends. It is unrolled, so a segment stays in registers.
import { input, output, repeat, step, wgsl } from '../common.js';
import { SEGMENT, segmentShader, type Direction, type LevelShaders } from './ladder.js';

export interface FineVariant {
  readonly axis: Direction;
  readonly hasSource: boolean;
  readonly hasOffset: boolean;
  readonly bendsSource: boolean;
  readonly hasShift: boolean;
}

const DECLARATIONS = wgsl`
struct Step { coupling: f32, shiftScale: f32 }

// The link from node i to node i + 1, which carries the leak and the source of node i.
// Past the end of the line it is a short circuit, so that every segment is whole.
fn fineLink(i: u32, leak: Lane, feed: Lane, rise: Lane) -> Link {
  let exists = i < shape.links;
  let conductance = Lane(select(1e30, now.coupling, exists));
  return Link(conductance, conductance, leak, Lane(), select(Lane(), feed, exists), Lane(), select(Lane(), rise, exists));
}

fn resolve(i: u32, node: Pending, right: Lane) -> Lane {
  return select(Lane(), node.base + node.share * right, i < shape.links);
}`;

/** Defines `${field}0`, `${field}1`, … as the values at the first `count` nodes of the segment. */
function loadNodes(axis: Direction, field: string, count: number): string {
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

/** Defines the segment's links, and `upTo0`, `upTo1`, … as its links joined from the left end. */
function joinSegment({ axis, hasSource, hasOffset, bendsSource, hasShift }: FineVariant): string {
  const bent = [...(hasOffset ? ['offset'] : []), ...(bendsSource ? ['source'] : [])];
  const rise = (i: number): string =>
    bent.map((field) => `fence(${field}${i + 1} - ${field}${i})`).join(' + ') || 'Lane()';
  const feed = (i: number): string => (hasSource ? `source${i}` : 'Lane()');
  return wgsl`
  var leak = Lane(1);
#if ${hasShift}
  leak += now.shiftScale * shifts[line];
#endif
#if ${hasSource}
  ${loadNodes(axis, 'source', SEGMENT + Number(bendsSource))}
#endif
#if ${hasOffset}
  ${loadNodes(axis, 'offset', SEGMENT + 1)}
#endif
  ${repeat(SEGMENT, (i) => `let link${i} = fineLink(first + ${i}, leak, ${feed(i)}, ${rise(i)});`)}
  let upTo0 = link0;
  ${repeat(SEGMENT - 1, (i) => `let upTo${i + 1} = join(upTo${i}, link${i + 1});`)}`;
}

/** Stores `node0`, `node1`, … If the line ends exactly with a segment, that segment also clears the end node. */
function storeNodes(axis: Direction): string {
  const [size, index] = axis === 'x' ? [4, 'line * shape.stride + i / 4'] : [1, 'i * shape.stride + line'];
  const store = (k: number): string => {
    const values = repeat(size, (i) => `node${k * size + i}`, ', ');
    return `{ let i = first + ${k * size}; if (i <= shape.links) { result[${index}] = vec4f(${values}); } }`;
  };
  return wgsl`${repeat(SEGMENT / size, store)}
  { let i = first + ${SEGMENT}; if (i == shape.links) { result[${index}] = vec4f(); } }`;
}

export function fineShaders(variant: FineVariant): LevelShaders {
  const { axis, hasSource, hasOffset, hasShift } = variant;
  const inputs = [
    step('Step'),
    hasSource && input('source', 'vec4f'),
    hasOffset && input('offset', 'vec4f'),
    hasShift && input('shifts', 'Lane'),
  ];
  const inner = (i: number): string =>
    `let node${i} = resolve(first + ${i}, pending(upTo${i - 1}, link${i}, node0), node${i + 1});`;

  const reduce = wgsl`${joinSegment(variant)}
  coarser[at(line, segment, shape.segments)] = upTo${SEGMENT - 1};`;
  const expand = wgsl`${joinSegment(variant)}
  let node0 = ends[endAt(line, segment)];
  let node${SEGMENT} = ends[endAt(line, segment + 1)];
  ${repeat(SEGMENT - 1, (k) => inner(SEGMENT - 1 - k))}
  ${storeNodes(axis)}`;
  return {
    reduce: segmentShader(axis, [...inputs, output('coarser', 'Link')], DECLARATIONS, reduce),
    expand: segmentShader(
      axis,
      [...inputs, input('ends', 'Lane'), output('result', 'vec4f')],
      DECLARATIONS,
      expand,
    ),
  };
}
