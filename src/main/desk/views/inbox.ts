import { formatMoney } from '../../../shared/amount.ts';
import { unique } from '../../../shared/collections.ts';
import type { Earlier, Inbox, InboxItem, Standing } from '../../../shared/inbox.ts';
import { properName } from '../../../shared/words.ts';
import type { Batch, Transfer } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import { batchesReplacedBy } from '../../journal/queries/approvals.ts';
import { requireBatch } from '../../journal/queries/batches.ts';
import { approvalDigestOf, readAnswers } from '../../journal/queries/submissions.ts';
import { transfersOfBatch } from '../../journal/queries/transfers.ts';
import { callerIn } from '../controls/approvals/decide.ts';
import { type Count, countApprovals, quorumOfBatch } from '../controls/approvals/quorum.ts';
import { ownKeys } from '../controls/approvals/request.ts';
import { awaitingApproval } from '../controls/approvals/waiting.ts';
import type { Desk } from '../model/desk.ts';
import { viewBatch } from './views.ts';

/** Oldest first. */
export async function readInbox(desk: Desk): Promise<Inbox> {
  const batches: InboxItem[] = [];
  for (const { batch } of await awaitingApproval(desk.journal.db)) {
    const item = await itemOf(desk, batch);
    if (item) batches.push(item);
  }

  const accounts = Object.values(desk.config.accounts);
  return { batches, hasApprovers: accounts.some(({ policy }) => policy?.approvals) };
}

/** Null unless it is a draft that needs approvers. It need not be submitted. */
export async function readInboxItem(desk: Desk, id: string): Promise<InboxItem | null> {
  const batch = await requireBatch(desk.journal.db, id);
  return batch.approval === 'draft' ? itemOf(desk, batch) : null;
}

async function itemOf(desk: Desk, batch: Batch): Promise<InboxItem | null> {
  const { db } = desk.journal;
  const quorum = await quorumOfBatch(desk.config, db, batch);
  if (!quorum) return null;

  const count = await countApprovals(desk, db, batch, quorum);
  const { submission } = count.answers;
  const submitter = submission?.state === 'waiting' ? [submission.by] : [];

  return {
    batch: await viewBatch(db, batch),
    digest: approvalDigestOf(batch.review),
    tally: count.tally,
    proposers: unique([...count.authors.names, ...submitter]),
    takes: { users: quorum.users !== undefined, keys: count.approvers.some(({ key }) => key) },
    you: await standingOf(desk, count),
  };
}

async function standingOf(desk: Desk, count: Count): Promise<Standing> {
  const { approvers, tally } = count;
  if (!desk.principal.roles.includes('approver'))
    return { state: 'outsider', why: 'Approving needs the role approver.', keys: [] };

  const wanted = approvers.filter(({ name }) => tally.wanted.includes(name));
  const keys = (await ownKeys(desk)).flatMap(({ account, address }) =>
    wanted.some(({ key }) => key === address) ? account : [],
  );

  const approver = callerIn(desk, count);
  if (typeof approver === 'string') return { state: 'outsider', why: approver, keys };
  if (!wanted.includes(approver)) return { state: 'approved', keys };
  return {
    state: 'asked',
    onScreen: approver.onScreen && approver.user === desk.principal.id,
    keys,
  };
}

/** The last rejection of this batch, or of one whose references it has taken over. */
export async function readEarlier(db: Db, id: string): Promise<Earlier | null> {
  const { lastRejection } = await readAnswers(db, id);
  if (lastRejection) {
    const { rejection, digest } = lastRejection;
    const isSame = digest === approvalDigestOf((await requireBatch(db, id)).review);
    return {
      rejection,
      changes: [isSame ? 'It is the same plan.' : 'The plan has changed since.'],
    };
  }

  for (const other of await batchesReplacedBy(db, id)) {
    const rejection = (await readAnswers(db, other)).lastRejection?.rejection;
    if (!rejection) continue;

    const [before, after] = [
      await transfersOfBatch(db, other),
      await transfersOfBatch(db, id, 'planned'),
    ];
    const [first = 'No amount or recipient has changed since.', ...rest] = changesBetween(
      before,
      after,
    );
    return { rejection, changes: [first, ...rest] };
  }
  return null;
}

/** A row without a reference can only be added or left out. */
function changesBetween(before: readonly Transfer[], after: readonly Transfer[]): string[] {
  const keyOf = (transfer: Transfer): string => transfer.row.reference ?? termsIn(transfer);
  const earlier = Map.groupBy(before, keyOf);

  const changed = after.flatMap((transfer) => {
    const old = earlier.get(keyOf(transfer))?.pop();
    const [name, terms] = [nameOf(transfer), termsIn(transfer)];
    if (!old) return `${name} is new: ${terms}.`;
    if (termsIn(old) === terms) return [];

    // Nobody should have to compare two addresses to learn that they are the same.
    const was =
      wayOf(old) === wayOf(transfer) ? `${amountOf(old)}, to the same address` : termsIn(old);
    return `${name} is now ${terms}. It was ${was}.`;
  });
  const gone = [...earlier.values()].flat();
  return [...changed, ...gone.map((each) => `${nameOf(each)} is left out: ${termsIn(each)}.`)];
}

function nameOf({ row }: Transfer): string {
  return row.reference ?? `Line ${row.line}`;
}

function termsIn(transfer: Transfer): string {
  return `${amountOf(transfer)} ${wayOf(transfer)}`;
}

function amountOf({ plan: { to, amount } }: Transfer): string {
  return formatMoney({ ...to, amount });
}

function wayOf({ plan: { to, recipient, script } }: Transfer): string {
  const through = script ? `, through ${script.titles.join(', ')}` : '';
  return `to ${recipient} on ${properName(to.chain)}${through}`;
}
