import { TRANSFORM_WORKGROUP_SIZE, transformShader } from '../../shaders/transform.js';
import type { Operation } from '../../src/backend.js';
import { planSineTransform, scratchRows, TAP, type TransformPass } from '../../src/transform/plan.js';

import { UNIT_BYTES, type GpuContext, type GpuField } from './context.js';
import { splitCount } from './kernels.js';
import type { Dispatch } from './recorder.js';

/**
 * A butterfly of 16 holds 64 numbers, which leaves a GPU enough registers to hide its memory latency. On llvmpipe it
 * is no faster than more passes of 8, and takes seconds to compile.
 */
const LARGEST_RADIX = { hardware: 16, software: 8 };
/** A GPU wants many invocations, whereas llvmpipe pays as much to load a tap as to load the data. */
const UNITS_PER_INVOCATION = { hardware: 1, software: 8 };
/** Wider grids go through the passes in strips of columns, so that the scratch space stays small. */
const MAX_SCRATCH_BYTES = 16 * 1024 * 1024;
const TAP_WORDS = 4;

/** Lays the taps out as the shader reads them: each butterfly's inputs, then its outputs. */
function packTaps({ radix, butterflies, inputs, outputs }: TransformPass): Float32Array {
  const floats = new Float32Array(2 * butterflies * radix * TAP_WORDS);

  [inputs, outputs].forEach((taps, side) => {
    for (let tap = 0; tap < butterflies * radix; tap++) {
      const at = ((2 * Math.floor(tap / radix) + side) * radix + (tap % radix)) * TAP_WORDS;
      floats.set(taps.subarray(tap * TAP, (tap + 1) * TAP), at);
    }
  });
  return floats;
}

/** The plan and scratch space that all sine transforms on one grid share. */
export function sineTransforms(context: GpuContext): (source: GpuField, target: GpuField) => Operation {
  const { grid, stride, buffers, kernels, recorder } = context;
  const passes = planSineTransform(grid.y.intervals, {
    largest: LARGEST_RADIX[context.tuning],
    allows: () => true,
  });
  const taps = passes.map((pass) => buffers.filled('taps', packTaps(pass)));
  const unitsPerInvocation = UNITS_PER_INVOCATION[context.tuning];
  const { intervals } = grid.x;
  // A unit that holds only the right boundary would cost a power-of-two grid one more workgroup in every row.
  const allUnits = Math.ceil(intervals / 4);
  const columnBytes = scratchRows(passes) * UNIT_BYTES;
  const stripWorkgroups = Math.floor(
    MAX_SCRATCH_BYTES / Math.max(columnBytes, UNIT_BYTES) / TRANSFORM_WORKGROUP_SIZE,
  );
  const stripUnits = Math.min(allUnits, Math.max(1, stripWorkgroups) * TRANSFORM_WORKGROUP_SIZE);
  const scratch = passes
    .slice(1, 3)
    .map(() => buffers.storage('transform scratch', columnBytes * stripUnits));

  return (source, target) => {
    const dispatches: Dispatch[] = [];
    for (let firstUnit = 0; firstUnit < allUnits; firstUnit += stripUnits) {
      const units = Math.min(stripUnits, allUnits - firstUnit);
      const inField = ({ buffer }: GpuField): [GPUBuffer, number, number] => [buffer, firstUnit, stride];
      const inScratch = (pass: number): [GPUBuffer, number, number] => [scratch[pass % 2], 0, stripUnits];
      passes.forEach(({ radix, butterflies, scalesOutput }, index) => {
        const isLast = index === passes.length - 1;
        const [from, sourceFirst, sourceStride] = index === 0 ? inField(source) : inScratch(index - 1);
        const [to, targetFirst, targetStride] = isLast ? inField(target) : inScratch(index);
        dispatches.push(
          kernels.prepare(transformShader({ radix, scalesOutput, isLast, loops: unitsPerInvocation > 1 }), {
            label: `transform pass ${index}`,
            shape: { butterflies, units, sourceFirst, sourceStride, targetFirst, targetStride, intervals },
            buffers: { taps: taps[index], source: from, result: to },
            extent: {
              workgroups: [
                Math.ceil(units / unitsPerInvocation / TRANSFORM_WORKGROUP_SIZE),
                ...splitCount(butterflies),
              ],
              invocations: units * butterflies,
            },
          }),
        );
      });
    }
    return () => recorder.record(dispatches);
  };
}
