// A second implementation of the schemes, for small grids. It shares nothing with the product: it works on whole
// levels rather than increments, takes its weights from the textbook formulas, and solves dense systems.
import gamma from '@stdlib/math-base-special-gamma';
import { integralWeights, lineOperators, spectralPower } from './naive-operators.js';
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

/** One unknown's discrete equation on the grid. */
class NaiveEquation {
  constructor(problem, unknown) {
    const { size, widths } = problem;
    const counts = size.map((intervals) => intervals + 1);
    const countOf = (axes) => counts.slice(0, axes).reduce((product, count) => product * count, 1);
    Object.assign(this, unknown, {
      problem,
      axes: range(size.length),
      strides: range(size.length).map(countOf),
      spacings: size.map((intervals, axis) => widths[axis] / intervals),
      powers: new WeakMap(),
    });
    this.nodes = range(countOf(size.length)).map((k) => {
      const index = this.axes.map((axis) => Math.floor(k / this.strides[axis]) % counts[axis]);
      const [x, y = 0, z = 0] = index.map((i, axis) => i * this.spacings[axis]);
      return { k, index, x, y, z };
    });
    for (const node of this.nodes)
      node.lines = this.axes.map((axis) =>
        Array.from(
          { length: counts[axis] },
          (_, j) => this.nodes[node.k + (j - node.index[axis]) * this.strides[axis]],
        ),
      );
  }

  /** The condition at a node that lies at an end of the axis. */
  sideAt({ index }, axis) {
    const end = [0, this.problem.size[axis]].indexOf(index[axis]);
    return this.sides[axis] === 'periodic' ? undefined : this.sides[axis][end];
  }

  fixedValue(node) {
    return this.axes.map((axis) => this.sideAt(node, axis)?.value).find(Boolean);
  }

  /** The node that a node repeats on a periodic axis, or itself. */
  original({ index }) {
    return this.axes.reduce(
      (k, axis) =>
        k +
        this.strides[axis] *
          (this.sides[axis] === 'periodic' ? index[axis] % this.problem.size[axis] : index[axis]),
      0,
    );
  }

  /** All that an equation's terms may ask for at a node. Without data, Neumann sides keep only their part in u. */
  context(node, field, estimates, t, withData = true) {
    const { size, method } = this.problem;
    const [X, Y, Z] = this.axes.map((axis) => {
      const line = node.lines[axis];
      const derivative = (side, end) => (u) =>
        side.derivative(end, t, u, estimates[end.k]) -
        (withData ? 0 : side.derivative(end, t, 0, estimates[end.k]));
      const ends =
        this.sides[axis] === 'periodic'
          ? 'periodic'
          : this.sides[axis].map((side, end) => side.derivative && derivative(side, line.at(-end)));
      const [values, estimated] = [field, estimates].map((all) => line.map(({ k }) => all[k]));
      return lineOperators({
        values,
        estimates: estimated,
        i: node.index[axis],
        h: this.spacings[axis],
        ends,
        formula: method.space ?? 'centred',
      });
    });
    const spectral = (order, axes = this.axes) => {
      const open = this.nodes.filter((other) =>
        this.axes.every((axis) =>
          axes.includes(axis)
            ? !this.sideAt(other, axis)?.value &&
              !(this.sides[axis] === 'periodic' && other.index[axis] === size[axis])
            : other.index[axis] === node.index[axis],
        ),
      );
      const laplacian = (v) =>
        open.map((other) =>
          axes.reduce((sum, axis) => sum + this.context(other, v, estimates, t)['XYZ'[axis]].second(), 0),
        );
      const widths = open.map((other) =>
        axes.reduce((area, axis) => area * (this.sideAt(other, axis) ? 0.5 : 1), 1),
      );
      const key = JSON.stringify([
        size,
        this.spacings,
        axes,
        this.sides.map((pair) => (pair === 'periodic' ? pair : pair.map(Object.keys))),
      ]);
      // The nodes of a line, or of the box, share one product.
      const known = this.powers.get(field) ?? this.powers.set(field, {}).get(field);
      const indices = open.map(({ k }) => k);
      known[`${order} ${indices}`] ??= spectralPower(key, laplacian, field, indices, widths, order);
      return known[`${order} ${indices}`][open.indexOf(node)] ?? 0;
    };
    const integral = (order) => {
      const weight = integralWeights(`${order} ${size}`, order, size, this.spacings);
      return this.nodes.reduce(
        (sum, { k, index }) =>
          sum + weight(index.map((i, axis) => Math.abs(i - node.index[axis]))) * field[k],
        0,
      );
    };
    return { x: node.x, y: node.y, z: node.z, t, e: estimates[node.k], X, Y, Z, spectral, integral };
  }

