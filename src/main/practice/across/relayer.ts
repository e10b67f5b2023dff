import { encodeFunctionData, pad } from 'viem';
import { rescaleUp } from '../../../shared/amount.ts';
import { UNSERVED_RECIPIENT } from '../../../shared/practice-network.ts';
import type { Backoff } from '../backoff.ts';
import type { Chain } from '../evm/chain.ts';
import { awaitsBlock, sendAs } from '../evm/roles.ts';
import { CALLS_PER_BLOCK, simulateCalls } from '../evm/solver-account.ts';
import { findToken } from '../evm/tokens.ts';
import { POOL, pool, RELAYER, RELAYER_ROLE } from './contracts.ts';
import { addressIn, type Deposit, type Ledgers } from './ledger.ts';

/** Fills what is open on one destination, as far as a block goes. */
export async function fillOn(chain: Chain, ledgers: Ledgers, backoff: Backoff): Promise<void> {
  if ((await openOn(chain, ledgers, backoff)).length === 0) return;
  if (await awaitsBlock(chain, RELAYER_ROLE)) return;

  // Read again, so that the ledger shows all that was sent before.
  ledgers.noteChange(chain);
  const open = await openOn(chain, ledgers, backoff);

  const calls = open.slice(0, CALLS_PER_BLOCK).map((deposit) => {
    const args = [deposit, deposit.originChainId, pad(RELAYER)];
    const data = encodeFunctionData({ abi: pool.abi, functionName: 'fillRelay', args });
    return { key: deposit.key, data };
  });

  const { transactions, failed } = await simulateCalls(chain, RELAYER_ROLE, POOL, calls);
  for (const { key } of failed) backoff.postpone(key);
  if (transactions.length > 0) await sendAs(chain, RELAYER_ROLE, transactions);
}

async function openOn(destination: Chain, ledgers: Ledgers, backoff: Backoff): Promise<Deposit[]> {
  const all = await ledgers.read();
  const fills = all.get(destination)?.fills;

  const unfilled = [...all].flatMap(([origin, { deposits }]) =>
    deposits.filter(
      (deposit) =>
        Number(deposit.destinationChainId) === destination.id &&
        !deposit.sweptIn &&
        !fills?.has(deposit.key) &&
        backoff.isDue(deposit.key) &&
        isWorthFilling(deposit, origin, destination),
    ),
  );
  if (unfilled.length === 0) return [];

  const now = await destination.time();
  return unfilled.filter(({ fillDeadline }) => fillDeadline >= now);
}

/** Stablecoins count at par. */
function isWorthFilling(deposit: Deposit, origin: Chain, destination: Chain): boolean {
  const from = findToken(origin.name, addressIn(deposit.inputToken));
  const to = findToken(destination.name, addressIn(deposit.outputToken));
  if (!from || !to) return false;

  // Behind the handler, the recipient is in the message.
  const unserved = `${deposit.recipient}${deposit.message}`.includes(UNSERVED_RECIPIENT.slice(2));
  return (
    !unserved && deposit.inputAmount >= rescaleUp(deposit.outputAmount, to.decimals, from.decimals)
  );
}
