import { fineShaders } from '../../shaders/lines/fine.js';
import { LINK_LANES, SEGMENT, type LevelShaders } from '../../shaders/lines/ladder.js';
import { bandedShaders, closeShader, coarseShaders } from '../../shaders/lines/looped.js';
import type { BandedSolve, LineSolve, Operation } from '../../src/backend.js';
import type { AxisName, Ends } from '../../src/space/grid.js';
import type { Dispatch } from './batches.js';
import { UNIT_BYTES, type GpuContext, type GpuField } from './context.js';
import { linearExtent } from './kernels.js';

const STEP_WORDS = 4;

interface FinestLevel {
  readonly shaders: LevelShaders;
  readonly inputs: Readonly<Record<string, GPUBuffer | undefined>>;
  readonly result: GPUBuffer;
}

/** The dispatches that reduce the lines level by level, solve for their ends, and expand them again. */
function ladder(
  { grid, stride, buffers, kernels }: GpuContext,
  axis: AxisName,
  lineEnds: Ends,
  finest: FinestLevel,
): Dispatch[] {
  const [lines, laneBytes] = axis === 'x' ? [grid.y.intervals + 1, 4] : [stride, UNIT_BYTES];
  const isPeriodic = Number(lineEnds === 'periodic');
  const [leftIsFree, rightIsFree] = [0, 1].map((end) => Number(lineEnds[end] === 'free'));
  const hasOpenEnd = isPeriodic + leftIsFree + rightIsFree > 0;

  function level({ shaders, inputs, result }: FinestLevel, links: number): Dispatch[] {
    const segments = Math.ceil(links / SEGMENT);
    const name = `${axis} lines of ${links}`;
    const coarser = buffers.scratch(`links of ${name}`, lines * segments * LINK_LANES * laneBytes);
    const endBytes = lines * (segments + 1) * laneBytes;
    // Two fixed ends are a buffer that nothing ever writes.
    const ends =
      segments > 1 || hasOpenEnd
        ? buffers.scratch(`ends of ${name}`, endBytes)
        : buffers.scratch('zeros', endBytes);
    const use = {
      shape: { lines, links, segments, stride, isPeriodic, leftIsFree, rightIsFree },
      buffers: { ...inputs, coarser, ends, result },
      stepWords: STEP_WORDS,
      extent: linearExtent(lines * segments),
    };
    const expand = kernels.prepare(shaders.expand, { label: `expand ${name}`, ...use });
    if (segments === 1 && !hasOpenEnd) return [expand];
    const between =
      segments === 1
        ? [kernels.prepare(closeShader(axis), { label: `close ${name}`, ...use })]
        : level({ shaders: coarseShaders(axis), inputs: { finer: coarser }, result: ends }, segments);
    return [kernels.prepare(shaders.reduce, { label: `reduce ${name}`, ...use }), ...between, expand];
  }
  return level(finest, grid[axis].intervals);
}

export function prepareLineSolve(context: GpuContext, system: LineSolve<GpuField>): Operation {
  const { axis, target, source, offset, coupling, shift } = system;
  const shifts = shift && context.buffers.filled('shifts', Float32Array.from(shift.perLine));
  const dispatches = ladder(context, axis, ['fixed', 'fixed'], {
    shaders: fineShaders({ axis, hasOffset: !!offset, hasShift: !!shift }),
    inputs: { source: source.buffer, offset: offset?.buffer, shifts },
    result: target.buffer,
  });
  return () =>
    context.recorder.record(dispatches, STEP_WORDS, ({ floats }) =>
      floats.set([coupling(), shift?.scale() ?? 0]),
    );
}

export function prepareBandedSolve(context: GpuContext, system: BandedSolve<GpuField>): Operation {
  const { axis, ends, target, source, lower, upper, leak, scale } = system;
  const dispatches = ladder(context, axis, ends, {
    shaders: bandedShaders(axis),
    inputs: { source: source.buffer, lower: lower.buffer, upper: upper.buffer, leak: leak.buffer },
    result: target.buffer,
  });
  return () => context.recorder.record(dispatches, STEP_WORDS, ({ floats }) => floats.set([scale()]));
}
