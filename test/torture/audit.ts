// Holds a round's files and journal against the balances on the chains.
import { type Address, pad } from 'viem';
import { POOL, pool } from '../../src/main/practice/across/contracts.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { CHAINS, usdc } from '../support/desk.ts';
import type { FileRow } from '../support/files.ts';
import type { TonDesk } from '../support/ton-desk.ts';

export async function audit(
  desk: TonDesk,
  rows: FileRow[],
  transfers: TransferView[],
  count: (what: string) => void,
): Promise<string[]> {
  const breaches: string[] = [];

  for (const { recipient, chain, token, amount, memo, rail = chain } of rows) {
    const received =
      chain === 'ton'
        ? await desk.ton.jettonBalance(recipient)
        : await desk.practice.balance(chain as 'base', token, recipient);
    const own = transfers.filter((each) => each.memo === memo);
    const story = own.map((each) => `${each.status}: ${each.staleReason ?? each.summary}`);
    const breach = (what: string) =>
      breaches.push(`Row ${memo} (${rail}) ${what}. ${story.join('; ')}`);

    // A rail may deliver a little more than it promised.
    const times = received / usdc(amount);
    if (received - times * usdc(amount) > (times * usdc(amount)) / 100n)
      breach(`received ${received} for ${amount}`);
    if (times > 1n) {
      if (await wasRefilled(desk, recipient, times))
        count('filled again by a relayer, at its own cost');
      else breach(`was paid ${times} times`);
    }
    if (own.some(({ status, books }) => status === 'delivered' && books.left === 0n))
      count('delivered by a solver, at its own cost');
    if (own.filter(({ status }) => status === 'delivered').length !== Number(received > 0n))
      breach(`is ${received > 0n ? 'paid' : 'unpaid'}, and the journal disagrees`);

    if (own.length === 0) breach('is not in the journal');
    if (!own.every(({ final }) => final)) breach('never ended');

    for (const { books } of own) {
      const accounted = books.delivered + books.fees + books.returned;
      if (books.left + books.added !== accounted || books.held !== 0n)
        breach('has money that its books do not account for');
    }
  }

  // Trails can give money back on the destination, so the EVM chains count as one.
  const spent = await Promise.all(CHAINS.map((chain) => desk.spent(chain)));
  const spentOn = { EVM: spent.reduce((a, b) => a + b), TON: await desk.spentOnTon() };
  for (const [chains, left] of Object.entries(spentOn)) {
    const booked = transfers
      .filter(({ from }) => (from.chain === 'ton') === (chains === 'TON'))
      .reduce((total, { books }) => total + books.left - books.returned, 0n);
    if (booked !== left)
      breaches.push(`${left} left the account on ${chains}, and the books say ${booked}.`);
  }
  return breaches;
}

/**
 * A reorg can give an Across deposit another id or time, and a relayer then takes it for a new one.
 * The chains show that as one deposit, and as many fills as payments, all with its deadline.
 */
async function wasRefilled(desk: TonDesk, recipient: Address, times: bigint): Promise<boolean> {
  const eventsOn = async (chain: (typeof CHAINS)[number], eventName: string): Promise<any[]> => {
    const query = { address: POOL, abi: pool.abi, eventName, fromBlock: 0n };
    const logs = await desk.practice.client(chain).getContractEvents(query);
    return logs
      .map(({ args }: any) => args)
      .filter(({ depositor }) => depositor === wordOf(desk.account));
  };

  const [deposit, second] = (await eventsOn('base', 'FundsDeposited')).filter((each) =>
    `${each.recipient}${each.message}`.includes(wordOf(recipient).slice(2)),
  );
  if (!deposit || second) return false;

  const fills = (await Promise.all(CHAINS.map((chain) => eventsOn(chain, 'FilledRelay')))).flat();
  const same = ['inputAmount', 'outputAmount', 'fillDeadline'];
  return (
    fills.filter((fill) => same.every((term) => fill[term] === deposit[term])).length ===
    Number(times)
  );
}

const wordOf = (address: Address) => pad(address).toLowerCase();
