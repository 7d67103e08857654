// The coarsest level of a line solve: it finds all nodes of a short ladder, its ends included, in one dispatch.
import { linearEntry, output, wgsl, WORKGROUP_SIZE } from '../common.js';
import { ladderShader, SEGMENT, type Direction, type LineShader } from './ladder.js';

/** The most links that a line may have left. */
export const WHOLE_LINKS = WORKGROUP_SIZE * SEGMENT;

const BINDINGS = [output('finer', 'Link'), output('result', 'Lane')];

const ALGEBRA = wgsl`
fn linkAt(line: u32, i: u32) -> u32 { return at(line, i, shape.links); }
fn nodeAt(line: u32, i: u32) -> u32 { return at(line, i, shape.links + 1); }

fn joinAll(line: u32, first: u32, end: u32) -> Link {
  var joined = finer[linkAt(line, first)];
  for (var i = first + 1; i < end; i++) { joined = join(joined, finer[linkAt(line, i)]); }
  return joined;
}

struct Ends { left: Lane, right: Lane }

// Solves a line that has become one link for those of its ends that are not fixed.
fn endsOf(whole: Link) -> Ends {
  if (shape.isPeriodic != 0) {
    let both = (whole.feedLeft + whole.feedRight) / (whole.leakLeft + whole.leakRight);
    return Ends(both, both);
  }
  var ends = Ends();
  let leftPivot = whole.pullLeft + whole.leakLeft;
  if (shape.leftIsFree == 0) {
    if (shape.rightIsFree != 0) { ends.right = whole.feedRight / (whole.pullRight + whole.leakRight); }
    return ends;
  }
  let share = whole.pullRight / leftPivot;
  if (shape.rightIsFree != 0) {
    ends.right = (whole.feedRight + share * whole.feedLeft) / (whole.leakRight + share * whole.leakLeft);
  }
  ends.left = (whole.feedLeft + whole.pullLeft * ends.right) / leftPivot;
  return ends;
}

// Stores the nodes from first to end − 1. On the way out, each one's share waits in the link that it has used up.
fn expand(line: u32, first: u32, end: u32, ends: Ends) {
  var joined = finer[linkAt(line, first)];
  for (var i = first + 1; i < end; i++) {
    let next = finer[linkAt(line, i)];
    let node = pending(joined, next, ends.left);
    result[nodeAt(line, i)] = node.base;
    finer[linkAt(line, i)].rise = node.share;
    joined = join(joined, next);
  }
  var value = ends.right;
  if (end == shape.links) { result[nodeAt(line, end)] = value; }
  for (var i = end - 1; i > first; i--) {
    value = result[nodeAt(line, i)] + finer[linkAt(line, i)].rise * value;
    result[nodeAt(line, i)] = value;
  }
  result[nodeAt(line, first)] = ends.left;
}`;

/** One invocation for each line. It suits a software adapter, where barriers are ruinous. */
export function serialShader(axis: Direction): LineShader {
  const body = wgsl`
  let line = id;
  var ends = Ends();
  if (shape.isPeriodic + shape.leftIsFree + shape.rightIsFree > 0) { ends = endsOf(joinAll(line, 0, shape.links)); }
  expand(line, 0, shape.links, ends);`;
  return ladderShader(axis, BINDINGS, ALGEBRA + linearEntry('shape.lines', body));
}

/** One workgroup for each line, which joins its invocations' stretches by cyclic reduction. It keeps a GPU full. */
export function cooperativeShader(axis: Direction): LineShader {
  return ladderShader(
    axis,
    BINDINGS,
    wgsl`${ALGEBRA}
var<workgroup> links: array<Link, ${WORKGROUP_SIZE}>;
var<workgroup> nodes: array<Lane, ${WORKGROUP_SIZE + 1}>;

@compute @workgroup_size(${WORKGROUP_SIZE})
fn main(
  @builtin(local_invocation_index) own: u32,
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) workgroups: vec3u,
) {
  let line = group.y * workgroups.x + group.x;
  if (line >= shape.lines || control.halted != 0) { return; }
  let stretch = (shape.links + ${WORKGROUP_SIZE - 1}) / ${WORKGROUP_SIZE};
  let count = (shape.links + stretch - 1) / stretch;
  let first = own * stretch;
  let end = min(first + stretch, shape.links);
  if (own < count) { links[own] = joinAll(line, first, end); }

  // Each invocation eliminates the node at its stretch's beginning, in the round of its lowest set bit.
  let reach = own & (0 - own);
  var before: Link;
  var after: Link;
  for (var round = 1u; round < count; round *= 2) {
    workgroupBarrier();
    if (reach == round && own < count) {
      before = links[own - reach];
      after = links[own];
      links[own - reach] = join(before, after);
    }
  }
  workgroupBarrier();
  if (own == 0) {
    let ends = endsOf(links[0]);
    nodes[0] = ends.left;
    nodes[count] = ends.right;
  }
  for (var round = ${WORKGROUP_SIZE / 2}u; round > 0; round /= 2) {
    workgroupBarrier();
    if (reach == round && own < count) {
      let node = pending(before, after, nodes[own - reach]);
      nodes[own] = node.base + node.share * nodes[min(own + reach, count)];
    }
  }
  workgroupBarrier();
  if (own < count) { expand(line, first, end, Ends(nodes[own], nodes[own + 1])); }
}`,
  );
}
