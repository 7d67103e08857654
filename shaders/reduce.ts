// Sums and largest magnitudes over a region, up to four at once, in two kernels.
//
// Partial results travel as bits. The bits of magnitudes order as the numbers do, with NaN above infinity, so an
// integer maximum cannot lose a NaN as a floating-point one may.
import {
  CONTROL,
  input,
  linearEntry,
  output,
  repeat,
  shader,
  wgsl,
  WORKGROUP_SIZE,
  type Shader,
} from './common.js';
import {
  evaluateUnit,
  NODE_SIZES,
  nodeBindings,
  nodeDeclarations,
  type NodeProgram,
  type NodeSize,
} from './nodes.js';

export const RESULTS_PER_REDUCTION = 4;

const COMBINE = wgsl`
fn combine(a: vec4u, b: vec4u, isSum: vec4<bool>) -> vec4u {
  return select(max(a, b), bitcast<vec4u>(bitcast<vec4f>(a) + bitcast<vec4f>(b)), isSum);
}`;

const OVER_LANES = wgsl`
fn sumOf(x: vec4f) -> u32 { return bitcast<u32>((x.x + x.y) + (x.z + x.w)); }
fn largestOf(x: vec4f) -> u32 {
  let bits = opaqueBits(x) & vec4u(0x7fffffff);
  return max(max(bits.x, bits.y), max(bits.z, bits.w));
}`;

export interface ReducedValue {
  readonly how: 'sum' | 'largest';
  readonly value: string;
}

/** Each of `partials` invocations reduces every `partials`-th unit of the region. */
export function partialShader(
  program: NodeProgram,
  parts: readonly ReducedValue[],
): Shader<NodeSize | 'partials'> {
  const lanes = (lane: (part: ReducedValue) => string, spare: string): string =>
    repeat(RESULTS_PER_REDUCTION, (index) => (index < parts.length ? lane(parts[index]) : spare), ', ');
  const body = wgsl`
  var total = vec4u();
  for (var item = id; item < shape.units * shape.rows; item += shape.partials) {
    ${evaluateUnit(program, 'item')}
    let part = vec4u(${lanes(({ how, value }) => `${how}Of(select(vec4f(), ${value}, inside))`, '0')});
    total = combine(total, part, vec4(${lanes(({ how }) => String(how === 'sum'), 'false')}));
  }
  partials[id] = total;`;
  return shader(
    [...NODE_SIZES, 'partials'],
    [...nodeBindings(program, []), output('partials', 'vec4u')],
    nodeDeclarations(program) + COMBINE + OVER_LANES + linearEntry('shape.partials', body),
  );
}

/** One workgroup reduces the partial results into `count` registers. Bit k of `sums` says that result k is a sum. */
export const TOTAL_SHADER = shader(
  ['partials', 'count', 'sums', 'target0', 'target1', 'target2', 'target3'],
  [CONTROL, input('partials', 'vec4u')],
  wgsl`
var<workgroup> totals: array<vec4u, ${WORKGROUP_SIZE}>;
${COMBINE}

@compute @workgroup_size(${WORKGROUP_SIZE})
fn main(@builtin(local_invocation_index) id: u32) {
  let isSum = (vec4u(shape.sums) & vec4u(1, 2, 4, 8)) != vec4u();
  var total = vec4u();
  for (var k = id; k < shape.partials; k += ${WORKGROUP_SIZE}) { total = combine(total, partials[k], isSum); }
  totals[id] = total;
  workgroupBarrier();
  if (id > 0 || control.halted != 0) { return; }
  for (var k = 1u; k < min(shape.partials, ${WORKGROUP_SIZE}); k++) { total = combine(total, totals[k], isSum); }
  let targets = vec4u(shape.target0, shape.target1, shape.target2, shape.target3);
  for (var k = 0u; k < shape.count; k++) {
    control.registers[targets[k] / 4][targets[k] % 4] = bitcast<f32>(total[k]);
  }
}`,
);
