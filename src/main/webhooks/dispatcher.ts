// Keeps a home's webhooks queued and delivered, beside the desk's passes and never inside one.
import type { Group } from '../../shared/collections.ts';
import { messageOf } from '../../shared/errors.ts';
import type { Log } from '../../shared/log.ts';
import type { Desk } from '../desk/model/desk.ts';
import type { TeamDb } from '../team/tables.ts';
import { beat, raiseAlerts } from './alerts.ts';
import { IN_JOURNAL, ON_CHAINS } from './conditions.ts';
import type { Webhook } from './endpoints.ts';
import { followLog } from './follow-log.ts';
import { post } from './post.ts';
import { type Attempt, claimDue, type Delivery, pruneLog, recordAttempts } from './queue.ts';

export type Dispatcher = {
  /** Says that the journal has changed. With no webhook, nothing runs until then. */
  wake(): void;
  stop(): Promise<void>;
};

type Home = { open(): Promise<Desk>; openTeam(): Promise<TeamDb>; log: Log };

type Chore = (db: TeamDb, desk: Desk, webhooks: Webhook[]) => Promise<unknown>;

/** Of several servers, the holder of this lease delivers. */
const LEASE = 'webhooks';

/** After a wake, so that the answers that come together are recorded in one write. */
const GATHER_MS = 20;
const REST_MS = 1_000;

const POSTS_AT_ONCE = 16;

/** Slack takes one post a second, and a step may follow sooner. */
const SLACK = { gapMs: 1_000, lines: 20 };

/** None is waited for, so a node that hangs delays no delivery. */
const CHORES: readonly [everyMs: number, chore: Chore][] = [
  [2_000, (db, desk, webhooks) => raiseAlerts(db, desk, webhooks, IN_JOURNAL)],
  [60_000, (db, desk, webhooks) => raiseAlerts(db, desk, webhooks, ON_CHAINS)],
  [10_000, (db, desk, webhooks) => Promise.all(webhooks.map((each) => beat(db, desk, each)))],
  [3_600_000, (db, desk) => pruneLog(db, desk.realNow())],
];

export function startDispatcher({ open, openTeam, log }: Home): Dispatcher {
  const stopping = new AbortController();
  const posts = new Map<Promise<void>, Webhook['id']>();
  const postedAt = new Map<Webhook['id'], number>();
  /** Kept until they are recorded, so that none is repeated because the database was away. */
  const answered: Attempt[] = [];
  const chores = new Map<Chore, { dueAt: number; running: Promise<unknown> | null }>();
  let known = '';
  let complaint = '';
  let timer: { id: NodeJS.Timeout; at: number } | undefined;
  let stepping = Promise.resolve();
  let isQueued = false;

  function complain(error: unknown): void {
    const message = messageOf(error);
    if (message !== complaint) log('warn', 'webhooks held up', { message });
    complaint = message;
  }

  function schedule(ms: number): void {
    const at = Date.now() + ms;
    if (stopping.signal.aborted || isQueued || (timer && timer.at <= at)) return;

    clearTimeout(timer?.id);
    const id = setTimeout(() => {
      [timer, isQueued] = [undefined, true];
      stepping = stepping.then(step).catch((error) => {
        complain(error);
        schedule(REST_MS);
      });
    }, ms);
    timer = { id, at };
  }

  async function record(db: TeamDb): Promise<void> {
    const some = [...answered];
    await recordAttempts(db, some, new Date());
    answered.splice(0, some.length);
  }

  async function step(): Promise<void> {
    isQueued = false;
    const db = await openTeam();
    await record(db);

    const enabled = db.selectFrom('webhooks').selectAll().where('disabled', 'is', null);
    const webhooks = await enabled.orderBy('id').execute();
    if (webhooks.length === 0) return;
    schedule(REST_MS);

    const desk = await open();
    if (!(await desk.journal.leases.take(LEASE))) return;

    const team = { db, journal: desk.journal, now: desk.realNow };
    for (const webhook of webhooks) {
      if (await followLog(team, webhook).catch(complain)) schedule(GATHER_MS);
      await send(db, webhook, desk.realNow());
    }
    startChores(db, desk, webhooks);
  }

  async function send(db: TeamDb, webhook: Webhook, now: Date): Promise<void> {
    const { id, kind } = webhook;
    const busy = [...posts.values()].filter((each) => each === id).length;
    const isResting = busy > 0 || Date.now() < (postedAt.get(id) ?? 0) + SLACK.gapMs;
    const room = kind === 'slack' ? (isResting ? 0 : SLACK.lines) : POSTS_AT_ONCE - busy;
    if (room === 0 || stopping.signal.aborted) return;

    const [first, ...others] = await claimDue(db, webhook, room, now);
    if (!first) return;
    const due: Group<Delivery> = [first, ...others];

    for (const deliveries of kind === 'slack' ? [due] : due.map((one): Group<Delivery> => [one])) {
      const posting = post(webhook, deliveries, now, stopping.signal).then((answer) => {
        posts.delete(posting);
        postedAt.set(id, Date.now());
        answered.push({ webhook, deliveries, answer });
        schedule(GATHER_MS);
      });
      posts.set(posting, id);
    }
  }

  function startChores(db: TeamDb, desk: Desk, webhooks: Webhook[]): void {
    // A new webhook hears at once of what is wrong already.
    const ids = webhooks.map(({ id }) => id).join();
    if (ids !== known) for (const state of chores.values()) state.dueAt = 0;
    known = ids;

    for (const [everyMs, chore] of CHORES) {
      const state = chores.get(chore) ?? { dueAt: 0, running: null };
      chores.set(chore, state);
      if (state.running || Date.now() < state.dueAt) continue;

      state.dueAt = Date.now() + everyMs;
      state.running = chore(db, desk, webhooks)
        .catch(complain)
        .finally(() => {
          state.running = null;
        });
    }
  }

  return {
    wake: () => schedule(GATHER_MS),

    async stop() {
      stopping.abort();
      clearTimeout(timer?.id);
      await stepping;
      await Promise.all([...posts.keys(), ...[...chores.values()].map(({ running }) => running)]);
      if (answered.length > 0) await openTeam().then(record).catch(complain);
    },
  };
}
