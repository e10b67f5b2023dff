// Holds a round's files and journal against the balances on the chains.
import type { TransferView } from '../../src/shared/views.ts';
import { CHAINS, usdc } from '../support/desk.ts';
import type { FileRow } from '../support/files.ts';
import type { TonDesk } from '../support/ton-desk.ts';

export async function audit(
  desk: TonDesk,
  rows: FileRow[],
  transfers: TransferView[],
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
    if (received !== 0n && (received < usdc(amount) || received > (usdc(amount) * 101n) / 100n))
      breach(`received ${received} for ${amount}`);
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
