// Compares the first home's statements with the chains' balances, and their lines with the rows.
import type { Hex } from 'viem';
import { sum } from '../../src/shared/amount.ts';
import type { Statement } from '../../src/shared/statement.ts';
import type { TransferView } from '../../src/shared/views.ts';
import { statementFaults } from '../support/statements.ts';
import { balanceOf, isCoin } from './balances.ts';
import type { FullDesk } from './round.ts';

/** By chain, the transactions that another wallet or home sent from the account. */
export type Outside = Record<string, Hex[]>;

const nameOf = ({ account, token, chain }: Statement) => `${account} ${token} on ${chain}`;

/** Call it before the round's first payment. Gives the audit of everything after that. */
export async function openStatements(
  desk: FullDesk,
  count: (what: string, times?: number) => void,
) {
  const heldOnChain = (statement: Statement) => balanceOf(desk, statement);

  /** A statement ends at a final block, so it is read again while money is still on its way. */
  async function read(): Promise<{ statements: Statement[]; troubles: string[] }> {
    for (let tries = 1; ; tries++) {
      await desk.practice.controls.advance(60);
      const read = await desk.api.books.statement({});
      const held = await Promise.all(read.statements.map(heldOnChain));
      const isCurrent = read.statements.every(({ closing }, index) => closing === held[index]);
      if ((isCurrent && read.troubles.length === 0) || tries === 4) return read;
    }
  }

  const { statements: before, troubles } = await read();
  if (troubles.length > 0) throw new Error(troubles.join('\n'));
  const earlier = new Set(before.flatMap(({ lines }) => lines.map(({ id }) => id)));
  const openings = new Map<string, bigint>();
  for (const each of before) openings.set(nameOf(each), await heldOnChain(each));

  /**
   * No log shows the gas of a transaction that moves no token, so a statement cannot explain one that
   * its home did not sign. It must show exactly that much as unexplained.
   */
  async function unseenGas({ account, chain, token, lines }: Statement, outside: Outside) {
    if (account !== desk.role || !isCoin(desk, chain, token)) return 0n;

    const costs = [...new Set(outside[chain])]
      .filter((hash) => !lines.some(({ tx }) => tx === hash))
      .map(async (hash) => {
        const receipt = await desk.practice
          .client(chain as 'base')
          .request({ method: 'eth_getTransactionReceipt', params: [hash] });
        return receipt ? BigInt(receipt.gasUsed) * BigInt(receipt.effectiveGasPrice) : 0n;
      });
    return sum(await Promise.all(costs));
  }

  /** `own` has every home's own transfers, each of which has its row's memo. */
  return async function audit(own: TransferView[], outside: Outside): Promise<string[]> {
    const { statements: whole, troubles } = await read();
    const breaches = troubles.map((trouble) => `A statement was cut short: ${trouble}`);
    const statements: Statement[] = [];

    for (const each of whole) {
      const lines = each.lines.filter(({ id }) => !earlier.has(id));
      const gas = await unseenGas(each, outside);
      if (gas > 0n) count("statement with another signer's gas unexplained");
      statements.push({ ...each, lines, opening: (openings.get(nameOf(each)) ?? 0n) - gas });
    }
    breaches.push(...(await statementFaults(statements, heldOnChain)));

    for (const chain of Object.keys(desk.practice.config.chains))
      if (!statements.some((each) => each.chain === chain && each.account === desk.role))
        breaches.push(`There is no statement on ${chain}.`);

    const { transfers } = await desk.api.transfers.list({});
    const memos = new Map(transfers.map((each) => [each.id, each.memo ?? memoOf(each, own)]));
    const debited = new Set<string>();

    for (const statement of statements)
      for (const { kind, amount, tx, transfer } of statement.lines) {
        const memo = memos.get(transfer ?? '');
        const line = `a ${kind} line of ${amount} in ${tx}, on the statement of ${nameOf(statement)}`;

        if (kind === 'gas' || (transfer === null && isRailCharge(statement, kind))) continue;
        // None may offset another, so their sum is that gas only if there is nothing else.
        if (kind === 'unexplained' && amount < 0n) continue;
        if (!memo) breaches.push(`No row accounts for ${line}.`);
        else if (kind === 'transfer' && amount < 0n) {
          if (debited.has(memo)) breaches.push(`Row ${memo} is paid for again by ${line}.`);
          debited.add(memo);
        }
      }

    for (const { memo, books } of own)
      if (memo !== null && books.left > 0n && !debited.has(memo))
        breaches.push(`Row ${memo} left the account, and is on no statement.`);

    count('statements closed', statements.length);
    count('payment lines', debited.size);
    return breaches;
  };

  /** A rail's charge in the coin belongs to a transaction. `statementFaults` checks the coin's sum. */
  function isRailCharge({ chain, token }: Statement, kind: string): boolean {
    return kind === 'fee' && isCoin(desk, chain, token);
  }
}

/** A transfer that was found on chain has no memo, so it takes that of the other home's record. */
function memoOf(found: TransferView, own: TransferView[]): string | null {
  const alike = own.filter(
    ({ originTx, recipient }) => originTx === found.originTx && recipient === found.recipient,
  );
  const twin = alike.length > 1 ? alike.find(({ amount }) => amount === found.amount) : alike[0];
  return twin?.memo ?? null;
}
