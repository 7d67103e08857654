export interface Range {
  readonly min: number;
  readonly max: number;
}

export interface Tick {
  /** The place along the range, from 0 to 1. */
  readonly share: number;
  readonly label: string;
}

/** Of a range's size: below this it is rounding, and has no round numbers to show. */
const NARROWEST = 1e-12;

/** A range that can be divided by: that of a constant field is widened. */
export function drawable({ min, max }: Range): Range {
  const size = Math.max(Math.abs(min), Math.abs(max));
  if (max - min > Math.max(NARROWEST * size, 1e-300)) return { min, max };
  const margin = size > 1e-280 ? size / 10 : 1;
  return { min: min - margin, max: max + margin };
}

export function withMinusSigns(text: string): string {
  return text.replaceAll('-', '−').replace('e+', 'e');
}

/** At most `most` + 1 multiples of 1, 2 or 5 times a power of ten, with just the digits that tell them apart. */
export function ticksOf({ min, max }: Range, most: number): Tick[] {
  const least = (max - min) / most;
  const decade = Math.floor(Math.log10(least));
  const factor = [1, 2, 5].find((candidate) => candidate * 10 ** decade >= least * (1 - 1e-9));
  const [digit, power] = factor ? [factor, decade] : [1, decade + 1];
  const step = digit * 10 ** power;
  const size = Math.max(Math.abs(min), Math.abs(max));
  const label = (value: number): string => {
    if (value === 0) return '0';
    return size >= 1e-3 && size < 1e6 ? value.toFixed(Math.max(0, -power)) : value.toExponential();
  };
  const [first, last] = [Math.ceil(min / step - 1e-6), Math.floor(max / step + 1e-6)];
  return Array.from({ length: last - first + 1 }, (_, index) => {
    // Through decimal text, since 3 × 0.1 is not 0.3.
    const value = Number(`${(first + index) * digit}e${power}`);
    return { share: (value - min) / (max - min), label: withMinusSigns(label(value)) };
  });
}
