import { interpolateViridis } from 'd3-scale-chromatic';
import { glyphsOf, LINE_HEIGHT, textWidth } from './font.js';

type Colour = readonly number[];

/** A run of the palette. */
export interface Ramp {
  readonly first: number;
  readonly count: number;
}

export const INK: Ramp = { first: 0, count: 16 };
export const CURVE: Ramp = { first: 16, count: 16 };
export const VIRIDIS: Ramp = { first: 32, count: 224 };

function fromWhite(colour: Colour): (share: number) => Colour {
  return (share) => colour.map((channel) => Math.round(255 + share * (channel - 255)));
}

function viridis(share: number): Colour {
  return [...Buffer.from(interpolateViridis(share).slice(1), 'hex')];
}

function colours({ count }: Ramp, colourAt: (share: number) => Colour): Colour[] {
  return Array.from({ length: count }, (_, level) => colourAt(level / (count - 1)));
}

/** No more colours than a GIF holds, so stills and animations are drawn alike. */
export const PALETTE: readonly Colour[] = [
  ...colours(INK, fromWhite([34, 34, 34])),
  ...colours(CURVE, fromWhite(viridis(0.3))),
  ...colours(VIRIDIS, viridis),
];

/** The index in the palette of the colour at a share of a ramp, from 0 to 1. */
export function shade({ first, count }: Ramp, share: number): number {
  return first + Math.round(share * (count - 1));
}

/** Counted from the top left. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** A white picture of palette indices. Boxes and text are placed in units of `zoom` pixels. */
export class Canvas {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;

  constructor(
    width: number,
    height: number,
    readonly zoom: number,
  ) {
    this.width = width * zoom;
    this.height = height * zoom;
    this.pixels = new Uint8Array(this.width * this.height);
  }

  /** `colourAt` gets each pixel's column and row within the box, and the colour that it has. */
  paint(box: Box, colourAt: (column: number, row: number, old: number) => number): void {
    const { zoom, pixels } = this;
    for (let row = 0; row < box.height * zoom; row++) {
      const start = (box.top * zoom + row) * this.width + box.left * zoom;
      for (let column = 0; column < box.width * zoom; column++)
        pixels[start + column] = colourAt(column, row, pixels[start + column]);
    }
  }

  fill(box: Box, colour: number): void {
    this.paint(box, () => colour);
  }

  /** `anchor` is the share of the text that lies left of `x`; `y` is its middle. */
  write(text: string, x: number, y: number, anchor: number): void {
    const { zoom } = this;
    let left = Math.round(x - anchor * textWidth(text));
    for (const { width, coverage } of glyphsOf(text)) {
      this.paint({ left, top: Math.round(y - LINE_HEIGHT / 2), width, height: LINE_HEIGHT }, (column, row) =>
        shade(INK, coverage[Math.floor(row / zoom) * width + Math.floor(column / zoom)] / 255),
      );
      left += width;
    }
  }
}
