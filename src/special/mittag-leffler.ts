import { reciprocalGamma } from './gamma.js';

/**
 * The trapezoid rule for E_{a,b}(z) = 1/(2πi) ∫ e^s s^(a−b) / (s^a − z) ds on the parabola s = vertex·(1 + iv)²:
 * the integral is Σ Re[weight / (shift − (z − 1))], with shift = s^a − 1, which keeps its digits when a is small.
 */
export interface Contour {
  readonly vertex: number;
  readonly spacing: number;
  /** The real and imaginary parts of weight and shift. */
  readonly nodes: readonly (readonly [number, number, number, number])[];
}

/** A pole further than this inside the parabola, in v, no longer disturbs the rule. */
export const POLE_REACH = 0.6;

/** A rule whose error is about e^−accuracy of the integrand's size. */
export function contour(a: number, b: number, accuracy: number): Contour {
  // Through the saddle of e^s·s^(a−b), so that the sum does not cancel when b is large.
  const vertex = Math.max(1, b - a);
  const spacing = (2 * Math.PI * POLE_REACH) / (accuracy + 2 * vertex);
  const nodes: [number, number, number, number][] = [];
  for (let v = spacing / 2; ; v += spacing) {
    const stretch = Math.log1p(v * v);
    const decay = vertex * v * v + (b - a - 1) * stretch;
    if (decay > accuracy) return { vertex, spacing, nodes };
    const logRadius = Math.log(vertex) + stretch;
    const angle = 2 * Math.atan(v);
    const size =
      (2 * spacing * Math.exp(vertex * (1 - v * v) + (a - b) * logRadius + stretch / 2) * vertex) / Math.PI;
    const phase = 2 * vertex * v + (a - b + 0.5) * angle;
    nodes.push([
      size * Math.cos(phase),
      size * Math.sin(phase),
      Math.expm1(a * logRadius) * Math.cos(a * angle) - 2 * Math.sin((a * angle) / 2) ** 2,
      Math.exp(a * logRadius) * Math.sin(a * angle),
    ]);
  }
}

const FLOAT64_ACCURACY = 42;
/** Beyond this, 1/Γ(b) underflows, and the rule would need ever more nodes. */
const LARGEST_B = 170;

/** Expressions call the function many times with the same orders, and the rule costs more than the sum. */
const recentContours = new Map<string, Contour>();

function cachedContour(a: number, b: number): Contour {
  const key = `${a} ${b}`;
  let rule = recentContours.get(key);
  if (!rule) {
    if (recentContours.size >= 32) recentContours.clear();
    recentContours.set(key, (rule = contour(a, b, FLOAT64_ACCURACY)));
  }
  return rule;
}

function integrate({ nodes }: Contour, z: number): number {
  // Scaled, so that the squares below cannot overflow.
  const scale = 1 / Math.max(1, Math.abs(z));
  let sum = 0;
  for (const node of nodes) {
    const re = (node[2] - (z - 1)) * scale;
    const im = node[3] * scale;
    sum += (node[0] * re + node[1] * im) / (re * re + im * im);
  }
  return sum * scale;
}

/**
 * For z > 0 the integrand has a pole at s = z^(1/a). The rule misses a logistic share of its residue: all of it when
 * the pole lies far outside the parabola, none when it lies far inside.
 */
function missedResidue({ vertex, spacing }: Contour, z: number, a: number, b: number): number {
  const logPole = Math.log(z) / a;
  const pole = Math.exp(logPole);
  if (pole === Infinity) return Infinity;
  const depth = 1 - Math.sqrt(pole / vertex);
  if (depth > POLE_REACH) return 0;
  return Math.exp(pole + (1 - b) * logPole) / a / (1 + Math.exp((2 * Math.PI * depth) / spacing));
}

/** Why E_{a,b} is not offered for these orders, if it is not. */
export function faultInOrders(a: number, b: number): string | undefined {
  if (!(a > 0 && a <= 1)) return `the order a must satisfy 0 < a ≤ 1, but is ${a}`;
  if (!(b > 0 && b <= LARGEST_B)) return `the order b must satisfy 0 < b ≤ ${LARGEST_B}, but is ${b}`;
  return undefined;
}

/** The Mittag-Leffler function E_{a,b}(z) = Σ z^k / Γ(a·k + b), for real z, 0 < a ≤ 1 and 0 < b ≤ 170. */
export function mittagLeffler(z: number, a: number, b = 1): number {
  const fault = faultInOrders(a, b);
  if (fault) throw new RangeError(`mittagLeffler: ${fault}`);
  if (a === 1 && b === 1) return Math.exp(z);
  if (z === 0) return reciprocalGamma(b);
  if (!Number.isFinite(z)) return z < 0 ? 0 : z;
  // One step of the recurrence takes out the leading term of the tail, which vanishes for b = a.
  if (z < -4 && b <= 2) return (integrate(cachedContour(a, b - a), z) - reciprocalGamma(b - a)) / z;
  const rule = cachedContour(a, b);
  return integrate(rule, z) + (z > 0 ? missedResidue(rule, z, a, b) : 0);
}
