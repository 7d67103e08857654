// Exact solutions of subdiffusion, by the trapezoid rule on a parabolic contour. They share no code with the solver.

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const exp = ([a, b]) => [Math.exp(a) * Math.cos(b), Math.exp(a) * Math.sin(b)];
const power = ([a, b], p) => exp([p * Math.log(Math.hypot(a, b)), p * Math.atan2(b, a)]);

/** The inverse Laplace transform at time 1. */
function inverted(transform) {
  let total = 0;
  for (let k = 0; k < 32; k++) {
    const angle = -Math.PI + ((k + 0.5) * Math.PI) / 16;
    const z = [32 * (0.1309 - 0.1194 * angle ** 2), 8 * angle];
    total += times(times(exp(z), [0.25, 0.2388 * angle]), transform(z))[0];
  }
  return total;
}

/** E_order(−y). */
export function relaxation(order, y) {
  return inverted((z) => {
    const [re, im] = power(z, order);
    return times(power(z, order - 1), power([re + y, im], -1));
  });
}

/** What a unit mass at x = 0 has become after the time t, on the whole line. */
export function propagator(order, diffusivity, x, t) {
  const spread = Math.sqrt(diffusivity * t ** order);
  const wright = (z) =>
    times(power(z, order / 2 - 1), exp(times([-Math.abs(x) / spread, 0], power(z, order / 2))));
  return inverted(wright) / (2 * spread);
}
