import { fourierTransform, multiply, rootOfUnity, scale, type Complex } from './complex.js';
import { choosePaddedRadices, chooseRadices, type RadixLimits } from './radices.js';

/** Numbers per tap: the real and imaginary parts of a factor, then a row. */
export const TAP = 3;

/**
 * One pass of a transform along y, from one array of rows to another. Two neighbouring columns are the real and
 * imaginary parts of one complex sequence. Each butterfly has `radix` input taps and as many output taps:
 *
 *     target[output q's row] = (output q's factor) · Σ_r e^(−2πi·r·q/radix) · (input r's factor) · source[input r's row]
 *
 * All index work is in these tables, so a backend supplies only the butterfly.
 */
export interface TransformPass {
  readonly radix: number;
  readonly butterflies: number;
  readonly inputs: Float64Array;
  readonly outputs: Float64Array;
  /** If false, every output factor is 1, and the output rows of a butterfly are evenly spaced. */
  readonly scalesOutput: boolean;
  readonly targetRows: number;
}

type Tap = readonly [factor: Complex, row: number];
type Factor = (row: number) => Complex;

const UNIT: Complex = [1, 0];
const NOTHING: Complex = [0, 0];

/** An odd sequence in rows 1 to rows − 1, zero from there to half its period, with a factor for each row. */
interface Ends {
  readonly rows: number;
  readonly factor: Factor;
}

/**
 * The DFT of an odd sequence, as a Stockham FFT that stores only half of each stage. After some passes the sequence
 * is `stride` interleaved subsequences, each transformed to `length` values, and row j·length + k holds Y[j][k].
 * Oddness gives Y[−j][−k] = −Y[j][k], so only j ≤ stride/2 is formed. Unlike the usual reduction of a sine transform
 * to half the length, this has no running sum, and so keeps the FFT's rounding error.
 */
function oddTransform(radices: readonly number[], input: Ends, output: Ends): TransformPass[] {
  const period = radices.reduce((product, radix) => product * radix);
  let nextLength = 1;
  return radices.map((radix) => {
    const length = nextLength;
    nextLength *= radix;
    const stride = period / length;
    const nextStride = stride / radix;
    const isLast = nextStride === 1;

    function inputTap(j: number, k: number, r: number): Tap {
      const index = j + nextStride * r;
      const mirrored = 2 * index > stride;
      const row = mirrored ? (stride - index) * length + ((length - k) % length) : index * length + k;
      const twiddle = scale(rootOfUnity((mirrored ? r - radix : r) * k, length * radix), mirrored ? -1 : 1);
      if (length > 1) return [twiddle, row];
      return row > 0 && row < input.rows ? [multiply(twiddle, input.factor(row)), row] : [NOTHING, 1];
    }

    function outputTap(j: number, k: number, q: number): Tap {
      const index = k + length * q;
      if (!isLast) return [UNIT, j * length * radix + index];
      const mirrored = 2 * index > period;
      const row = mirrored ? period - index : index;
      if (row === output.rows) return [NOTHING, row];
      // A butterfly that is its own mirror image gives each row twice. Unwanted values become zeros in row 0.
      const isRepeat = mirrored && (2 * k) % length === 0;
      if (row === 0 || row > output.rows || isRepeat) return [NOTHING, 0];
      return [scale(output.factor(row), mirrored ? -1 : 1), row];
    }

    const subsequences = Math.floor(nextStride / 2) + 1;
    const frequencies = isLast ? Math.floor(length / 2) + 1 : length;
    const butterflies = subsequences * frequencies;

    function tabulate(tap: (j: number, k: number, leg: number) => Tap): Float64Array {
      const table = new Float64Array(butterflies * radix * TAP);
      for (let index = 0; index < butterflies * radix; index++) {
        const butterfly = Math.floor(index / radix);
        const [factor, row] = tap(
          Math.floor(butterfly / frequencies),
          butterfly % frequencies,
          index % radix,
        );
        table.set([...factor, row], index * TAP);
      }
      return table;
    }

    return {
      radix,
      butterflies,
      inputs: tabulate(inputTap),
      outputs: tabulate(outputTap),
      scalesOutput: isLast,
      targetRows: isLast ? output.rows + 1 : butterflies * radix,
    };
  });
}

/**
 * Bluestein's method, for sizes with a large prime factor. With the chirp c[j] = e^(−iπj²/2n), the DFT of z is c times
 * the convolution of z·c with the conjugate of c. An odd sequence convolved with an even one stays odd, so two odd
 * transforms of a convenient period do it.
 */
function chirpTransform(n: number, normalise: Complex, limits: RadixLimits): TransformPass[] {
  const radices = choosePaddedRadices(4 * n - 4, limits);
  const period = radices.reduce((product, radix) => product * radix);
  const chirp: Factor = (j) => rootOfUnity(j * j, 4 * n);
  const kernel = Array.from({ length: period }, (_, j) =>
    rootOfUnity(-(Math.min(j, period - j) ** 2), 4 * n),
  );
  const spectrum = fourierTransform(kernel, radices);
  const rows = period / 2;
  return [
    // On odd sequences the inverse DFT is the forward one times −1/period.
    ...oddTransform(
      radices,
      { rows: n, factor: chirp },
      { rows, factor: (k) => scale(spectrum[k], -1 / period) },
    ),
    ...oddTransform(
      radices,
      { rows, factor: () => UNIT },
      { rows: n, factor: (k) => multiply(chirp(k), normalise) },
    ),
  ];
}

/** The passes of target[k] = √(2/n)·Σ_j source[j]·sin(πjk/n), at n log n cost for every n ≥ 2. */
export function planSineTransform(n: number, limits: RadixLimits): TransformPass[] {
  // The DFT of the odd extension is −2i times the sine sum.
  const normalise: Complex = [0, Math.sqrt(2 / n) / 2];
  const radices = chooseRadices(2 * n, limits);
  if (!radices) return chirpTransform(n, normalise, limits);
  return oddTransform(radices, { rows: n, factor: () => UNIT }, { rows: n, factor: () => normalise });
}

/** The rows that each of the two arrays between the passes must hold. */
export function scratchRows(passes: readonly TransformPass[]): number {
  return Math.max(0, ...passes.slice(0, -1).map(({ targetRows }) => targetRows));
}
