import { must, unique, zip } from '../../../../shared/collections.ts';
import { UnavailableError } from '../../../../shared/errors.ts';
import type { SolanaAddress } from '../../../../shared/families/solana.ts';
import { signaturePages } from '../../../chains/solana/history.ts';
import { readReceipts, type SolanaReceipt } from '../../../chains/solana/receipts.ts';
import type { SolanaSnapshot } from '../../../chains/solana/snapshot.ts';

/**
 * For each address, the transactions that named it after a slot and succeeded, the oldest first. If
 * it is to be `whole`, this throws where the node cannot show that it has left none out.
 */
export async function historiesOf(
  chain: SolanaSnapshot,
  queries: readonly { address: SolanaAddress; after: number }[],
  extent: 'whole' | 'partial',
): Promise<SolanaReceipt[][]> {
  const lists = await Promise.all(
    queries.map(async ({ address, after }) => {
      // From slot 0, a node would be believed whatever it keeps.
      const pages = signaturePages(chain, address, Math.max(1, after), extent === 'partial');
      const all = (await Array.fromAsync(pages)).flat().reverse();
      return all.flatMap(({ signature, err }) => (err === null ? signature : []));
    }),
  );

  const ids = unique(lists.flat());
  const receipts = new Map(zip(ids, await readReceipts(chain, ids)));
  const lacking = ids.find((id) => !receipts.get(id));
  if (lacking)
    throw new UnavailableError(`The node of ${chain.name} lists ${lacking}, and does not show it.`);

  return lists.map((list) => list.map((id) => must(receipts.get(id))));
}
