// The transactions that name an address.
import { z } from 'zod';
import { chunked, unique, zip } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import type { SolanaAddress } from '../../../shared/families/solana.ts';
import {
  hasMoved,
  type Movement,
  type MovementQuery,
  PRUNED,
  type Receipts,
  tokensToSearch,
} from '../expiring/receipts.ts';
import { NodeFailed } from '../node-client.ts';
import { asMint, asTokenAccount, readAccounts } from './accounts.ts';
import { associatedAccount } from './programs.ts';
import { readReceipts } from './receipts.ts';
import { confirmed, type SolanaSnapshot } from './snapshot.ts';

export type Signed = { signature: string; slot: number; err: unknown };

const PAGE_SIZE = 1_000;
const RECEIPTS_PER_PAGE = 40;

/** Slots have been about 0.4 s apart. A bound that is too early only reads more. */
const SHORTEST_SLOT_SECONDS = 0.2;

const pageSchema = z.array(
  z.object({ signature: z.string(), slot: z.int(), err: z.unknown().nonoptional() }),
);

export const solanaReceipts: Receipts<'solana'> = { byId: readReceipts, movements };

/**
 * Those after a slot, a page at a time, the latest first. A node whose archive is down or short ends
 * the list early with no error, so it must reach back to that slot, or the node keep blocks that old.
 */
export async function* signaturePages(
  chain: SolanaSnapshot,
  address: SolanaAddress,
  after: number,
  isPartial = false,
): AsyncGenerator<Signed[]> {
  for (let before: string | undefined; ; ) {
    const options = { ...confirmed(chain), limit: PAGE_SIZE, before };

    const page = await chain.node.onOneNode(async (ask) => {
      const listed = await ask('getSignaturesForAddress', [address, options], pageSchema);
      const isWhole = listed.length === PAGE_SIZE || listed.some(({ slot }) => slot <= after);
      // From slot 0, all that the node keeps is asked for: few nodes have every block.
      const first =
        isWhole || isPartial || after === 0 ? 0 : await ask('getFirstAvailableBlock', [], z.int());

      if (first > after + 1)
        throw new NodeFailed({
          kind: 'refused',
          reason: `${PRUNED} slot ${first}`,
        });
      return listed;
    });

    const later = page.filter(({ slot }) => slot > after);
    yield later;
    if (later.length < PAGE_SIZE) return;
    before = later.at(-1)?.signature;
  }
}

export async function readSignatures(
  chain: SolanaSnapshot,
  address: SolanaAddress,
  after: number,
): Promise<Signed[]> {
  return (await Array.fromAsync(signaturePages(chain, address, after))).flat();
}

/** It asks by token account, since a transfer need not name the wallet. Each token's come in turn, and then SOL's. */
async function* movements(chain: SolanaSnapshot, query: MovementQuery): AsyncGenerator<Movement[]> {
  const seen = new Set(query.skip);
  const accounts = await tokenAccountsOf(chain, query);

  for (const account of unique([...accounts, ...(query.side === 'from' ? [query.holder] : [])])) {
    for await (const page of signaturePages(chain, account, query.after, query.isPartial)) {
      const ids = page.flatMap(({ signature, err, slot }) =>
        err === null && slot <= chain.head.number && !seen.has(signature) ? signature : [],
      );
      for (const id of ids) seen.add(id);

      for (const some of chunked(ids, RECEIPTS_PER_PAGE)) {
        yield zip(some, await readReceipts(chain, some)).flatMap(([id, receipt]) => {
          if (!receipt)
            throw new UnavailableError(
              `The node of ${chain.name} lists ${id}, and does not show it.`,
            );
          return hasMoved(receipt.moves, query) ? receipt : [];
        });
      }
    }
  }
}

async function tokenAccountsOf(
  chain: SolanaSnapshot,
  { holder, payments }: MovementQuery,
): Promise<SolanaAddress[]> {
  const tokens = tokensToSearch(chain, payments);
  const [own = null, ...mints] = await readAccounts(chain, [holder, ...tokens]);
  if (asTokenAccount(own)) return [holder];

  return zip(tokens, mints).flatMap(([token, account]) => {
    const mint = asMint(token, account);
    return mint ? associatedAccount(holder, mint) : [];
  });
}

/** Some slot before a time. It is one that the node keeps, if it keeps any that old. */
export async function slotBefore(
  { node, head, once }: SolanaSnapshot,
  time: number,
): Promise<number> {
  const estimate = head.number - Math.ceil(Math.max(1, head.time - time) / SHORTEST_SLOT_SECONDS);
  const first = await once('first slot', () => node.ask('getFirstAvailableBlock', [], z.int()));
  if (estimate >= first || first === 0) return Math.max(0, estimate);

  const oldest = await once('first time', () =>
    node.ask('getBlockTime', [first], z.int().nullable()),
  );
  return oldest !== null && oldest < time ? first : Math.max(0, estimate);
}
