// Expressions evaluated on a box of nodes, four nodes of a row at a time: what assignments and reductions share.
import { input, FENCES, output, repeat, step, stepStruct, wgsl, type Binding } from './common.js';
import type { NumberProgram } from './control.js';

/**
 * The box is `rows` rows of `units` vec4f from (firstUnit, firstRow, firstPlane), in which columns `left` to `right` − 1
 * count. The field's last nodes are `lastColumn`, `lastRow` and `lastPlane`.
 */
export const NODE_SIZES = [
  'stride',
  'firstUnit',
  'units',
  'firstRow',
  'firstPlane',
  'rows',
  'rowsPerPlane',
  'left',
  'right',
  'lastColumn',
  'lastRow',
  'lastPlane',
] as const;
export type NodeSize = (typeof NODE_SIZES)[number];

/** The axes across the rows: the unit's place along each, the last place, and the units from one place to the next. */
const ACROSS = {
  y: { place: 'j', last: 'shape.lastRow', step: 'shape.stride' },
  z: { place: 'k', last: 'shape.lastPlane', step: '(shape.stride * (shape.lastRow + 1))' },
} as const;
type Axis = 'x' | keyof typeof ACROSS;

/** The unit of a field at another place along an axis. Unsigned arithmetic wraps, so it may lie before this one. */
function unitAt(field: string, axis: keyof typeof ACROSS, moved: string): string {
  return `${field}[at + (${moved} - ${ACROSS[axis].place}) * ${ACROSS[axis].step}]`;
}

function neighbourAcross(field: string, axis: keyof typeof ACROSS, offset: number, wraps: boolean): string {
  const { place, last } = ACROSS[axis];
  const moved = wraps
    ? `(${place} + ${last} ${offset < 0 ? '- 1' : `+ ${offset}`}) % ${last}`
    : `u32(clamp(i32(${place}) + (${offset}), 0, i32(${last})))`;
  return unitAt(field, axis, moved);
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
  profile: (first: number, axis: Axis) =>
    axis === 'x'
      ? `profiles[${first} + unit]`
      : `vec4f(profiles[${first} + ${ACROSS[axis].place} / 4][${ACROSS[axis].place} % 4])`,
  field: (index: number) => `here${index}`,
  neighbour: (index: number, axis: Axis, offset: number, wraps: boolean) =>
    axis === 'x'
      ? neighbourInRow(`field${index}`, `here${index}`, offset, wraps)
      : neighbourAcross(`field${index}`, axis, offset, wraps),
  end(index: number, axis: Axis, end: number) {
    if (axis !== 'x') return unitAt(`field${index}`, axis, `${end} * ${ACROSS[axis].last}`);
    return `vec4f(field${index}[row * shape.stride + ${end} * shape.lastColumn / 4][${end} * shape.lastColumn % 4])`;
  },
  secondDifference(index: number, axis: Axis) {
    const field = `field${index}`;
    if (axis !== 'x')
      return `secondDifference(${field}[at - ${ACROSS[axis].step}], here${index}, ${field}[at + ${ACROSS[axis].step}])`;
    return `secondDifferenceAlongRow(${field}[at - min(unit, 1)].w, here${index}, ${field}[at + u32(unit + 1 < shape.stride)].x)`;
  },
} as const;

export interface NodeProgram extends NumberProgram {
  readonly fields: number;
  readonly hasProfiles: boolean;
  /** Whether the fields are 3D. If not, the kernel saves a division. */
  readonly hasPlanes: boolean;
}

export function nodeBindings(program: NodeProgram, written: readonly number[]): (Binding | false)[] {
  const fields = Array.from({ length: program.fields }, (_, index) =>
    (written.includes(index) ? output : input)(`field${index}`, 'vec4f'),
  );
  return [step(stepStruct(program.scalars)), ...fields, program.hasProfiles && input('profiles', 'vec4f')];
}

export function nodeDeclarations({ functions }: NodeProgram): string {
  return wgsl`
// A difference of differences: for close values the inner ones are exact.
fn secondDifference(before: vec4f, here: vec4f, after: vec4f) -> vec4f { return fence(after - here) - fence(here - before); }
fn secondDifferenceAlongRow(before: f32, here: vec4f, after: f32) -> vec4f {
  return secondDifference(vec4f(before, here.xyz), here, vec4f(here.yzw, after));
}
${FENCES}
${functions}`;
}

/** Runs the program on unit number `id` of the box. It defines the unit's index `at`, and the mask `inside`. */
export function evaluateUnit({ fields, statements, hasPlanes }: NodeProgram, id: string): string {
  return wgsl`
#if ${hasPlanes}
  let j = shape.firstRow + ${id} / shape.units % shape.rowsPerPlane;
  let k = shape.firstPlane + ${id} / shape.units / shape.rowsPerPlane;
  let row = k * (shape.lastRow + 1) + j;
#else
  let j = shape.firstRow + ${id} / shape.units;
  let row = j;
#endif
  let unit = shape.firstUnit + ${id} % shape.units;
  let at = row * shape.stride + unit;
  let columns = 4 * unit + vec4u(0, 1, 2, 3);
  let inside = (columns >= vec4u(shape.left)) & (columns < vec4u(shape.right));
  ${repeat(fields, (index) => `let here${index} = field${index}[at];`)}
  ${statements}`;
}
