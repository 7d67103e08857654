import type { AxisName } from '../space/grid.js';

/** What an equation can do to its unknown. `dt` is `caputo` of order 1, and `laplacian` a sum of `second`s. */
export type Operator =
  | { readonly kind: 'caputo'; readonly order: number }
  | { readonly kind: 'first' | 'second'; readonly axis: AxisName };

/** How each operator is called; messages quote these. */
export const OPERATOR_FORMS = {
  dt: 'dt(u)',
  caputo: 'caputo(u, order)',
  laplacian: 'laplacian(u)',
  dxx: 'dxx(u)',
  dyy: 'dyy(u)',
  dx: 'dx(K*dx(u))',
  dy: 'dy(K*dy(u))',
} as const;

export type OperatorName = keyof typeof OPERATOR_FORMS;

export function isOperator(name: string): name is OperatorName {
  return Object.hasOwn(OPERATOR_FORMS, name);
}

const RESERVED = /^(tempered|hadamard|rl|(left|right|riesz|spectral)_[xy]|(frac|spectral)_laplacian)$/;

/** Whether the language sets the name aside for an operator that this version does not solve. */
export function isReservedOperator(name: string): boolean {
  return RESERVED.test(name);
}
