import { type Expression, expressionBuilder, type SqlBool } from 'kysely';
import { grouped, unique, zip } from '../../../shared/collections.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { parseAnyTxId } from '../../../shared/families/addresses.ts';
import { quoted } from '../../../shared/parsed.ts';
import type { Status } from '../../../shared/transfer-state.ts';
import { contains } from '../model/contains.ts';
import type { Transfer } from '../model/records.ts';
import type { Db, Tables } from '../model/tables.ts';
import { withMark } from '../text-index/text-index.ts';
import { byKey, run, select } from './transfer-rows.ts';

export async function transfersById(db: Db, ids: readonly string[]): Promise<Transfer[]> {
  const found = await byKey(select(db), 'transfers.id', ids);
  const byId = new Map(found.map((transfer) => [transfer.id, transfer]));
  return ids.flatMap((id) => byId.get(id) ?? []);
}

/** By their places in the journal, in the order given. */
export async function transfersAt(db: Db, seqs: readonly number[]): Promise<Transfer[]> {
  const ascending = seqs.toSorted((a, b) => a - b);
  const found = await byKey(select(db), 'seq', ascending);
  const bySeq = new Map(zip(ascending, found));
  return seqs.flatMap((seq) => bySeq.get(seq) ?? []);
}

/** A transfer by its id, or else the latest with that reference, or else the only one with that hash. */
export async function requireTransfer(db: Db, name: string): Promise<Transfer> {
  const [byId] = await transfersById(db, [name]);
  const transfer = byId ?? (await byReference(db, name)) ?? (await byEvidence(db, name));

  if (!transfer) throw new RefusedError(`No transfer has the id or reference ${quoted(name)}.`);
  return transfer;
}

/** Of a split payment, it is the first part that is not delivered, or else the last. */
async function byReference(db: Db, reference: string): Promise<Transfer | undefined> {
  const latest = (await byKey(select(db), 'reference', [reference])).at(-1);
  if (!latest?.row.part) return latest;

  const parts = (await liveTransfers(db, 'reference', [reference])).sort(
    (a, b) => (a.row.part?.index ?? 0) - (b.row.part?.index ?? 0),
  );
  return parts.find(({ standing }) => standing.status !== 'delivered') ?? parts.at(-1) ?? latest;
}

async function byEvidence(db: Db, text: string): Promise<Transfer | undefined> {
  const [hash] = parseAnyTxId(text);
  const query = select(db).where((row) =>
    row.or([row('order_id', '=', hash ?? text), ...(hash ? [hasEvidence(db, hash)] : [])]),
  );

  const [only, second] = await run(query.limit(2));
  if (second)
    throw new RefusedError(
      `${quoted(text)} belongs to several transfers, such as ${only?.id} and ${second.id}. Search for it to see them all.`,
    );
  return only;
}

/** As `requireTransfer`, but a reference that was resent means whichever still has money in escrow. */
export async function requireForRefund(db: Db, names: readonly string[]): Promise<Transfer[]> {
  const holding = await byKey(select(db).where('watched', '=', 1), 'reference', names);
  const unpaid = holding.filter(({ standing }) => standing.books.held > 0n);

  const transfers: Transfer[] = [];
  for (const name of names) {
    const latest = await requireTransfer(db, name);
    const earlier = unpaid.filter(
      ({ row, successor }) => row.reference === name && successor !== null,
    );
    const alone = latest.id === name || earlier.length === 0;
    transfers.push(
      ...(alone ? [] : earlier),
      ...(alone || latest.standing.reclaim ? [latest] : []),
    );
  }
  return grouped(transfers, ({ id }) => id).map(([first]) => first);
}

/** For each of `transfers` that was resent, the last in its chain of successors. */
export async function latestOf(
  db: Db,
  transfers: readonly Transfer[],
): Promise<Map<string, Transfer>> {
  const latest = new Map<string, Transfer>();

  for (const { id, successor: first } of transfers) {
    for (let successor = first; successor !== null; ) {
      const transfer = await requireTransfer(db, successor);
      latest.set(id, transfer);
      successor = transfer.successor;
    }
  }
  return latest;
}

/** The current transfer of each payment: neither discarded, nor resent as a later one. */
export function liveTransfers(
  db: Db,
  column: 'reference' | 'terms' | 'whole_terms' | 'invoice_terms',
  keys: readonly string[],
): Promise<Transfer[]> {
  return byKey(select(db).where('successor', 'is', null).where('discarded', '=', 0), column, keys);
}

/** Every transfer that was ever a part of a split payment, oldest first. */
export function transfersOfPayment(db: Db, payment: string): Promise<Transfer[]> {
  return byKey(select(db), 'payment', [payment]);
}

