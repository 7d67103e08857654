// Stencils, reaction and boundary values: expressions evaluated on a rectangle of nodes, four nodes of a row at a time.
import {
  input,
  linearEntry,
  output,
  repeat,
  shader,
  step,
  wgsl,
  type Binding,
  type Shader,
} from './common.js';

/** The rectangle is `rows` rows of `units` vec4f from (firstUnit, firstRow); columns `left` to `right` − 1 count. */
const SIZES = ['stride', 'firstUnit', 'units', 'firstRow', 'rows', 'left', 'right'] as const;

/** The WGSL for each kind of leaf. Fields, scalars and profiles go by number, so no text of the user's is in a shader. */
export const LEAVES = {
  scalar: (index: number) => `vec4f(now.scalars[${index >> 2}][${index % 4}])`,
  /** `first` is where the profile begins in the buffer of all profiles. */
  profile: (first: number, axis: 'x' | 'y') =>
    axis === 'x' ? `profiles[${first} + unit]` : `vec4f(profiles[${first} + row / 4][row % 4])`,
  field: (index: number) => `here${index}`,
  secondDifference(index: number, axis: 'x' | 'y') {
    const field = `field${index}`;
    if (axis === 'y') return `bend(${field}[at - shape.stride], here${index},  ${field}[at + shape.stride])`;
    return `bendAlongRow(${field}[at - min(unit, 1)].w, here${index}, ${field}[at + u32(unit + 1 < shape.stride)].x)`;
  },
} as const;

export interface AssignProgram {
  readonly fields: number;
  readonly scalars: number;
  readonly hasProfiles: boolean;
  readonly watches: boolean;
  /** The definitions of the functions that the statements call. */
  readonly functions: string;
  readonly statements: string;
  readonly stores: readonly { readonly field: number; readonly value: string }[];
}

export function assignShader(program: AssignProgram): Shader<(typeof SIZES)[number]> {
  const { stores, watches } = program;
  const fields = Array.from({ length: program.fields }, (_, index) =>
    (stores.some(({ field }) => field === index) ? output : input)(`field${index}`, 'vec4f'),
  );
  const fault: Binding = { name: 'fault', type: 'atomic<u32>', access: 'read_write' };

  return shader(
    SIZES,
    [step('Step'), ...fields, program.hasProfiles && input('profiles', 'vec4f'), watches && fault],
    wgsl`
struct Step { number: u32, zero: u32, scalars: array<vec4f, ${Math.max(1, Math.ceil(program.scalars / 4))}> }

// A difference of differences: for close values the inner ones are exact.
fn bend(before: vec4f, here: vec4f, after: vec4f) -> vec4f { return (after - here) - (here - before); }
fn bendAlongRow(before: f32, here: vec4f, after: f32) -> vec4f {
  return bend(vec4f(before, here.xyz), here, vec4f(here.yzw, after));
}

// Comparisons cannot be trusted with NaN, so look at the exponent bits.
fn isNonFinite(x: vec4f) -> vec4<bool> { return (bitcast<vec4u>(x) & vec4u(0x7f800000)) == vec4u(0x7f800000); }
${program.functions}
${linearEntry(
  'shape.units * shape.rows',
  wgsl`
  let row = shape.firstRow + id / shape.units;
  let unit = shape.firstUnit + id % shape.units;
  let at = row * shape.stride + unit;
  let columns = 4 * unit + vec4u(0, 1, 2, 3);
  let inside = (columns >= vec4u(shape.left)) & (columns < vec4u(shape.right));
  ${repeat(program.fields, (index) => `let here${index} = field${index}[at];`)}
  ${program.statements}
  ${stores.map(({ field, value }) => `field${field}[at] = select(here${field}, ${value}, inside);`).join('\n  ')}
#if ${watches}
  if (any(inside & (${stores.map(({ value }) => `isNonFinite(${value})`).join(' | ')}))) {
    atomicMin(&fault, now.number);
  }
#endif`,
)}`,
  );
}
