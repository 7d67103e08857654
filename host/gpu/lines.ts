import { coarseShaders } from '../../shaders/lines/coarse.js';
import { fineShaders } from '../../shaders/lines/fine.js';
import { LINK_LANES, SEGMENT } from '../../shaders/lines/ladder.js';
import type { LineSolve, Operation } from '../../src/backend.js';
import type { AxisName } from '../../src/space/grid.js';
import { UNIT_BYTES, type GpuContext, type GpuField } from './context.js';
import { linearExtent } from './kernels.js';
import type { Dispatch, Uniforms } from './recorder.js';

const STEP_WORDS = 4;

interface Level {
  readonly links: number;
  readonly segments: number;
  /** One link per segment. The last level has a single segment, and so needs none. */
  readonly coarser: GPUBuffer | undefined;
  /** The values at the ends of the segments. Those at the ends of a line are never written, and so stay zero. */
  readonly ends: GPUBuffer;
}

/** The levels and scratch space that all line solves along one axis share. */
export function lineSolves(context: GpuContext, axis: AxisName): (system: LineSolve<GpuField>) => Operation {
  const { grid, stride, buffers, kernels, recorder } = context;
  const [lines, laneBytes] = axis === 'x' ? [grid.y.intervals + 1, 4] : [stride, UNIT_BYTES];
  const levels: Level[] = [];
  for (let links = grid[axis].intervals; links > 1; links = Math.ceil(links / SEGMENT)) {
    const segments = Math.ceil(links / SEGMENT);
    const coarser =
      segments > 1 ? buffers.storage('links', lines * segments * LINK_LANES * laneBytes) : undefined;
    levels.push({
      links,
      segments,
      coarser,
      ends: buffers.storage('segment ends', lines * (segments + 1) * laneBytes),
    });
  }

  return ({ target, source, offset, coupling, shift }) => {
    const shifts = shift && buffers.filled('shifts', Float32Array.from(shift.perLine));
    const down: Dispatch[] = [];
    const up: Dispatch[] = [];
    levels.forEach(({ links, segments, coarser, ends }, depth) => {
      const finer = depth > 0 ? levels[depth - 1] : undefined;
      const { reduce, expand } = finer
        ? coarseShaders(axis)
        : fineShaders({ axis, hasOffset: !!offset, hasShift: !!shift });
      const use = {
        shape: { lines, links, segments, stride },
        buffers: {
          source: source.buffer,
          offset: offset?.buffer,
          shifts,
          finer: finer?.coarser,
          coarser,
          ends,
          result: finer?.ends ?? target.buffer,
        },
        stepWords: STEP_WORDS,
        extent: linearExtent(lines * segments),
      };
      if (coarser) down.push(kernels.prepare(reduce, { label: `reduce ${axis} ${depth}`, ...use }));
      up.unshift(kernels.prepare(expand, { label: `expand ${axis} ${depth}`, ...use }));
    });

    const dispatches = [...down, ...up];
    function fill({ floats, at }: Uniforms): void {
      floats[at] = coupling();
      floats[at + 1] = shift?.scale() ?? 0;
    }
    return () => recorder.record(dispatches, STEP_WORDS, fill);
  };
}
