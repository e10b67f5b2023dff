// Compares a round's files and journals with the balances on the chains.
import { type Address, pad, parseUnits } from 'viem';
import { POOL, pool } from '../../src/main/practice/across/contracts.ts';
import { isArrival } from '../../src/shared/transfer-state.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { CHAINS } from '../support/desk.ts';
import type { FileRow } from '../support/files.ts';
import { isCoin, receivedBy } from './balances.ts';
import type { FullDesk } from './round.ts';

export { receivedBy };

const DECIMALS: Record<string, number> = { ETH: 18, SOL: 9, TON: 9 };

/** `homes` has each home's own transfers. */
export async function audit(
  desk: FullDesk,
  rows: FileRow[],
  homes: TransferView[][],
  count: (what: string) => void,
  spentBySafe = 0n,
): Promise<string[]> {
  const breaches: string[] = [];
  const transfers = homes.flat();

  const byMemo = homes.map((home) => Map.groupBy(home, ({ memo }) => memo));

  for (const row of rows) {
    const { recipient, chain, token, amount, memo, rail = chain } = row;
    const received = await receivedBy(desk, row);
    const inHomes = byMemo.map((home) => home.get(memo!) ?? []);
    const own = inHomes.flat();
    const story = own.map((each) => `${each.status}: ${each.staleReason ?? each.summary}`);
    const breach = (what: string) =>
      breaches.push(`Row ${memo} (${rail}) ${what}. ${story.join('; ')}`);

    // A solver may deliver a little more than it promised.
    const due = parseUnits(amount, DECIMALS[token] ?? 6);
    const times = received / due;
    const isExact = own.every((each) => each.rail === 'direct');
    if (received - times * due > (isExact ? 0n : (times * due) / 100n))
      breach(`received ${received} for ${amount}`);
    const arrivals = (some: TransferView[]) =>
      new Set(some.flatMap(({ stages }) => stages.filter(isArrival).map(({ tx }) => tx))).size;
    if (arrivals(own) !== Number(times))
      breach(`was paid ${times} times, and the journals show ${arrivals(own)}`);

    const delivered = own.filter(({ stages }) => stages.some(isArrival));
    if (payments(inHomes).length > 1) breach('was paid for more than once');
    if (inHomes.some((home) => home.filter((each) => delivered.includes(each)).length > 1))
      breach('was delivered by two transfers of one home');
    // Whoever bore the cost, only one transfer's repeated fills are not of our making.
    if (times > Math.max(1, ...delivered.map((each) => arrivals([each]))))
      breach(`arrived ${times} times, by more than one transfer`);
    if (delivered.some(({ books }) => books.left === 0n))
      count('delivered by a solver, at its own cost');

    for (const transfer of delivered) {
      const fills = arrivals([transfer]);
      const fellBack = transfer.stages.some(({ name }) => name === 'fell_back');
      if (fellBack) count('actions fell back');
      if (transfer.status !== (fills > 1 || fellBack ? 'attention' : 'delivered'))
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
  const stockedOnTac = transfers.find(({ recipient }) => recipient === desk.account)?.amount ?? 0n;
  const spentOn = {
    EVM: spent.reduce((a, b) => a + b, spentBySafe),
    tac: stockedOnTac - (await desk.practice.balance('tac', 'USDT', desk.account)),
    ton: await desk.spentOnTon(),
    tron: await desk.tron.spent(),
    solana: await desk.solana.spent(),
  };
  for (const [chains, left] of Object.entries(spentOn)) {
    const booked = payments(homes)
      .filter(({ from }) => !isCoin(desk, from.chain, from.token))
      .filter(({ from }) => (from.chain in spentOn ? from.chain : 'EVM') === chains)
      .reduce((total, { books }) => total + books.left - books.returned, 0n);
    if (booked !== left)
      breaches.push(`${left} left the account on ${chains}, and the books say ${booked}.`);
  }
  return breaches;
}

/**
 * Two homes that signed one row at one nonce both book the one transaction that paid it. Two records
 * in one home are two payments, even in one transaction.
 */
function payments(homes: TransferView[][]): TransferView[] {
  const paid = homes.map((home) => home.filter(({ books }) => books.left > 0n));
  const keyOf = ({ memo, originTx }: TransferView) => `${memo} ${originTx}`;
  const seen = new Set<string>();

  return paid.flatMap((home) => {
    const unseen = home.filter((each) => !seen.has(keyOf(each)));
    for (const each of home) seen.add(keyOf(each));
    return unseen;
  });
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
