/*
 * A compact stencil gives K·u″ + v·u′ = g as  diffusion·K/h²·u + drift·v/h·u = mass·g. All three are short stencils.
 * They depend on the cell's Péclet number r = −v·h/K, since their error terms were rewritten by the equation itself.
 */
import type { Term } from '../equation/operators.js';
import { isConstant } from '../expression/tree.js';
import { spacing, type Grid } from '../grid/grid.js';
import type { AxisName } from '../grid/shape.js';
import type { Complex } from '../special/complex.js';
import type { SpaceFormulas } from './formulas.js';
import { laplacianSymbol } from './stencils.js';

/** Beyond it the fitted stencil's cosh nears the end of float32. */
export const MAX_PECLET = 100;

/** The factors of 1, δ₀, δ², δ₀δ² and δ⁴, where δ₀ is the central first difference. */
export type Differences = readonly [number, number, number, number, number];

export type CompactStencil = Readonly<Record<'mass' | 'diffusion' | 'drift', Differences>>;

export function compactStencil(name: SpaceFormulas['stencil'], r: number): CompactStencil {
  if (name === 'compact-6') {
    return {
      mass: [1, 0, 0, r / 45, -1 / 90],
      diffusion: [0, 0, 1, 0, -1 / 12 - r ** 2 / 45],
      drift: [0, 1, 0, -1 / 6, 0],
    };
  }
  const gain = name === 'fitted' ? Math.cosh(r / Math.sqrt(6)) : 1 + r ** 2 / 12;
  return { mass: [1, -r / 12, 1 / 12, 0, 0], diffusion: [0, 0, gain, 0, 0], drift: [0, 1, 0, 0, 0] };
}

/** r for the terms along an axis, whose factors must be constant; none if they have neither drift nor diffusion. */
export function cellPeclet(terms: readonly Term[], axis: AxisName, grid: Grid): number | undefined {
  const [drift, diffusion] = ['drift', 'diffusion'].map((kind) =>
    terms
      .filter(({ operator }) => operator.kind === kind && operator.axes[0] === axis)
      .reduce((total, { coefficient }) => total + (isConstant(coefficient) ? coefficient.value : NaN), 0),
  );
  return drift === 0 && diffusion === 0 ? undefined : (-drift * spacing(grid[axis])) / diffusion;
}

/** The factors of the nodes from two before to two after. */
export function nodeWeights([plain, first, second, third, fourth]: Differences): number[] {
  const [near, far] = [second - 4 * fourth, fourth];
  const [nearOdd, farOdd] = [first / 2 - third, third / 2];
  return [far - farOdd, near - nearOdd, plain - 2 * second + 6 * fourth, near + nearOdd, far + farOdd];
}

export function symbolOfDifferences(
  [plain, first, second, third, fourth]: Differences,
  angle: number,
): Complex {
  const ofSecond = -laplacianSymbol(angle);
  return [plain + ofSecond * (second + ofSecond * fourth), Math.sin(angle) * (first + ofSecond * third)];
}
