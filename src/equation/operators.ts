import type { Location } from '../errors.js';
import type { AxisName } from '../space/grid.js';
import type { Expression } from './expression.js';

/** With K for a term's `inner` and D for the derivative along the axis. */
export type AxisKind =
  /** Du */
  | 'drift'
  /** D(K), where K may hold the unknown */
  | 'transport'
  /** D(K·Du) */
  | 'diffusion'
  /** The Riemann-Liouville derivatives from either end, and the Riesz derivative */
  | 'left'
  | 'right'
  | 'riesz'
  /** D(K·left(u)) and D(K·right(u)) */
  | 'leftFlux'
  | 'rightFlux';

/** A fractional operator whose order is whole is never of a fractional kind: it is the ordinary operator. */
export interface SpaceOperator {
  /** `spectral` is a power of the difference Laplacian on `axes`, and `integral` the fractional Laplacian of the plane. */
  readonly kind: AxisKind | 'spectral' | 'integral';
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
  return kind === 'drift' || kind === 'transport' || kind === 'diffusion';
}

/** Whether it reaches beyond the domain. */
export function seesExterior(operator: SpaceOperator): boolean {
  return !isLocal(operator) && operator.kind !== 'spectral';
}

/** The sign of a factor with which the operator damps; 0 if it only carries. */
export function dampingSign({ kind, order }: SpaceOperator): number {
  if (kind === 'drift' || kind === 'transport') return 0;
  return kind === 'rightFlux' || ((kind === 'left' || kind === 'right') && order < 1) ? -1 : 1;
}

export const TIME_DERIVATIVES = ['dt', 'caputo', 'tempered', 'hadamard'];

const WITH_ORDER = [
  'caputo',
  'tempered',
  'hadamard',
  'rl',
  ...['left', 'right', 'riesz', 'spectral'].flatMap((name) => [`${name}_x`, `${name}_y`]),
  'frac_laplacian',
  'spectral_laplacian',
];

export const OPERATOR_NAMES = ['dt', 'dx', 'dy', 'dxx', 'dyy', 'laplacian', ...WITH_ORDER];

export function isOperator(name: string): boolean {
  return OPERATOR_NAMES.includes(name);
}

/** What an operator takes after its operand. */
export function parametersOf(name: string): string[] {
  return name === 'tempered' ? ['order', 'lambda'] : WITH_ORDER.includes(name) ? ['order'] : [];
}
