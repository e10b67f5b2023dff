// What the chains show of the addresses that rows would pay.
import { type Group, grouped, zip } from '../../../shared/collections.ts';
import type { Draft, Simulated } from '../../../shared/draft.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { familyByForm } from '../../../shared/families/addresses.ts';
import type { Family } from '../../../shared/families/family.ts';
import { FAMILIES } from '../../../shared/families/registry.ts';
import { type Problem, rowProblem } from '../../../shared/problem.ts';
import { payeesOf, type Row } from '../../../shared/transfer.ts';
import type { RecipientFinding } from '../../chains/adapter.ts';
import { adapterOf } from '../../chains/registry.ts';
import type { ChainViews } from '../../chains/views.ts';

/** One address that a row may pay, in one token. */
type Payment = {
  row: Row;
  family: Family;
  chain: string;
  symbol: string;
  token: string;
  holder: string;
  isFreezable: boolean;
  wasPaid: boolean;
};

export type Found = Payment & { finding: RecipientFinding };

/** By address, those that stand for the same holder. */
export type OtherAddresses = ReadonlyMap<string, readonly string[]>;

/** Their issuers keep a freeze list, so one that gives no answer has cleared nobody. */
const FREEZABLE = /^(USDC|EURC|USDT)\d?$/i;

/** Rows that would pay an address which is frozen, or where the money would be lost. */
export function unpayableAmong(found: readonly Found[]): Problem[] {
  return found.flatMap(({ row, chain, symbol, holder, finding }) => {
    const column = holder === row.recipient ? 'recipient' : 'actions';
    if (finding.kind === 'unpayable') {
      const message = `On ${chain}, ${holder} ${finding.reason}. Ask the payee for their wallet's address.`;
      return rowProblem(row, 'bad_recipient', message, column);
    }
    if (finding.kind !== 'frozen') return [];

    const effect = finding.isRefused
      ? 'The payment would fail.'
      : 'The payment would succeed, and nobody could move the money.';
    const message = `The issuer of ${symbol} has frozen ${holder} on ${chain}. ${effect}`;
    return rowProblem(row, 'frozen_recipient', message, column);
  });
}

/**
 * A look-up that fails throws, so that nothing is signed without it. With `forReview` it leaves its
 * recipients unchecked.
 */
export async function readRecipients(
  views: ChainViews,
  drafts: readonly (Draft | Simulated)[],
  { forReview = false } = {},
): Promise<Found[]> {
  const found = paymentsByChain(drafts).map(async (onChain) => {
    const { recipients } = await adapterOf(onChain[0].family);
    const findings = await recipients(await views.any(onChain[0]), onChain).catch(
      (error: unknown) => {
        if (!forReview || !(error instanceof UnavailableError)) throw error;
        return onChain.map(() => ({ kind: 'unchecked' }) as const);
      },
    );
    return zip(onChain, findings).flatMap(([each, finding]) =>
      finding ? { ...each, finding } : [],
    );
  });
  return (await Promise.all(found)).flat();
}

export async function readOtherAddresses(
  views: ChainViews,
  drafts: readonly Draft[],
): Promise<OtherAddresses> {
  const others = new Map<string, string[]>();

  for (const onChain of paymentsByChain(drafts)) {
    const { otherAddresses } = await adapterOf(onChain[0].family);
    const inTokens = onChain.filter(
      ({ family, token }) => token !== FAMILIES[family].nativeCoin?.address,
    );
    if (!otherAddresses) continue;

    const found = await otherAddresses(await views.any(onChain[0]), inTokens);
    for (const [{ holder }, addresses] of zip(inTokens, found))
      others.set(holder, [...new Set([...(others.get(holder) ?? []), ...addresses])]);
  }
  return others;
}

function paymentsByChain(drafts: readonly (Draft | Simulated)[]): Group<Payment>[] {
  const payments = drafts.flatMap((draft) => {
    const { row, plan } = draft;
    const { to, script } = plan;
    const family = script ? 'evm' : to.family;
    // A stored transfer has a simulation too, but an old one.
    const changes =
      'failsAt' in draft && draft.simulation.ok && !script ? draft.simulation.changes : [];

    return payeesOf(plan)
      .filter((address) => familyByForm(address) === family)
      .flatMap((holder) =>
        (script?.tokens ?? [to]).map(({ address: token, token: symbol }) => ({
          row,
          family,
          chain: script?.chain ?? to.chain,
          symbol,
          token,
          holder,
          isFreezable: FREEZABLE.test(symbol),
          wasPaid: changes.some(
            (each) => each.holder === holder && each.chain === to.chain && each.delta > 0n,
          ),
        })),
      );
  });
  return grouped(payments, ({ chain }) => chain);
}
