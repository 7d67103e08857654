import { sequence, type Field, type FieldExpression, type Operation, type Register } from '../backend.js';
import { valueOf } from '../equation/leaves.js';
import { apply, sum, ZERO } from '../equation/tree.js';
import type { State } from '../schemes/state.js';

/** One field for each unknown that is solved for together. */
export type Vector = readonly Field[];

/** An expression for one unknown's part of a vector, given how to read other vectors there. */
export type Component = (
  of: (vector: Vector) => FieldExpression,
  state: State,
  part: number,
) => FieldExpression;

/** Vector algebra over the regions of some unknowns. */
export class VectorSpace {
  constructor(readonly states: readonly State[]) {}

  /** Only ever assigned on the regions, so it is zero on fixed sides, as a correction must be. */
  vector(name: string): Vector {
    return this.states.map(({ workspace, index }) => workspace.scratch(`${name} of unknown ${index}`));
  }

  assign(label: string, ...set: (readonly [Vector, Component])[]): Operation {
    const parts = this.states.map((state, part) =>
      state.assignInside(
        label,
        ...set.map(([target, value]) => [target[part], this.component(value, part)] as const),
      ),
    );
    return sequence(...parts);
  }

  /** Sums or largest magnitudes: `values` over all unknowns, and `parts` by unknown. They are in registers, valid after `measure`. */
  reduce(
    label: string,
    how: 'sum' | 'largest',
    ...components: Component[]
  ): { measure: Operation; values: FieldExpression[]; parts: FieldExpression[][] } {
    const registers: Register[][] = components.map(() =>
      this.states.map(({ backend }) => backend.register()),
    );
    const parts = this.states.map(({ backend, region }, part) =>
      backend.reduce({
        label,
        region,
        set: components.map((value, k) => [registers[k][part], how, this.component(value, part)]),
      }),
    );
    const join = (a: FieldExpression, b: FieldExpression): FieldExpression =>
      how === 'sum' || a === ZERO ? sum(a, b) : apply('max', a, b);
    return {
      measure: sequence(...parts),
      parts: registers,
      values: registers.map((each) => each.reduce<FieldExpression>(join, ZERO)),
    };
  }

  private component(value: Component, part: number): FieldExpression {
    return value((vector) => valueOf(vector[part]), this.states[part], part);
  }
}
