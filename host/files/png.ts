import { interpolateViridis } from 'd3-scale-chromatic';
import { encode } from 'fast-png';
import { valueRange } from '../../src/space/norms.js';
import type { Result } from '../types.js';

type Colour = readonly number[];

const VIRIDIS: readonly Colour[] = Array.from({ length: 256 }, (_, level) => {
  const hex = interpolateViridis(level / 255);
  return [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
});

/** Pixels along the longer side of a map: one per node, within these bounds. */
const MAP_SIDE = { least: 512, most: 4097 };
const MOST_ELONGATED = 8;
/** Pixels between the panels of a system. */
const GAP = 16;
const PLOT = { width: 800, height: 480, margin: 16, thickness: 2, line: VIRIDIS[80], zero: [200, 200, 200] };

class Picture {
  readonly channels = 3;
  readonly data: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.data = new Uint8Array(width * height * this.channels).fill(255);
  }

  /** Rows count from the bottom, as y does. */
  paint(column: number, row: number, colour: Colour): void {
    this.data.set(colour, ((this.height - 1 - row) * this.width + column) * this.channels);
  }
}

/** Where a value lies between the field's least and greatest, from 0 to 1. */
type Scale = (value: number) => number;

function drawMap(u: Result['u'], x: Float64Array, y: Float64Array, scale: Scale): Picture {
  const extent = (axis: Float64Array): number => axis[axis.length - 1] - axis[0];
  const longest = Math.min(MAP_SIDE.most, Math.max(MAP_SIDE.least, x.length, y.length));
  const [width, height] = [x, y].map((axis) =>
    Math.round(longest * Math.max(extent(axis) / Math.max(extent(x), extent(y)), 1 / MOST_ELONGATED)),
  );
  const picture = new Picture(width, height);
  for (let row = 0; row < height; row++) {
    const j = Math.round((row * (y.length - 1)) / (height - 1));
    for (let column = 0; column < width; column++) {
      const i = Math.round((column * (x.length - 1)) / (width - 1));
      picture.paint(column, row, VIRIDIS[Math.round(255 * scale(u[j * x.length + i]))]);
    }
  }
  return picture;
}

function drawCurve(u: Result['u'], scale: Scale): Picture {
  const { width, height, margin, thickness } = PLOT;
  const picture = new Picture(width, height);
  const columns = width - 2 * margin;
  const rowOf = (value: number): number =>
    margin + Math.round(scale(value) * (height - 2 * margin - thickness));
  const interpolate = (position: number): number => {
    const i = Math.min(Math.floor(position), u.length - 2);
    return u[i] + (position - i) * (u[i + 1] - u[i]);
  };
  for (let column = 0; column < columns; column++) {
    if (scale(0) >= 0 && scale(0) <= 1) picture.paint(margin + column, rowOf(0), PLOT.zero);
    // A column covers every value of its stretch of the curve, so no spike falls between pixels.
    const [from, to] = [column, column + 1].map((edge) => (edge * (u.length - 1)) / columns);
    const { min, max } = valueRange([
      interpolate(from),
      ...u.subarray(Math.ceil(from), Math.ceil(to)),
      interpolate(to),
    ]);
    for (let row = rowOf(min); row < rowOf(max) + thickness; row++) {
      for (let across = 0; across < thickness; across++)
        picture.paint(margin + column + across, row, PLOT.line);
    }
  }
  return picture;
}

function sideBySide(panels: readonly Picture[]): Picture {
  const [{ width, height, channels }] = panels;
  const whole = new Picture(panels.length * (width + GAP) - GAP, height);
  panels.forEach(({ data }, index) => {
    for (let row = 0; row < height; row++) {
      const line = data.subarray(row * width * channels, (row + 1) * width * channels);
      whole.data.set(line, (row * whole.width + index * (width + GAP)) * channels);
    }
  });
  return whole;
}

/** For each unknown, over its own range: a viridis map in the proportions of the domain with y upwards, or in 1D a curve. */
export function encodePng({ fields, x, y }: Result): Uint8Array {
  const panels = Object.values(fields).map((u) => {
    const { min, max } = valueRange(u);
    const scale: Scale = (value) => (max > min ? (value - min) / (max - min) : 0.5);
    return { picture: y ? drawMap(u, x, y, scale) : drawCurve(u, scale), range: `from ${min} to ${max}` };
  });
  const { width, height, channels, data } = sideBySide(panels.map(({ picture }) => picture));
  return encode({
    width,
    height,
    channels,
    data,
    text: { Comment: `Values ${panels.map(({ range }) => range).join('; ')}` },
  });
}
