/** The butterflies that a backend has. */
export interface RadixLimits {
  /** Whether it has a butterfly of this size. It must have those of sizes 2 and 3. */
  allows(radix: number): boolean;
  readonly largest: number;
}

/** Factors of `length`, ascending, as few and then as even as the limits allow; nothing if it has too large a prime. */
export function chooseRadices(
  length: number,
  limits: RadixLimits,
  largest = limits.largest,
): number[] | undefined {
  if (length === 1) return [];
  let best: number[] | undefined;
  for (let radix = 2; radix <= largest; radix++) {
    if (length % radix !== 0 || !limits.allows(radix)) continue;
    const rest = chooseRadices(length / radix, limits, radix);
    if (rest && (!best || rest.length + 1 < best.length)) best = [...rest, radix];
  }
  return best;
}

/** The even length of at least `least` whose passes move the fewest numbers, and its radices. */
export function choosePaddedRadices(least: number, limits: RadixLimits): number[] {
  let best: number[] = [];
  let lowestCost = Infinity;
  for (let fives = 1; fives < least; fives *= 5) {
    for (let odd = fives; odd < least; odd *= 3) {
      const length = odd * 2 ** Math.max(1, Math.ceil(Math.log2(least / odd)));
      const radices = chooseRadices(length, limits);
      if (radices && length * radices.length < lowestCost)
        [best, lowestCost] = [radices, length * radices.length];
    }
  }
  return best;
}

export function product(radices: readonly number[]): number {
  return radices.reduce((total, radix) => total * radix, 1);
}
