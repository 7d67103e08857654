import { ProblemError, type Location } from '../errors.js';
import type { AxisName } from '../space/grid.js';
import type { Expression } from './expression.js';
import { isOperator, OPERATOR_FORMS, type Operator, type OperatorName } from './operators.js';
import { nestedTooDeeply, parseEquation, type Call, type Syntax } from './parse.js';
import { LIMITS } from '../problem/limits.js';
import { variables, type Scope, type Variables } from './scope.js';
import { apply, equals, isConstant, ONE, sum, times, ZERO } from './tree.js';

export interface Term {
  readonly coefficient: Expression;
  readonly operator: Operator;
  readonly at: Location;
}

/** Σ coefficient·operator(u) + rest. */
export interface Terms {
  readonly terms: readonly Term[];
  readonly rest: Expression;
}

/** The first call, in reading order, whose name passes the test. */
function findCall(syntax: Syntax, test: (name: string) => boolean, depth = 0): Call | undefined {
  if (syntax.kind !== 'call') return undefined;
  if (depth > LIMITS.nesting) throw nestedTooDeeply(syntax.at);
  if (test(syntax.name)) return syntax;
  for (const arg of syntax.args) {
    const found = findCall(arg, test, depth + 1);
    if (found) return found;
  }
  return undefined;
}

function map({ terms, rest }: Terms, change: (part: Expression) => Expression): Terms {
  return {
    terms: terms.map((term) => ({ ...term, coefficient: change(term.coefficient) })),
    rest: equals(rest, 0) ? rest : change(rest),
  };
}

/** Multiplies out a side of the equation until each operator stands alone behind its coefficient. */
class Collector {
  private readonly variables: Variables;

  constructor(
    private readonly scope: Scope,
    private readonly axes: readonly AxisName[],
    private readonly unknown: string,
  ) {
    this.variables = new Map([...variables(...axes, 't'), [unknown, 'u']]);
    scope.checkParameters(this.variables);
  }

  collect(syntax: Syntax): Terms {
    if (syntax.kind !== 'call' || !findCall(syntax, isOperator))
      return { terms: [], rest: this.plain(syntax) };
    const { name, args } = syntax;
    if (isOperator(name)) return { terms: this.operator(name, syntax), rest: ZERO };
    if (name === 'unary -') return map(this.collect(args[0]), (part) => apply('unary -', part));
    if (name === '+') {
      const [a, b] = args.map((arg) => this.collect(arg));
      return { terms: [...a.terms, ...b.terms], rest: sum(a.rest, b.rest) };
    }
    if (name === '*' && !findCall(args[0], isOperator)) {
      const factor = this.plain(args[0]);
      return map(this.collect(args[1]), (part) => times(factor, part));
    }
    if (name === '*' || name === '/') {
      const factor = this.plain(args[1]);
      return map(this.collect(args[0]), (part) => apply(name, part, factor));
    }
    // An operator inside a function: the scope refuses it, at the operator's column.
    return { terms: [], rest: this.plain(syntax) };
  }

  private plain(syntax: Syntax): Expression {
    return this.scope.resolve(syntax, this.variables);
  }

  private operator(name: OperatorName, { args, at }: Call): Term[] {
    if (args.length !== (name === 'caputo' ? 2 : 1)) {
      throw new ProblemError(at, `wrong number of arguments; write ${OPERATOR_FORMS[name]}`);
    }
    const [operand] = args;
    const term = (operator: Operator): Term => ({ coefficient: ONE, operator, at });
    if ((name === 'dx' || name === 'dy') && findCall(operand, isOperator)) {
      return this.divergence(this.axis(name, at), operand);
    }
    if (operand.kind !== 'name' || operand.name !== this.unknown) {
      throw new ProblemError(
        operand.at,
        `${name} applies to the unknown ${this.unknown} alone; put factors in front`,
      );
    }
    if (name === 'dt') return [term({ kind: 'caputo', order: 1 })];
    if (name === 'caputo') return [term({ kind: 'caputo', order: this.timeOrder(args[1]) })];
    if (name === 'laplacian') return this.axes.map((axis) => term({ kind: 'second', axis }));
    return [term({ kind: name.length === 2 ? 'first' : 'second', axis: this.axis(name, at) })];
  }

  /** With a constant K, the flux form dx(K*dx(u)) is K*dxx(u). */
  private divergence(axis: AxisName, flux: Syntax): Term[] {
    const { terms, rest } = this.collect(flux);
    if (
      !equals(rest, 0) ||
      terms.some(({ operator }) => operator.kind !== 'first' || operator.axis !== axis)
    ) {
      throw new ProblemError(flux.at, `the flux form is written ${OPERATOR_FORMS[`d${axis}`]}`);
    }
    return terms.map((term) => ({ ...term, operator: { kind: 'second', axis } }));
  }

  private axis(name: OperatorName, at: Location): AxisName {
    const axis = this.axes.find((candidate) => name.endsWith(candidate));
    if (!axis) throw new ProblemError(at, `${name} needs a y axis; add domain.y to make the problem 2D`);
    return axis;
  }

  private timeOrder(syntax: Syntax): number {
    const order = this.plain(syntax);
    if (!isConstant(order)) throw new ProblemError(syntax.at, 'the order of caputo must be a constant');
    if (order.value > 0 && order.value <= 1) return order.value;
    const source = syntax.kind === 'name' ? `parameters.${syntax.name}` : 'it';
    throw new ProblemError(
      syntax.at,
      `the order of caputo must satisfy 0 < order ≤ 1, but ${source} is ${order.value}`,
    );
  }
}

/** The unknown is whatever the first operator in time is applied to. */
function unknownOf(equation: Syntax, scope: Scope): string {
  const derivative = findCall(equation, (name) => ['dt', 'caputo', 'tempered', 'hadamard'].includes(name));
  if (!derivative) {
    throw new ProblemError(
      equation.at,
      'the equation has no time derivative; it needs dt(u) or caputo(u, order)',
    );
  }
  const [operand] = derivative.args;
  if (operand.kind !== 'name') {
    throw new ProblemError(
      operand.at,
      `${derivative.name} applies to the unknown alone; put factors in front`,
    );
  }
  if (scope.defines(operand.name)) {
    throw new ProblemError(
      operand.at,
      `${operand.name} is a parameter or built in, so it cannot be the unknown`,
    );
  }
  return operand.name;
}

/** The terms of `right − left`, whose sum the equation sets to zero. */
export function collectTerms(text: string, scope: Scope, axes: readonly AxisName[]): Terms {
  const { left, right } = parseEquation(text, 'equation');
  const at = { ...left.at, column: 1 };
  const difference: Call = {
    kind: 'call',
    name: '+',
    args: [{ kind: 'call', name: 'unary -', args: [left], at }, right],
    at,
  };
  return new Collector(scope, axes, unknownOf(difference, scope)).collect(difference);
}