/** The live transfers to these recipients that were found on the chains, oldest first for each. */
export function foundTransfersTo(db: Db, recipients: readonly string[]): Promise<Transfer[]> {
  const found = db.selectFrom('batches').select('id').where('source', '=', 'found');
  const live = select(db).where('batch', 'in', found).where('successor', 'is', null);
  return byKey(live, 'recipient', recipients);
}

/** The transfers that these resent. */
export function predecessorsOf(db: Db, ids: readonly string[]): Promise<Transfer[]> {
  return byKey(select(db), 'successor', ids);
}

export function transfersWithOrders(db: Db, orderIds: readonly string[]): Promise<Transfer[]> {
  return byKey(select(db), 'order_id', orderIds);
}

export function transfersBegunIn(db: Db, hashes: readonly string[]): Promise<Transfer[]> {
  return byKey(select(db), 'origin_tx', hashes);
}

export async function transfersRefundedIn(db: Db, hash: string): Promise<Transfer[]> {
  const named = await run(select(db).where(hasEvidence(db, hash)));
  return named.filter(({ standing }) => standing.refund?.tx === hash);
}

/** Those that have the text as their id, reference, order, recipient or payer, or among their evidence. */
export async function transfersNamedBy(db: Db, text: string, limit: number): Promise<Transfer[]> {
  const row = expressionBuilder<Tables, 'transfers'>();
  const columns = ['id', 'reference', 'order_id', 'recipient', 'batch'] as const;
  const conditions = [
    ...columns.map((column) => row(column, '=', text)),
    parseAnyTxId(text).length > 0
      ? hasEvidence(db, text)
      : row(row.fn('lower', ['account']), '=', text.toLowerCase()),
  ];

  // One query for each, since an index gives its latest at once, and an `or` would gather them all.
  const latest = db.selectFrom('transfers').select('seq').orderBy('seq', 'desc').limit(limit);
  const found = await Promise.all(conditions.map((each) => latest.where(each).execute()));
  const seqs = unique(found.flat().map(({ seq }) => seq));
  return transfersAt(db, seqs.sort((a, b) => a - b).slice(-limit));
}

/** Unsigned transfers of the account that have the terms of one of its found ones. */
export function unsignedTwinsOfFound(db: Db, account: string): Promise<Transfer[]> {
  const found = foundOf(db, account, 'terms');
  return run(
    select(db)
      .where('status', '=', 'planned')
      .where((row) => row.or([row('terms', 'in', found), row('whole_terms', 'in', found)])),
  );
}

/** Unsigned transfers to anybody whom one of the account's found ones pays. */
export function unsignedToFoundRecipients(db: Db, account: string): Promise<Transfer[]> {
  return run(
    select(db)
      .where('status', '=', 'planned')
      .where('recipient', 'in', foundOf(db, account, 'recipient')),
  );
}

/** The account's found transfers that bring one of these amounts, in base units of any token. */
export async function foundWithAmounts(
  db: Db,
  account: string,
  amounts: readonly bigint[],
): Promise<Transfer[]> {
  const found = select(db).where('transfers.id', 'in', foundOf(db, account, 'id'));
  return byKey(found, 'amount', amounts.map(String));
}

function foundOf(
  db: Db,
  account: string,
  column: 'id' | 'terms' | 'recipient',
): Expression<string> {
  return db
    .selectFrom('transfers as found')
    .select(`found.${column}`)
    .where('found.batch', 'in', db.selectFrom('batches').select('id').where('source', '=', 'found'))
    .where('found.account', '=', account)
    .where('found.successor', 'is', null)
    .$asScalar();
}

export async function hasTransfersFrom(db: Db, account: string): Promise<boolean> {
  const query = db.selectFrom('transfers').select('id').where('account', '=', account).limit(1);
  return (await query.executeTakeFirst()) !== undefined;
}

export function transfersFundedBy(db: Db, transactions: readonly string[]): Promise<Transfer[]> {
  return byKey(select(db), 'funding', transactions);
}

export function transfersOfBatch(db: Db, batch: string, status?: Status): Promise<Transfer[]> {
  const query = select(db).where('batch', '=', batch);
  return run(status ? query.where('status', '=', status) : query);
}

export function deliveredWithActions(db: Db, chain: string): Promise<Transfer[]> {
  const query = select(db)
    .where((row) => row('has_actions', '=', row.lit(1)))
    .where('chain', '=', chain);
  return run(query).then((all) => all.filter(({ standing }) => standing.status === 'delivered'));
}

function hasEvidence(db: Db, hash: string): Expression<SqlBool> {
  const row = expressionBuilder<Tables, 'transfers'>();
  return row.and([
    row('seq', 'in', withMark(db, hash)),
    contains(row.ref('evidence'), hash.replace(/^0x/, '')),
  ]);
}
