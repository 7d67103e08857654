// A second implementation of the schemes, for small grids. It shares nothing with the product: it works on whole
// levels rather than increments, takes its weights from the textbook formulas, and solves dense systems.
import gamma from '@stdlib/math-base-special-gamma';
import { range, solveDense } from './numbers.js';

/** The coefficients of u[0] … u[n + 1] in the Caputo derivative that step n uses. */
export function naiveWeights(formula, alpha, t, n) {
  const at = formula === 'l2-1sigma' ? t[n] + (1 - alpha / 2) * (t[n + 1] - t[n]) : t[n + 1];
  const power = (distance, exponent) => (distance > 0 ? distance ** exponent : 0);
  const weights = new Array(n + 2).fill(0);
  for (let k = 0; k <= n; k++) {
    const [far, near] = [at - t[k], Math.max(0, at - t[k + 1])];
    // The integrals of the kernel, and of the kernel times s, over the interval.
    const plain = (power(far, 1 - alpha) - power(near, 1 - alpha)) / gamma(2 - alpha);
    const moment = at * plain - ((1 - alpha) * (far ** (2 - alpha) - near ** (2 - alpha))) / gamma(3 - alpha);
    const levels = [k, k + 1];
    if (formula === 'l1-2' && k > 0) levels.push(k - 1);
    if (formula === 'l2-1sigma' && k < n) levels.push(k + 2);
    for (const level of levels) {
      const [a, b] = levels.filter((other) => other !== level).map((other) => t[other]);
      // The derivative of the level's Lagrange polynomial, integrated against the kernel.
      weights[level] +=
        b === undefined
          ? plain / (t[level] - a)
          : (2 * moment - (a + b) * plain) / ((t[level] - a) * (t[level] - b));
    }
  }
  return weights;
}

/**
 * Solves Σ c·caputo(u, α) = kx·u_xx + ky·u_yy + f(u, x, y, t) on [0, width] × [0, height], and returns the last field.
 * `orders` holds the pairs [α, c], and `size` the intervals; ny = 0 makes it 1D.
 */
export function naiveSolve({
  size: [nx, ny],
  width,
  height,
  times,
  orders,
  kx,
  ky,
  f,
  initial,
  boundary,
  method,
}) {
  const nodes = range((nx + 1) * (ny + 1)).map((node) => {
    const [i, j] = [node % (nx + 1), Math.floor(node / (nx + 1))];
    const onEdge = i === 0 || i === nx || (ny > 0 && (j === 0 || j === ny));
    return { x: (width * i) / nx, y: ny ? (height * j) / ny : 0, onEdge };
  });
  const stencil = (stride, factor) => (v) =>
    v.map((_, k) => factor * ((v[k - stride] ?? 0) - 2 * v[k] + (v[k + stride] ?? 0)));
  const alongX = stencil(1, kx * (nx / width) ** 2);
  const alongY = stencil(nx + 1, ny ? ky * (ny / height) ** 2 : 0);
  const theta = method.step === 'explicit' ? 0 : method.time === 'l2-1sigma' ? 1 - orders[0][0] / 2 : 1;

  const levels = [nodes.map(({ x, y, onEdge }) => (onEdge ? boundary(x, y, times[0]) : initial(x, y)))];
  for (let n = 0; n + 1 < times.length; n++) {
    const parts = orders.map(([alpha, c]) =>
      naiveWeights(method.time, alpha, times, n).map((weight) => c * weight),
    );
    const weights = parts[0].map((_, level) => parts.reduce((sum, part) => sum + part[level], 0));
    const past = nodes.map((_, k) => levels.reduce((sum, level, l) => sum + weights[l] * level[k], 0));
    const at = times[n] + theta * (times[n + 1] - times[n]);
    const old = levels[n];
    const reach =
      method.reaction === 'extrapolated' && n > 0 ? (at - times[n]) / (times[n] - times[n - 1]) : 0;
    const guess = old.map((value, k) => (reach ? value + reach * (value - levels[n - 1][k]) : value));
    const splitting = method.step === 'adi' ? (theta / weights[n + 1]) ** 2 : 0;

    const residual = (next) => {
      const derivative = next.map((value, k) => weights[n + 1] * value + past[k]);
      const blend = next.map((value, k) => theta * value + (1 - theta) * old[k]);
      const [xx, yy, mixed] = [alongX(blend), alongY(blend), alongX(alongY(derivative))];
      return nodes.map(({ x, y, onEdge }, k) =>
        onEdge
          ? next[k] - boundary(x, y, times[n + 1])
          : derivative[k] + splitting * mixed[k] - xx[k] - yy[k] - f(guess[k], x, y, at),
      );
    };
    const offset = residual(nodes.map(() => 0));
    const columns = nodes.map((_, j) => residual(nodes.map((_, k) => Number(k === j))));
    const matrix = offset.map((value, i) => columns.map((column) => column[i] - value));
    levels.push([
      ...solveDense(
        matrix,
        offset.map((value) => -value),
      ),
    ]);
  }
  return levels.at(-1);
}
