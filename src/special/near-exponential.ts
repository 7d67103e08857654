// E_{a,b}(z) for z < 0 with a near 1 and b near m = 0 or 1. It is then z^(1−m)·e^z plus a tail as small as the orders'
// distance from those, which the plain rule would lose in rounding. So the rule takes the difference of the integrands,
//   e^s·s^(1−m)·[s^a·(s^(m−b) − 1) − z·(s^(a−1+m−b) − 1)] / ((s^a − z)·(s − z)).
import { multiply, polar, scale, type Complex } from './complex.js';

const NEAR = 0.01;
/** For the parabola s = (1 + iv)²; both leave an error of about e^−45. */
const SPACING = 0.08;
const LAST_V = 7.2;

function exp([a, b]: Complex): Complex {
  return polar(Math.exp(a), b);
}

function expm1([a, b]: Complex): Complex {
  return [Math.expm1(a) * Math.cos(b) - 2 * Math.sin(b / 2) ** 2, Math.exp(a) * Math.sin(b)];
}

/** A division that cannot overflow, however large z is. */
function over(numerator: Complex, [a, b]: Complex): Complex {
  const size = Math.hypot(a, b);
  return scale(multiply(numerator, [a / size, -b / size]), 1 / size);
}

export function isNearExponential(z: number, a: number, b: number): boolean {
  return z < -4 && 1 - a < NEAR && (b < NEAR || Math.abs(b - 1) < NEAR);
}

export function nearExponential(z: number, a: number, b: number): number {
  const m = Math.round(b);
  let sum = 0;
  for (let v = SPACING / 2; v < LAST_V; v += SPACING) {
    const s: Complex = [1 - v * v, 2 * v];
    const log: Complex = [Math.log1p(v * v), 2 * Math.atan(v)];
    const power = exp(scale(log, a));
    const first = multiply(power, expm1(scale(log, m - b)));
    const second = scale(expm1(scale(log, a - 1 + (m - b))), z);
    const difference = over([first[0] - second[0], first[1] - second[1]], [power[0] - z, power[1]]);
    const weight = multiply(multiply(exp(s), [1, v]), m === 0 ? s : [1, 0]);
    sum += multiply(weight, over(difference, [s[0] - z, s[1]]))[0];
  }
  return z ** (1 - m) * Math.exp(z) + (2 * SPACING * sum) / Math.PI;
}
