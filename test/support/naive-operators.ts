// The space operators straight from their definitions, one node at a time. They share nothing with the product.
import gamma from '@stdlib/math-base-special-gamma';
import { range, solveDense, symmetricPower } from './numbers.js';

const total = (terms) => terms.reduce((sum, term) => sum + term, 0);
const grunwald = (order, k) => (k < 0 ? 0 : gamma(k - order) / (gamma(-order) * gamma(k + 1)));

function remembered(compute) {
  const known = new Map();
  return (key, ...args) => (known.has(key) ? known : known.set(key, compute(...args))).get(key);
}

/**
 * The operators at node i of one grid line. `values` and `estimates` (of all unknowns) are by node. `ends` is
 * 'periodic', or a pair of which each is undefined (a Dirichlet end) or gives the outward derivative from the value there.
 */
export function lineOperators({ values, estimates, i, h, ends, formula }) {
  const n = values.length - 1;
  const wrap = (j) => (ends === 'periodic' ? (j + n) % n : j);
  const outward = (end) => ends[end](values[end * n]);
  // At a Neumann end the cell is half as wide.
  const [before, after] = [i - 1, i + 1].map((j) => (ends === 'periodic' ? j : Math.max(0, Math.min(n, j))));
  const ghost = (end) => values[end ? n - 1 : 1] + 2 * h * outward(end);
  const at = (j) => values[wrap(j)] ?? ghost(Number(j > 0));

  /** The difference over the node's cell of a flux, given its position, the estimates, u and the slope of u there. */
  function divergence(flux) {
    const [below, above] = [0, 1].map((end) => {
      const j = wrap(i + 2 * end - 1);
      if (j < 0 || j > n)
        return { place: i, flux: flux(i * h, estimates[i], values[i], (2 * end - 1) * outward(end)) };
      const mean = estimates[i].map((value, k) => (value + estimates[j][k]) / 2);
      const place = i + end - 0.5;
      return {
        place,
        flux: flux(
          wrap(place) * h,
          mean,
          (values[i] + values[j]) / 2,
          ((2 * end - 1) * (values[j] - values[i])) / h,
        ),
      };
    });
    return (above.flux - below.flux) / ((above.place - below.place) * h);
  }

  /** The Grünwald sum that starts at node `from` and runs in `direction`. */
  const sumFrom = (order, from, direction) =>
    total(values.map((value, j) => grunwald(order, (j - from) * direction) * value)) / h ** order +
    // The end's value goes on outward, and the weights from k on add up to minus the one before k of the order below.
    (-grunwald(order - 1, direction > 0 ? n - from : from) * values.at(direction > 0 ? -1 : 0)) / h ** order;
  function oneSided(order, direction) {
    const share = formula === 'grunwald' ? Number(order > 1) : order / 2;
    return share * sumFrom(order, i - direction, direction) + (1 - share) * sumFrom(order, i, direction);
  }
  const fractionalFlux = (direction) => (K, order) => {
    const share = formula === 'grunwald' ? 1 : (1 + order) / 2;
    return divergence((place, estimate) => {
      const first = Math.round(place / h - direction / 2);
      return (
        K(place, estimate) *
        (share * sumFrom(order, first, direction) +
          (1 - share) * sumFrom(order, first + direction, direction))
      );
    });
  };
  const centredWeight = (order, k) =>
    ((-1) ** k * gamma(order + 1)) / (gamma(order / 2 - k + 1) * gamma(order / 2 + k + 1));

  /** The sum of the centred weights from k on. */
  const centredTail = (order, k) => (centredWeight(order, k) * (order / 2 + k)) / order;

  return {
    first: () => (at(after) - at(before)) / ((after - before) * h),
    second: () => (at(i + 1) - 2 * at(i) + at(i - 1)) / h ** 2,
    divergence,
    left: (order) => oneSided(order, -1),
    right: (order) => oneSided(order, 1),
    leftFlux: fractionalFlux(-1),
    rightFlux: fractionalFlux(1),
    riesz: (order) =>
      formula === 'centred'
        ? -(
            total(values.map((value, j) => centredWeight(order, i - j) * value)) +
            centredTail(order, i + 1) * values[0] +
            centredTail(order, n - i + 1) * values[n]
          ) /
          h ** order
        : -(oneSided(order, -1) + oneSided(order, 1)) / (2 * Math.cos((Math.PI * order) / 2)),
  };
}

const powers = remembered((matrix, exponent, widths) => {
  // Scaling by the cells' widths makes the matrix symmetric.
  const rescale = (rows, sign) =>
    rows.map((row, i) => row.map((value, j) => value * (widths[i] / widths[j]) ** (sign / 2)));
  return rescale(symmetricPower(rescale(matrix, 1), exponent), -1);
});

/** −A^(order/2)·(u − harmonic extension) at the `open` nodes, where `laplacian(field)` gives −A·u + boundary data there. */
export function spectralPower(key, laplacian, field, open, widths, order) {
  const unit = (node) => field.map((_, k) => Number(k === node));
  const matrix = matrices(key, laplacian, open, unit);
  const data = laplacian(field.map((value, k) => (open.includes(k) ? 0 : value)));
  const extension = data.some((value) => value !== 0) ? solveDense(matrix, data) : data;
  const power = powers(`${key} ${order}`, matrix, order / 2, widths);
  return power.map((row) => -total(row.map((value, j) => value * (field[open[j]] - extension[j]))));
}

const matrices = remembered((laplacian, open, unit) => {
  const columns = open.map((node) => laplacian(unit(node)));
  return open.map((_, i) => columns.map((column) => -column[i]));
});

/** The Fourier coefficients of the symbol, by the trapezoid rule on two grids and Richardson's extrapolation. */
export const integralWeights = remembered((order, size, spacings) => {
  const [coarse, fine] = (size.length > 2 ? [128, 256] : [256, 512]).map((count) => {
    // The symbol is even, so half a period is enough.
    const angles = range(count / 2 + 1).map((k) => (2 * Math.PI * k) / count);
    const width = (k) => (k % (count / 2) ? 2 : 1) / count;
    /** The coefficients along the axes from `axis` on, where those before it add `rate` to the Laplacian's symbol. */
    function project(axis, rate) {
      if (axis === size.length) return [-(rate ** (order / 2))];
      const rows = angles.map((a) => project(axis + 1, rate + ((2 * Math.sin(a / 2)) / spacings[axis]) ** 2));
      return range(size[axis] + 1).flatMap((distance) =>
        rows[0].map((_, j) =>
          total(rows.map((row, k) => width(k) * row[j] * Math.cos(distance * angles[k]))),
        ),
      );
    }
    return project(0, 0);
  });
  const weights = fine.map((value, j) => value + (value - coarse[j]) / (2 ** (size.length + order) - 1));
  return (distances) => weights[distances.reduce((j, distance, axis) => j * (size[axis] + 1) + distance, 0)];
});
