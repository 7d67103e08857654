// Straight-line code for a small DFT in registers. A vec4f holds two complex numbers: (re, im, re, im).
import { float, type Statements } from './common.js';

export const COMPLEX_ARITHMETIC = `
fn timesI(z: vec4f) -> vec4f { return vec4f(-z.y, z.x, -z.w, z.z); }
fn times(z: vec4f, factor: vec2f) -> vec4f { return factor.x * z + factor.y * timesI(z); }`;

/** value·e^(−2πi·power/order). */
function rotate(code: Statements, value: string, power: number, order: number): string {
  if (power === 0) return value;
  if (4 * power === order) return code.define(`-timesI(${value})`);
  const angle = (-2 * Math.PI * power) / order;
  return code.define(`times(${value}, vec2f(${float(Math.cos(angle))}, ${float(Math.sin(angle))}))`);
}

/** Inputs r and n − r meet as a sum and a difference, which halves the products. */
function oddTransform(code: Statements, [first, ...others]: readonly string[]): string[] {
  const n = others.length + 1;
  const half = others.slice(0, (n - 1) / 2);
  const sums = half.map((value, r) => code.define(`${value} + ${others[n - 2 - r]}`));
  const differences = half.map((value, r) => code.define(`${value} - ${others[n - 2 - r]}`));
  const results = [code.define([first, ...sums].join(' + '))];
  for (let q = 1; 2 * q < n; q++) {
    const weighted = (values: string[], wave: (angle: number) => number): string =>
      values.map((value, r) => `${float(wave((2 * Math.PI * q * (r + 1)) / n))} * ${value}`).join(' + ');
    const even = code.define(`${first} + ${weighted(sums, Math.cos)}`);
    const odd = code.define(`timesI(${weighted(differences, Math.sin)})`);
    results[q] = code.define(`${even} - ${odd}`);
    results[n - q] = code.define(`${even} + ${odd}`);
  }
  return results;
}

/** Emits the DFT of the named values by Cooley-Tukey, and returns the names of the results. */
export function emitTransform(code: Statements, values: readonly string[]): string[] {
  const n = values.length;
  if (n === 2) return [code.define(values.join(' + ')), code.define(values.join(' - '))];
  const radix = [4, 2, 3, 5].find((factor) => factor < n && n % factor === 0);
  if (!radix) return oddTransform(code, values);

  const parts = Array.from({ length: radix }, (_, r) =>
    emitTransform(
      code,
      values.filter((_, index) => index % radix === r),
    ),
  );
  const results: string[] = [];
  for (let k = 0; k < n / radix; k++) {
    const twiddled = parts.map((part, r) => rotate(code, part[k], r * k, n));
    emitTransform(code, twiddled).forEach((value, q) => (results[k + (q * n) / radix] = value));
  }
  return results;
}
