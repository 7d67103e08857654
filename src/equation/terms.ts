import { ProblemError, type Location } from '../errors.js';
import { apply, constant, equals, isConstant, negative, ONE, sum, times, ZERO } from '../expression/tree.js';
import { AXES, type AxisName } from '../grid/shape.js';
import { LIMITS } from '../limits.js';
import type { Expression } from './expression.js';
import {
  isOperator,
  operatorsOf,
  parametersOf,
  TIME_DERIVATIVES,
  type Operator,
  type Term,
  type Terms,
  type TimeOperator,
} from './operators.js';
import { nestedTooDeeply, type Call, type Syntax } from './parse.js';
import type { Scope, Variables } from './scope.js';

/** The first call, in reading order, whose name passes the test. */
export function findCall(syntax: Syntax, test: (name: string) => boolean, depth = 0): Call | undefined {
  if (syntax.kind !== 'call') return undefined;
  if (depth > LIMITS.nesting) throw nestedTooDeeply(syntax.at);
  if (test(syntax.name)) return syntax;
  for (const arg of syntax.args) {
    const found = findCall(arg, test, depth + 1);
    if (found) return found;
  }
  return undefined;
}

export function isInSpace(term: Term<Operator>): term is Term {
  return term.operator.kind !== 'time' && term.operator.kind !== 'rl';
}

export function mapTerms<Kind extends Operator>(
  { terms, rest }: Terms<Kind>,
  change: (part: Expression) => Expression,
): Terms<Kind> {
  return {
    terms: terms.map((term) => ({ ...term, coefficient: change(term.coefficient) })),
    rest: equals(rest, 0) ? rest : change(rest),
  };
}

/** Multiplies out an equation until each operator stands alone behind its coefficient. */
export class Collector {
  constructor(
    private readonly scope: Scope,
    private readonly variables: Variables,
    private readonly axes: readonly AxisName[],
    private readonly unknown: string,
  ) {}

  collect(syntax: Syntax): Terms {
    if (syntax.kind !== 'call' || !findCall(syntax, isOperator))
      return { terms: [], rest: this.plain(syntax) };
    const { name, args } = syntax;
    if (isOperator(name)) this.checkArguments(syntax);
    if (name === 'rl') return this.rl(syntax);
    if (isOperator(name)) return { terms: this.operator(syntax), rest: ZERO };
    if (name === 'unary -') return mapTerms(this.collect(args[0]), negative);
    if (name === '+') {
      const [a, b] = args.map((arg) => this.collect(arg));
      return { terms: [...a.terms, ...b.terms], rest: sum(a.rest, b.rest) };
    }
    if (name === '*' && !findCall(args[0], isOperator)) {
      const factor = this.plain(args[0]);
      return mapTerms(this.collect(args[1]), (part) => times(factor, part));
    }
    if (name === '*' || name === '/') {
      const factor = this.plain(args[1]);
      return mapTerms(this.collect(args[0]), (part) => apply(name, part, factor));
    }
    // An operator inside a function: the scope refuses it, at the operator's column.
    return { terms: [], rest: this.plain(syntax) };
  }

  private plain(syntax: Syntax): Expression {
    return this.scope.resolve(syntax, this.variables);
  }

  private checkArguments({ name, args, at }: Call): void {
    const wanted = [name === 'rl' ? 'terms' : this.unknown, ...parametersOf(name)];
    if (args.length !== wanted.length)
      throw new ProblemError(at, `wrong number of arguments; write ${name}(${wanted.join(', ')})`);
  }

  private rl(call: Call): Terms {
    const { terms, rest } = this.collect(call.args[0]);
    const order = this.parameter(call, 0, '0 ≤ order < 1', (value) => value >= 0 && value < 1);
    if (order === 0) return { terms, rest };
    const nested = terms.find((term): boolean => !isInSpace(term));
    if (nested)
      throw new ProblemError(
        nested.at,
        `rl may hold space operators, reaction and source, but not ${nested.name}`,
      );
    const operator = { kind: 'rl', order, operand: { terms: terms.filter(isInSpace), rest } } as const;
    return { terms: [{ coefficient: ONE, operator, inner: ONE, name: 'rl', at: call.at }], rest: ZERO };
  }