  /** Step n's residual as a function of the new levels of all unknowns. `levels[l][own]` is this one's past. */
  residual(levels, n, own) {
    const { times, method } = this.problem;
    const parts = this.orders.map(([alpha, c]) =>
      naiveWeights(method.time, alpha, times, n).map((weight) => c * weight),
    );
    const weights = parts[0].map((_, level) => parts.reduce((sum, part) => sum + part[level], 0));
    const past = this.nodes.map(({ k }) =>
      levels.reduce((sum, level, l) => sum + weights[l] * level[own][k], 0),
    );
    const theta =
      method.step === 'explicit' ? 0 : method.time === 'l2-1sigma' ? 1 - this.orders[0][0] / 2 : 1;
    const t = times[n] + theta * (times[n + 1] - times[n]);
    const reach =
      method.reaction === 'extrapolated' && n > 0 ? (t - times[n]) / (times[n] - times[n - 1]) : 0;
    const { rest = () => 0 } = this;
    const along = this.axes.map((axis) => this[`along${'XYZ'[axis]}`] ?? (() => 0));

    return (next) => {
      const blends = levels[n].map((old, j) =>
        old.map((value, k) => theta * next[j][k] + (1 - theta) * value),
      );
      const guesses =
        method.reaction === 'implicit'
          ? blends
          : levels[n].map((old, j) =>
              old.map((value, k) => (reach ? value + reach * (value - levels[n - 1][j][k]) : value)),
            );
      const estimates = this.nodes.map(({ k }) => guesses.map((guess) => guess[k]));
      const derivative = next[own].map((value, k) => weights[n + 1] * value + past[k]);
      // ADI puts Π(1 − s·L) on the derivative in the place of 1 − s·ΣL, with an L for each axis.
      const scaled = (axis, field) =>
        this.nodes.map((node) =>
          this.sideAt(node, axis)?.value
            ? 0
            : (theta / weights[n + 1]) * along[axis](this.context(node, field, estimates, t, false)),
        );
      const minus = (a, b) => a.map((value, k) => value - b[k]);
      const splitting =
        method.step === 'adi' &&
        minus(
          this.axes.reduceRight((field, axis) => minus(field, scaled(axis, field)), derivative),
          this.axes.reduce((field, axis) => minus(field, scaled(axis, derivative)), derivative),
        );
      return this.nodes.map((node) => {
        const { k } = node;
        if (this.original(node) !== k) return next[own][k] - next[own][this.original(node)];
        if (this.fixedValue(node)) return next[own][k] - this.fixedValue(node)(node, times[n + 1]);
        const context = this.context(node, blends[own], estimates, t);
        const right = along.reduce((sum, terms) => sum + terms(context), rest(context));
        return derivative[k] + (splitting ? splitting[k] : 0) - right;
      });
    };
  }

  start(t) {
    return this.nodes
      .map((node) => this.nodes[this.original(node)])
      .map((node) => (this.fixedValue(node) ?? this.initial)(node, t));
  }
}

/** The chord method with a dense Jacobian. A linear system needs one round, with differences of any width. */
function solveSystem(residual, start, isLinear) {
  const width = isLinear ? 1 : 1e-7;
  let [solution, jacobian, lastSize] = [start, undefined, Infinity];
  for (let round = 0; round < 50; round++) {
    const base = residual(solution);
    if (!jacobian) {
      const columns = solution.map((_, j) => residual(solution.with(j, solution[j] + width)));
      jacobian = base.map((value, i) => columns.map((column) => (column[i] - value) / width));
    }
    const change = solveDense(jacobian, base);
    solution = solution.map((value, j) => value - change[j]);
    const size = Math.max(...change.map(Math.abs));
    if (isLinear || size < 1e-12) return solution;
    if (size > lastSize / 4) jacobian = undefined;
    lastSize = size;
  }
  throw new Error('the naive solver did not converge');
}

/**
 * Solves on a box of `widths` from the origin, with `size` intervals along each axis, and returns each unknown's last field.
 * An unknown has `orders`, pairs [α, c] for Σ c·caputo(u, α); the right side as `alongX`, `alongY`, `alongZ` and `rest`, functions
 * of a node's context; `initial`; and `sides`, for each axis 'periodic' or a pair of { value } or { derivative }.
 */
export function naiveSolve(problem) {
  const equations = problem.unknowns.map((unknown) => new NaiveEquation(problem, unknown));
  const count = equations[0].nodes.length;
  const split = (flat) => equations.map((_, own) => flat.slice(own * count, (own + 1) * count));
  const levels = [equations.map((equation) => equation.start(problem.times[0]))];
  for (let n = 0; n + 1 < problem.times.length; n++) {
    const residuals = equations.map((equation, own) => equation.residual(levels, n, own));
    const residual = (flat) => residuals.flatMap((of) => of(split(flat)));
    levels.push(split(solveSystem(residual, levels[n].flat(), problem.method.reaction !== 'implicit')));
  }
  return levels.at(-1);
}
