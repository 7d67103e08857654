import { createView, type Solver, type View } from '../host/index.js';
import type { FieldValues } from '../src/backend/backend.js';
import { gridOf } from '../src/grid/grid.js';
import { valuesIn } from '../src/grid/planes.js';
import { element, fromTemplate } from './dom.js';
import { drawCurve, drawMap, shareOfAxis, type Range } from './plots.js';

const CURVE_ASPECT = 1.6;
const MOST_ELONGATED = 4;
const MAP_PIXELS = 640;
const ARROWS = new Map([
  ['ArrowLeft', [-1, 0]],
  ['ArrowRight', [1, 0]],
  ['ArrowUp', [0, -1]],
  ['ArrowDown', [0, 1]],
]);
const AIM_STRIDE = 0.05;

/** A place as shares of the domain's sides, and whether mass is added there or removed. */
export interface Touch {
  readonly x: number;
  readonly y: number;
  readonly sign: number;
}

export const extent = (axis: Float64Array): number => axis[axis.length - 1] - axis[0];
const within = (value: number, least = 0, most = 1): number => Math.max(least, Math.min(most, value));

/** One solver on the page. */
export class Pane {
  readonly figure = fromTemplate('#pane');
  readonly canvas = element('canvas', HTMLCanvasElement, this.figure);
  /** The field that is shown, as of the last read. */
  values: FieldValues = new Float64Array();
  private readonly view: View | undefined;

  constructor(
    readonly solver: Solver,
    readonly title: string,
    onTouch: (touch: Touch) => void,
  ) {
    const { x, y } = solver;
    const aspect = y ? within(extent(x) / extent(y), 1 / MOST_ELONGATED, MOST_ELONGATED) : CURVE_ASPECT;
    this.figure.style.setProperty('--aspect', String(aspect));
    element('figcaption', HTMLElement, this.figure).textContent = title;
    this.canvas.width = MAP_PIXELS * Math.min(1, aspect);
    this.canvas.height = MAP_PIXELS / Math.max(1, aspect);
    this.view = y && solver.backend === 'gpu' ? createView(solver, this.canvas) : undefined;
    this.listen(element('.field', HTMLElement, this.figure), onTouch);
  }

  /** In 3D, the plane in the middle of z. */
  get shown(): FieldValues {
    return this.solver.z ? valuesIn(gridOf(this.solver), 'xy', this.values) : this.values;
  }

  draw(unknown: string, range: Range): void {
    const { canvas, values, view, solver } = this;
    view?.set({ unknown, range });
    if (view) view.draw();
    else if (solver.y) drawMap(canvas, this.shown, solver.x.length, range);
    else drawCurve(canvas, values, solver.x, range);
  }

  destroy(): void {
    this.view?.destroy();
    this.solver.destroy();
  }

  private listen(field: HTMLElement, onTouch: (touch: Touch) => void): void {
    const touch = (right: number, down: number, { shiftKey }: MouseEvent | KeyboardEvent): void =>
      onTouch({
        x: within(this.solver.y ? right : shareOfAxis(this.canvas, right)),
        y: within(1 - down),
        sign: shiftKey ? -1 : 1,
      });
    const point = (event: PointerEvent): void => {
      const { left, top, width, height } = field.getBoundingClientRect();
      if (event.buttons & 1) touch((event.clientX - left) / width, (event.clientY - top) / height, event);
    };
    field.setAttribute('aria-label', `The field: ${this.title}`);
    field.addEventListener('pointerdown', (event) => {
      field.setPointerCapture(event.pointerId);
      point(event);
    });
    field.addEventListener('pointermove', (event) => {
      if (field.hasPointerCapture(event.pointerId)) point(event);
    });

    let aim = [0.5, 0.5];
    const { style } = element('.aim', HTMLElement, field);
    const showAim = (): unknown =>
      Object.assign(style, { left: `${100 * aim[0]}%`, top: `${100 * aim[1]}%` });
    showAim();
    field.addEventListener('keydown', (event) => {
      const arrow = ARROWS.get(event.key);
      if (arrow) aim = aim.map((share, axis) => within(share + AIM_STRIDE * arrow[axis]));
      else if (event.key === 'Enter' || event.key === ' ') touch(aim[0], aim[1], event);
      else return;
      showAim();
      event.preventDefault();
    });
  }
}
