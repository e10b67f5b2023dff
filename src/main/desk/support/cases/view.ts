import type { CaseSummary, Progress, SupportCase } from '../../../../shared/cases.ts';
import { must, unique } from '../../../../shared/collections.ts';
import type { Diagnosed } from '../../../../shared/investigation.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { latestOf, transfersById } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { diagnose } from '../diagnose/diagnose.ts';

type Current = { reference: string | null; now: Progress };

/** Where each transfer stands, by its id. */
export async function readProgress(db: Db, ids: readonly string[]): Promise<Map<string, Current>> {
  const transfers = await transfersById(db, unique(ids));
  const resends = await latestOf(db, transfers);

  return new Map(
    transfers.map(({ id, row, standing }) => {
      const latest = resends.get(id);
      const resend = latest ? { id: latest.id, status: latest.standing.status } : null;
      return [id, { reference: row.reference, now: { status: standing.status, resend } }];
    }),
  );
}

export async function summarise(desk: Desk, cases: readonly SupportCase[]): Promise<CaseSummary[]> {
  const progress = await readProgress(desk.journal.db, idsIn(cases));

  return cases.map((each) => {
    const until = each.closedAt ? Date.parse(each.closedAt) : desk.realNow().getTime();
    return {
      ...each,
      ageSeconds: Math.max(0, Math.floor((until - Date.parse(each.openedAt)) / 1000)),
      transfers: each.transfers.map(({ id, seen }) => {
        const { reference, now } = must(progress.get(id));
        return { id, reference, seen, now, movedOn: keyOf(seen) !== keyOf(now) };
      }),
    };
  });
}

/** Their transfers, and the latest resend of each, since that is where the payment now stands. */
export async function diagnoseCases(
  desk: Desk,
  cases: readonly SupportCase[],
): Promise<Diagnosed[]> {
  const progress = await readProgress(desk.journal.db, idsIn(cases));
  const resends = [...progress.values()].flatMap(({ now }) => now.resend?.id ?? []);
  return diagnose(desk, unique([...progress.keys(), ...resends]));
}

function idsIn(cases: readonly SupportCase[]): string[] {
  return cases.flatMap(({ transfers }) => transfers.map(({ id }) => id));
}

function keyOf({ status, resend }: Progress): string {
  return [status, resend?.id, resend?.status].join();
}
