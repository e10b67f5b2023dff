import { statSync } from 'node:fs';
import { messageOf } from '../../../shared/errors.ts';
import { practiceFile } from '../folder.ts';

/** Decides when the background process stops, and sees that it leaves nothing behind. */
export type Lifetime = {
  /** Adds a cleanup step. Steps run in reverse order, and each runs even if another fails. */
  defer(step: () => unknown): void;
  /** Marks a request from outside. The stand-ins' own traffic must not keep the network up. */
  noteUse(): void;
  /** False once the home is deleted, even if another has been made at the same path. */
  hasHome(): boolean;
  isEnding(): boolean;
  end(reason: string): Promise<void>;
  exit(reason: string): void;
  /** From now on, exits when idle or without a home. */
  watch(): void;
};

const IDLE_SECONDS = Number(process.env.WAYBILL_PRACTICE_IDLE_SECONDS) || 3_600;

export function beginLifetime(home: string): Lifetime {
  const steps: (() => unknown)[] = [];
  let lastUse = Date.now();
  let ending: Promise<void> | undefined;

  // The claim holds the lock open, so no other file can be given its inode.
  const lockInode = (): bigint | undefined =>
    statSync(practiceFile(home, 'lock'), { bigint: true, throwIfNoEntry: false })?.ino;
  const ownInode = lockInode();
  const hasHome = (): boolean => lockInode() === ownInode;

  async function unwind(reason: string): Promise<void> {
    console.error(`${new Date().toISOString()} Stopping, because ${reason}`);

    for (let step = steps.pop(); step; step = steps.pop()) {
      try {
        await step();
      } catch (error) {
        console.error(`While stopping: ${messageOf(error)}`);
      }
    }
  }

  function end(reason: string): Promise<void> {
    ending ??= unwind(reason);
    return ending;
  }

  function exit(reason: string): void {
    void end(reason).then(() => process.exit());
  }

  function exitIfUnwanted(): void {
    if (!hasHome()) exit('its home was deleted');
    else if (Date.now() - lastUse > IDLE_SECONDS * 1_000) exit('nobody has used it of late');
  }

  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => exit(`it got ${signal}`));
  process.on('uncaughtException', (error) => exit(`of a defect: ${error.stack}`));

  return {
    defer: (step) => steps.push(step),
    noteUse() {
      lastUse = Date.now();
    },
    hasHome,
    isEnding: () => ending !== undefined,
    end,
    exit,
    watch() {
      lastUse = Date.now();
      setInterval(exitIfUnwanted, 1_000);
    },
  };
}