  private timeOperator(call: Call): TimeOperator {
    const { name } = call;
    return {
      kind: 'time',
      order: name === 'dt' ? 1 : this.order(call, 1),
      tempering:
        name === 'tempered'
          ? this.parameter(call, 1, '0 ≤ lambda < ∞', (value) => value >= 0 && value < Infinity)
          : 0,
      isHadamard: name === 'hadamard',
    };
  }

  private operator(call: Call): Term<Operator>[] {
    const { name, args, at } = call;
    const [operand] = args;
    const isFirst = AXES.some((axis) => name === `d${axis}`);
    if (operand.kind !== 'name' || operand.name !== this.unknown) {
      if (isFirst) return this.divergence(call);
      const isCross = operand.kind === 'name' && typeof this.variables.get(operand.name) === 'number';
      const advice = isCross
        ? 'there is no cross-diffusion'
        : findCall(operand, (inner) => inner === 'rl')
          ? 'write rl outside it, as in rl(dxx(u), order)'
          : 'put factors in front, or use the flux form dx(K*dx(u))';
      throw new ProblemError(
        operand.at,
        `${name} applies to this equation's unknown ${this.unknown} alone; ${advice}`,
      );
    }
    const term = (operator: Operator, sign = 1): Term<Operator> => ({
      coefficient: constant(sign),
      operator,
      inner: ONE,
      name,
      at,
    });
    if (TIME_DERIVATIVES.includes(name)) return [term(this.timeOperator(call))];
    const order = args.length > 1 ? this.order(call, 2) : isFirst ? 1 : 2;
    return operatorsOf(name, this.axesOf(name, at), order).map(([operator, sign]) => term(operator, sign));
  }

  /** dx(flux), or its like along another axis. */
  private divergence({ name, args, at }: Call): Term[] {
    const axes = this.axesOf(name, at);
    const { terms, rest } = this.collect(args[0]);
    const fluxes = terms.map(({ coefficient, operator, ...written }): Term => {
      if (operator.kind === 'rl')
        throw new ProblemError(
          written.at,
          `write rl outside the flux, as in rl(${name}(K*${name}(u)), order)`,
        );
      const kind = { drift: 'diffusion', left: 'leftFlux', right: 'rightFlux' } as const;
      if (
        !(operator.kind === 'drift' || operator.kind === 'left' || operator.kind === 'right') ||
        operator.axes[0] !== axes[0] ||
        operator.order > 1
      ) {
        const [axis] = axes;
        throw new ProblemError(
          written.at,
          `a flux along ${axis} may hold d${axis}(u), and left_${axis} or right_${axis} of order at most 1`,
        );
      }
      const factors = isConstant(coefficient)
        ? { coefficient, inner: ONE }
        : { coefficient: ONE, inner: coefficient };
      return {
        ...written,
        ...factors,
        operator: { kind: kind[operator.kind], axes, order: operator.order + 1 },
      };
    });
    if (isConstant(rest)) return fluxes;
    return [
      ...fluxes,
      { coefficient: ONE, operator: { kind: 'transport', axes, order: 1 }, inner: rest, name, at },
    ];
  }

  private axesOf(name: string, at: Location): readonly AxisName[] {
    if (name.endsWith('laplacian')) return this.axes;
    const axis = this.axes.find((candidate) => name.endsWith(candidate));
    if (axis) return [axis];
    const missing = AXES.findIndex((candidate) => name.endsWith(candidate));
    throw new ProblemError(
      at,
      `${name} needs a ${AXES[missing]} axis; add domain.${AXES[missing]} to make the problem ${missing + 1}D`,
    );
  }

  private order(call: Call, highest: number): number {
    return this.parameter(call, 0, `0 < order ≤ ${highest}`, (value) => value > 0 && value <= highest);
  }

  private parameter(
    { name, args }: Call,
    index: number,
    range: string,
    isInRange: (value: number) => boolean,
  ): number {
    const syntax = args[index + 1];
    const what = `the ${parametersOf(name)[index]} of ${name}`;
    const given = this.plain(syntax);
    if (!isConstant(given)) throw new ProblemError(syntax.at, `${what} must be a constant`);
    if (isInRange(given.value)) return given.value;
    const source = syntax.kind === 'name' ? `parameters.${syntax.name}` : 'it';
    throw new ProblemError(syntax.at, `${what} must satisfy ${range}, but ${source} is ${given.value}`);
  }
}
