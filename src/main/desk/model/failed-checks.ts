// Blocks payments that rely on a failed check, or on a live network, on anything never checked.
// Tracking and refunds are never blocked.
import { unique } from '../../../shared/collections.ts';
import type { CheckUp, Scope } from '../../../shared/doctor.ts';
import { batchProblem, type Problem } from '../../../shared/problem.ts';
import type { Plan } from '../../../shared/transfer.ts';
import { listed } from '../../../shared/words.ts';
import type { Db } from '../../journal/model/tables.ts';
import { readPreference, writePreference } from '../../journal/queries/preferences.ts';
import { networkOfChain } from '../presets/init.ts';
import { partsOf } from './check-coverage.ts';
import type { Desk } from './desk.ts';

type Way = Pick<Plan, 'account' | 'rail' | 'from' | 'to'>;

const KEY = 'check-up';
const SEEN_KEY = 'check-up saw';
const HOW = 'in Settings, under Home (waybill doctor)';

export async function lastCheckUp(db: Db): Promise<CheckUp | null> {
  return JSON.parse((await readPreference(db, KEY)) ?? 'null');
}

export function keepCheckUp({ journal, config }: Desk, checkUp: CheckUp): Promise<void> {
  const seen = partsOf(config).map(({ digest }) => digest);

  return journal.transact(async ({ db }) => {
    await writePreference(db, KEY, JSON.stringify(checkUp));
    await writePreference(db, SEEN_KEY, seen.join());
  });
}

/** Returns a function that says why a route is blocked, or null. */
export async function readFailedChecks(db: Db): Promise<(way: Way) => string | null> {
  const failures = (await lastCheckUp(db))?.checks.filter(({ state }) => state === 'failed') ?? [];

  return (way) => {
    const failure = failures.find(({ scope }) => covers(scope, way));
    return failure
      ? `The last check-up failed "${failure.subject}": ${failure.message} Fix that, and check again ${HOW}.`
      : null;
  };
}

export async function failedChecksAmong(
  desk: Desk,
  drafts: readonly { plan: Way }[],
): Promise<Problem[]> {
  const failedCheckOn = await readFailedChecks(desk.journal.db);
  const reasons = unique(drafts.flatMap(({ plan }) => failedCheckOn(plan) ?? []));
  return [
    ...reasons.map((reason) => batchProblem('bad_config', reason)),
    ...(await uncheckedAmong(desk, drafts)),
  ];
}

async function uncheckedAmong(
  { config, journal }: Desk,
  drafts: readonly { plan: Way }[],
): Promise<Problem[]> {
  // Real money in a practice home would escape every safeguard, and the check-up says so.
  const isReal = ({ plan }: { plan: Way }): boolean =>
    networkOfChain(plan.from.chainId) !== undefined;
  if (config.network === 'practice' && !drafts.some(isReal)) return [];

  const seen = (await readPreference(journal.db, SEEN_KEY))?.split(',');
  const unseen = partsOf(config).filter(
    ({ scope, digest }) =>
      !seen?.includes(digest) && drafts.some(({ plan }) => covers(scope, plan)),
  );
  if (unseen.length === 0) return [];

  const why = seen
    ? `Since the last check-up, the configuration has changed for ${listed(unseen.map(({ name }) => name))}.`
    : 'A home pays on a live network only after a check-up, and this one has had none.';
  return [batchProblem('home_unchecked', `${why} Run one ${HOW}.`)];
}

function covers({ chain, token, rail, account }: Scope, way: Way): boolean {
  const fits = (wanted: string | undefined, given: string): boolean => (wanted ?? given) === given;
  const ends = account ? [way.from] : [way.from, way.to];

  return (
    fits(rail, way.rail) &&
    fits(account, way.account) &&
    ends.some((end) => fits(chain, end.chain) && fits(token, end.token))
  );
}
