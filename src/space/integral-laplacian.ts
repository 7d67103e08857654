import { spacing, type Grid } from '../grid/grid.js';
import { across, axesOf, byAxis, forEachRow, nodeCount } from '../grid/shape.js';
import { gamma } from '../special/gamma.js';
import { laplacianSymbol } from './stencils.js';

/** e^−40 is below the rounding of float64. */
const NEGLIGIBLE = 40;
/** The trapezoid rule in log t errs by about e^(−π²/step). */
const LOG_STEP = 0.33;

/** The heat kernel e^(t·δ²) of the endless line at distances 0, 1, …, as far as it matters, and −δ² of it. */
function heatKernel(t: number, reach: number): { plain: Float64Array; differenced: Float64Array } {
  const width = Math.ceil(13 * Math.sqrt(t)) + NEGLIGIBLE;
  const length = Math.min(reach, width) + 1;
  const [plain, differenced] = [new Float64Array(length), new Float64Array(length)];
  // Its Fourier integral as a sum, with a period so long that the images do not reach back.
  const period = 2 * Math.ceil((length + width) / 2) + 1;
  for (let k = 0; 2 * k < period; k++) {
    const angle = (2 * Math.PI * k) / period;
    const rate = laplacianSymbol(angle);
    if (t * rate > NEGLIGIBLE) break;
    const amplitude = ((k === 0 ? 1 : 2) * Math.exp(-t * rate)) / period;
    for (let d = 0; d < length; d++) {
      const wave = amplitude * Math.cos(d * angle);
      plain[d] += wave;
      differenced[d] += rate * wave;
    }
  }
  return { plain, differenced };
}

/**
 * The weights of the fractional centred difference −(−Δ_h)^(order/2), at the distance of each node from the first.
 *
 * With A = −Δ_h and s = order/2, A^s = ∫ A·e^(−tA)·t^−s dt / Γ(1 − s). The heat kernel is a product of 1D kernels, so each
 * node of the quadrature adds one outer product for each axis. An FFT of the symbol would alias at about 1e-6.
 */
export function integralLaplacianWeights(grid: Grid, order: number): Float64Array {
  const axes = axesOf(grid);
  const s = order / 2;
  const rates = byAxis((axis) => (axes.includes(axis) ? spacing(grid[axis]) ** -2 : 0));
  const first = 1e-13 / Math.max(...Object.values(rates));
  // Past the time that heat takes to cross the domain, the integrand falls as t^(−1−s) at least.
  const last =
    Math.max(...axes.map((axis) => grid[axis].end - grid[axis].start)) ** 2 * 1e12 ** (1 / (1 + s));
  const weights = new Float64Array(nodeCount(grid));
  for (let t = first; t < last; t *= Math.exp(LOG_STEP)) {
    // The first node stands for all earlier ones too, whose weights form a geometric series.
    const tail = t === first ? -1 / Math.expm1(-(1 - s) * LOG_STEP) : 1;
    const factor = (-LOG_STEP * tail * t ** (1 - s)) / gamma(1 - s);
    const kernels = byAxis((axis) => heatKernel(t * rates[axis], grid[axis].intervals));
    const { plain, differenced } = kernels.x;
    const [second, third] = across('x');
    forEachRow(
      grid,
      byAxis((axis) => [0, kernels[axis].plain.length]),
      (start, place) => {
        const [a, b] = [second, third].map((axis) => kernels[axis].plain[place[axis]]);
        const [differencedA, differencedB] = [second, third].map(
          (axis) => rates[axis] * kernels[axis].differenced[place[axis]],
        );
        const [ofDifferenced, ofPlain] = [
          factor * rates.x * a * b,
          factor * (differencedA * b + a * differencedB),
        ];
        for (let i = 0; i < plain.length; i++)
          weights[start + i] += ofDifferenced * differenced[i] + ofPlain * plain[i];
      },
    );
  }
  return weights;
}
