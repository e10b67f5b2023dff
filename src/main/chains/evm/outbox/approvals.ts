import type { Address } from 'viem';
import { sum } from '../../../../shared/amount.ts';
import { type Group, grouped } from '../../../../shared/collections.ts';
import type { Spending } from '../call.ts';
import { allowance, approve } from '../erc20.ts';
import { readAll } from '../multicall.ts';
import { type Permit, permitFor } from '../permits.ts';
import { runSequence } from '../simulator.ts';
import { gasLimitFor, type Queue, type Unsigned } from './sign.ts';

const APPROVAL_GAS = 60_000n;

/**
 * Puts one exact approval before the spendings that share it. They get consecutive nonces, so no
 * other batch's approval can come between and overwrite it. With `permits`, a call to the publisher
 * carries a signed permit instead, where it can.
 */
export async function withApprovals(
  queue: Queue,
  spendings: readonly Spending[],
  permits = false,
): Promise<Unsigned[]> {
  const unsigned: Unsigned[] = [];

  for (const sharing of grouped(spendings, ({ token, spender }) => `${token} ${spender}`)) {
    const [{ token, spender }] = sharing;

    const permit = permits ? await permitInPlace(queue, sharing) : null;

    if (spender && !permit) {
      const total = sum(sharing.map(({ amount }) => amount));
      const gas = gasLimitFor(queue.chain, APPROVAL_GAS);
      const sendBy = Math.max(...sharing.map((spending) => spending.sendBy));

      for (const amount of (await needsReset(queue, token, spender)) ? [0n, total] : [total]) {
        const call = approve(token, spender, amount);
        unsigned.push({ ...call, purpose: 'approve', gas, sendBy, transfers: [] });
      }
    }

    for (const { to, data, value, gas, sendBy, transfers } of sharing) {
      const limit = gasLimitFor(queue.chain, gas + (permit ? APPROVAL_GAS : 0n));
      unsigned.push({
        to,
        data,
        value,
        purpose: 'fund',
        gas: limit,
        sendBy,
        transfers,
        ...(permit && { permit }),
      });
    }
  }
  return unsigned;
}

/**
 * A permit uses the token's next permit nonce, so it is used only if no other permit can land
 * first.
 */
async function permitInPlace(
  { chain, account, waiting }: Queue,
  sharing: Group<Spending>,
): Promise<Permit | null> {
  const [{ to, token, amount, sendBy, runId }] = sharing;
  if (!runId || sharing.length > 1 || waiting.length > 0) return null;

  return permitFor(chain, token, {
    owner: account,
    spender: to,
    value: amount,
    deadline: BigInt(sendBy),
  });
}

/** Tether's token refuses to change an allowance that is not zero. */
async function needsReset(queue: Queue, token: Address, spender: Address): Promise<boolean> {
  const { chain, account, waiting } = queue;

  // A waiting approval stays unspent if the spending after it fails.
  const waits = waiting.some(({ purpose, to }) => purpose === 'approve' && to === token);
  const [allowed] = await readAll(chain, [allowance(token, account, spender)]);
  if (allowed === 0n && !waits) return false;

  const calls = [0n, 1n, 2n].map((amount) => approve(token, spender, amount));
  const results = await runSequence(chain, { from: account, calls, storage: [] });
  return results?.at(-1)?.ok !== true;
}
