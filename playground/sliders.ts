import { element, fromTemplate, shown, text } from './dom.js';

/** A slider spans a factor of this either way from the value that it was made for. */
const REACH = 10;

interface Scale {
  readonly limits: readonly [min: number, max: number, step: number];
  toValue(position: number): number;
  toPosition(value: number): number;
}

function scaleFor(value: number, highestOrder: number | undefined): Scale {
  if (highestOrder !== undefined || value === 0)
    return {
      limits: highestOrder ? [0.01, highestOrder, 0.01] : [-1, 1, 0.01],
      toValue: Number,
      toPosition: Number,
    };
  return {
    limits: [-1, 1, 0.01],
    toValue: (position) => (position === 0 ? value : Number((value * REACH ** position).toPrecision(3))),
    toPosition: (other) => Math.log(other / value) / Math.log(REACH),
  };
}

/** Replaces the sliders with one for each number. */
export function showSliders(
  numbers: readonly [string, number][],
  orders: ReadonlyMap<string, number>,
  onInput: (name: string, value: number) => void,
): void {
  const rows = numbers.map(([name, initial]) => {
    const row = fromTemplate('#slider');
    const [input, output] = [
      element('input', HTMLInputElement, row),
      element('output', HTMLOutputElement, row),
    ];
    const scale = scaleFor(initial, orders.get(name));
    const [min, max, step] = scale.limits;
    const display = (value: number): void =>
      input.setAttribute('aria-valuetext', (output.value = shown(value, 4)));
    element('span', HTMLElement, row).textContent = name;
    Object.assign(input, { name, min, max, step }, { value: scale.toPosition(initial) });
    input.setAttribute('aria-label', name);
    display(initial);
    input.addEventListener('input', () => {
      const value = scale.toValue(input.valueAsNumber);
      display(value);
      onInput(name, value);
    });
    return row;
  });
  text('#sliders').replaceChildren(...rows);
  text('#parameters').hidden = rows.length === 0;
}
