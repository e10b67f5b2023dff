// How one start of the command ends before its time.
import { type ChildProcess, spawnSync } from 'node:child_process';

/** `order` is a request that makes a service act, and `write` is a change to the journal's file. */
export type Moment = 'request' | 'order' | 'send' | 'write';

export type Doom = {
  /** Notes that a moment has come, and says whether it is the one. */
  isDue(moment: Moment): boolean;
  /** Says whether the victim is dead. With a full disk it lives on, but can write no file. */
  strike(): boolean;
};

const NAMES: Record<Moment, string> = {
  request: 'any request',
  order: 'an order to a service',
  send: 'a send',
  write: 'a write to the journal',
};

/** Sends are few among the moments, and matter most. */
const MOMENTS: Moment[] = ['send', 'send', 'send', 'send', 'write', 'write', 'order', 'request'];

const CAN_FILL_DISK = process.platform === 'linux';

export const ENDINGS = [
  ...Object.values(NAMES).map((name) => `SIGKILL at ${name}`),
  ...(CAN_FILL_DISK ? ['full disk'] : []),
];

/** A start that has fewer such moments than the dice ask for runs to its end, or for `mostSends`. */
export function drawDoom(
  victim: ChildProcess,
  rows: number,
  roll: () => number,
  count: (what: string) => void,
  mostSends = Number.POSITIVE_INFINITY,
): Doom {
  const fatal = MOMENTS[roll() % MOMENTS.length]!;
  const most = { request: 200 + 3 * rows, order: rows / 6, send: 5, write: 12 }[fatal];
  const fillsDisk = roll() < 20 && CAN_FILL_DISK;
  let left = Math.floor((most * roll()) / 100);

  let sendsLeft = mostSends;
  let struckAt: Moment | undefined;

  return {
    isDue(moment) {
      if (struckAt || victim.exitCode !== null) return false;
      if ((moment === fatal && left-- === 0) || (moment === 'send' && sendsLeft-- === 0))
        struckAt = moment;
      return struckAt !== undefined;
    },

    strike() {
      count(fillsDisk ? 'full disk' : `SIGKILL at ${NAMES[struckAt ?? fatal]}`);
      if (!fillsDisk) return victim.kill('SIGKILL');

      const { error } = spawnSync('prlimit', [`--pid=${victim.pid}`, '--fsize=0']);
      if (error) throw error;
      return false;
    },
  };
}
