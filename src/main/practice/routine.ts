import { messageOf } from '../../shared/errors.ts';

export type Routine = {
  /** Asks for a round now, or straight after the one under way. */
  wake(): void;
  /** Resolves once the round under way, if any, has ended. */
  settled(): Promise<void>;
  stop(): Promise<void>;
};

/** Runs `round` now, when woken, and after each rest. Rounds never overlap, and none is fatal. */
export function startRoutine(name: string, restMs: number, round: () => Promise<void>): Routine {
  let underWay: Promise<void> | undefined;
  let rest: NodeJS.Timeout | undefined;
  let wanted = false;
  let stopped = false;
  let lastFault: string | undefined;

  function wake(): void {
    wanted = true;
    if (underWay || stopped) return;

    wanted = false;
    clearTimeout(rest);
    underWay = attempt().then(() => {
      underWay = undefined;
      if (wanted) wake();
      else if (!stopped) rest = setTimeout(wake, restMs);
    });
  }

  async function attempt(): Promise<void> {
    try {
      await round();
      lastFault = undefined;
    } catch (error) {
      // A persistent error is logged once, so that it cannot fill the disk.
      const fault = messageOf(error).slice(0, 500);
      if (fault !== lastFault) console.error(`${new Date().toISOString()} ${name}: ${fault}`);
      lastFault = fault;
    }
  }

  rest = setTimeout(wake, 0);

  return {
    wake,
    settled: async () => underWay,
    async stop() {
      stopped = true;
      clearTimeout(rest);
      await underWay;
    },
  };
}
