import { rootOfUnity } from '../special/complex.js';
import { TAP, type TransformPass } from '../transform/passes.js';
import type { RadixLimits } from '../transform/radices.js';

/** An array of rows. */
export interface Panel {
  readonly values: Float64Array;

  readonly stride: number;
}

/** Runs the butterfly whose taps begin at `tap` on `width` columns, leaving out the output factors. */
export type Butterfly = (
  pass: TransformPass,
  tap: number,
  source: Panel,
  target: Panel,
  width: number,
) => void;

export const CPU_RADICES: RadixLimits = {
  largest: 19,
  allows: (radix) => [2, 3, 4, 5, 7, 11, 13, 17, 19].includes(radix),
};

function rowStart(taps: Float64Array, tap: number, leg: number, { stride }: Panel): number {
  return (taps[tap + leg * TAP + 2] * stride) | 0;
}

// prettier-ignore
const radix2: Butterfly = ({ inputs, outputs }, tap, source, target, width) => {
  const from = source.values, to = target.values;
  const i0 = rowStart(inputs, tap, 0, source), i1 = rowStart(inputs, tap, 1, source);
  const o0 = rowStart(outputs, tap, 0, target), o1 = rowStart(outputs, tap, 1, target);
  const c0 = inputs[tap], s0 = inputs[tap + 1], c1 = inputs[tap + TAP], s1 = inputs[tap + TAP + 1];
  for (let re = 0, im = 1; re < width; re += 2, im += 2) {
    const x0 = c0 * from[i0 + re] - s0 * from[i0 + im], y0 = c0 * from[i0 + im] + s0 * from[i0 + re];
    const x1 = c1 * from[i1 + re] - s1 * from[i1 + im], y1 = c1 * from[i1 + im] + s1 * from[i1 + re];
    to[o0 + re] = x0 + x1;  to[o0 + im] = y0 + y1;
    to[o1 + re] = x0 - x1;  to[o1 + im] = y0 - y1;
  }
};

// prettier-ignore
const radix4: Butterfly = ({ inputs, outputs }, tap, source, target, width) => {
  const from = source.values, to = target.values;
  const i0 = rowStart(inputs, tap, 0, source), o0 = rowStart(outputs, tap, 0, target);
  const i1 = rowStart(inputs, tap, 1, source), o1 = rowStart(outputs, tap, 1, target);
  const i2 = rowStart(inputs, tap, 2, source), o2 = rowStart(outputs, tap, 2, target);
  const i3 = rowStart(inputs, tap, 3, source), o3 = rowStart(outputs, tap, 3, target);
  const c0 = inputs[tap], s0 = inputs[tap + 1];
  const c1 = inputs[tap + TAP], s1 = inputs[tap + TAP + 1];
  const c2 = inputs[tap + 2 * TAP], s2 = inputs[tap + 2 * TAP + 1];
  const c3 = inputs[tap + 3 * TAP], s3 = inputs[tap + 3 * TAP + 1];
  for (let re = 0, im = 1; re < width; re += 2, im += 2) {
    const x0 = c0 * from[i0 + re] - s0 * from[i0 + im], y0 = c0 * from[i0 + im] + s0 * from[i0 + re];
    const x1 = c1 * from[i1 + re] - s1 * from[i1 + im], y1 = c1 * from[i1 + im] + s1 * from[i1 + re];
    const x2 = c2 * from[i2 + re] - s2 * from[i2 + im], y2 = c2 * from[i2 + im] + s2 * from[i2 + re];
    const x3 = c3 * from[i3 + re] - s3 * from[i3 + im], y3 = c3 * from[i3 + im] + s3 * from[i3 + re];
    to[o0 + re] = x0 + x2 + (x1 + x3);  to[o0 + im] = y0 + y2 + (y1 + y3);
    to[o1 + re] = x0 - x2 + (y1 - y3);  to[o1 + im] = y0 - y2 - (x1 - x3);
    to[o2 + re] = x0 + x2 - (x1 + x3);  to[o2 + im] = y0 + y2 - (y1 + y3);
    to[o3 + re] = x0 - x2 - (y1 - y3);  to[o3 + im] = y0 - y2 + (x1 - x3);
  }
};

/** Any odd radix. Legs r and radix − r meet as a sum and a difference, which halves the products. */
function oddButterfly(radix: number): Butterfly {
  const half = (radix - 1) / 2;
  const roots = Float64Array.from(
    Array.from({ length: half * half }, (_, at) =>
      rootOfUnity((1 + Math.floor(at / half)) * (1 + (at % half)), radix),
    ).flat(),
  );
  const paired = new Float64Array(4 * half);
  const inputRows = new Int32Array(radix);
  const outputRows = new Int32Array(radix);

  // prettier-ignore
  return ({ inputs, outputs }, tap, source, target, width) => {
    const from = source.values, to = target.values;
    for (let leg = 0; leg < radix; leg++) {
      inputRows[leg] = rowStart(inputs, tap, leg, source);
      outputRows[leg] = rowStart(outputs, tap, leg, target);
    }
    for (let re = 0, im = 1; re < width; re += 2, im += 2) {
      const x0 = inputs[tap] * from[inputRows[0] + re] - inputs[tap + 1] * from[inputRows[0] + im];
      const y0 = inputs[tap] * from[inputRows[0] + im] + inputs[tap + 1] * from[inputRows[0] + re];
      let sumX = x0, sumY = y0;
      for (let r = 1, at = 0; r <= half; r++, at += 4) {
        const a = inputRows[r], ca = inputs[tap + r * TAP], sa = inputs[tap + r * TAP + 1];
        const b = inputRows[radix - r], cb = inputs[tap + (radix - r) * TAP], sb = inputs[tap + (radix - r) * TAP + 1];
        const xa = ca * from[a + re] - sa * from[a + im], ya = ca * from[a + im] + sa * from[a + re];
        const xb = cb * from[b + re] - sb * from[b + im], yb = cb * from[b + im] + sb * from[b + re];
        sumX += paired[at] = xa + xb;      paired[at + 2] = xa - xb;
        sumY += paired[at + 1] = ya + yb;  paired[at + 3] = ya - yb;
      }
      to[outputRows[0] + re] = sumX;  to[outputRows[0] + im] = sumY;
      for (let q = 1, root = 0; q <= half; q++) {
        let evenX = x0, evenY = y0, oddX = 0, oddY = 0;
        for (let at = 0; at < paired.length; at += 4, root += 2) {
          evenX += roots[root] * paired[at];      oddX += roots[root + 1] * paired[at + 2];
          evenY += roots[root] * paired[at + 1];  oddY += roots[root + 1] * paired[at + 3];
        }
        to[outputRows[q] + re] = evenX - oddY;          to[outputRows[q] + im] = evenY + oddX;
        to[outputRows[radix - q] + re] = evenX + oddY;  to[outputRows[radix - q] + im] = evenY - oddX;
      }
    }
  };
}

export function butterflyFor(radix: number): Butterfly {
  return radix === 2 ? radix2 : radix === 4 ? radix4 : oddButterfly(radix);
}
