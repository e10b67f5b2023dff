import { grouped, must, zip } from '../../../../shared/collections.ts';
import type { SolanaAddress } from '../../../../shared/families/solana.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import { readMint, tokenBalance } from '../../../chains/solana/accounts.ts';
import { type SolanaFunding, simulatePacks } from '../../../chains/solana/build.ts';
import { associatedAccount, createAssociatedAccount } from '../../../chains/solana/programs.ts';
import { readPayees } from '../../../chains/solana/recipients.ts';
import type { SolanaSnapshot } from '../../../chains/solana/snapshot.ts';
import type { Checked } from '../../kit/rail.ts';
import type { Leaving } from '../end.ts';
import { hashParts } from '../intent.ts';
import { checkedFunding } from '../simulation.ts';
import * as portal from './portal.ts';

type Transfer = Leaving<'solana'>;

export async function planFunding(
  chain: SolanaSnapshot,
  transfers: readonly Transfer[],
): Promise<Checked[]> {
  const failures = new Map<Transfer, string | null>();

  const planned = zip(transfers, await fund(chain, transfers));
  for (const alike of grouped(
    planned,
    ([{ plan }]) => `${plan.from.address} ${plan.order.portal}`,
  )) {
    const { account, from } = alike[0][0].plan;
    const { obstacle } = await readMint(chain, from.address);
    const own = await Promise.all(alike.map(([, funding]) => failureOf(chain, account, funding)));

    const sound = alike.find((_, index) => own[index] === null);
    const shared = obstacle ?? (sound ? await whyNoRefund(chain, ...sound) : null);
    for (const [[transfer], failure] of zip(alike, own)) failures.set(transfer, failure ?? shared);
  }
  return checkedFunding(
    chain,
    transfers,
    transfers.map((each) => failures.get(each) ?? null),
  );
}

/**
 * Eco redeploys its Portal with each release, and a later one's `refund` takes other accounts. So a
 * twin of the intent that has already expired is funded and refunded in a simulation.
 */
async function whyNoRefund(
  chain: SolanaSnapshot,
  { plan: { account, from, order } }: Transfer,
  funding: SolanaFunding,
): Promise<string | null> {
  const reward = { ...order.reward, deadline: 0n };
  const twin = { ...order, reward, ...hashParts(order.destination, order.routeHash, reward) };
  const mint = await readMint(chain, from.address);

  const instructions = [portal.fund(twin, mint), portal.refund(twin, mint, account)];
  const failure = await failureOf(chain, account, { ...funding, instructions });
  return failure && `Waybill could not refund it from this Portal: in a trial, ${failure}`;
}

/** A route to an EVM chain is 608 bytes, which leaves no room to fund it in the same transaction. */
export function fund(
  chain: SolanaSnapshot,
  transfers: readonly Transfer[],
): Promise<SolanaFunding[]> {
  const fundings = transfers.map(async ({ id, plan }): Promise<SolanaFunding> => {
    const { account, from, spend, order, sendBy } = plan;
    const mint = await readMint(chain, from.address);

    return {
      purpose: 'fund',
      transfer: id,
      before: [portal.publish(order)],
      instructions: [portal.fund(order, mint)],
      payment: { token: from.address, from: account, to: order.vault, amount: spend },
      recipients: null,
      shares: false,
      creates: [{ address: associatedAccount(order.vault, mint), bytes: mint.accountBytes }],
      sendBy,
    };
  });
  return Promise.all(fundings);
}

export async function refundFunding(
  chain: SolanaSnapshot,
  { id, plan: { account, from, order } }: Transfer,
  caller: SolanaAddress,
): Promise<Parsed<SolanaFunding>> {
  const [amount, payees] = await Promise.all([
    tokenBalance(chain, from.address, order.vault),
    readPayees(chain, [{ token: from.address, holder: account }]),
  ]);
  const { mint, balance, account: address } = must(payees[0]);
  const isClosed = balance === null;

  const funding: SolanaFunding = {
    purpose: 'refund',
    transfer: id,
    instructions: [
      ...(isClosed ? [createAssociatedAccount(caller, account, mint)] : []),
      portal.refund(order, mint, caller),
    ],
    payment: { token: from.address, from: order.vault, to: account, amount },
    recipients: null,
    // Anybody may refund one first, which closes its vault and would fail the others with it.
    shares: false,
    creates: isClosed ? [{ address, bytes: mint.accountBytes }] : [],
    sendBy: null,
  };
  const error = await failureOf(chain, caller, funding);
  return error ? { error } : { value: funding };
}

async function failureOf(
  chain: SolanaSnapshot,
  payer: SolanaAddress,
  funding: SolanaFunding,
): Promise<string | null> {
  return (await simulatePacks(chain, payer, [funding]))[0]?.failure?.reason ?? null;
}
