// Relay's oracle ties a fill or a refund to an order by one rule: the transaction's input ends with
// the order's id. So one transaction can count for only one order.

import pLimit from 'p-limit';
import { type Hex, numberToHex } from 'viem';
import { sum } from '../../../../shared/amount.ts';
import { lowest, unique } from '../../../../shared/collections.ts';
import { readLogsOf } from '../../../chains/evm/find-logs.ts';
import {
  readTokenTransfers,
  type TokenTransfer,
  toTokenTransfer,
  transfersOf,
  withTimes,
} from '../../../chains/evm/logs.ts';
import { unlessRefused } from '../../../chains/evm/node.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import { behind } from '../../../chains/node-errors.ts';
import type { Lead, Payee, Payout } from '../part.ts';

const LOOK_UPS_AT_ONCE = 8;

/** A whole block is a large reply, so it is read only in place of this many transactions. */
const LEAST_PER_BLOCK = 4;

export async function readPayouts(
  chain: Snapshot,
  leads: readonly Lead<'evm'>[],
): Promise<Payout[][]> {
  const live = leads.filter(({ txs }) => txs.length > 0);
  const named = new Set(live.flatMap(({ txs }) => txs));

  const query = transfersOf({
    tokens: live.map(({ token }) => token),
    side: 'to',
    holders: live.map(({ payee }) => payee),
  });
  const after = lowest(live.map((lead) => lead.after));
  const logs = await readLogsOf(chain, { ...query, after }, [...named]);
  const timed = await withTimes(
    chain,
    logs.filter(({ tx }) => named.has(tx)).flatMap(toTokenTransfer),
  );
  const payments = Map.groupBy(timed, ({ tx, address, to }) => [tx, address, to].join());

  const untied = new Set(live.flatMap(({ txs, tied }) => (tied ? [] : txs)));
  const inputs = await inputsInBusyBlocks(
    chain,
    timed.filter(({ tx }) => untied.has(tx)),
  );

  return pLimit(LOOK_UPS_AT_ONCE).map(leads, async ({ orderId, token, payee, txs, tied }) => {
    const payouts: Payout[] = [];

    for (const tx of unique(txs)) {
      const moves = payments.get([tx, token, payee].join()) ?? [];
      if (!moves[0]) continue;

      const { block, time } = moves[0];
      const amount = sum(moves.map((move) => move.amount));
      const isTied =
        tied ?? (inputs.get(tx) ?? (await inputOf(chain, tx))).endsWith(orderId.slice(2));
      payouts.push({ tx, block, time, amount, tied: isTied });
    }
    return payouts;
  });
}

/** The inputs of those payments' transactions that share a block with several others, by hash. */
async function inputsInBusyBlocks(
  { rpc }: Snapshot,
  payments: readonly TokenTransfer[],
): Promise<Map<Hex, string>> {
  const inputs = new Map<Hex, string>();

  await pLimit(LOOK_UPS_AT_ONCE).map(
    Map.groupBy(payments, ({ block }) => block),
    async ([number, together]) => {
      const wanted = new Set(together.map(({ tx }) => tx));
      if (wanted.size < LEAST_PER_BLOCK) return;

      const block = await unlessRefused(
        rpc({ method: 'eth_getBlockByNumber', params: [numberToHex(number), true] }),
      );
      for (const sent of block?.transactions ?? []) {
        if (typeof sent !== 'string' && wanted.has(sent.hash))
          inputs.set(sent.hash, sent.input.toLowerCase());
      }
    },
  );
  return inputs;
}

export function searchPayments(
  chain: Snapshot,
  wanted: readonly Payee<'evm'>[],
): Promise<TokenTransfer[]> {
  return readTokenTransfers(chain, {
    tokens: wanted.map(({ token }) => token),
    side: 'to',
    holders: wanted.map(({ payee }) => payee),
    after: lowest(wanted.map(({ after }) => after)),
  });
}

export async function inputOf(chain: Snapshot, tx: Hex): Promise<Hex> {
  const sent = await chain.rpc({ method: 'eth_getTransactionByHash', params: [tx] });
  if (!sent) throw behind(chain.name);
  return sent.input.toLowerCase() as Hex;
}
