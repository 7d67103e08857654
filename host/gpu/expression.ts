import { Statements, stepStruct } from '../../shaders/common.js';
import { registerCode } from '../../shaders/control.js';
import { callCode, definitionsFor } from '../../shaders/functions.js';
import { mittagLefflerCode } from '../../shaders/mittag-leffler.js';
import { LEAVES, type NodeProgram } from '../../shaders/nodes.js';
import { narrowCode, WIDE_CALLS, widenCode } from '../../shaders/wide.js';
import type { FieldExpression, Scalar } from '../../src/backend/backend.js';
import { isExtreme } from '../../src/equation/range.js';
import type { FunctionName } from '../../src/expression/functions.js';
import { apply, isConstant, ONE, over, product } from '../../src/expression/tree.js';
import { maxNorm } from '../../src/grid/norms.js';
import { AXES, axesOf, type Shape } from '../../src/grid/shape.js';
import { contour, POLE_REACH } from '../../src/special/mittag-leffler.js';
import type { Uniforms } from './batches.js';
import type { GpuField } from './context.js';

/** e^−18 is below the rounding of float32. */
const FLOAT32_ACCURACY = 18;
/** The scalars follow the step's number, aligned to a vec4f. */
const { at: STEP_AT } = stepStruct(1);
const LARGEST_EXPANDED_POWER = 64;

/** The exponent of a power that is expanded into products. */
function wholeExponent(exponent: FieldExpression<GpuField>): number | undefined {
  const value = isConstant(exponent) ? exponent.value : NaN;
  return Number.isInteger(value) && value !== 0 && Math.abs(value) <= LARGEST_EXPANDED_POWER
    ? value
    : undefined;
}

function exponentOf(value: number): number {
  return value !== 0 && Number.isFinite(value) ? Math.round(Math.log2(Math.abs(value))) : 0;
}

/** Turns expression trees into WGSL statements, and lists what those read. */
export class ExpressionCompiler {
  private readonly statements = new Statements();
  readonly fields: GpuField[] = [];
  /** Constants are among these, so that problems which differ only in their numbers share pipelines. */
  private readonly scalars: Scalar[] = [];
  /** Each profile, and the unit at which it begins in a buffer of them all. */
  readonly profiles: { readonly values: Float64Array; readonly first: number }[] = [];
  profileUnits = 0;
  private readonly specialised: string[] = [];
  private readonly names = new Map<FieldExpression<GpuField>, string>();
  private readonly wideNames = new Map<FieldExpression<GpuField>, string>();
  private readonly wideness = new Map<FieldExpression<GpuField>, boolean>();

  /** Without a shape, it serves only for numbers. */
  constructor(private readonly shape?: Shape) {}

  /** All that has been compiled. */
  get program(): NodeProgram {
    const [statements, specialised] = [this.statements.toString(), this.specialised.join('\n')];
    return {
      fields: this.fields.length,
      scalars: this.scalars.length,
      hasPlanes: !!this.shape && axesOf(this.shape).length === AXES.length,
      hasProfiles: this.profiles.length > 0,
      functions: definitionsFor(statements + specialised) + specialised,
      statements,
    };
  }

  /** The size of the per-step uniforms. */
  get stepWords(): number {
    return stepStruct(this.scalars.length).words;
  }

  fill({ floats, integers }: Uniforms, step = 0): void {
    integers[STEP_AT.number] = step;
    this.scalars.forEach((scalar, index) => (floats[STEP_AT.scalars + index] = scalar()));
  }

  fieldIndex(field: GpuField): number {
    if (!this.fields.includes(field)) this.fields.push(field);
    return this.fields.indexOf(field);
  }

  /** Emits an expression, and returns the name of its value. */
  compile(expression: FieldExpression<GpuField>): string {
    const name =
      this.names.get(expression) ??
      this.statements.define(
        this.isWide(expression) ? narrowCode(this.compileWide(expression)) : this.code(expression),
      );
    this.names.set(expression, name);
    return name;
  }

