import type { Location } from '../errors.js';
import { AXES, type AxisName } from '../grid/shape.js';
import type { Expression } from './expression.js';

/** What a kind of space operator needs, and how it is applied. */
export interface OperatorKind {
  /** Its row in the table of operators/operator.ts. */
  readonly family: 'local' | 'toeplitz' | 'spectral' | 'integral';
  /** It takes any condition; those that have sine, cosine or Fourier modes; Dirichlet values; or one value all round. */
  readonly sides: 'any' | 'modes' | 'exterior' | 'uniform exterior';
  /** The sign of a factor with which it damps; 0 if it only carries. */
  readonly dampingSign: (order: number) => number;
  /** Why compact stencils cannot take it, if they cannot. */
  readonly againstCompact?: (name: string) => string;
  /** For one that spans several axes, the kind whose sum over them a splitting could take instead. */
  readonly byAxis?: string;
}

const LOCAL = { family: 'local', sides: 'any' } as const;
const ALONG_LINES = { family: 'toeplitz', sides: 'exterior' } as const;
const ONE_SIDED = { ...ALONG_LINES, dampingSign: (order: number) => (order < 1 ? -1 : 1) };
const POWER = { dampingSign: () => 1, againstCompact: (name: string) => `has no form for ${name}` };

/** With K for a term's `inner` and D for the derivative along the axis. */
const ROWS = {
  /** Du */
  drift: { ...LOCAL, dampingSign: () => 0 },
  /** D(K), where K may hold the unknown */
  transport: {
    ...LOCAL,
    dampingSign: () => 0,
    againstCompact: (name) => `takes drift as v*${name}(u), and not in flux form`,
  },
  /** D(K·Du) */
  diffusion: { ...LOCAL, dampingSign: () => 1 },
  /** The Riemann-Liouville derivatives from either end, and the Riesz derivative */
  left: ONE_SIDED,
  right: ONE_SIDED,
  riesz: { ...ALONG_LINES, dampingSign: () => 1 },
  /** D(K·left(u)) and D(K·right(u)) */
  leftFlux: { ...ALONG_LINES, dampingSign: () => 1 },
  rightFlux: { ...ALONG_LINES, dampingSign: () => -1 },
  /** A power of the difference Laplacian on the operator's axes */
  spectral: { ...POWER, family: 'spectral', sides: 'modes', byAxis: 'spectral' },
  /** The fractional Laplacian in 2D or 3D */
  integral: { ...POWER, family: 'integral', sides: 'uniform exterior', byAxis: 'riesz' },
} satisfies Record<string, OperatorKind>;

export const OPERATOR_KINDS: Readonly<Record<keyof typeof ROWS, OperatorKind>> = ROWS;

/** A fractional operator whose order is whole is never of a fractional kind: it is the ordinary operator. */
export interface SpaceOperator {
  readonly kind: keyof typeof ROWS;
  readonly axes: readonly AxisName[];
  /** The whole order, an outer derivative included. */
  readonly order: number;
}

/** Caputo's derivative, perhaps tempered at some rate, or taken in log t. `dt` is the one of order 1. */
export interface TimeOperator {
  readonly kind: 'time';
  readonly order: number;
  readonly tempering: number;
  readonly isHadamard: boolean;
}

/** Σ terms + rest. */
export interface Terms<Kind extends Operator = Operator> {
  readonly terms: readonly Term<Kind>[];
  readonly rest: Expression;
}

/** The Riemann-Liouville time derivative. It applies to its operand rather than to the unknown. */
export interface RlOperator {
  readonly kind: 'rl';
  readonly order: number;
  readonly operand: Terms<SpaceOperator>;
}

export type Operator = SpaceOperator | TimeOperator | RlOperator;

/** coefficient·operator(u). */
export interface Term<Kind extends Operator = SpaceOperator> {
  readonly coefficient: Expression;
  readonly operator: Kind;
  /** What stands inside a flux form. It is 1 otherwise, and if it is constant. */
  readonly inner: Expression;
  /** The operator as the user wrote it, and where. */
  readonly name: string;
  readonly at: Location;
}

export function isLocal({ kind }: SpaceOperator): boolean {
  return OPERATOR_KINDS[kind].family === 'local';
}

/** Whether it reaches beyond the domain. */
export function seesExterior({ kind }: SpaceOperator): boolean {
  const { sides } = OPERATOR_KINDS[kind];
  return sides === 'exterior' || sides === 'uniform exterior';
}

export function dampingSign({ kind, order }: SpaceOperator): number {
  return OPERATOR_KINDS[kind].dampingSign(order);
}

export const TIME_DERIVATIVES = ['dt', 'caputo', 'tempered', 'hadamard'];

const WITH_ORDER = [
  'caputo',
  'tempered',
  'hadamard',
  'rl',
  ...['left', 'right', 'riesz', 'spectral'].flatMap((name) => AXES.map((axis) => `${name}_${axis}`)),
  'frac_laplacian',
  'spectral_laplacian',
];

export const OPERATOR_NAMES = [
  'dt',
  ...AXES.flatMap((axis) => [`d${axis}`, `d${axis}${axis}`]),
  'laplacian',
  ...WITH_ORDER,
];

export function isOperator(name: string): boolean {
  return OPERATOR_NAMES.includes(name);
}

/** What an operator takes after its operand. */
export function parametersOf(name: string): string[] {
  return name === 'tempered' ? ['order', 'lambda'] : WITH_ORDER.includes(name) ? ['order'] : [];
}
