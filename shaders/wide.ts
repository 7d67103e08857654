// Numbers with the digits of float32 and an exponent of their own, for expressions whose parts leave its range.
import { float, wgsl } from './common.js';

/** Each definition by its name, as in functions.ts. */
export const WIDE_DEFINITIONS: Readonly<Record<string, string>> = {
  widen_v4: wgsl`
// The number m·2^e. The exponent of zero is so low that it never leads a sum.
struct Wide { m: vec4f, e: vec4i }
fn widen_v4(x: vec4f, exponent: vec4i) -> Wide {
  let parts = frexp(x);
  let isZero = abs(x) < vec4f(${float(2 ** -126)});
  let m = select(select(parts.fract, vec4f(), isZero), x, isNonFinite(x));
  return Wide(m, select(select(parts.exp + exponent, vec4i(-100000), isZero), vec4i(), isNonFinite(x)));
}`,
  scale_v4: wgsl`
fn scale_v4(m: vec4f, exponent: vec4i) -> vec4f {
  let e = clamp(exponent, vec4i(-125), vec4i(128));
  let value = select(ldexp(ldexp(m, e / 2), e - e / 2), vec4f(), exponent < vec4i(-125));
  return select(select(value, sign(m) * infinity_v4(), exponent > vec4i(128)), m, isNonFinite(m));
}`,
  narrow_v4: `fn narrow_v4(a: Wide) -> vec4f { return scale_v4(a.m, a.e); }`,
  wideSum_v4: wgsl`
fn wideSum_v4(a: Wide, b: Wide, sign: f32) -> Wide {
  let e = max(a.e, b.e);
  return widen_v4(scale_v4(a.m, a.e - e) + sign * scale_v4(b.m, b.e - e), e);
}`,
  wideChoice_v4: wgsl`
// The larger of two numbers, or with the sign −1 the smaller.
fn wideChoice_v4(a: Wide, b: Wide, sign: f32) -> Wide {
  let takesSecond = (sign * wideSum_v4(a, b, -1).m < vec4f()) | isNan(b.m);
  return Wide(select(a.m, b.m, takesSecond), select(a.e, b.e, takesSecond));
}`,
  wideRoot_v4: `fn wideRoot_v4(a: Wide) -> Wide { return widen_v4(sqrt_v4(a.m * vec4f(1 + (a.e & vec4i(1)))), a.e >> vec4u(1)); }`,
  wideLog_v4: `fn wideLog_v4(a: Wide) -> vec4f { return log_v4(a.m) + vec4f(a.e) * ${float(Math.LN2)}; }`,
  wideExp_v4: wgsl`
fn wideExp_v4(x: vec4f) -> Wide {
  let n = round(clamp(x, vec4f(-2000), vec4f(2000)) * ${float(Math.LOG2E)});
  return widen_v4(exp_v4(fence(x - n * 0.693359375) - n * ${float(Math.LN2 - 0.693359375)}), vec4i(n));
}`,
  widePow_v4: wgsl`
fn widePow_v4(a: Wide, y: vec4f) -> Wide {
  // The leading bits of y have an exact product with the exponent.
  let e = vec4f(select(a.e, vec4i(), a.m == vec4f()));
  let leading = bitcast<vec4f>(bitcast<vec4u>(y) & vec4u(0xfffff000));
  let whole = round(leading * e);
  let rest = fence(leading * e - whole) + fence(y - leading) * e;
  return widen_v4(pow_v4(a.m, y) * exp_v4(rest * ${float(Math.LN2)}), vec4i(whole));
}`,
};

const plain = (value: string): string => `widen_v4(${value}, vec4i())`;
const compared =
  (sign: string) =>
  (a: string, b: string): string =>
    plain(`vec4f(wideSum_v4(${a}, ${b}, -1).m ${sign} vec4f())`);

/** The WGSL of the functions that take and give wide numbers. */
export const WIDE_CALLS: Readonly<Partial<Record<string, (a: string, b: string) => string>>> = {
  '+': (a, b) => `wideSum_v4(${a}, ${b}, 1)`,
  '-': (a, b) => `wideSum_v4(${a}, ${b}, -1)`,
  '*': (a, b) => `widen_v4(${a}.m * ${b}.m, ${a}.e + ${b}.e)`,
  '/': (a, b) => `widen_v4(${a}.m / ${b}.m, ${a}.e - ${b}.e)`,
  '^': (a, b) => `widePow_v4(${a}, narrow_v4(${b}))`,
  'unary -': (a) => `Wide(-${a}.m, ${a}.e)`,
  'as stored': (a) => `Wide(fence(${a}.m), ${a}.e)`,
  'wide range': (a) => a,
  ...Object.fromEntries(['<', '<=', '>', '>=', '==', '!='].map((sign) => [sign, compared(sign)])),
  abs: (a) => `Wide(abs(${a}.m), ${a}.e)`,
  sign: (a) => plain(`sign_v4(${a}.m)`),
  min: (a, b) => `wideChoice_v4(${a}, ${b}, -1)`,
  max: (a, b) => `wideChoice_v4(${a}, ${b}, 1)`,
  sqrt: (a) => `wideRoot_v4(${a})`,
  exp: (a) => `wideExp_v4(narrow_v4(${a}))`,
  log: (a) => plain(`wideLog_v4(${a})`),
  log2: (a) => plain(`wideLog_v4(${a}) * ${float(Math.LOG2E)}`),
  log10: (a) => plain(`wideLog_v4(${a}) * ${float(Math.LOG10E)}`),
};

export function widenCode(value: string, exponent?: string): string {
  return exponent ? `widen_v4(${value}, vec4i(${exponent}))` : plain(value);
}

export function narrowCode(value: string): string {
  return `narrow_v4(${value})`;
}
