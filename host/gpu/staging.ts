import type { Buffers } from './buffers.js';
import { USAGE } from './flags.js';

const MAX_PAGE_BYTES = 1024 * 1024;
/** An encoder counts as submitted once this many later ones have been seen, and this long has passed. */
const SETTLED = { encoders: 64, milliseconds: 1000 };

interface Page {
  readonly buffer: GPUBuffer;
  bytesUsed: number;
  /** The number of the last encoder that read from it, and when that was recorded. */
  encoder: number;
  moment: number;
}

/**
 * A write to the queue overtakes commands that are not yet submitted, and we cannot know when the caller submits.
 * So the uniforms for a caller's encoder go to a place that is not written again for long, and the encoder copies them.
 */
export class Staging {
  /** The one in use is the last. */
  private readonly pages: Page[] = [];
  private lastEncoder?: WeakRef<GPUCommandEncoder>;
  private encoders = 0;

  constructor(
    private readonly device: GPUDevice,
    private readonly buffers: Buffers,
  ) {}

  /** Makes the first page, of about this many bytes, so that a short run makes none while it steps. */
  reserve(bytes: number): void {
    if (this.pages.length === 0) this.pages.push(this.newPage(Math.min(MAX_PAGE_BYTES, bytes)));
  }

  /** Has the encoder copy `bytes` of the data to the start of `target`, at its turn. */
  stage(encoder: GPUCommandEncoder, data: ArrayBuffer, bytes: number, target: GPUBuffer): void {
    if (encoder !== this.lastEncoder?.deref()) this.encoders++;
    this.lastEncoder = new WeakRef(encoder);
    const page = this.pageWithRoom(bytes);
    this.device.queue.writeBuffer(page.buffer, page.bytesUsed, data, 0, bytes);
    encoder.copyBufferToBuffer(page.buffer, page.bytesUsed, target, 0, bytes);
    page.bytesUsed += bytes;
    page.encoder = this.encoders;
    page.moment = performance.now();
  }

  private pageWithRoom(bytes: number): Page {
    const { pages } = this;
    const last = pages.at(-1);
    if (last && last.bytesUsed + bytes <= last.buffer.size) return last;
    const free = pages.findIndex(
      ({ buffer, encoder, moment }) =>
        buffer.size >= bytes &&
        this.encoders - encoder >= SETTLED.encoders &&
        performance.now() - moment >= SETTLED.milliseconds,
    );
    const [page] = free < 0 ? [this.newPage(MAX_PAGE_BYTES)] : pages.splice(free, 1);
    page.bytesUsed = 0;
    pages.push(page);
    return page;
  }

  private newPage(bytes: number): Page {
    const buffer = this.buffers.forLife(
      this.buffers.create('staged uniforms', bytes, USAGE.COPY_SRC | USAGE.COPY_DST),
    );
    return { buffer, bytesUsed: 0, encoder: 0, moment: 0 };
  }
}
