import { gamma } from '../special/gamma.js';
import { nodeCount, spacing, type Grid } from './grid.js';
import { waveRate } from './stencils.js';

/** e^−40 is below the rounding of float64. */
const NEGLIGIBLE = 40;
/** The trapezoid rule in log t errs by about e^(−π²/step). */
const LOG_STEP = 0.33;

/** The heat kernel e^(t·δ²) of the endless line at distances 0, 1, …, as far as it matters, and −δ² of it. */
function heatKernel(t: number, reach: number): { plain: Float64Array; bent: Float64Array } {
  const width = Math.ceil(13 * Math.sqrt(t)) + NEGLIGIBLE;
  const length = Math.min(reach, width) + 1;
  const [plain, bent] = [new Float64Array(length), new Float64Array(length)];
  // Its Fourier integral as a sum, with a period so long that the images do not reach back.
  const period = 2 * Math.ceil((length + width) / 2) + 1;
  for (let k = 0; 2 * k < period; k++) {
    const angle = (2 * Math.PI * k) / period;
    const rate = waveRate(angle);
    if (t * rate > NEGLIGIBLE) break;
    const amplitude = ((k === 0 ? 1 : 2) * Math.exp(-t * rate)) / period;
    for (let d = 0; d < length; d++) {
      const wave = amplitude * Math.cos(d * angle);
      plain[d] += wave;
      bent[d] += rate * wave;
    }
  }
  return { plain, bent };
}

/**
 * The weights of the 2D fractional centred difference −(−Δ_h)^(order/2), at the distance of each node from node (0, 0).
 *
 * With A = −Δ_h and s = order/2, A^s = ∫ A·e^(−tA)·t^−s dt / Γ(1 − s). The heat kernel is a product of two 1D kernels,
 * so each node of the quadrature adds two outer products. An FFT of the symbol would alias at about 1e-6.
 */
export function integralLaplacianWeights(grid: Grid, order: number): Float64Array {
  const { x, y } = grid;
  const s = order / 2;
  const [rateX, rateY] = [x, y].map((axis) => spacing(axis) ** -2);
  const first = 1e-13 / Math.max(rateX, rateY);
  // Past the time that heat takes to cross the domain, the integrand falls as t^(−1−s) at least.
  const last = Math.max(x.end - x.start, y.end - y.start) ** 2 * 1e12 ** (1 / (1 + s));
  const weights = new Float64Array(nodeCount(grid));
  for (let t = first; t < last; t *= Math.exp(LOG_STEP)) {
    // The first node stands for all earlier ones too, whose weights form a geometric series.
    const tail = t === first ? -1 / Math.expm1(-(1 - s) * LOG_STEP) : 1;
    const factor = (-LOG_STEP * tail * t ** (1 - s)) / gamma(1 - s);
    const [alongX, alongY] = [heatKernel(t * rateX, x.intervals), heatKernel(t * rateY, y.intervals)];
    const { plain, bent } = alongX;
    for (let j = 0; j < alongY.plain.length; j++) {
      const [ofBent, ofPlain] = [factor * rateX * alongY.plain[j], factor * rateY * alongY.bent[j]];
      for (let i = 0, node = j * (x.intervals + 1); i < plain.length; i++, node++) {
        weights[node] += ofBent * bent[i] + ofPlain * plain[i];
      }
    }
  }
  return weights;
}
