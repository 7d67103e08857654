// The levels of a line solve above the finest, which read the links that the level below has left. They do little of
// the work, so they are loops: unrolled, they take llvmpipe seconds to compile.
import { input, output, wgsl } from '../common.js';
import { SEGMENT, segmentShader, type Direction, type LevelShaders } from './ladder.js';

const LINK = wgsl`
fn link(line: u32, i: u32) -> Link { return finer[at(line, i, shape.links)]; }`;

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
  for (var i = count; i > 0; i--) {
    value = nodes[i - 1].base + nodes[i - 1].share * value;
    result[at(line, first + i - 1, shape.links + 1)] = value;
  }`;

export function coarseShaders(axis: Direction): LevelShaders {
  const finer = input('finer', 'Link');
  return {
    reduce: segmentShader(axis, [finer, output('coarser', 'Link')], LINK, REDUCE),
    expand: segmentShader(axis, [finer, input('ends', 'Lane'), output('result', 'Lane')], LINK, EXPAND),
  };
}
