import { element, tell, text } from './dom.js';
import type { Span } from './draft.js';

/** A text area that can mark a stretch of its text, and show a message under itself. */
export class Editor {
  readonly area: HTMLTextAreaElement;
  private readonly marks: HTMLElement;
  private readonly error: HTMLElement;

  constructor(id: string, onInput: (value: string) => void) {
    this.area = element(`#${id}`, HTMLTextAreaElement);
    this.marks = text(`#${id}-marks`);
    this.error = text(`#${id}-error`);
    this.area.addEventListener('input', () => {
      this.mark();
      onInput(this.area.value);
    });
  }

  /** What is being typed in is left alone. */
  show(value: string): void {
    if (document.activeElement !== this.area) this.area.value = value;
    this.mark();
  }

  complain(message?: string, span?: Span): void {
    tell(this.error, message);
    this.area.setAttribute('aria-invalid', String(message !== undefined));
    this.mark(span);
  }

  private mark([from, to]: Span = [0, 0]): void {
    const { value } = this.area;
    const mark = Object.assign(document.createElement('mark'), { textContent: value.slice(from, to) });
    // The last line break would take no room without something after it.
    this.marks.replaceChildren(value.slice(0, from), from < to ? mark : '', `${value.slice(to)}\u200b`);
  }
}
