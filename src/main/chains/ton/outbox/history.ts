import type { TonTransaction } from '../../../journal/model/records.ts';
import { checkpointOf, transactionsFrom } from '../../../journal/queries/transactions.ts';
import type { OutboxContext } from '../../outbox.ts';
import { type HistoryGap, unknownHistory } from '../../outbox.ts';
import { readState, type TonSnapshot } from '../snapshot.ts';
import { sentBy } from '../trace.ts';
import { orderHashOf, ordersTo } from './outcome.ts';
import { isRequest, madeFor } from './request.ts';

/** Whether the wallet has sent anything on a signature that the journal never made. */
export async function findUnknown(
  { journal }: OutboxContext,
  chain: TonSnapshot,
  account: string,
): Promise<HistoryGap | null> {
  const sender = { account, chainId: chain.config.id };
  const since = await checkpointOf(journal.db, sender);
  const reached = Number((await readState(chain, account)).last.lt);
  const orders = await ordersTo(chain, account, since?.block ?? 0);

  // Read the journal after the chain: another process journals whatever it sends first.
  const ours = await transactionsFrom<TonTransaction>(journal.db, sender, since?.nonce ?? 0);
  const hashes = new Set(ours.flatMap(({ attempts }) => attempts.map(({ hash }) => hash)));
  const requested = await Promise.all(ours.filter(isRequest).map((each) => madeFor(chain, each)));
  const faithful = new Set(requested.flat());
  const unknown = orders.filter(
    (entry) =>
      !hashes.has(orderHashOf(entry)) && !faithful.has(entry.hash) && sentBy(entry).length > 0,
  );

  // The journal's latest message may land after this checkpoint, and must then still be recognised
  // as ours.
  const landed = ours.findLast(({ outcome }) => orders.some(({ hash }) => hash === outcome?.hash));
  const checkpoint = { ...sender, nonce: landed?.nonce ?? since?.nonce ?? 0, block: reached };

  if (unknown.length > 0)
    return {
      account,
      chain: chain.name,
      message: unknownHistory(account, chain.name, unknown.length),
      checkpoint,
    };
  if (!since || reached > since.block)
    await journal.record([{ kind: 'history_checked', checkpoint }]);
  return null;
}