  /** Whether its value may lie beyond float32, or is made of such values by arithmetic. */
  private isWide(expression: FieldExpression<GpuField>): boolean {
    if (expression.kind === 'constant') return isExtreme(expression.value);
    if (expression.kind === 'profile') return isExtreme(maxNorm(expression.values));
    if (expression.kind !== 'apply') return false;
    const { name, args } = expression;
    const isWide =
      this.wideness.get(expression) ??
      (name === 'wide range' || (name in WIDE_CALLS && args.some((arg) => this.isWide(arg))));
    this.wideness.set(expression, isWide);
    return isWide;
  }

  private compileWide(expression: FieldExpression<GpuField>): string {
    const name = this.wideNames.get(expression) ?? this.statements.define(this.wideCode(expression));
    this.wideNames.set(expression, name);
    return name;
  }

  private wideCode(expression: FieldExpression<GpuField>): string {
    const number = (value: Scalar): string => this.code({ kind: 'scalar', value });
    if (expression.kind === 'constant' || expression.kind === 'scalar') {
      const value = (): number => (expression.kind === 'constant' ? expression.value : expression.value());
      return widenCode(
        number(() => value() / 2 ** exponentOf(value())),
        number(() => exponentOf(value())),
      );
    }
    if (expression.kind === 'profile') {
      const exponent = exponentOf(maxNorm(expression.values));
      return widenCode(
        this.code({ ...expression, values: expression.values.map((value) => value / 2 ** exponent) }),
        number(() => exponent),
      );
    }
    if (expression.kind !== 'apply') return widenCode(this.compile(expression));
    const { name, args } = expression;
    const call = WIDE_CALLS[name];
    if (!call)
      return widenCode(
        this.call(
          name,
          args.map((arg) => apply('wide range', arg)),
        ),
      );
    const whole = name === '^' ? wholeExponent(args[1]) : undefined;
    if (whole === undefined) return call(...(args.map((arg) => this.compileWide(arg)) as [string, string]));
    const power = product(...new Array<FieldExpression<GpuField>>(Math.abs(whole)).fill(args[0]));
    return this.compileWide(whole > 0 ? power : over(ONE, power));
  }

  private code(expression: FieldExpression<GpuField>): string {
    switch (expression.kind) {
      case 'constant':
        return LEAVES.scalar(this.scalars.push(() => expression.value) - 1);
      case 'scalar':
        return LEAVES.scalar(this.scalars.push(expression.value) - 1);
      case 'register':
        return `vec4f(${registerCode(expression.index)})`;
      case 'neighbour':
        return LEAVES.neighbour(
          this.fieldIndex(expression.field),
          expression.axis,
          expression.offset,
          expression.wraps,
        );
      case 'end':
        return LEAVES.end(this.fieldIndex(expression.field), expression.axis, expression.end);
      case 'profile': {
        const first = this.profileUnits;
        this.profiles.push({ values: expression.values, first });
        this.profileUnits += Math.ceil(expression.values.length / 4);
        return LEAVES.profile(first, expression.axis);
      }
      case 'field':
        return LEAVES.field(this.fieldIndex(expression.field));
      case 'secondDifference':
        return LEAVES.secondDifference(this.fieldIndex(expression.field), expression.axis);
      case 'apply':
        return this.call(expression.name, expression.args);
    }
  }

  private call(name: FunctionName, args: readonly FieldExpression<GpuField>[]): string {
    const [first, second] = args.slice(1).map((arg) => (isConstant(arg) ? arg.value : NaN));
    if (name === '^' && wholeExponent(args[1]) !== undefined) {
      const power = this.wholePower(this.compile(args[0]), Math.abs(first));
      return first > 0 ? power : `1 / ${power}`;
    }
    if (name === 'mittag_leffler') {
      const own = `mittagLeffler${this.specialised.length}`;
      const rule = {
        a: first,
        b: second,
        poleReach: POLE_REACH,
        ...contour(first, second, FLOAT32_ACCURACY),
      };
      this.specialised.push(mittagLefflerCode(own, rule));
      return `${own}(${this.compile(args[0])})`;
    }
    return callCode(
      name,
      args.map((arg) => this.compile(arg)),
    );
  }

  /** By repeated squaring, which is faster and more accurate than going through a logarithm. */
  private wholePower(base: string, exponent: number): string {
    if (exponent === 1) return base;
    const root = this.wholePower(base, exponent >> 1);
    return this.statements.define(`${root} * ${root}${exponent % 2 ? ` * ${base}` : ''}`);
  }
}
