import { CONTROL_STRUCT, MAX_LOOPS } from '../../shaders/common.js';
import { calculateShader, exitShader, LOOP_END_SHADER, STALLED, STOP } from '../../shaders/control.js';
import type { Calculation, Fault, Loop, Operation } from '../../src/backend/backend.js';
import type { GpuContext, GpuField } from './context.js';
import { ExpressionCompiler } from './expression.js';
import { linearExtent } from './kernels.js';
import { BLIND_STOP, command, type Repetition } from './recorder.js';

const ONE_INVOCATION = linearExtent(1);

export function prepareCalculation(
  { kernels, recorder }: GpuContext,
  calculation: Calculation<GpuField>,
): Operation {
  const compiler = new ExpressionCompiler();
  const stores = calculation.map(([{ index }, value]) => [index, compiler.compile(value)] as const);
  const { stepWords } = compiler;
  const use = { label: 'calculation', shape: {}, buffers: {}, stepWords, extent: ONE_INVOCATION };
  const dispatches = [kernels.prepare(calculateShader(compiler.program, stores), use)];
  return () => recorder.record(dispatches, stepWords, (block) => compiler.fill(block));
}

interface LoopRecord {
  readonly loop: Loop<GpuField>;
  testsPerRound: number;
  /** The rounds that it has lately needed. */
  needed: number;
}

/** The loops of one backend. The device tests and leaves them; the host only guesses how many rounds to record. */
export class Loops {
  private readonly records: LoopRecord[] = [];
  private depth = 0;

  constructor(private readonly context: GpuContext) {}

  prepare(loop: Loop<GpuField>): Operation {
    const { kernels, recorder, fault } = this.context;
    const record = { loop, testsPerRound: 0, needed: 1 };
    const shape = {
      loopIndex: this.records.push(record) - 1,
      depth: ++this.depth,
      residual: loop.residual.index,
    };
    if (shape.loopIndex >= MAX_LOOPS) throw new Error('too many loops');
    const use = { shape, buffers: { fault }, extent: ONE_INVOCATION };

    const round = loop.body((condition) => {
      record.testsPerRound++;
      const compiler = new ExpressionCompiler();
      const value = compiler.compile(condition);
      const { stepWords } = compiler;
      const test = [
        kernels.prepare(exitShader(compiler.program, value, shape.residual), {
          label: 'loop test',
          stepWords,
          ...use,
        }),
      ];
      return () => recorder.record(test, stepWords, (block) => compiler.fill(block, loop.step()));
    });
    this.depth--;

    const end = [kernels.prepare(LOOP_END_SHADER, { label: 'loop end', stepWords: STOP.words, ...use })];
    const repetition: Repetition = {
      allowance(done, isBlind) {
        // A skipped round costs little, and a stall costs a read-back and a second recording.
        const wanted = isBlind
          ? loop.blindRounds
          : Math.max(1, done, Math.ceil(1.25 * record.needed - 0.3) - done);
        return Math.min(wanted, loop.maxRounds - done);
      },
      end: (id, step) =>
        command(end, STOP.words, ({ integers }) => {
          integers[STOP.at.id] = id;
          integers[STOP.at.step] = step;
        }),
    };
    return () => recorder.recordLoop(repetition, loop.step(), round);
  }

  /** Learns from a copy of the control buffer. If a loop has stalled, gives its stop, and the fault if it cannot go on. */
  review(control: ArrayBuffer): { id: number; fault: Fault } | undefined {
    const [integers, floats] = [new Uint32Array(control), new Float32Array(control)];
    this.records.forEach((record, index) => {
      const [current, recent] = floats.subarray(CONTROL_STRUCT.at.loops + 4 * index);
      record.needed = Math.max(current, recent) / record.testsPerRound;
    });
    if (integers[0] !== STALLED) return undefined;
    const [id, step, index] = integers.subarray(CONTROL_STRUCT.at.stop);
    const residual = floats[CONTROL_STRUCT.at.stop + 3];
    return {
      id,
      fault: {
        kind: 'unconverged',
        step,
        loop: this.records[index].loop,
        residual,
        blind: id === BLIND_STOP,
      },
    };
  }
}
