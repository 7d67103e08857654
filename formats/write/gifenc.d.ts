declare module 'gifenc' {
  interface FrameOptions {
    first: boolean;
    palette?: readonly (readonly number[])[];
    /** In milliseconds. */
    delay: number;
  }

  interface Encoder {
    writeHeader(): void;
    writeFrame(pixels: Uint8Array, width: number, height: number, options: FrameOptions): void;
    finish(): void;
    bytes(): Uint8Array;
    reset(): void;
  }

  const gifenc: { GIFEncoder(options: { auto: boolean }): Encoder };
  export default gifenc;
}
