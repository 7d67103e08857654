import type { Operation } from '../backend.js';
import type { Grid } from '../space/grid.js';
import { planSineTransform, scratchRows, TAP, type TransformPass } from '../transform/plan.js';
import { butterflyFor, CPU_RADICES, type Panel } from './butterflies.js';
import type { Allocate, CpuField } from './field.js';

/** Columns that go through all passes together, while they are in the cache. */
const PANEL_WIDTH = 64;

/** Multiplies the rows that a butterfly has just written by their output factors. */
function scaleOutputs({ outputs, radix }: TransformPass, tap: number, target: Panel, width: number): void {
  const { values, start, stride } = target;
  for (let at = tap; at < tap + radix * TAP; at += TAP) {
    const c = outputs[at];
    const s = outputs[at + 1];
    for (let k = (start + outputs[at + 2] * stride) | 0, end = k + width; k < end; k += 2) {
      const re = values[k];
      values[k] = c * re - s * values[k + 1];
      values[k + 1] = c * values[k + 1] + s * re;
    }
  }
}

/** The plan and scratch space that all sine transforms on one grid share. */
export function sineTransforms(
  grid: Grid,
  allocate: Allocate,
): (source: CpuField, target: CpuField) => Operation {
  const columns = grid.x.intervals;
  const stride = columns + 1;
  const passes = planSineTransform(grid.y.intervals, CPU_RADICES);
  const butterflies = passes.map(({ radix }) => butterflyFor(radix));
  const panelWidth = Math.min(PANEL_WIDTH, columns);
  const scratch = [0, 1].map(() => ({
    values: allocate(scratchRows(passes) * panelWidth),
    start: 0,
    stride: panelWidth,
  }));

  return (source, target) => () => {
    const first = { values: source.values, start: 0, stride };
    const last = { values: target.values, start: 0, stride };
    // Interior columns go in pairs. If one is left over, its partner is the zero column of the right side.
    for (let column = 1; column < columns; column += panelWidth) {
      const width = Math.min(panelWidth, columns - column + 1) & ~1;
      first.start = last.start = column;
      passes.forEach((pass, index) => {
        const from = index === 0 ? first : scratch[(index - 1) % 2];
        const to = index === passes.length - 1 ? last : scratch[index % 2];
        for (let tap = 0; tap < pass.inputs.length; tap += pass.radix * TAP) {
          butterflies[index](pass, tap, from, to, width);
          if (pass.scalesOutput) scaleOutputs(pass, tap, to, width);
        }
      });
    }
    for (let row = 0; row < last.values.length; row += stride)
      last.values[row] = last.values[row + columns] = 0;
  };
}
