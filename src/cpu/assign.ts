import type { Assignment, FieldExpression, Operation } from '../backend.js';
import { FUNCTIONS } from '../equation/functions.js';
import { equals, type Application } from '../equation/tree.js';
import type { Grid } from '../space/grid.js';
import type { CpuField } from './field.js';

/** Nodes per run: enough to hide the cost of interpreting, and few enough to stay in the nearest cache. */
const RUN = 512;

/** The values of one part of an expression on the current run of nodes. */
interface Operand {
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
class Program {
  /** These run once per operation, the instructions once per run. */
  readonly preludes: (() => void)[] = [];
  readonly instructions: Instruction[] = [];
  private readonly compiled = new Map<FieldExpression<CpuField>, Operand>();

  constructor(
    private readonly width: number,
    private readonly runLength: number,
  ) {}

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
      case 'scalar': {
        const values = new Float64Array(this.runLength);
        this.preludes.push(() => values.fill(expression.value()));
        return { values, start: 0 };
      }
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

  private view(values: Float64Array, startOf: (node: number, i: number) => number): Operand {
    const operand = { values, start: 0 };
    this.instructions.push((_count, node, i) => (operand.start = startOf(node, i)));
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
  onFault?: (step: number) => void,
): Operation {
  const width = grid.x.intervals + 1;
  const [left, right] = region.x;
  const runLength = Math.ceil((right - left) / Math.ceil((right - left) / RUN));
  const program = new Program(width, runLength);
  const stores = set.map(([target, value]) => ({
    target: target.values,
    value: program.compileApart(value),
  }));

  return () => {
    for (const prelude of program.preludes) prelude();
    for (let j = region.y[0]; j < region.y[1]; j++) {
      for (let i = left; i < right; i += runLength) {
        const count = Math.min(runLength, right - i);
        const node = j * width + i;
        for (const instruction of program.instructions) instruction(count, node, i, j);
        for (const { target, value } of stores) {
          if (!store(value, target, node, count) && watch) onFault?.(watch());
        }
      }
    }
  };
}
