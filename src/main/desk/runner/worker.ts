import { isDeepStrictEqual } from 'node:util';
import { unique } from '../../../shared/collections.ts';
import { type DeskEvent, NO_TROUBLE, type Trouble } from '../../../shared/desk-event.ts';
import { messageOf } from '../../../shared/errors.ts';
import { leastRestMs } from '../../../shared/polling.ts';
import { lastProgress, logPosition } from '../../journal/queries/log.ts';
import { countMarks } from '../../journal/queries/stale-marks.ts';
import { explainFileError } from '../../journal/sqlite/file.ts';
import type { Desk } from '../model/desk.ts';
import { noticingKeys, type Unopened } from './locks.ts';
import { type NoticeState, noticesBetween, readNoticeState } from './notices.ts';
import { shareOfPass } from './share.ts';
import { sync } from './sync.ts';

export type Worker = {
  /** Starts a pass now, without waiting for the interval. */
  wake(): void;
  stop(): Promise<void>;
};

/** The journal is polled this often, to notice another process's changes. */
const GLANCE_MS = 200;

/**
 * The interval between passes is short after a change, and grows while nothing happens.
 * `leastRestMs` can lengthen it further.
 */
const SHORTEST_REST_MS = 250;
const LONGEST_REST_MS = 4_000;

/** How often a server that has no work asks whether it should take some over. */
const STANDBY_MS = 1_000;

const LEAST_JUMP_MS = 500;

/** Keeps a desk that is open on a screen sending and tracking. */
export function startWorker(
  open: () => Promise<Desk>,
  publish: (event: DeskEvent) => void,
): Worker {
  const leases = new Set<string>();
  let changes = -1;
  let config: Desk['config'] | undefined;
  let noticeState: NoticeState | undefined;
  let reported = NO_TROUBLE;
  let rest = SHORTEST_REST_MS;
  let dueAt = 0;
  /** When a transfer last moved on, or a person asked for a pass. */
  let activeAt = 0;
  let isWoken = false;
  let clockAhead: number | undefined;
  let passing: Promise<void> | null = null;
  let glancing: Promise<void> | null = null;

  function report(trouble: Trouble): void {
    if (!isDeepStrictEqual(trouble, reported)) publish({ kind: 'trouble', ...trouble });
    reported = trouble;
  }

  async function pass(opened: Desk): Promise<void> {
    dueAt = Number.POSITIVE_INFINITY;
    if (isWoken) [activeAt, isWoken] = [opened.now().getTime(), false];

    const { claim, finish, handOver } = shareOfPass(opened.journal, leases);
    const { desk, unopened } = noticingKeys(opened);
    const { troubles, signed, blockSeconds } = await sync(desk, {
      failFast: true,
      claim,
      isBrief: true,
    }).catch((error) => ({
      troubles: [messageOf(explainFileError(error))],
      signed: false,
      blockSeconds: 0,
    }));
    const { trouble, isIdle } = await finish(troubleOf(troubles, unopened));
    report(trouble);
    if (isIdle) {
      dueAt = Math.min(dueAt, Date.now() + STANDBY_MS);
      return;
    }

    // Another server may have that key's file, or have it unlocked.
    const handsOver = await handOver(unopened.map(({ account }) => account));
    const least = signed ? 0 : leastRestMs(desk.now().getTime() - activeAt, blockSeconds);
    dueAt = Math.min(dueAt, Date.now() + Math.max(rest, least, handsOver ? 2 * STANDBY_MS : 0));
    rest = Math.min(2 * rest, LONGEST_REST_MS);
  }

  async function tell({ journal: { db } }: Desk): Promise<void> {
    const before = noticeState;
    noticeState = await readNoticeState(db);

    for (const notice of await noticesBetween(db, before ?? noticeState, noticeState)) {
      publish({ kind: 'notice', notice });
    }
  }

  async function glance(): Promise<void> {
    const desk = await open();

    // A jump of the practice clock would otherwise pass for a long time in which nothing happened.
    const ahead = desk.now().getTime() - desk.realNow().getTime();
    if (clockAhead !== undefined && ahead - clockAhead > LEAST_JUMP_MS) {
      [activeAt, rest, dueAt] = [desk.now().getTime(), SHORTEST_REST_MS, 0];
    }
    clockAhead = ahead;

    const now = (await logPosition(desk.journal.db)) + (await countMarks(desk.journal.db));
    if (now !== changes || desk.config !== config) {
      publish({ kind: 'changed' });

      const isNewConfig = config !== undefined && desk.config !== config;
      const progress = isNewConfig ? desk.now().getTime() : await lastProgress(desk.journal.db);
      if (progress > activeAt) {
        [activeAt, rest] = [progress, SHORTEST_REST_MS];
        dueAt = Math.min(dueAt, Date.now() + rest);
      }
      [changes, config] = [now, desk.config];
      await tell(desk);
    }

    if (Date.now() >= dueAt) {
      passing ??= pass(desk).finally(() => {
        passing = null;
      });
    }
  }

  function tick(): void {
    glancing ??= glance()
      .catch((error) => report(troubleOf([messageOf(explainFileError(error))])))
      .finally(() => {
        glancing = null;
      });
  }

  const timer = setInterval(tick, GLANCE_MS);
  tick();

  return {
    wake() {
      [dueAt, rest, isWoken] = [0, SHORTEST_REST_MS, true];
      tick();
    },
    async stop() {
      clearInterval(timer);
      await glancing;
      await passing;
    },
  };
}

function troubleOf(failures: readonly string[], unopened: readonly Unopened[] = []): Trouble {
  const locks = unopened.filter(({ isLocked }) => isLocked);
  return {
    messages: failures.filter((each) => !locks.some(({ message }) => message === each)),
    locked: unique(locks.map(({ account }) => account)),
  };
}
