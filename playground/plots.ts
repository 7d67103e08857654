// Drawing from values on the host: line plots, and maps where there is no WebGPU.
import { colourTable } from '../host/colours.js';
import type { FieldValues } from '../src/backend/backend.js';
import { shown } from './dom.js';

export type Range = readonly [number, number];

const COLOURS = colourTable('viridis', 256);
/** In CSS pixels. */
const MARGIN = { left: 52, right: 14, top: 10, bottom: 26 };

export function flatContext(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext('2d');
  if (context) return context;
  throw new Error('this browser cannot draw on a canvas');
}

/** One pixel for each node. */
export function drawMap(
  canvas: HTMLCanvasElement,
  values: FieldValues,
  width: number,
  [least, most]: Range,
): void {
  const height = values.length / width;
  const image = new ImageData(width, height);
  for (let node = 0; node < values.length; node++) {
    const share = most > least ? (values[node] - least) / (most - least) : 0.5;
    const pixel = 4 * ((height - 1 - Math.floor(node / width)) * width + (node % width));
    image.data.set(COLOURS[Math.round(255 * Math.max(0, Math.min(1, share)))], pixel);
    image.data[pixel + 3] = 255;
  }
  flatContext(Object.assign(canvas, { width, height })).putImageData(image, 0, 0);
}

export function drawColourBar(canvas: HTMLCanvasElement): void {
  drawMap(canvas, Float64Array.from(COLOURS.keys()), COLOURS.length, [0, COLOURS.length - 1]);
}

/** Multiples of 1, 2 or 5 times a power of ten. */
function ticks([least, most]: Range, wanted: number): number[] {
  const rough = (most - least) / wanted;
  const step =
    [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((own) => own >= rough) ??
    rough;
  const first = Math.ceil(least / step - 1e-9);
  return Array.from({ length: Math.floor(most / step + 1e-9) - first + 1 }, (_, k) => (first + k) * step);
}

/** Where along the axis of a line plot a share of the canvas's width lies. */
export function shareOfAxis(canvas: HTMLCanvasElement, shareOfWidth: number): number {
  return (
    (shareOfWidth * canvas.clientWidth - MARGIN.left) / (canvas.clientWidth - MARGIN.left - MARGIN.right)
  );
}

export function drawCurve(
  canvas: HTMLCanvasElement,
  values: FieldValues,
  x: Float64Array,
  [least, most]: Range,
): void {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const context = flatContext(
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio }),
  );
  const pad = Math.max((most - least) / 20, 1e-6 * Math.abs(most)) || 1;
  const [across, up]: Range[] = [
    [x[0], x[x.length - 1]],
    [least - pad, most + pad],
  ];
  const column = (at: number): number =>
    MARGIN.left + ((at - across[0]) / (across[1] - across[0])) * (width - MARGIN.left - MARGIN.right);
  const row = (at: number): number =>
    MARGIN.top + ((up[1] - at) / (up[1] - up[0])) * (height - MARGIN.top - MARGIN.bottom);
  const stroke = (points: Iterable<Range>): void => {
    context.beginPath();
    for (const point of points) context.lineTo(...point);
    context.stroke();
  };

  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, {
    font: '12px system-ui, sans-serif',
    fillStyle: getComputedStyle(canvas).color,
    strokeStyle: '#8894a340',
  });
  Object.assign(context, { textAlign: 'center', textBaseline: 'top' });
  for (const tick of ticks(across, Math.max(4, width / 70))) {
    stroke(up.map((end) => [column(tick), row(end)]));
    context.fillText(shown(tick, 4), column(tick), row(up[0]) + 7);
  }
  Object.assign(context, { textAlign: 'right', textBaseline: 'middle' });
  for (const tick of ticks(up, Math.max(2, height / 50))) {
    stroke(across.map((end) => [column(end), row(tick)]));
    context.fillText(shown(tick), MARGIN.left - 7, row(tick));
  }
  Object.assign(context, { strokeStyle: '#2a8fb8', lineWidth: 2.5, lineJoin: 'round' });
  stroke(Array.from(x, (at, node): Range => [column(at), row(values[node])]));
}
