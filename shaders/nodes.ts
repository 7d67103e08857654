// Expressions evaluated on a rectangle of nodes, four nodes of a row at a time: what assignments and reductions share.
import { input, FENCES, output, repeat, step, stepStruct, wgsl, type Binding } from './common.js';
import type { NumberProgram } from './control.js';

/**
 * The rectangle is `rows` rows of `units` vec4f from (firstUnit, firstRow), in which columns `left` to `right` − 1
 * count. The grid's last nodes are `lastColumn` and `lastRow`.
 */
export const NODE_SIZES = [
  'stride',
  'firstUnit',
  'units',
  'firstRow',
  'rows',
  'left',
  'right',
  'lastColumn',
  'lastRow',
] as const;
export type NodeSize = (typeof NODE_SIZES)[number];

function neighbourInColumn(field: string, offset: number, wraps: boolean): string {
  const row = wraps
    ? `(row + shape.lastRow ${offset < 0 ? '- 1' : `+ ${offset}`}) % shape.lastRow`
    : `u32(clamp(i32(row) + (${offset}), 0, i32(shape.lastRow)))`;
  return `${field}[${row} * shape.stride + unit]`;
}

function neighbourInRow(field: string, here: string, offset: number, wraps: boolean): string {
  const node = (column: string): string => `${field}[row * shape.stride + (${column}) / 4][(${column}) % 4]`;
  const replace = (values: string, column: string, value: string): string =>
    `select(${values}, vec4f(${value}), columns == vec4u(${column}))`;
  if (offset < 0)
    return `vec4f(${node(`select(4 * unit - 1, ${wraps ? 'shape.lastColumn - 1' : '0u'}, unit == 0)`)}, ${here}.xyz)`;
  if (offset === 0) return wraps ? replace(here, 'shape.lastColumn', node('0u')) : here;
  const shifted = `vec4f(${here}.yzw, ${node('min(4 * unit + 4, shape.lastColumn)')})`;
  if (!wraps) return replace(shifted, 'shape.lastColumn', here);
  return replace(replace(shifted, 'shape.lastColumn - 1', node('0u')), 'shape.lastColumn', node('1u'));
}

/** The WGSL for each kind of leaf. Fields, scalars and profiles go by number, so no text of the user's is in a shader. */
export const LEAVES = {
  scalar: (index: number) => `vec4f(now.scalars[${index >> 2}][${index % 4}])`,
  /** `first` is where the profile begins in the buffer of all profiles. */
  profile: (first: number, axis: 'x' | 'y') =>
    axis === 'x' ? `profiles[${first} + unit]` : `vec4f(profiles[${first} + row / 4][row % 4])`,
  field: (index: number) => `here${index}`,
  neighbour: (index: number, axis: 'x' | 'y', offset: number, wraps: boolean) =>
    axis === 'x'
      ? neighbourInRow(`field${index}`, `here${index}`, offset, wraps)
      : neighbourInColumn(`field${index}`, offset, wraps),
  end(index: number, axis: 'x' | 'y', end: number) {
    if (axis === 'y') return `field${index}[${end} * shape.lastRow * shape.stride + unit]`;
    return `vec4f(field${index}[row * shape.stride + ${end} * shape.lastColumn / 4][${end} * shape.lastColumn % 4])`;
  },
  secondDifference(index: number, axis: 'x' | 'y') {
    const field = `field${index}`;
    if (axis === 'y') return `bend(${field}[at - shape.stride], here${index}, ${field}[at + shape.stride])`;
    return `bendAlongRow(${field}[at - min(unit, 1)].w, here${index}, ${field}[at + u32(unit + 1 < shape.stride)].x)`;
  },
} as const;

export interface NodeProgram extends NumberProgram {
  readonly fields: number;
  readonly hasProfiles: boolean;
}

export function nodeBindings(program: NodeProgram, written: readonly number[]): (Binding | false)[] {
  const fields = Array.from({ length: program.fields }, (_, index) =>
    (written.includes(index) ? output : input)(`field${index}`, 'vec4f'),
  );
  return [step('Step'), ...fields, program.hasProfiles && input('profiles', 'vec4f')];
}

export function nodeDeclarations({ scalars, functions }: NodeProgram): string {
  return wgsl`
${stepStruct(scalars)}

// A difference of differences: for close values the inner ones are exact.
fn bend(before: vec4f, here: vec4f, after: vec4f) -> vec4f { return fence(after - here) - fence(here - before); }
fn bendAlongRow(before: f32, here: vec4f, after: f32) -> vec4f {
  return bend(vec4f(before, here.xyz), here, vec4f(here.yzw, after));
}
${FENCES}
${functions}`;
}

/** Runs the program on unit number `id` of the rectangle. It defines the unit's index `at`, and the mask `inside`. */
export function evaluateUnit({ fields, statements }: NodeProgram, id: string): string {
  return wgsl`
  let row = shape.firstRow + ${id} / shape.units;
  let unit = shape.firstUnit + ${id} % shape.units;
  let at = row * shape.stride + unit;
  let columns = 4 * unit + vec4u(0, 1, 2, 3);
  let inside = (columns >= vec4u(shape.left)) & (columns < vec4u(shape.right));
  ${repeat(fields, (index) => `let here${index} = field${index}[at];`)}
  ${statements}`;
}
