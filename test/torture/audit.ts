// Compares a round's files and journals with the balances on the chains.
import { type Address, pad } from 'viem';
import { POOL, pool } from '../../src/main/practice/across/contracts.ts';
import { isArrival } from '../../src/shared/transfer-state.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { CHAINS, usdc } from '../support/desk.ts';
import type { FileRow } from '../support/files.ts';
import type { FullDesk } from './round.ts';

/** `homes` has each home's own transfers. */
export async function audit(
  desk: FullDesk,
  rows: FileRow[],
  homes: TransferView[][],
  count: (what: string) => void,
): Promise<string[]> {
  const breaches: string[] = [];
  const transfers = homes.flat();

  for (const { recipient, chain, token, amount, memo, rail = chain } of rows) {
    const received = await receivedBy(desk, { recipient, chain, token });
    const own = transfers.filter((each) => each.memo === memo);
    const story = own.map((each) => `${each.status}: ${each.staleReason ?? each.summary}`);
    const breach = (what: string) =>
      breaches.push(`Row ${memo} (${rail}) ${what}. ${story.join('; ')}`);

    // A rail may deliver a little more than it promised.
    const times = received / usdc(amount);
    if (received - times * usdc(amount) > (times * usdc(amount)) / 100n)
      breach(`received ${received} for ${amount}`);
    const arrivals = (some: TransferView[]) =>
      new Set(some.flatMap(({ stages }) => stages.filter(isArrival).map(({ tx }) => tx))).size;
    if (arrivals(own) !== Number(times))
      breach(`was paid ${times} times, and the journals show ${arrivals(own)}`);

    const delivered = own.filter(({ stages }) => stages.some(isArrival));
    if (payments(own).filter(({ books }) => books.left > 0n).length > 1)
      breach('was paid for more than once');
    if (homes.some((home) => home.filter((each) => delivered.includes(each)).length > 1))
      breach('was delivered by two transfers of one home');
    if (delivered.some(({ books }) => books.left === 0n))
      count('delivered by a solver, at its own cost');

    for (const transfer of delivered) {
      const fills = arrivals([transfer]);
      if (transfer.status !== (fills > 1 ? 'attention' : 'delivered'))
        breach(`arrived ${fills} times, and is ${transfer.status}`);
      if (fills > 1 && (rail !== 'across' || (await depositsFor(desk, recipient)) > 1))
        breach('arrived more than once, and not from one deposit with Across');
      if (fills > 1) count('filled again by a relayer, at its own cost');
    }
    if (delivered.length === 0 && received > 0n) breach('is paid, and the journal disagrees');

    if (own.length === 0) breach('is not in the journal');
    if (!own.every(({ final }) => final)) breach('never ended');

    for (const { books } of own) {
      const accounted = books.delivered + books.fees + books.returned;
      if (books.left + books.added !== accounted || books.held !== 0n)
        breach('has money that its books do not account for');
    }
  }

  // Trails can give money back on the destination, so the EVM chains count as one.
  const spent = await Promise.all([
    ...CHAINS.map((chain) => desk.spent(chain)),
    desk.spent('ethereum', 'USDT'),
    desk.spent('arbitrum', 'USDT'),
  ]);
  const spentOn = {
    EVM: spent.reduce((a, b) => a + b),
    ton: await desk.spentOnTon(),
    tron: await desk.tron.spent(),
    solana: await desk.solana.spent(),
  };
  for (const [chains, left] of Object.entries(spentOn)) {
    const booked = payments(transfers)
      .filter(({ from }) => (from.chain in spentOn ? from.chain : 'EVM') === chains)
      .reduce((total, { books }) => total + books.left - books.returned, 0n);
    if (booked !== left)
      breaches.push(`${left} left the account on ${chains}, and the books say ${booked}.`);
  }
  return breaches;
}

export function receivedBy(
  desk: FullDesk,
  { recipient, chain, token }: Omit<FileRow, 'amount'>,
): Promise<bigint> {
  if (chain === 'ton') return desk.ton.jettonBalance(recipient!);
  if (chain === 'tron' || chain === 'solana') return desk[chain].balance(recipient!);
  return desk.practice.balance(chain as 'base', token!, recipient as Address);
}

/** Two homes that signed one row at one nonce both book the one transaction that paid it. */
function payments(transfers: TransferView[]): TransferView[] {
  const byPayment = Map.groupBy(transfers, ({ memo, originTx }) => `${memo} ${originTx}`);
  return [...byPayment.values()].map(
    (alike) => alike.find(({ books }) => books.left > 0n) ?? alike[0]!,
  );
}

async function depositsFor(desk: FullDesk, recipient: Address): Promise<number> {
  const query = { address: POOL, abi: pool.abi, eventName: 'FundsDeposited', fromBlock: 0n };
  const deposits = (await desk.practice.client('base').getContractEvents(query))
    .map(({ args }: any) => args)
    .filter(({ depositor }) => depositor === wordOf(desk.account))
    .filter((each) => `${each.recipient}${each.message}`.includes(wordOf(recipient).slice(2)));
  return deposits.length;
}

const wordOf = (address: Address) => pad(address).toLowerCase();
