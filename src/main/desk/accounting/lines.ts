// Turns an account's movements into lines: matched, classified where a rule allows, and priced.
import { magnitudeOf } from '../../../shared/amount.ts';
import { chunked, grouped, unique } from '../../../shared/collections.ts';
import { addressesOf, type Config } from '../../../shared/config.ts';
import type { BookLine, Wallet } from '../../../shared/statement.ts';
import type { AccountMovement } from '../../chains/account-history.ts';
import type { Transfer } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import { readBookSettings } from '../../journal/queries/book-state.ts';
import { readRemedies } from '../../journal/queries/remedies.ts';
import { transactionsById } from '../../journal/queries/transactions.ts';
import { transfersBegunIn, transfersNamedBy } from '../../journal/queries/transfers.ts';
import { withdrawalsOn } from '../../journal/queries/withdrawals.ts';
import type { Desk } from '../model/desk.ts';
import { readKnownAddresses } from '../payees/known-addresses.ts';
import { classifiedAs, ruleFor } from './classify.ts';
import { type MatchContext, matchTransaction } from './match.ts';

/** In whole tokens. More than this from a look-alike is somebody's money, and waits for a person. */
const MOST_DUST = 5;

const MOST_TRANSFERS_IN_ONE = 10_000;

export function ownAddresses({ accounts }: Config): MatchContext['isOwn'] {
  const all = new Set(Object.values(accounts).flatMap(addressesOf));
  return (address) => all.has(address);
}

/** `narrow` chooses, of the transfers that name a transaction, those that may claim its movements. */
export async function matchMovements(
  { config, journal: { db } }: Desk,
  wallet: Wallet & Pick<MatchContext, 'chain' | 'naming'>,
  movements: readonly AccountMovement[],
  narrow = async (transfers: Transfer[]): Promise<Transfer[]> => transfers,
): Promise<BookLine[]> {
  if (movements.length === 0) return [];

  const withdrawals = await withdrawalsOn(db, wallet.chainId);
  const remedies = await readRemedies(db, { step: 'cancel-intent', account: wallet.holder });
  const cancellations = await transactionsById(
    db,
    remedies.map(({ transaction }) => transaction),
  );
  const context: MatchContext = {
    ...wallet,
    isOwn: ownAddresses(config),
    withdrawals: new Set(withdrawals.flatMap(({ outcome }) => outcome?.hash ?? [])),
    cancellations: new Set(cancellations.flatMap(({ outcome }) => outcome?.hash ?? [])),
  };

  const lines: BookLine[] = [];
  for (const groups of chunked(
    grouped(movements, ({ tx }) => tx),
    100,
  )) {
    const begun = await transfersBegunIn(
      db,
      groups.map(([{ tx }]) => tx),
    );
    const byOrigin = Map.groupBy(begun, ({ standing }) => standing.originTx);

    for (const group of groups) {
      const funded = byOrigin.get(group[0].tx) ?? [];
      const others = group.filter(
        ({ amount, isGas }) => !isGas && (amount > 0n || funded.length === 0),
      );
      const all = grouped([...funded, ...(await transfersIn(db, others))], ({ id }) => id);
      const transfers = await narrow(all.map(([first]) => first));
      for (const line of matchTransaction(context, group, transfers)) lines.push(line);
    }
  }
  return lines;
}

/** By the first hash that names any, since on TON a later one is shared by a whole batch. */
async function transfersIn(db: Db, movements: readonly AccountMovement[]): Promise<Transfer[]> {
  for (const hash of unique(movements.flatMap(({ tx, related = [] }) => [tx, ...related]))) {
    const named = await transfersNamedBy(db, hash, MOST_TRANSFERS_IN_ONE);
    if (named.length > 0) return named;
  }
  return [];
}

/** Sets dust aside, and applies the rules. Nothing here makes an address known. */
export async function sortUnmatched(desk: Desk, lines: readonly BookLine[]): Promise<BookLine[]> {
  const waiting = lines.filter(({ contra }) => contra === 'suspense');
  if (waiting.length === 0) return [...lines];

  const { rules } = await readBookSettings(desk.journal.db);
  const known = await readKnownAddresses(
    desk,
    waiting.flatMap(({ counterparty }) => counterparty ?? []),
  );
  const isImpostor = (address: string): boolean =>
    !known.isPaid(address) && !known.nameOf(address) && Boolean(known.lookAlikeOf(address));

  return lines.map((line) => {
    if (line.contra !== 'suspense' || line.counterparty === null) return line;
    if (line.amount > 0n && magnitudeOf(line) <= MOST_DUST && isImpostor(line.counterparty))
      return { ...line, kind: 'dust', contra: 'dust' };

    const rule = ruleFor(rules, line);
    return rule ? classifiedAs(line, rule.category) : line;
  });
}
