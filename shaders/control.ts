// The kernels that steer loops on the device. Each is one invocation that writes `control`, which all others read.
import { CONTROL, FAULT, FENCES, shader, step, stepStruct, wgsl, type Shader } from './common.js';
import { struct } from './struct.js';

/** `control.halted` is 0, the depth of the loop that is being left, or one of these. */
export const STALLED = 0xfffe;
export const ALARMED = 0xfffd;
const FAILED = 0xffff;

export function registerCode(index: number): string {
  return `control.registers[${index >> 2}][${index % 4}]`;
}

export interface NumberProgram {
  readonly scalars: number;
  readonly functions: string;
  readonly statements: string;
}

function numberKernel({ functions, statements }: NumberProgram, ending: string): string {
  return wgsl`
${FENCES}
${functions}

@compute @workgroup_size(1)
fn main() {
  if (control.halted != 0) { return; }
  ${statements}
  ${ending}
}`;
}

/** Sets registers to the named values. */
export function calculateShader(
  program: NumberProgram,
  stores: readonly (readonly [number, string])[],
): Shader<never> {
  const ending = stores.map(([index, value]) => `${registerCode(index)} = ${value}.x;`).join('\n  ');
  return shader([], [CONTROL, step(stepStruct(program.scalars))], numberKernel(program, ending));
}

/** Leaves loop number `loopIndex`, which lies at `depth`, if the named condition is not 0. */
export function exitShader(
  program: NumberProgram,
  condition: string,
  residual: number,
): Shader<'loopIndex' | 'depth'> {
  const ending = wgsl`
  control.loops[shape.loopIndex].x += 1;
  if (isNonFinite(vec4f(${registerCode(residual)})).x) {
    atomicMin(&fault, now.number);
    control.halted = ${FAILED};
  } else if (${condition}.x != 0) {
    control.halted = shape.depth;
  }`;
  return shader(
    ['loopIndex', 'depth'],
    [CONTROL, step(stepStruct(program.scalars)), FAULT],
    numberKernel(program, ending),
  );
}

export const STOP = struct('Stop', { id: 'u32', step: 'u32' });

/**
 * Follows the last recorded round of a loop. If the loop has been left, work goes on. If not, everything after it is
 * skipped until the host has read `control.stop` and recorded more rounds.
 */
export const LOOP_END_SHADER = shader(
  ['loopIndex', 'depth', 'residual'],
  [CONTROL, step(STOP)],
  wgsl`
@compute @workgroup_size(1)
fn main() {
  let tests = control.loops[shape.loopIndex];
  if (control.halted == shape.depth) {
    control.halted = 0;
    // The host takes its next allowance from this fading maximum.
    control.loops[shape.loopIndex] = vec4f(0, max(tests.x, 0.9 * tests.y), 0, 0);
  } else if (control.halted == 0) {
    control.halted = ${STALLED};
    let residual = control.registers[shape.residual / 4][shape.residual % 4];
    control.stop = vec4u(now.id, now.step, shape.loopIndex, bitcast<u32>(residual));
  }
}`,
);
