// One pass of a transform along y, driven by tables of rows and factors. An invocation does one butterfly on four
// columns, and a workgroup shares its butterfly, so rows are read and written whole and there are no barriers.
import { COMPLEX_ARITHMETIC, emitTransform } from './butterfly.js';
import { input, output, repeat, shader, Statements, wgsl, type Shader } from './common.js';

/** Narrow, because rows are short and an invocation needs many registers. */
export function transformWorkgroupSize(loops: boolean): number {
  // One that loops is a single vector of a software adapter, so that it has the most rounds to spread its taps over.
  return loops ? 8 : 32;
}

const SIZES = [
  'butterflies',
  'units',
  'sourceFirst',
  'sourceStride',
  'targetFirst',
  'targetStride',
  'firstUnit',
  'left',
  'right',
] as const;

export interface TransformVariant {
  readonly radix: number;
  readonly scalesOutput: boolean;
  readonly isFirst: boolean;
  readonly isLast: boolean;
  /** Whether an invocation takes several units, to load its taps once for all of them. */
  readonly loops: boolean;
}

export function transformShader({
  radix,
  scalesOutput,
  isFirst,
  isLast,
  loops,
}: TransformVariant): Shader<(typeof SIZES)[number]> {
  // Without factors, the output rows are evenly spaced, which saves loading most of their taps.
  const tap = (leg: number): string =>
    scalesOutput || leg < radix + 2 ? `taps[first + ${leg}]` : `2 * tap${leg - 1} - tap${leg - 2}`;
  const code = new Statements();
  const legs = Array.from({ length: radix }, (_, leg) => code.define(`load(tap${leg}, unit)`));
  const stores = emitTransform(code, legs).map((value, leg) => `store(tap${radix + leg}, unit, ${value});`);
  return shader(
    SIZES,
    [input('taps', 'vec4f'), input('source', 'vec4f'), output('result', 'vec4f')],
    wgsl`
// A tap is a complex factor in xy, and a row in z, which is negative for an unwanted output.
${COMPLEX_ARITHMETIC}

// Unwanted columns must neither disturb those they are paired with, nor pick up their rounding.
fn masked(value: vec4f, unit: u32) -> vec4f {
  let columns = 4 * (shape.firstUnit + unit) + vec4u(0, 1, 2, 3);
  return select(vec4f(), value, (columns >= vec4u(shape.left)) & (columns < vec4u(shape.right)));
}

fn load(tap: vec4f, unit: u32) -> vec4f {
  var value = source[shape.sourceFirst + u32(tap.z) * shape.sourceStride + unit];
#if ${isFirst}
  value = masked(value, unit);
#endif
  return times(value, tap.xy);
}

fn store(tap: vec4f, unit: u32, sum: vec4f) {
  var value = sum;
#if ${scalesOutput}
  if (tap.z < 0) { return; }
  value = times(value, tap.xy);
#endif
#if ${isLast}
  value = masked(value, unit);
#endif
  result[shape.targetFirst + u32(tap.z) * shape.targetStride + unit] = value;
}

@compute @workgroup_size(${transformWorkgroupSize(loops)})
fn main(
  @builtin(global_invocation_id) position: vec3u,
  @builtin(workgroup_id) group: vec3u,
  @builtin(num_workgroups) workgroups: vec3u,
) {
  let butterfly = group.z * workgroups.y + group.y;
  if (butterfly >= shape.butterflies || control.halted != 0) { return; }
  let first = ${2 * radix} * butterfly;
  ${repeat(2 * radix, (leg) => `let tap${leg} = ${tap(leg)};`)}
#if ${loops}
  for (var unit = position.x; unit < shape.units; unit += workgroups.x * ${transformWorkgroupSize(loops)}) {
#else
  let unit = position.x;
  if (unit < shape.units) {
#endif
    ${code.toString()}
    ${stores.join('\n  ')}
  }
}`,
  );
}
