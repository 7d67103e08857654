// Glyphs drawn beforehand, so that pictures need no font on the machine and are the same everywhere.
import { inflateSync } from 'node:zlib';
import font from './glyphs.json' with { type: 'json' };

export interface Glyph {
  readonly width: number;
  /** Row by row from the top, from 0 to 255. */
  readonly coverage: Uint8Array;
}

export const LINE_HEIGHT = font.height;

function unpack(): Glyph[] {
  const all = inflateSync(Buffer.from(font.coverage, 'base64'));
  let end = 0;
  return font.widths.map((width) => ({ width, coverage: all.subarray(end, (end += width * LINE_HEIGHT)) }));
}

const GLYPHS = unpack();

/** A character that the font lacks becomes a question mark. */
export function glyphsOf(text: string): Glyph[] {
  return Array.from(text, (character) => {
    return GLYPHS[font.characters.indexOf(font.characters.includes(character) ? character : '?')];
  });
}

export function textWidth(text: string): number {
  return glyphsOf(text).reduce((sum, { width }) => sum + width, 0);
}
