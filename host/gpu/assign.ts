import { assignShader } from '../../shaders/assign.js';
import type { Assignment, Operation } from '../../src/backend.js';
import type { GpuContext, GpuField } from './context.js';
import { ExpressionCompiler } from './expression.js';
import { linearExtent } from './kernels.js';
import type { Uniforms } from './recorder.js';

/** The scalars follow the step's number and a zero, aligned to a vec4f. */
const HEADER_WORDS = 4;

function uploadProfiles(
  { buffers }: GpuContext,
  { profiles, profileUnits }: ExpressionCompiler,
): GPUBuffer | undefined {
  if (profiles.length === 0) return undefined;
  const packed = new Float32Array(4 * profileUnits);
  for (const { values, first } of profiles) packed.set(values, 4 * first);
  return buffers.filled('profiles', packed);
}

/** `fault` is the u32 that takes the first step at which a watched value was not finite. */
export function prepareAssignment(
  context: GpuContext,
  assignment: Assignment<GpuField>,
  fault: GPUBuffer,
): Operation {
  const { label, region, set, watch } = assignment;
  const compiler = new ExpressionCompiler();
  const stores = set.map(([target, value]) => ({
    field: compiler.fieldIndex(target),
    value: compiler.compile(value),
  }));
  const { fields, scalars } = compiler;
  const profiles = uploadProfiles(context, compiler);
  const shader = assignShader({
    fields: fields.length,
    scalars: scalars.length,
    hasProfiles: profiles !== undefined,
    watches: watch !== undefined,
    functions: compiler.functions,
    statements: compiler.statements.toString(),
    stores,
  });

  const [left, right] = region.x;
  const firstUnit = Math.floor(left / 4);
  const units = Math.ceil(right / 4) - firstUnit;
  const rows = region.y[1] - region.y[0];
  const stepWords = HEADER_WORDS + 4 * Math.max(1, Math.ceil(scalars.length / 4));
  const dispatches = [
    context.kernels.prepare(shader, {
      label,
      shape: { stride: context.stride, firstUnit, units, firstRow: region.y[0], rows, left, right },
      buffers: {
        profiles,
        fault,
        ...Object.fromEntries(fields.map(({ buffer }, index) => [`field${index}`, buffer])),
      },
      stepWords,
      extent: linearExtent(units * rows),
    }),
  ];

  function fill({ floats, integers, at }: Uniforms): void {
    integers[at] = watch?.() ?? 0;
    integers[at + 1] = 0;
    scalars.forEach((scalar, index) => (floats[at + HEADER_WORDS + index] = scalar()));
  }
  return () => context.recorder.record(dispatches, stepWords, fill);
}
