import type { FieldExpression, Neighbour } from '../backend.js';
import { FUNCTIONS } from '../equation/functions.js';
import { equals, type Application } from '../equation/tree.js';
import type { Grid, Region } from '../space/grid.js';
import type { CpuField } from './field.js';

/** Nodes per run: enough to hide the cost of interpreting, and few enough to stay in the nearest cache. */
const RUN = 512;

/** The values of one part of an expression on the current run of nodes. */
export interface Operand {
  readonly values: Float64Array;
  start: number;
}

/** Acts on `count` nodes from column `i` of row `j`. The first of them has the index `node`. */
type Instruction = (count: number, node: number, i: number, j: number) => void;

type Loop = (
  out: Float64Array,
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
  count: number,
) => void;

/** The commonest functions have a loop each, since a shared loop would pay for a call at every node. */
const LOOPS: Partial<Record<string, Loop>> = {
  '+'(out, a, i, b, j, count) {
    for (let k = 0; k < count; k++) out[k] = a[i + k] + b[j + k];
  },
  '-'(out, a, i, b, j, count) {
    for (let k = 0; k < count; k++) out[k] = a[i + k] - b[j + k];
  },
  '*'(out, a, i, b, j, count) {
    for (let k = 0; k < count; k++) out[k] = a[i + k] * b[j + k];
  },
  '/'(out, a, i, b, j, count) {
    for (let k = 0; k < count; k++) out[k] = a[i + k] / b[j + k];
  },
  'unary -'(out, a, i, _b, _j, count) {
    for (let k = 0; k < count; k++) out[k] = -a[i + k];
  },
};

/** Only mittag_leffler has a third argument, and that is a constant. */
function callingLoop(implementation: (...args: number[]) => number, third?: Operand): Loop {
  const call = third
    ? (a: number, b: number): number => implementation(a, b, third.values[0])
    : implementation;
  return (out, a, i, b, j, count) => {
    for (let k = 0; k < count; k++) out[k] = call(a[i + k], b[j + k]);
  };
}

/** Turns expressions into loops over runs of nodes. No code is generated, so it works where eval is forbidden. */
export class Program {
  /** These run once per operation, the instructions once per run. */
  private readonly preludes: (() => void)[] = [];
  private readonly instructions: Instruction[] = [];
  private readonly compiled = new Map<FieldExpression<CpuField>, Operand>();

  private readonly width: number;
  private readonly runLength: number;

  constructor(
    private readonly grid: Grid,
    private readonly region: Region,
    private readonly registers: readonly number[],
  ) {
    const columns = region.x[1] - region.x[0];
    this.width = grid.x.intervals + 1;
    this.runLength = Math.ceil(columns / Math.ceil(columns / RUN));
  }

  /** Evaluates all compiled expressions on each run of the region in turn, and has `use` take their values. */
  run(use: (count: number, node: number) => void): void {
    const { x, y } = this.region;
    for (const prelude of this.preludes) prelude();
    for (let j = y[0]; j < y[1]; j++) {
      for (let i = x[0]; i < x[1]; i += this.runLength) {
        const count = Math.min(this.runLength, x[1] - i);
        for (const instruction of this.instructions) instruction(count, j * this.width + i, i, j);
        use(count, j * this.width + i);
      }
    }
  }

  compile(expression: FieldExpression<CpuField>): Operand {
    const operand = this.compiled.get(expression) ?? this.emit(expression);
    this.compiled.set(expression, operand);
    return operand;
  }

  /** Like `compile`, but the values never alias a field, so they survive a store. */
  compileApart(expression: FieldExpression<CpuField>): Operand {
    const source = this.compile(expression);
    if (expression.kind !== 'field') return source;
    return this.computed(
      (out) => (count) => out.set(source.values.subarray(source.start, source.start + count)),
    );
  }

  private emit(expression: FieldExpression<CpuField>): Operand {
    switch (expression.kind) {
      case 'constant':
        return { values: new Float64Array(this.runLength).fill(expression.value), start: 0 };
      case 'scalar':
        return this.uniform(expression.value);
      case 'register':
        return this.uniform(() => this.registers[expression.index]);
      case 'neighbour':
        return this.neighbour(expression);
      case 'profile':
        if (expression.axis === 'x') return this.view(expression.values, (_node, i) => i);
        return this.computed((out) => (_count, _node, _i, j) => out.fill(expression.values[j]));
      case 'field':
        return this.view(expression.field.values, (node) => node);
      case 'secondDifference':
        return this.secondDifference(expression.field.values, expression.axis === 'x' ? 1 : this.width);
      case 'apply':
        return this.application(expression);
    }
  }

  private uniform(value: () => number): Operand {
    const values = new Float64Array(this.runLength);
    this.preludes.push(() => values.fill(value()));
    return { values, start: 0 };
  }

  private neighbour({ field: { values }, axis, offset, wraps }: Neighbour<CpuField>): Operand {
    const n = this.grid[axis].intervals;
    const moved = (index: number): number =>
      wraps ? (index + offset + n) % n : Math.max(0, Math.min(n, index + offset));
    if (axis === 'y') return this.view(values, (_node, i, j) => moved(j) * this.width + i);
    return this.computed((out) => (count, node, i) => {
      const first = i + offset < 0 ? 1 : 0;
      const end = Math.max(first, Math.min(count, n - i - offset));
      out.set(values.subarray(node + first + offset, node + end + offset), first);
      if (first > 0) out[0] = values[node + moved(0)];
      for (let k = end; k < count; k++) out[k] = values[node - i + moved(i + k)];
    });
  }

  private view(values: Float64Array, startOf: (node: number, i: number, j: number) => number): Operand {
    const operand = { values, start: 0 };
    this.instructions.push((_count, node, i, j) => (operand.start = startOf(node, i, j)));
    return operand;
  }

  private computed(instruction: (out: Float64Array) => Instruction): Operand {
    const values = new Float64Array(this.runLength);
    this.instructions.push(instruction(values));
    return { values, start: 0 };
  }

  private secondDifference(f: Float64Array, stride: number): Operand {
    return this.computed((out) => (count, node) => {
      for (let k = 0, at = node; k < count; k++, at++)
        out[k] = f[at + stride] - f[at] - (f[at] - f[at - stride]);
    });
  }

  private application({ name, args }: Extract<FieldExpression<CpuField>, Application<unknown>>): Operand {
    const [a, b = a, c] = args.map((arg) => this.compile(arg));
    const smallPower = name === '^' ? [2, 3, 4].find((power) => equals(args[1], power)) : undefined;
    if (smallPower) {
      // Math.pow is some twenty times slower than multiplying.
      const factors = new Array<FieldExpression<CpuField>>(smallPower).fill(args[0]);
      return this.compile(
        factors.reduce((product, factor) => ({ kind: 'apply', name: '*', args: [product, factor] })),
      );
    }
    const loop = LOOPS[name] ?? callingLoop(FUNCTIONS[name], c);
    return this.computed((out) => (count) => loop(out, a.values, a.start, b.values, b.start, count));
  }
}
