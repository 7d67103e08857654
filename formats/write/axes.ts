import { INK, shade, type Box, type Canvas } from './canvas.js';
import { LINE_HEIGHT, textWidth } from './font.js';
import { ticksOf, type Range, type Tick } from './ticks.js';

const TICK_LENGTH = 5;
/** From an edge to its labels. */
const LABEL_OFFSET = 10;
/** The least distance between ticks. */
const TICK_SPACING = 56;
/** Round steps may be 2.5 times as long as asked for, and a scale needs two ticks. */
const LEAST_INTERVALS = 5;
const BLACK = shade(INK, 1);
const FAINT = shade(INK, 0.13);

/** The room that `drawBottomAxis` takes. */
export const BOTTOM_AXIS_HEIGHT = LABEL_OFFSET + 2 * LINE_HEIGHT + 4;

export function labelRoom(ticks: readonly Tick[]): number {
  return LABEL_OFFSET + Math.max(0, ...ticks.map(({ label }) => textWidth(label)));
}

export function verticalTicks(range: Range, height: number): Tick[] {
  return ticksOf(range, Math.max(LEAST_INTERVALS, height / TICK_SPACING));
}

/** Fewer where the labels are long. */
export function horizontalTicks(range: Range, width: number): Tick[] {
  const room = labelRoom(ticksOf(range, Math.max(LEAST_INTERVALS, width / TICK_SPACING))) + LABEL_OFFSET;
  return ticksOf(range, Math.max(1, width / Math.max(TICK_SPACING, room)));
}

const columnOf = ({ left, width }: Box, { share }: Tick): number => left + Math.round(share * (width - 1));
const rowOf = ({ top, height }: Box, { share }: Tick): number => top + Math.round((1 - share) * (height - 1));

/** A line around the box, just outside it. */
export function drawOutline(canvas: Canvas, { left, top, width, height }: Box): void {
  for (const row of [top - 1, top + height])
    canvas.fill({ left: left - 1, top: row, width: width + 2, height: 1 }, BLACK);
  for (const column of [left - 1, left + width]) canvas.fill({ left: column, top, width: 1, height }, BLACK);
}

export function drawGridLines(canvas: Canvas, box: Box, across: readonly Tick[], up: readonly Tick[]): void {
  for (const tick of across) canvas.fill({ ...box, left: columnOf(box, tick), width: 1 }, FAINT);
  for (const tick of up) canvas.fill({ ...box, top: rowOf(box, tick), height: 1 }, FAINT);
}

export function drawBottomAxis(canvas: Canvas, box: Box, ticks: readonly Tick[], name: string): void {
  const edge = box.top + box.height;
  for (const tick of ticks) {
    canvas.fill({ left: columnOf(box, tick), top: edge + 1, width: 1, height: TICK_LENGTH }, BLACK);
    canvas.write(tick.label, columnOf(box, tick), edge + LABEL_OFFSET + LINE_HEIGHT / 2, 0.5);
  }
  canvas.write(name, box.left + box.width / 2, edge + BOTTOM_AXIS_HEIGHT - LINE_HEIGHT / 2, 0.5);
}

export function drawSideAxis(canvas: Canvas, box: Box, ticks: readonly Tick[], side: 'left' | 'right'): void {
  const [mark, text, anchor] =
    side === 'left'
      ? [box.left - 1 - TICK_LENGTH, box.left - LABEL_OFFSET, 1]
      : [box.left + box.width + 1, box.left + box.width + LABEL_OFFSET, 0];
  for (const tick of ticks) {
    canvas.fill({ left: mark, top: rowOf(box, tick), width: TICK_LENGTH, height: 1 }, BLACK);
    canvas.write(tick.label, text, rowOf(box, tick), anchor);
  }
}
