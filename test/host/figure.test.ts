import { describe, expect, test } from 'vitest';
import { CURVE, PALETTE, VIRIDIS } from '../../formats/write/canvas.js';
import { drawFigure } from '../../formats/write/figure.js';
import { drawable, ticksOf } from '../../formats/write/ticks.js';

const axis = (start, end, nodes) =>
  Float64Array.from({ length: nodes }, (_, i) => start + ((end - start) * i) / (nodes - 1));
const isIn = ({ first, count }, colour) => colour >= first && colour < first + count;

/** The stretches of a line of pixels that are in viridis, each as its first and last place. */
function stretches(line) {
  const inside = (place) => isIn(VIRIDIS, line[place]);
  const places = [...line.keys()].filter(inside);
  const lasts = places.filter((place) => !inside(place + 1));
  return places.filter((place) => !inside(place - 1)).map((first, index) => [first, lasts[index]]);
}
const rowOf = ({ pixels, width }, row) => pixels.subarray(row * width, (row + 1) * width);
const columnOf = ({ pixels, width }, column) => pixels.filter((_, pixel) => pixel % width === column);

describe('ticks', () => {
  test.each([
    [0, 1, '0 0.2 0.4 0.6 0.8 1.0'],
    [-3.2, 12, '0 5 10'],
    [-1, 1, '−1.0 −0.5 0 0.5 1.0'],
    [1e-9, 7e-9, '2e−9 4e−9 6e−9'],
    [0, 3e7, '0 1e7 2e7 3e7'],
    [1, 1.00003, '1.00000 1.00001 1.00002 1.00003'],
  ])('from %d to %d are %s', (min, max, labels) => {
    const ticks = ticksOf({ min, max }, 5);
    expect(ticks.map(({ label }) => label).join(' ')).toBe(labels);
    for (const { share, label } of ticks)
      expect(share).toBeCloseTo((Number(label.replaceAll('−', '-')) - min) / (max - min), 9);
  });

  test.each([
    [0, 0],
    [-2, -2],
    [1, 1 + 2e-16],
    [0, 5e-324],
    [-1e300, 1e300],
  ])('can be told apart for a field from %d to %d', (min, max) => {
    const labels = ticksOf(drawable({ min, max }), 8).map(({ label }) => label);
    expect(labels.length).toBeGreaterThan(2);
    expect(new Set(labels).size).toBe(labels.length);
  });
});

describe('a figure', () => {
  const [x, y] = [axis(0, 2, 13), axis(0, 1, 7)];
  const u = Float64Array.from([...y].flatMap((up) => [...x].map((across) => across + 4 * up)));
  const range = { min: 0, max: 6 };

  test.each([1, 2])(
    'at zoom %d has a map in the proportions of the domain, with y upwards, and a colour bar',
    (zoom) => {
      const canvas = drawFigure({ x, y, t: 1, fields: { u } }, [range], zoom);
      const [[left, right], [bar]] = stretches(rowOf(canvas, canvas.height / 2));
      const [[top, bottom]] = stretches(columnOf(canvas, left));
      const colour = (column, row) => Buffer.from(PALETTE[rowOf(canvas, row)[column]]).toString('hex');
      expect([right - left + 1, bottom - top + 1]).toEqual([560 * zoom, 280 * zoom]);
      // The two ends of viridis, and its colour at one third.
      expect([colour(left, bottom), colour(right, top), colour(right, bottom)]).toEqual([
        '440154',
        'fde725',
        '31678e',
      ]);
      expect([colour(bar, bottom), colour(bar, top)]).toEqual(['440154', 'fde725']);
    },
  );

  test('has a map and a bar for each unknown', () => {
    const canvas = drawFigure({ x, y, t: 1, fields: { a: u, β: u, 温: u } }, [range, range, range]);
    const across = [1, 3].map((quarter) =>
      stretches(rowOf(canvas, Math.round((quarter * canvas.height) / 4))),
    );
    expect(across.map(({ length }) => length)).toEqual([4, 2]);
  });

  test('in 1D shows a spike of one node among a million, at its place', () => {
    const spike = new Float32Array(1_000_001);
    spike[250_000] = 1;
    const canvas = drawFigure({ x: axis(0, 1, spike.length), t: 0, fields: { u: spike } }, [
      { min: 0, max: 1 },
    ]);
    const inked = Array.from({ length: canvas.height }, (_, row) => rowOf(canvas, row))
      .map((line) => [...line.keys()].filter((column) => isIn(CURVE, line[column])))
      .filter(({ length }) => length > 0);
    const [[peak], base] = [inked[0], inked.at(-2)];
    expect(inked.length).toBeGreaterThan(380);
    expect((peak - base[0]) / base.length).toBeCloseTo(0.25, 2);
  });
});
