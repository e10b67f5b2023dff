import { setTimeout as sleep } from 'node:timers/promises';
import { leastRestMs } from '../../../shared/polling.ts';
import type { SafeFile } from '../../../shared/safe.ts';
import type { SyncReport, TransferView } from '../../../shared/views.ts';
import { fitHeapTo } from '../heap.ts';
import { type Saved, savedLines, saveSafeFiles } from './commands/safe.ts';
import type { Invocation } from './invocation.ts';
import { tally } from './text.ts';
import { cacheTransfers } from './transfer-cache.ts';

export type Waiting = { wait?: boolean; timeout?: number };

type Task = Waiting & {
  /** The batches that may have more signed. Left out, all approved ones may. */
  batches?: string[];
  /** The transfers to report. Left out, all that are open. */
  ids?: string[];
  /** Picks the transfers that the command must wait for, even without `--wait`. */
  unfinished?: (transfer: TransferView) => boolean;
  /** The files for a Safe that are to be written as they come about. Left out, all are. */
  files?: (file: SafeFile) => boolean;
};

export type Followed = {
  transfers: TransferView[];
  /** It gave up or ran out of time, or a look-up failed. */
  incomplete: boolean;
  files: Saved[];
};

const MOST_TROUBLED_PASSES = 4;
const FIRST_REST_MS = 100;
const LONGEST_REST_MS = 2_000;

/**
 * Runs passes until all that is approved has been sent and no longer needs the desk to progress.
 * With `wait`, it also waits until each has arrived or expired.
 */
export async function follow(invocation: Invocation, task: Task): Promise<Followed> {
  const { api, terminal } = invocation;
  const { batches, wait = false, timeout = Number.POSITIVE_INFINITY, unfinished } = task;
  const ids = new Set(task.ids);
  const said = new Set<string>();
  const files: Saved[] = [];
  const isNew = (file: SafeFile): boolean =>
    (task.files?.(file) ?? true) && !files.some(({ path }) => path.endsWith(file.name));

  const summariesOf = cacheTransfers(api, (each) => ({
    status: each.status,
    stale: each.stale,
    held: each.held,
    holdsUp: each.awaitsDesk || unfinished?.(each),
    // What is `sending` with no transaction waits for a person, who must be told what for.
    awaited: each.status === 'sending' && !each.originTx ? each.summary : '',
  }));
  const ended = async (incomplete: boolean): Promise<Followed> => ({
    transfers: await api.transfers.byIds({ ids: [...ids] }),
    files,
    incomplete,
  });

  let [signedAt, troubled, rest] = [Date.now(), 0, FIRST_REST_MS];
  let newsAt = signedAt;
  for (;;) {
    fitHeapTo(ids.size);
    // The last try before giving up uses full timeouts, in case a node is only slow.
    const isLastTry = troubled === MOST_TROUBLED_PASSES - 1;
    const report = await api.sync({
      batches,
      brief: task.ids !== undefined,
      ...(isLastTry && { failFast: false }),
    });
    if (!task.ids) for (const id of report.open) ids.add(id);
    const transfers = await summariesOf([...ids]);

    const awaited = transfers.find((each) => each.awaited)?.awaited ?? '';
    const news = [...madeLines(report), ...report.troubles, tally(transfers), awaited].filter(
      (line) => line && !said.has(line),
    );
    for (const line of news) said.add(line);
    const saved = await saveSafeFiles(invocation, isNew);
    files.push(...saved);
    terminal.say(...news, ...savedLines(saved));

    if (report.signed) {
      [signedAt, newsAt, troubled, rest] = [Date.now(), Date.now(), 0, FIRST_REST_MS];
      continue;
    }

    const sending = report.sending || transfers.some(({ holdsUp }) => holdsUp);
    if (!sending && !(wait && transfers.some(isUnderWay))) {
      const unseen = task.ids ? transfers.some(({ stale }) => stale) : report.troubles.length > 0;
      return ended(unseen);
    }

    // Keep following the transfers in flight, even if others are blocked or another batch has
    // failures.
    const isBlocked =
      report.blocked ||
      transfers.some((each) => each.stale && (each.status === 'sending' || each.holdsUp));
    const isMoving = transfers.some(
      ({ status, stale, holdsUp }) => !stale && status === 'in_flight' && (wait || holdsUp),
    );
    troubled = sending && isBlocked && !isMoving ? troubled + 1 : 0;
    const left = signedAt + timeout * 1000 - Date.now();
    if (troubled >= MOST_TROUBLED_PASSES || left <= 0) {
      const why = left <= 0 ? `Stopped waiting after ${timeout} s.` : 'Stopped trying.';
      terminal.say(`${why} Nothing is lost: \`waybill sync\` goes on from here.`);
      if (transfers.some(({ held }) => held))
        terminal.say('`waybill reroute BATCH` moves what is held to another rail.');
      return ended(true);
    }

    rest = news.length > 0 ? FIRST_REST_MS : Math.min(1.5 * rest, LONGEST_REST_MS);
    if (news.length > 0) newsAt = Date.now();
    await sleep(
      Math.min(Math.max(rest, leastRestMs(Date.now() - newsAt, report.blockSeconds)), left),
    );
  }
}

export function madeLines({ made = [] }: SyncReport): string[] {
  return made.map((batch) => `A schedule or a float made batch ${batch}.`);
}

export function isUnderWay({ status }: Pick<TransferView, 'status'>): boolean {
  return status === 'sending' || status === 'in_flight';
}
