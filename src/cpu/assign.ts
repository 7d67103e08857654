import type { Assignment, Operation, Reduction } from '../backend.js';
import type { Grid } from '../space/grid.js';
import type { CpuField } from './field.js';
import { Program, type Operand } from './program.js';

/** Copies a run into a field, and tells whether all of it was finite. */
function store({ values, start }: Operand, target: Float64Array, node: number, count: number): boolean {
  let finite = true;
  for (let k = 0; k < count; k++) {
    const value = values[start + k];
    target[node + k] = value;
    if (value - value !== 0) finite = false;
  }
  return finite;
}

export function prepareAssignment(
  grid: Grid,
  { region, set, watch }: Assignment<CpuField>,
  registers: readonly number[] = [],
  onFault?: (step: number) => void,
): Operation {
  const program = new Program(grid, region, registers);
  const stores = set.map(([target, value]) => ({
    target: target.values,
    value: program.compileApart(value),
  }));
  return () =>
    program.run((count, node) => {
      for (const { target, value } of stores) {
        if (!store(value, target, node, count) && watch) onFault?.(watch());
      }
    });
}

const ACCUMULATE = {
  sum: ({ values, start }: Operand, count: number, total: number): number => {
    let part = 0;
    for (let k = start; k < start + count; k++) part += values[k];
    return total + part;
  },
  largest: ({ values, start }: Operand, count: number, total: number): number => {
    for (let k = start; k < start + count; k++) total = Math.max(total, Math.abs(values[k]));
    return total;
  },
};

export function prepareReduction(
  grid: Grid,
  { region, set }: Reduction<CpuField>,
  registers: number[],
): Operation {
  const program = new Program(grid, region, registers);
  const parts = set.map(([{ index }, how, value]) => ({
    index,
    add: ACCUMULATE[how],
    value: program.compile(value),
    total: 0,
  }));
  return () => {
    for (const part of parts) part.total = 0;
    program.run((count) => {
      for (const part of parts) part.total = part.add(part.value, count, part.total);
    });
    for (const { index, total } of parts) registers[index] = total;
  };
}
