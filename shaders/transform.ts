// One pass of a transform down the columns of an array, driven by tables of rows and factors. An invocation does one butterfly on four
// columns, and a workgroup shares its butterfly, so rows are read and written whole and there are no barriers.
import { COMPLEX_ARITHMETIC, emitTransform } from './butterfly.js';
import { input, output, repeat, shader, Statements, wgsl, type Shader } from './common.js';

/** Narrow, because rows are short and an invocation needs many registers. */
export function transformWorkgroupSize(loops: boolean): number {
  // One that loops is a single vector of a software adapter, so that it has the most rounds to spread its taps over.
  return loops ? 8 : 32;
}

/**
 * The wanted columns are those from `left` to before `right`. In 3D that holds in each `period` of columns, and of the
 * periods those from `low` to before `high`. Where the array is a stack of blocks, `blockGap` more units lie between two.
 */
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
  'period',
  'low',
  'high',
  'blockGap',
] as const;

export interface TransformVariant {
  readonly radix: number;
  readonly scalesOutput: boolean;
  readonly isFirst: boolean;
  readonly isLast: boolean;
  /** Whether an invocation takes several units, to load its taps once for all of them. */
  readonly loops: boolean;
  readonly hasPlanes: boolean;
}

export function transformShader({
  radix,
  scalesOutput,
  isFirst,
  isLast,
  loops,
  hasPlanes,
}: TransformVariant): Shader<(typeof SIZES)[number]> {
  // Without factors, the output rows are evenly spaced, which saves loading most of their taps.
  const tap = (leg: number): string =>
    scalesOutput || leg < radix + 2 ? `taps[first + ${leg}]` : `2 * tap${leg - 1} - tap${leg - 2}`;
  const start = (array: string, isOutermost: boolean): string =>
    `shape.${array}First + unit${isOutermost && hasPlanes ? ` + (shape.firstUnit + unit) / shape.${array}Stride * shape.blockGap` : ''}`;
  const code = new Statements();
  const legs = Array.from({ length: radix }, (_, leg) => code.define(`load(tap${leg}, sourceAt, wanted)`));
  const stores = emitTransform(code, legs).map(
    (value, leg) => `store(tap${radix + leg}, targetAt, wanted, ${value});`,
  );
  return shader(
    SIZES,
    [input('taps', 'vec4f'), input('source', 'vec4f'), output('result', 'vec4f')],
    wgsl`
// A tap is a complex factor in xy, and a row in z, which is negative for an unwanted output.
${COMPLEX_ARITHMETIC}

// Unwanted columns must neither disturb those they are paired with, nor pick up their rounding.
fn wantedIn(unit: u32) -> vec4<bool> {
  let columns = 4 * (shape.firstUnit + unit) + vec4u(0, 1, 2, 3);
#if ${hasPlanes}
  let fast = columns % shape.period;
  let slow = columns / shape.period;
  return (fast >= vec4u(shape.left)) & (fast < vec4u(shape.right)) & (slow >= vec4u(shape.low)) & (slow < vec4u(shape.high));
#else
  return (columns >= vec4u(shape.left)) & (columns < vec4u(shape.right));
#endif
}

fn load(tap: vec4f, start: u32, wanted: vec4<bool>) -> vec4f {
  var value = source[start + u32(tap.z) * shape.sourceStride];
#if ${isFirst}
  value = select(vec4f(), value, wanted);
#endif
  return times(value, tap.xy);
}

fn store(tap: vec4f, start: u32, wanted: vec4<bool>, sum: vec4f) {
  var value = sum;
#if ${scalesOutput}
  if (tap.z < 0) { return; }
  value = times(value, tap.xy);
#endif
#if ${isLast}
  value = select(vec4f(), value, wanted);
#endif
  result[start + u32(tap.z) * shape.targetStride] = value;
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
    let wanted = wantedIn(unit);
    let sourceAt = ${start('source', isFirst)};
    let targetAt = ${start('target', isLast)};
    ${code.toString()}
    ${stores.join('\n  ')}
  }
}`,
  );
}
