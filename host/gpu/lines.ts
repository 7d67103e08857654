import { WORKGROUP_SIZE } from '../../shaders/common.js';
import { fineShaders } from '../../shaders/lines/fine.js';
import { LINK_LANES, SEGMENT, type LevelShaders, type LineSize } from '../../shaders/lines/ladder.js';
import { bandedShaders, coarseShaders } from '../../shaders/lines/looped.js';
import { cooperativeShader, serialShader, WHOLE_LINKS } from '../../shaders/lines/whole.js';
import type { BandedSolve, LineSolve, Operation } from '../../src/backend.js';
import type { AxisName, Ends } from '../../src/space/grid.js';
import type { Dispatch } from './batches.js';
import { UNIT_BYTES, type GpuContext, type GpuField } from './context.js';
import { linearExtent, type KernelUse } from './kernels.js';

const STEP_WORDS = 4;

interface Level {
  readonly shaders: LevelShaders;
  readonly inputs: Readonly<Record<string, GPUBuffer | undefined>>;
  /** The bytes that each of its two kernels reads of the inputs. */
  readonly inputBytes: number;
  readonly result: GPUBuffer;
}

/** The dispatches that reduce the lines level by level, solve what is left, and expand them again. */
function ladder(
  { grid, stride, buffers, kernels, tuning }: GpuContext,
  axis: AxisName,
  lineEnds: Ends,
  finest: Level,
): Dispatch[] {
  const [lines, laneBytes] = axis === 'x' ? [grid.y.intervals + 1, 4] : [stride, UNIT_BYTES];
  const [leftIsFree, rightIsFree] = [0, 1].map((end) => Number(lineEnds[end] === 'free'));
  const shapeFor = (links: number): KernelUse<LineSize>['shape'] => ({
    ...{ lines, links, stride, leftIsFree, rightIsFree },
    segments: Math.ceil(links / SEGMENT),
    isPeriodic: Number(lineEnds === 'periodic'),
  });

  function whole(finer: GPUBuffer, result: GPUBuffer, links: number): Dispatch {
    const isCooperative = tuning === 'hardware';
    return kernels.prepare(isCooperative ? cooperativeShader(axis) : serialShader(axis), {
      label: `coarse ${axis} lines`,
      shape: shapeFor(links),
      buffers: { finer, result },
      extent: linearExtent(lines * (isCooperative ? WORKGROUP_SIZE : 1)),
      bytes: lines * links * (LINK_LANES + 1) * laneBytes,
    });
  }

  function level({ shaders, inputs, inputBytes, result }: Level, links: number): Dispatch[] {
    const shape = shapeFor(links);
    const { segments } = shape;
    const [linkBytes, endBytes] = [segments * LINK_LANES, segments + 1].map(
      (lanes) => lanes * lines * laneBytes,
    );
    const coarser = buffers.scratch(`links of ${axis} lines of ${links}`, linkBytes);
    const ends = buffers.scratch(`ends of ${axis} lines of ${links}`, endBytes);
    const use = {
      shape,
      buffers: { ...inputs, coarser, ends, result },
      stepWords: STEP_WORDS,
      extent: linearExtent(lines * segments),
    };
    const between =
      segments <= WHOLE_LINKS
        ? [whole(coarser, ends, segments)]
        : level(
            { shaders: coarseShaders(axis), inputs: { finer: coarser }, inputBytes: linkBytes, result: ends },
            segments,
          );
    return [
      kernels.prepare(shaders.reduce, {
        label: `reduce ${axis} lines`,
        bytes: inputBytes + linkBytes,
        ...use,
      }),
      ...between,
      kernels.prepare(shaders.expand, {
        label: `expand ${axis} lines`,
        bytes: inputBytes + endBytes + lines * links * laneBytes,
        ...use,
      }),
    ];
  }
  return level(finest, grid[axis].intervals);
}

export function prepareLineSolve(context: GpuContext, system: LineSolve<GpuField>): Operation {
  const { axis, target, source, offset, coupling, shift, bendsSource = false } = system;
  const shifts = shift && context.buffers.filled('shifts', Float32Array.from(shift.perLine));
  const dispatches = ladder(context, axis, ['fixed', 'fixed'], {
    shaders: fineShaders({ axis, hasSource: !!source, bendsSource, hasOffset: !!offset, hasShift: !!shift }),
    inputs: { source: source?.buffer, offset: offset?.buffer, shifts },
    inputBytes: [source, offset].filter(Boolean).length * context.fieldBytes,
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
    shaders: bandedShaders(axis, { hasLower: !!lower, hasLeak: !!leak }),
    inputs: { source: source.buffer, lower: lower?.buffer, upper: upper.buffer, leak: leak?.buffer },
    inputBytes: new Set([source, lower, upper, leak].filter(Boolean)).size * context.fieldBytes,
    result: target.buffer,
  });
  return () => context.recorder.record(dispatches, STEP_WORDS, ({ floats }) => floats.set([scale()]));
}
