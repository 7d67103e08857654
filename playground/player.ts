import { button, messageOf, tell, text } from './dom.js';
import type { Stage } from './stage.js';

type Task = () => void | Promise<void>;

const LONGEST_FRAME_SECONDS = 0.4;

/** The frame loop. A solver takes no changes while it steps, so whatever the visitor asks for waits for the next frame. */
export class Player {
  private isPlaying = false;
  private hasFailed = false;
  private readonly tasks = new Map<unknown, Task>();
  private isLooping = false;

  constructor(private readonly stage: Stage) {}

  /** Of the waiting tasks with one `kind`, only the last is done. */
  enqueue(task: Task, kind: unknown = task): void {
    this.tasks.set(kind, task);
    if (!this.isLooping) void this.loop();
  }

  setPlaying(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    button('#play').textContent = isPlaying ? 'Pause' : 'Play';
    if (isPlaying) this.enqueue(() => this.revive(this.stage.hasEnded));
  }

  toggle(): void {
    this.setPlaying(!this.isPlaying);
  }

  /** Starts the run again if it has failed, or if that is wanted. It is for tasks to call. */
  revive(restarts = false): void {
    if (restarts || this.hasFailed) this.stage.reset();
    if (this.hasFailed) tell(text('#notice'));
    this.hasFailed = false;
  }

  private async loop(): Promise<void> {
    this.isLooping = true;
    for (let last = performance.now(); this.isPlaying || this.tasks.size > 0;) {
      const now = await new Promise<number>(requestAnimationFrame);
      await this.frame(Math.max(0, Math.min(LONGEST_FRAME_SECONDS, (now - last) / 1000)));
      last = now;
    }
    this.isLooping = false;
  }

  private async frame(seconds: number): Promise<void> {
    try {
      for (const [kind, task] of [...this.tasks]) {
        if (this.tasks.get(kind) === task) this.tasks.delete(kind);
        await task();
      }
      if (this.isPlaying) await this.stage.play(seconds);
      await this.stage.draw();
      if (this.stage.hasEnded) this.setPlaying(false);
    } catch (error) {
      this.hasFailed = true;
      this.setPlaying(false);
      tell(text('#notice'), `The run stopped: ${messageOf(error)}`);
    }
  }
}
