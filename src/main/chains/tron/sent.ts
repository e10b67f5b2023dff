// A payment of TRX logs nothing, and a node has no list of an account's transactions. It does keep the
// time of the account's last one, which leads to that block.
import { z } from 'zod';
import { NATIVE_TRX, type TronAddress, tronAddressOf } from '../../../shared/families/tron.ts';
import type { TokenMove } from '../../journal/model/records.ts';
import type { LastSent, Movement } from '../expiring/receipts.ts';
import { amount, readAccount } from './account.ts';
import { blockBefore, readBlock, type TronSnapshot } from './snapshot.ts';

const hexAddress = z.string().regex(/^41[\da-f]{40}$/i);

/** A transaction of any type. `moves` has its payment of TRX, if it is one. */
export const sentSchema = z
  .object({
    txID: z.string(),
    raw_data: z.object({
      contract: z.tuple([
        z.object({
          type: z.string(),
          parameter: z.object({
            value: z.looseObject({ owner_address: z.string().optional() }),
          }),
        }),
      ]),
    }),
  })
  .transform(
    (
      {
        txID: id,
        raw_data: {
          contract: [
            {
              type,
              parameter: { value },
            },
          ],
        },
      },
      context,
    ) => {
      const owner = hexAddress.safeParse(value.owner_address).data;
      const from = owner && tronAddressOf(owner);
      const moves: TokenMove[] = [];
      if (type !== 'TransferContract') return { id, from, moves };

      const { data } = z.object({ to_address: hexAddress, amount }).safeParse(value);
      if (from && data)
        moves.push({
          token: NATIVE_TRX,
          from,
          to: tronAddressOf(data.to_address),
          amount: data.amount,
        });
      else context.addIssue('a transfer lacks its parties or its amount');
      return { id, from, moves };
    },
  );

export async function lastSent(
  chain: TronSnapshot,
  holder: TronAddress,
  after: number,
): Promise<LastSent | null> {
  const time = (await readAccount(chain, holder))?.lastSentAt ?? null;
  if (time === null || after >= chain.head.number) return null;
  if (after > 0 && time < (await readBlock(chain, after)).time) return null;

  // The time that it keeps is that of the block before its transaction's.
  const next = (await blockBefore(chain, time + 1, after)) + 1;
  let block = Math.min(next, chain.head.number);

  for (; block > after && (await readBlock(chain, block)).time >= time; block--) {
    const sent = await sentIn(chain, holder, block);
    if (sent.length > 0) return { block, sent };
  }
  const isOutside =
    next > chain.head.number || (block === after && (await readBlock(chain, after)).time >= time);
  return isOutside ? null : { block: next, sent: [] };
}

/** The ids of all that an account sent in the blocks of a short time. It reads each block whole. */
export async function idsSentBetween(
  chain: TronSnapshot,
  holder: TronAddress,
  { after, from, until }: { after: number; from: number; until: number },
): Promise<string[]> {
  const time = (await readAccount(chain, holder))?.lastSentAt ?? null;
  if (time === null || time < from) return [];

  const ids: string[] = [];
  const next = (await blockBefore(chain, Math.min(time, until) + 1, after)) + 1;
  const end = Math.min(next, chain.head.number);
  for (let block = (await blockBefore(chain, from, after)) + 1; block <= end; block++)
    ids.push(...(await sentIn(chain, holder, block)).map(({ id }) => id));
  return ids;
}

function sentIn(
  { node, once }: TronSnapshot,
  holder: TronAddress,
  block: number,
): Promise<Movement[]> {
  const schema = z.object({ blockID: z.string(), transactions: z.array(sentSchema).default([]) });

  return once(`sent ${holder} ${block}`, async () => {
    const params = { id_or_num: `${block}`, detail: true };
    const { transactions } = await node.ask('wallet/getblock', params, schema);
    return transactions.flatMap(({ id, from, moves }) =>
      from === holder ? { id, block, moves } : [],
    );
  });
}
