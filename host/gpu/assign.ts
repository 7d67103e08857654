import { assignShader } from '../../shaders/assign.js';
import type { NodeSize } from '../../shaders/nodes.js';
import { partialShader, RESULTS_PER_REDUCTION, TOTAL_SHADER } from '../../shaders/reduce.js';
import { watchShader } from '../../shaders/watch.js';
import {
  sequence,
  type Assignment,
  type FieldExpression,
  type Operation,
  type Reduction,
  type Watch,
} from '../../src/backend/backend.js';
import { fieldsOf, shapeOf, valueOf } from '../../src/backend/leaves.js';
import { AXES, regionSize, type Region, type Shape } from '../../src/grid/shape.js';
import type { GpuContext, GpuField } from './context.js';
import { ExpressionCompiler } from './expression.js';
import { linearExtent } from './kernels.js';
import { layoutOf, UNIT_BYTES } from './layout.js';
import { spill } from './spill.js';

/** Enough invocations to fill a GPU, and few enough results for one workgroup to finish. */
const MAX_PARTIALS = 16_384;

function sizesOf(shape: Shape, region: Region): Record<NodeSize, number> {
  const [[left, right], [firstRow, endRow], [firstPlane]] = AXES.map((axis) => region[axis]);
  const [lastColumn, lastRow, lastPlane] = AXES.map((axis) => shape[axis].intervals);
  const firstUnit = Math.floor(left / 4);
  return {
    ...{ firstUnit, firstRow, firstPlane, left, right, lastColumn, lastRow, lastPlane },
    stride: layoutOf(shape).stride,
    units: Math.ceil(right / 4) - firstUnit,
    rowsPerPlane: endRow - firstRow,
    rows: regionSize(region) / (right - left),
  };
}

/** Uploads the profiles that compiled expressions read, and names all their buffers. */
function buffersOf(
  { buffers }: GpuContext,
  { fields, profiles, profileUnits }: ExpressionCompiler,
): Record<string, GPUBuffer> {
  const named = Object.fromEntries(fields.map(({ buffer }, index) => [`field${index}`, buffer]));
  if (profiles.length === 0) return named;
  const packed = new Float32Array(4 * profileUnits);
  for (const { values, first } of profiles) packed.set(values, 4 * first);
  return { ...named, profiles: buffers.filled('profiles', packed) };
}

/** Expressions that one kernel can evaluate, and the operations that must come before it. */
function fitted(
  context: GpuContext,
  shape: Shape,
  region: Region,
  expressions: readonly FieldExpression<GpuField>[],
  targets: readonly GpuField[],
): { before: Operation[]; values: readonly FieldExpression<GpuField>[] } {
  const before: Operation[] = [];
  const values = spill(expressions, targets, (part) => {
    const label = `spill ${before.length}`;
    const field = { label, shape, buffer: context.buffers.scratch(label, layoutOf(shape).bytes) };
    before.push(prepareAssignment(context, { label, region, set: [[field, part]] }));
    return valueOf(field);
  });
  return { before, values };
}

export function prepareAssignment(
  context: GpuContext,
  { label, region, set, watch }: Assignment<GpuField>,
): Operation {
  const targets = set.map(([target]) => target);
  const fieldShape = targets[0].shape;
  const { before, values } = fitted(
    context,
    fieldShape,
    region,
    set.map(([, value]) => value),
    targets,
  );
  const compiler = new ExpressionCompiler(fieldShape);
  const stores = targets.map((target, index) => ({
    field: compiler.fieldIndex(target),
    value: compiler.compile(values[index]),
  }));
  const shape = sizesOf(fieldShape, region);
  const { stepWords } = compiler;
  const dispatches = [
    context.kernels.prepare(assignShader(compiler.program, stores, watch !== undefined), {
      label,
      shape,
      buffers: { fault: context.fault, ...buffersOf(context, compiler) },
      stepWords,
      extent: linearExtent(shape.units * shape.rows),
      bytes:
        shape.units *
        shape.rows *
        UNIT_BYTES *
        (new Set(values.flatMap((value) => [...fieldsOf(value)])).size + targets.length),
    }),
  ];
  return sequence(...before, () =>
    context.recorder.record(dispatches, stepWords, (block) => compiler.fill(block, watch?.())),
  );
}

export function prepareReduction(context: GpuContext, reduction: Reduction<GpuField>): Operation {
  const { label, region, set } = reduction;
  if (set.length > RESULTS_PER_REDUCTION) {
    const halves = [set.slice(0, RESULTS_PER_REDUCTION), set.slice(RESULTS_PER_REDUCTION)];
    return sequence(...halves.map((half) => prepareReduction(context, { ...reduction, set: half })));
  }
  const { kernels, recorder } = context;
  const fieldShape = shapeOf(set.map(([, , value]) => value)) ?? context.grid;
  const { before, values } = fitted(
    context,
    fieldShape,
    region,
    set.map(([, , value]) => value),
    [],
  );
  const compiler = new ExpressionCompiler(fieldShape);
  const parts = set.map(([, how], index) => ({ how, value: compiler.compile(values[index]) }));
  const nodes = sizesOf(fieldShape, region);
  const [target0, target1 = 0, target2 = 0, target3 = 0] = set.map(([{ index }]) => index);
  const shape = {
    ...nodes,
    partials: Math.min(MAX_PARTIALS, nodes.units * nodes.rows),
    count: set.length,
    sums: parts.reduce((bits, { how }, index) => bits | (Number(how === 'sum') << index), 0),
    ...{ target0, target1, target2, target3 },
  };
  const buffers = {
    partials: context.buffers.scratch('partials', MAX_PARTIALS * UNIT_BYTES),
    ...buffersOf(context, compiler),
  };
  const { stepWords } = compiler;
  const dispatches = [
    kernels.prepare(partialShader(compiler.program, parts), {
      label,
      shape,
      buffers,
      stepWords,
      extent: linearExtent(shape.partials),
      bytes: nodes.units * nodes.rows * UNIT_BYTES * compiler.fields.length,
    }),
    kernels.prepare(TOTAL_SHADER, { label: `${label} total`, shape, buffers, extent: linearExtent(1) }),
  ];
  return sequence(...before, () => recorder.record(dispatches, stepWords, (block) => compiler.fill(block)));
}

export function prepareWatch(
  context: GpuContext,
  { label, region, risks, step, isFatal }: Watch<GpuField>,
): Operation {
  const fieldShape = shapeOf(risks) ?? context.grid;
  const { before, values } = fitted(context, fieldShape, region, risks, []);
  const compiler = new ExpressionCompiler(fieldShape);
  const names = values.map((value) => compiler.compile(value));
  const shape = { ...sizesOf(fieldShape, region), isFatal: Number(isFatal) };
  const { stepWords } = compiler;
  const dispatches = [
    context.kernels.prepare(watchShader(compiler.program, names), {
      label,
      shape,
      buffers: buffersOf(context, compiler),
      stepWords,
      extent: linearExtent(shape.units * shape.rows),
      bytes: shape.units * shape.rows * UNIT_BYTES * compiler.fields.length,
    }),
  ];
  return sequence(...before, () =>
    context.recorder.record(dispatches, stepWords, (block) => compiler.fill(block, step())),
  );
}
